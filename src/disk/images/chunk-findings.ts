// What NDIF and UDIF say of a coding that is not read, and of their CRCs.

import { MfsError } from '../../base/errors.js';
import { costing, errorOf, type Finding } from '../../base/findings.js';
import { lazy } from '../../base/lazy.js';
import { type Doubts, isThorough } from '../../base/verdict.js';
import type { Disk } from '../disk.js';
import { MAX_VERIFIED_SECTORS } from '../disk-format.js';
import type { Chunk } from './chunked-disk.js';

export interface ChunksCrc {
  stated: number;
  /** Reads every sector that it covers. Undefined if one is unreadable. */
  compute(): number | undefined;
  /** True if each chunk has a checksum of its own, so that reading it shows its damage. */
  isRedundant?: boolean;
  /** True if the table hints at damage that only the CRC can show. Then any work verifies it, whatever that costs. */
  isSuspect?: boolean;
}

const WRONG = 'The image fails its CRC: some of its bytes are wrong, and nothing tells which.';
const UNKNOWN = 'The image has unreadable sectors, so its CRC cannot vouch for the others.';

export function unreadCoding(name: string | undefined, type: number, hint: string): MfsError {
  const coding = name ?? `method 0x${type.toString(16)}`;
  return new MfsError('EFTYPE', `compressed with ${coding}, which mfsutil does not read`, { hint });
}

/**
 * A chunk of zeros has no bytes in the file, and so no checksum. Gives those that state a length all the same, or that
 * stand where the other chunks leave bytes over: they may have lost their type. The chunks' bytes lie from `start` to `end`.
 */
export function suspectZeros(chunks: readonly Chunk[], start: number, end: number): Set<Chunk> {
  const suspects = new Set<Chunk>();
  let [usedUpTo, zeros]: [number, Chunk[]] = [start, []];
  const reach = (offset: number): void => {
    for (const chunk of zeros) if (chunk.length > 0 || offset > usedUpTo) suspects.add(chunk);
    zeros = [];
  };
  for (const chunk of chunks) {
    if (chunk.coding === 'zeros') zeros.push(chunk);
    else {
      reach(chunk.offset);
      usedUpTo = chunk.offset + chunk.length;
    }
  }
  reach(end);
  return suspects;
}

export function doubtsFrom(crcs: readonly ChunksCrc[], { sectorCount }: Disk): Doubts {
  const checks = crcs.map((crc) => ({ ...crc, compute: lazy(crc.compute) }));
  return (work): Finding[] => {
    const due = checks.filter(
      (crc) => isThorough(work) || crc.isSuspect || (!crc.isRedundant && sectorCount <= MAX_VERIFIED_SECTORS),
    );
    const isWrong = due.some(({ stated, compute }) => (compute() ?? stated) !== stated);
    const isUnknown = due.some(
      (crc) =>
        crc.compute() === undefined &&
        (work.kind === 'check' || crc.isSuspect || (isThorough(work) && !crc.isRedundant)),
    );
    const messages = [...(isWrong ? [WRONG] : []), ...(isUnknown ? [UNKNOWN] : [])];
    return costing(
      'anywhere',
      messages.map((message) => errorOf('container-checksum', message)),
    );
  };
}
