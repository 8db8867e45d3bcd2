import { i16, u8, u16, u32 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { type Point, pointAt, type Rect, rectAt } from './geometry.js';

/** Reads a picture's values one after another. Throws EIO at the end of the bytes. */
export class Cursor {
  readonly #bytes: Uint8Array;
  #at: number;

  constructor(bytes: Uint8Array, at: number) {
    this.#bytes = bytes;
    this.#at = at;
  }

  get position(): number {
    return this.#at;
  }

  get remaining(): number {
    return this.#bytes.length - this.#at;
  }

  take(length: number): Uint8Array {
    if (length < 0) throw new MfsError('EIO', `the picture has an impossible length before byte ${this.#at}`);
    if (length > this.remaining) throw new MfsError('EIO', 'the picture is cut short');
    this.#at += length;
    return this.#bytes.subarray(this.#at - length, this.#at);
  }

  u8(): number {
    return u8(this.take(1), 0);
  }

  i8(): number {
    return (this.u8() << 24) >> 24;
  }

  u16(): number {
    return u16(this.take(2), 0);
  }

  i16(): number {
    return i16(this.take(2), 0);
  }

  u32(): number {
    return u32(this.take(4), 0);
  }

  /** With 16 bits after the binary point. */
  fixed(): number {
    return (this.u32() | 0) / 0x10000;
  }

  point(): Point {
    return pointAt(this.take(4), 0);
  }

  rect(): Rect {
    return rectAt(this.take(8), 0);
  }
}
