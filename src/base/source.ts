import { asOnePiece, NO_BYTES } from './bytes.js';
import { UnpackBudget } from './limits.js';

/** Bytes that can be read by range: a buffer, a file or a device. */
export interface ByteSource {
  readonly size: number;
  /** Fewer than `length` bytes come back only at the end. The caller must not change them. */
  read(offset: number, length: number): Uint8Array;
}

export function bytesSource(input: Uint8Array): ByteSource {
  // A Buffer's `subarray` is slower than a plain array's, and its `slice` does not copy.
  const bytes = new Uint8Array(input.buffer, input.byteOffset, input.length);
  return { size: bytes.length, read: (offset, length): Uint8Array => bytes.subarray(offset, offset + length) };
}

/** A window on `source`, cut short where `source` ends. */
export function sliceSource(source: ByteSource, start: number, length: number): ByteSource {
  const size = Math.max(0, Math.min(length, source.size - start));
  return {
    size,
    read: (offset, wanted): Uint8Array =>
      offset >= size ? NO_BYTES : source.read(start + offset, Math.min(wanted, size - offset)),
  };
}

/** Reads across chunks without joining them, which would double the memory. All but the last have one length. */
export function chunkedSource(chunks: readonly Uint8Array[]): ByteSource {
  const chunkSize = chunks[0]?.length ?? 0;
  const size = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  return {
    size,
    read(offset, length): Uint8Array {
      const end = Math.min(size, offset + length);
      const parts: Uint8Array[] = [];
      for (let at = offset; at < end; ) {
        const start = at % chunkSize;
        const part = (chunks[Math.floor(at / chunkSize)] ?? NO_BYTES).subarray(start, start + end - at);
        parts.push(part);
        at += part.length;
      }
      return asOnePiece(parts);
    },
  };
}

export function readAll(source: ByteSource): Uint8Array {
  return source.read(0, source.size);
}

/** The same bytes in memory, so that the source can be closed. Throws EFBIG past the limit on unpacking. */
export function loadWhole(source: ByteSource): ByteSource {
  new UnpackBudget().require(source.size);
  return bytesSource(readAll(source));
}

/** Bytes in pieces, each made only when it is asked for. The caller may keep a piece, and must not change it. */
export type Pieces = Uint8Array | Iterable<Uint8Array>;

/** Pieces whose total length is known beforehand. They can be gone through more than once. */
export type SizedPieces = Pieces & { readonly length: number };

export function piecesOf(bytes: Pieces): Iterable<Uint8Array> {
  return bytes instanceof Uint8Array ? [bytes] : bytes;
}

export function* inSequence(parts: readonly Pieces[]): Generator<Uint8Array> {
  for (const part of parts) yield* piecesOf(part);
}

export function joined(bytes: Pieces): Uint8Array {
  return asOnePiece([...piecesOf(bytes)]);
}
