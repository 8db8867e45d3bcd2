import { resized } from '../base/bytes.js';

/**
 * Gives what `packed` stands for, but never more than `limit` bytes. It gives fewer if the input ends or stops making
 * sense, and never throws: the caller knows what size and CRC to expect.
 */
export type Decoder = (packed: Uint8Array, limit: number) => Uint8Array;

const USUAL_RATIO = 4;
const MIN_CAPACITY = 4096;

/** A decoder's output. It grows with what is really decoded, since the limit is only a size that a file states. */
export class Output {
  readonly limit: number;
  length = 0;
  #bytes: Uint8Array;

  constructor(packedSize: number, limit: number) {
    this.limit = limit;
    this.#bytes = new Uint8Array(Math.min(limit, MIN_CAPACITY + USUAL_RATIO * packedSize));
  }

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.length);
  }

  clear(): void {
    this.#bytes.fill(0, 0, this.length);
    this.length = 0;
  }

  /** For a decoder that writes and sets `length` itself: all the bytes, with room for `count` more or to the limit. */
  reserve(count: number): Uint8Array {
    this.#makeRoom(count);
    return this.#bytes;
  }

  push(byte: number): void {
    if (this.length < this.#bytes.length || this.#makeRoom(1) > this.length) this.#bytes[this.length++] = byte;
  }

  append(source: Uint8Array, start: number, end: number): void {
    const stop = this.#makeRoom(end - start);
    const bytes = this.#bytes;
    for (let at = this.length, from = start; at < stop; at++) bytes[at] = source[from++] as number;
    this.length = stop;
  }

  /** Repeats `count` bytes from `distance` back, which may overlap their copy. Before the start there are zeros. */
  copy(distance: number, count: number): void {
    const end = this.#makeRoom(count);
    const bytes = this.#bytes;
    for (let at = Math.max(this.length, distance); at < end; at++) bytes[at] = bytes[at - distance] as number;
    this.length = end;
  }

  /** Where `count` more bytes end, or the limit. */
  #makeRoom(count: number): number {
    const end = Math.min(this.limit, this.length + count);
    if (end > this.#bytes.length) this.#bytes = resized(this.#bytes, Math.min(this.limit, 2 * end));
    return end;
  }
}
