// The order of a repair, and what it must leave alone.

import { range } from '../../../base/collections.js';
import { sectorIn } from '../../../disk/disk.js';
import { FREE } from '../allocation-map.js';
import { orphanedBlocks, traceBlocks } from '../block-usage.js';
import { checkCrossLinks } from '../check/chain-checks.js';
import type { MfsCore } from '../core.js';
import { isEntryAt } from '../directory.js';
import { headerSectors, MDB_SECTOR } from '../mdb.js';
import { overlapFaults } from '../mdb-rules.js';
import { type Medium, mapOn, volumeOn } from '../write/medium.js';
import { countUnlisted, mayHaveLostFiles } from './lost-files.js';
import { ChainMender } from './mend-chains.js';
import { mendDesktop } from './mend-desktop.js';
import { type Counts, canMendHeader, mendCounts, mendHeader, mendNextFileNumber } from './mend-header.js';
import { MENDS, type Mend } from './mends.js';
import { findLostFiles, undelete } from './undelete.js';

export interface Repair {
  mends: Mend[];
  /** How many complete lost files have no entry, even so. */
  lostFiles: number;
}

/** Clears each directory sector whose entries are listed from another. */
function clearTwins({ files, directoryRange: { first, count } }: MfsCore, { sectors }: Medium): Mend[] {
  const listed = new Set(files.map(({ sector }) => sector));
  const isTwin = (sector: number): boolean => !listed.has(sector) && isEntryAt(sectorIn(sectors, sector), 0);
  const twins = range(first, count).filter(isTwin);
  for (const sector of twins) sectorIn(sectors, sector).fill(0);
  return twins.map(MENDS.twin);
}

/** While a fork is broken, an orphan may be the rest of it. */
function freeOrphans(volume: MfsCore, medium: Medium): Mend[] {
  const { geometry } = volume.header;
  const usage = traceBlocks(volume);
  const isBroken =
    usage.forks.some(({ fork }) => fork.locatedSize < fork.size) ||
    checkCrossLinks(usage, geometry.blockSize).some(({ severity }) => severity === 'error');
  const orphans = isBroken ? [] : orphanedBlocks(usage);
  const map = mapOn(medium, geometry);
  for (const block of orphans) map.set(block, FREE);
  return orphans.length > 0 ? [MENDS.orphans(orphans)] : [];
}

/** The counts of a volume that has lost files go on counting them, until all that was found of them is listed again. */
function countsWithLost({ header: { mdb, lost } }: MfsCore, mended: MfsCore, listed: Counts, restored: number): Counts {
  if (lost) {
    const { files, blocks } = countUnlisted(mended);
    const least = restored > 0 ? 0 : 1;
    return {
      fileCount: listed.fileCount + Math.max(least, files),
      freeBlocks: Math.max(0, listed.freeBlocks - Math.max(least, blocks)),
    };
  }
  const isAllBack = restored > 0 && listed.freeBlocks <= mdb.freeBlocks && traceBlocks(mended).orphans.length === 0;
  return isAllBack
    ? listed
    : { fileCount: mdb.fileCount + restored, freeBlocks: Math.min(mdb.freeBlocks, listed.freeBlocks) };
}

/** Mends `medium`, a copy of the disk under `original`. Every fork that could be read keeps its bytes. */
export function repairVolume(original: MfsCore, medium: Medium, restoresDeleted: boolean): Repair {
  const { store, header, disk, encoding } = original;
  // Where two structures share a sector, writing one would spoil the other.
  if (!store || !canMendHeader(original) || overlapFaults(store.geometry, store.map).length > 0) {
    return { mends: [], lostFiles: 0 };
  }
  const current = (): MfsCore => volumeOn(medium, encoding);
  const { unreadable } = disk.read(MDB_SECTOR, headerSectors(store.geometry.blockCount));
  for (const { sector } of unreadable) sectorIn(medium.sectors, sector).fill(0);

  const mends = [
    ...mendHeader(original, medium),
    ...(unreadable.length > 0 ? [MENDS.unreadableMap(unreadable)] : []),
    ...new ChainMender(original, medium).run(),
  ];
  // Setting the counts right, or freeing blocks, would make a disk that has lost files look sound.
  const lacksFiles = mayHaveLostFiles(original, current());
  if (!lacksFiles) mends.push(...clearTwins(original, medium));
  mends.push(...mendNextFileNumber(current(), medium, header.lost !== undefined));
  const lost = findLostFiles(current());
  const restored = restoresDeleted ? undelete(current(), medium, lost) : [];
  mends.push(...restored, ...(lacksFiles ? [] : freeOrphans(current(), medium)));
  const listed = {
    fileCount: original.files.length + restored.length,
    freeBlocks: mapOn(medium, store.geometry).freeBlocks().length,
  };
  mends.push(
    ...mendCounts(
      current(),
      medium,
      lacksFiles ? countsWithLost(original, current(), listed, restored.length) : listed,
    ),
  );
  mends.push(...mendDesktop(medium, encoding));
  return { mends, lostFiles: lost.length - restored.length };
}
