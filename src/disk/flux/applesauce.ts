// What Applesauce's formats share: MOOF, WOZ and A2R.

import { hasSignature, latin1, u32le } from '../../base/bytes.js';
import { type ByteSource, sliceSource } from '../../base/source.js';

const CHUNK_HEADER_SIZE = 8;
const MAX_CHUNKS = 1024;
const FLUX_CONTINUES = 255;

export function hasApplesauceSignature(file: ByteSource, ...names: string[]): boolean {
  const head = file.read(0, 8);
  return names.some((name) => hasSignature(head, 0, `${name}\xff\n\r\n`));
}

export interface Chunk {
  id: string;
  body: ByteSource;
}

export function readChunks(file: ByteSource, start: number): { chunks: Chunk[]; isTruncated: boolean } {
  const chunks: Chunk[] = [];
  let at = start;
  while (chunks.length < MAX_CHUNKS && at + CHUNK_HEADER_SIZE <= file.size) {
    const header = file.read(at, CHUNK_HEADER_SIZE);
    const size = u32le(header, 4);
    chunks.push({ id: latin1(header.subarray(0, 4)), body: sliceSource(file, at + CHUNK_HEADER_SIZE, size) });
    at += CHUNK_HEADER_SIZE + size;
  }
  return { chunks, isTruncated: at > file.size };
}

/** Each byte is an interval, or as much of one as a byte can hold. */
export function unpackIntervals(flux: Uint8Array): Uint32Array {
  const intervals = new Uint32Array(flux.length);
  let count = 0;
  let ticks = 0;
  for (let at = 0; at < flux.length; at++) {
    ticks += flux[at] as number;
    if (flux[at] === FLUX_CONTINUES) continue;
    intervals[count++] = ticks;
    ticks = 0;
  }
  return intervals.subarray(0, count);
}
