// Blocking reads and writes on descriptors. A slow reader holds the writer back, so memory stays flat.

import { readSync, writeSync } from 'node:fs';
import { UnpackBudget } from '../../base/limits.js';
import { chunkedSource } from '../../base/source.js';
import type { ImageFile } from '../../disk/disk-format.js';
import { errnoOf } from './host-errors.js';
import { sleep } from './processes.js';

const CHUNK_SIZE = 1024 * 1024;

/** A descriptor inherited from another process may be non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errnoOf(error) !== 'EAGAIN') throw error;
      sleep(1);
    }
  }
}

export function writeAll(fd: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) at += whenReady(() => writeSync(fd, bytes, at));
}

/** Windows reports the end of a pipe as an error. */
function readSome(fd: number, into: Uint8Array, position: number | null): number {
  try {
    return readSync(fd, into, 0, into.length, position);
  } catch (error) {
    if (errnoOf(error) === 'EOF') return 0;
    throw error;
  }
}

/** Fills `into` from `position`, or from where the descriptor stands if that is null. Short only at the end. */
export function readInto(fd: number, into: Uint8Array, position: number | null): Uint8Array {
  let filled = 0;
  while (filled < into.length) {
    const count = whenReady(() =>
      readSome(fd, filled > 0 ? into.subarray(filled) : into, position === null ? null : position + filled),
    );
    if (count === 0) break;
    filled += count;
  }
  return filled < into.length ? into.subarray(0, filled) : into;
}

/** Reads a pipe to its end. Throws EFBIG as soon as it passes the limit. */
export function readPipe(fd: number): ImageFile {
  const budget = new UnpackBudget();
  const chunks: Uint8Array[] = [];
  for (let isFull = true; isFull; ) {
    const chunk = readInto(fd, new Uint8Array(CHUNK_SIZE), null);
    budget.spend(chunk.length);
    chunks.push(chunk);
    isFull = chunk.length === CHUNK_SIZE;
  }
  return { ...chunkedSource(chunks), isPiped: true };
}
