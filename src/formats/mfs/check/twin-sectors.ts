// Old imaging tools fill a sector that they cannot read with another from the same track.

import { range } from '../../../base/collections.js';
import type { Finding } from '../../../base/findings.js';
import { areEqual } from '../../../base/likeness.js';
import { FLOPPY_SECTOR_COUNTS, sectorIn } from '../../../disk/disk.js';
import { CYLINDERS, SECTORS_PER_SIDE, tracksOf } from '../../../disk/gcr/geometry.js';
import type { BlockUsage, LiveFork } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import { SECTOR_FINDINGS, type UsedSector } from '../findings.js';
import { endOfBlocks, MDB_SECTOR, sectorsPerBlock } from '../mdb.js';

/** Blank space, patterns and tables repeat by nature. Sectors with this many distinct bytes hardly do. */
const MIN_DISTINCT_BYTES = 48;

interface Use extends UsedSector {
  /** Its place in the fork. */
  index?: number;
}

/** The tracks of the floppy that the volume was made for, whatever the size of its image. None for a hard disk. */
function tracksUnder({ geometry }: BlockStore): { firstSector: number; sectorCount: number }[] {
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

export function checkTwinSectors(volume: MfsCore, store: BlockStore, { forks }: BlockUsage): Finding[] {
  const tracks = tracksUnder(store);
  if (tracks.length === 0) return [];
  const uses = usesOf(volume, forks);
  const { bytes } = volume.disk.read(0, endOfBlocks(store.geometry));
  const findings: Finding[] = [];
  for (const { firstSector, sectorCount } of tracks) {
    const earlier: { use: Use; content: Uint8Array }[] = [];
    for (let sector = firstSector; sector < firstSector + sectorCount; sector++) {
      const use = uses.get(sector);
      if (!use) continue;
      const content = sectorIn(bytes, sector);
      const twin = earlier.find((other) => areEqual(other.content, content))?.use;
      if (!twin) earlier.push({ use, content });
      else if (new Set(content).size >= MIN_DISTINCT_BYTES && !areCopies(twin, use)) {
        findings.push(...findingsFor(twin, use));
      }
    }
  }
  return findings;
}
