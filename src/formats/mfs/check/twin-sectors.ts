// Old imaging tools fill a sector that they cannot read with another from the same track.

import { range } from '../../../base/collections.js';
import type { Finding } from '../../../base/findings.js';
import { lazy } from '../../../base/lazy.js';
import { areEqual } from '../../../base/likeness.js';
import { FLOPPY_SECTOR_COUNTS, SECTOR_SIZE, sectorIn } from '../../../disk/disk.js';
import { CYLINDERS, SECTORS_PER_SIDE, tracksOf } from '../../../disk/gcr/geometry.js';
import type { BlockUsage, LiveFork } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import { SECTOR_FINDINGS, type UsedSector } from '../findings.js';
import { blockAt, endOfBlocks, MDB_SECTOR, sectorsPerBlock } from '../mdb.js';

/** Blank space, patterns and tables repeat by nature. Sectors with this many distinct bytes hardly do. */
const MIN_DISTINCT_BYTES = 48;

interface Track {
  firstSector: number;
  sectorCount: number;
}

interface Use extends UsedSector {
  /** Its place in the fork. */
  index?: number;
}

/** The tracks of the floppy that the volume was made for, whatever the size of its image. None for a hard disk. */
function tracksUnder({ geometry }: BlockStore): Track[] {
  const end = endOfBlocks(geometry);
  const size = FLOPPY_SECTOR_COUNTS.find((count) => end <= count && count - end <= 2 + sectorsPerBlock(geometry));
  if (size === undefined) return [];
  if (size % SECTORS_PER_SIDE === 0) return tracksOf(size / SECTORS_PER_SIDE);
  const sectorCount = size / (2 * CYLINDERS);
  return range(0, 2 * CYLINDERS).map((track) => ({ firstSector: track * sectorCount, sectorCount }));
}

function usesOf({ directoryRange: { first, count } }: MfsCore, forks: readonly LiveFork[]): Map<number, Use> {
  const uses = new Map<number, Use>([MDB_SECTOR, ...range(first, count)].map((sector) => [sector, { sector }]));
  for (const owner of forks) {
    for (const { sector, index } of owner.fork.sectors()) uses.set(sector, { sector, index, owner });
  }
  return uses;
}

/** A file and its duplicate have every right to be alike. */
function areCopies({ owner: one, index }: Use, { owner: other, index: otherIndex }: Use): boolean {
  if (!one || !other || index !== otherIndex || one.fork.size !== other.fork.size) return false;
  return areEqual(one.fork.salvage().bytes, other.fork.salvage().bytes);
}

/** One finding for each file that holds a sector of the pair. */
function findingsFor(one: Use, other: Use): Finding[] {
  const findings = one.owner ? [SECTOR_FINDINGS.twins(one.owner, one.sector, other)] : [];
  const isAnotherFile = other.owner?.file !== one.owner?.file;
  return other.owner && isAnotherFile ? [...findings, SECTOR_FINDINGS.twins(other.owner, other.sector, one)] : findings;
}

/** Each varied sector that repeats an earlier one of its track, after that one. */
function* equalPairs(
  bytes: Uint8Array,
  tracks: readonly Track[],
  mayBeUsed: (sector: number) => boolean,
): Generator<[number, number]> {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const { firstSector, sectorCount } of tracks) {
    // Every extraction asks, so sectors are compared only if a sample of them agrees.
    const bySample = new Map<number, number[]>();
    for (let sector = firstSector; sector < firstSector + sectorCount; sector++) {
      if (!mayBeUsed(sector)) continue;
      const at = sector * SECTOR_SIZE;
      const sample = words.getInt32(at) ^ words.getInt32(at + SECTOR_SIZE / 2 + 1);
      const earlier = bySample.get(sample);
      if (!earlier) {
        bySample.set(sample, [sector]);
        continue;
      }
      const content = sectorIn(bytes, sector);
      if (new Set(content).size < MIN_DISTINCT_BYTES) continue;
      for (const other of earlier) if (areEqual(sectorIn(bytes, other), content)) yield [other, sector];
      earlier.push(sector);
    }
  }
}

export function checkTwinSectors(volume: MfsCore, store: BlockStore, { forks, owners }: BlockUsage): Finding[] {
  const { geometry } = store;
  const tracks = tracksUnder(store);
  if (tracks.length === 0) return [];
  const { bytes } = volume.disk.read(0, endOfBlocks(geometry));
  const mayBeUsed = (sector: number): boolean =>
    sector < geometry.firstBlockSector || owners.has(blockAt(geometry, sector));
  const uses = lazy(() => usesOf(volume, forks));
  const reported = new Set<number>();
  return [...equalPairs(bytes, tracks, mayBeUsed)].flatMap(([first, second]) => {
    const [one, other] = [uses().get(first), uses().get(second)];
    if (!one || !other || reported.has(second) || areCopies(one, other)) return [];
    reported.add(second);
    return findingsFor(one, other);
  });
}
