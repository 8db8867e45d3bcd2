import * as pako from 'pako';
import { hasSignature } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { UnpackBudget } from '../base/limits.js';
import { type ByteSource, chunkedSource } from '../base/source.js';
import { SPAN_SIZE, type SpanDecoder } from './by-range.js';

export const GZIP_SIGNATURE = '\x1f\x8b\x08';

const WINDOW_BITS = { raw: -15, zlib: 15, gzip: 31 } as const;
const MIN_WINDOW_SIZE = 512;
const CHUNK_SIZE = 256 * 1024;
const MIN_CHUNK_SIZE = 8 * 1024;

type DeflateFormat = keyof typeof WINDOW_BITS;

/** Gzip members are joined and their CRCs checked; padding after the last one is ignored. */
export class Inflater implements SpanDecoder {
  isDone = false;
  readonly #source: ByteSource;
  readonly #format: DeflateFormat;
  readonly #stream: pako.ZStream;
  #fetched = 0;

  constructor(source: ByteSource, format: DeflateFormat, stream?: pako.ZStream) {
    this.#source = source;
    this.#format = format;
    this.#stream = stream ?? new pako.ZStream();
    if (!stream) pako.zlibInflateInit2(this.#stream, WINDOW_BITS[format]);
  }

  get position(): number {
    return this.#fetched - this.#stream.avail_in;
  }

  /**
   * The part of `output` that it filled, which is all of it until the end. Throws EIO. `charge` hears of each step's
   * output, even if that step then fails.
   */
  fill(output: Uint8Array<ArrayBuffer>, charge?: (size: number) => void): Uint8Array {
    const stream = this.#stream;
    stream.output = output;
    stream.next_out = 0;
    stream.avail_out = output.length;
    while (stream.avail_out > 0 && !this.isDone) this.#advance(charge);
    return output.subarray(0, stream.next_out);
  }

  next(): Uint8Array {
    return this.fill(new Uint8Array(SPAN_SIZE));
  }

  /** pako lacks zlib's `inflateCopy`, but its state is plain data. */
  copy(): Inflater {
    const { input, output } = this.#stream;
    const stream = structuredClone(Object.assign(this.#stream, { input: new Uint8Array(), output: new Uint8Array() }));
    Object.assign(this.#stream, { input, output });
    const copy = new Inflater(this.#source, this.#format, Object.assign(stream, { avail_in: 0 }));
    copy.#fetched = this.position;
    return copy;
  }

  #advance(charge?: (size: number) => void): void {
    const stream = this.#stream;
    if (stream.avail_in === 0) {
      stream.input = this.#source.read(this.#fetched, CHUNK_SIZE);
      stream.next_in = 0;
      stream.avail_in = stream.input.length;
      this.#fetched += stream.avail_in;
    }
    const [room, isDry] = [stream.avail_out, stream.avail_in === 0];
    // Told to finish, zlib keeps no window for a stream that ends in one go. If it cannot, it asks for more.
    const status = pako.zlibInflate(stream, pako.Z_FINISH);
    charge?.(room - stream.avail_out);
    if (status === pako.Z_STREAM_END) {
      this.isDone = this.#format !== 'gzip' || !hasSignature(this.#source.read(this.position, 3), 0, GZIP_SIGNATURE);
      if (!this.isDone) pako.zlibInflateReset(stream);
    } else if (status === pako.Z_BUF_ERROR) {
      if (isDry && stream.avail_out === room) throw new MfsError('EIO', 'truncated: the compressed data ends early');
    } else {
      const isCrc = stream.msg === 'incorrect data check';
      throw new MfsError('EIO', isCrc ? 'the data fails its CRC' : `corrupt compressed data (${stream.msg})`);
    }
  }
}

/**
 * Inflates into memory, charging `budget` for each chunk, so a bomb stops at the limit whatever sizes it claims. Throws
 * EIO or EFBIG.
 */
export function inflate(
  source: ByteSource,
  format: DeflateFormat,
  budget: Pick<UnpackBudget, 'spend'>,
  expectedSize = CHUNK_SIZE,
): ByteSource {
  const inflater = new Inflater(source, format);
  const chunkSize = Math.max(MIN_CHUNK_SIZE, Math.min(CHUNK_SIZE, expectedSize + 1));
  const chunks: Uint8Array[] = [];
  while (!inflater.isDone) chunks.push(inflater.fill(new Uint8Array(chunkSize), (size) => budget.spend(size)));
  return chunkedSource(chunks);
}

/** The first `length` bytes of a raw stream, or as many as `packed` gives. `length` is allocated, so it must be small. */
export function inflateStart(packed: Uint8Array, length: number): Uint8Array {
  const stream = new pako.ZStream();
  // No match reaches back further than the output goes, and a whole window would cost more than the work.
  pako.zlibInflateInit2(stream, Math.max(WINDOW_BITS.raw, -Math.ceil(Math.log2(Math.max(length, MIN_WINDOW_SIZE)))));
  Object.assign(stream, { input: packed, avail_in: packed.length, output: new Uint8Array(length), avail_out: length });
  pako.zlibInflate(stream, pako.Z_NO_FLUSH);
  return stream.output.subarray(0, stream.next_out);
}
