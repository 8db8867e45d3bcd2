// Old imaging tools fill a sector that they cannot read with another from the same track.

import { areEqual } from '../../../base/bytes.js';
import { range } from '../../../base/collections.js';
import type { Finding } from '../../../base/findings.js';
import { lazy } from '../../../base/lazy.js';
import { type Disk, FLOPPY_SECTOR_COUNTS, isVaried, SECTOR_SIZE, sectorIn } from '../../../disk/disk.js';
import { CYLINDERS, SECTORS_PER_SIDE, tracksOf } from '../../../disk/gcr/geometry.js';
import type { BlockUsage, LiveFork } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import { SECTOR_FINDINGS, type UsedSector } from '../findings.js';
import { blockAt, endOfBlocks, MDB_SECTOR, sectorsPerBlock } from '../mdb.js';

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

/** Each varied sector of one track that repeats an earlier one, after that one. `sectors` ascend. */
function equalPairs(disk: Disk, sectors: readonly number[]): [number, number][] {
  const [first = 0] = sectors;
  if (sectors.length < 2) return [];
  const { bytes } = disk.read(first, (sectors.at(-1) ?? 0) - first + 1);
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pairs: [number, number][] = [];
  // Every extraction asks, so sectors are compared only if a sample of them agrees.
  const bySample = new Map<number, number[]>();
  for (const sector of sectors) {
    const at = (sector - first) * SECTOR_SIZE;
    const sample = words.getInt32(at) ^ words.getInt32(at + SECTOR_SIZE / 2 + 1);
    const earlier = bySample.get(sample);
    if (!earlier) {
      bySample.set(sample, [sector]);
      continue;
    }
    const content = sectorIn(bytes, sector - first);
    if (!isVaried(content)) continue;
    for (const other of earlier) if (areEqual(sectorIn(bytes, other - first), content)) pairs.push([other, sector]);
    earlier.push(sector);
  }
  return pairs;
}

/** With `names`, it reads only the tracks that those files are on. */
export function checkTwinSectors(
  volume: MfsCore,
  store: BlockStore,
  { forks, owners }: BlockUsage,
  names?: ReadonlySet<string>,
): Finding[] {
  const { geometry } = store;
  const pairs = tracksUnder(store).flatMap(({ firstSector, sectorCount }) => {
    const inUse: number[] = [];
    let isWanted = false;
    for (let sector = firstSector; sector < firstSector + sectorCount; sector++) {
      const holders = owners.get(blockAt(geometry, sector));
      if (holders || sector < geometry.firstBlockSector) inUse.push(sector);
      isWanted ||= holders?.some(({ file }) => names?.has(file.name) ?? true) === true;
    }
    return isWanted ? equalPairs(volume.disk, inUse) : [];
  });
  const uses = lazy(() => usesOf(volume, forks));
  const reported = new Set<number>();
  return pairs.flatMap(([first, second]) => {
    const [one, other] = [uses().get(first), uses().get(second)];
    if (!one || !other || reported.has(second) || areCopies(one, other)) return [];
    reported.add(second);
    return findingsFor(one, other);
  });
}
