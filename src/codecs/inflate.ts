import * as pako from 'pako';
import { hasSignature } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { UnpackBudget } from '../base/limits.js';
import { type ByteSource, chunkedSource } from '../base/source.js';

export const GZIP_SIGNATURE = '\x1f\x8b\x08';

const WINDOW_BITS = { raw: -15, zlib: 15, gzip: 31 } as const;
const MIN_WINDOW_SIZE = 512;
const CHUNK_SIZE = 256 * 1024;
const MIN_CHUNK_SIZE = 8 * 1024;

/**
 * Inflates a chunk at a time, charging `budget` as it goes, so a bomb stops at the limit whatever sizes it claims.
 * Gzip members are joined and their CRCs checked; padding after the last one is ignored. Throws EIO or EFBIG.
 */
export function inflate(
  source: ByteSource,
  format: keyof typeof WINDOW_BITS,
  budget: Pick<UnpackBudget, 'spend'>,
  expectedSize = CHUNK_SIZE,
): ByteSource {
  const stream = new pako.ZStream();
  pako.zlibInflateInit2(stream, WINDOW_BITS[format]);
  const chunkSize = Math.max(MIN_CHUNK_SIZE, Math.min(CHUNK_SIZE, expectedSize + 1));
  const chunks: Uint8Array[] = [];
  let consumed = 0;
  for (;;) {
    if (stream.avail_in === 0) {
      stream.input = source.read(consumed, CHUNK_SIZE);
      stream.next_in = 0;
      stream.avail_in = stream.input.length;
      consumed += stream.avail_in;
    }
    if (stream.avail_out === 0) {
      stream.output = new Uint8Array(chunkSize);
      stream.next_out = 0;
      stream.avail_out = chunkSize;
      chunks.push(stream.output);
    }
    const [room, isDry] = [stream.avail_out, stream.avail_in === 0];
    // Told to finish, zlib keeps no window for a stream that ends in one go. If it cannot, it asks for more.
    const status = pako.zlibInflate(stream, pako.Z_FINISH);
    budget.spend(room - stream.avail_out);
    if (status === pako.Z_STREAM_END) {
      if (format !== 'gzip' || !hasSignature(source.read(consumed - stream.avail_in, 3), 0, GZIP_SIGNATURE)) break;
      pako.zlibInflateReset(stream);
    } else if (status === pako.Z_BUF_ERROR) {
      if (isDry && stream.avail_out === room) throw new MfsError('EIO', 'truncated: the compressed data ends early');
    } else {
      const isCrc = stream.msg === 'incorrect data check';
      throw new MfsError('EIO', isCrc ? 'the data fails its CRC' : `corrupt compressed data (${stream.msg})`);
    }
  }
  chunks[chunks.length - 1] = stream.output.subarray(0, stream.next_out);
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
