import { hasSignature } from '../../base/bytes.js';
import type { ByteSource } from '../../base/source.js';

const WINDOW_SIZE = 64 * 1024;
/** How a program for Windows, and one for a Power Macintosh, begin. */
const PROGRAM_SIGNATURES = ['MZ', 'Joy!peff'];
const MAX_PROGRAM_SIZE = 1024 * 1024;

/** The first offset from `start` that passes `test`, which is given `length` bytes there, or as many as are left. */
export function scan(
  source: ByteSource,
  start: number,
  length: number,
  test: (bytes: Uint8Array, at: number, offset: number) => boolean,
  end = source.size,
): number | undefined {
  for (let base = start; base < Math.min(end, source.size); base += WINDOW_SIZE) {
    const bytes = source.read(base, WINDOW_SIZE + length);
    for (let at = 0; at < Math.min(WINDOW_SIZE, bytes.length); at++) if (test(bytes, at, base + at)) return base + at;
  }
  return undefined;
}

/**
 * Where an archive with this header starts. The program of a self-extracting one is usually its resource fork, but
 * may come first in the data fork.
 */
export function findArchiveStart(
  source: ByteSource,
  headerSize: number,
  isHeader: (bytes: Uint8Array, at: number) => boolean,
): number | undefined {
  const head = source.read(0, headerSize);
  if (isHeader(head, 0)) return 0;
  const isProgram = PROGRAM_SIGNATURES.some((signature) => hasSignature(head, 0, signature));
  return isProgram ? scan(source, 0, headerSize, isHeader, MAX_PROGRAM_SIZE) : undefined;
}
