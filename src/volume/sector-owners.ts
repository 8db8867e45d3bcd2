// Which files lie in certain sectors of a volume.

import { SECTOR_SIZE } from '../disk/disk.js';
import { FORK_NAMES, type ForkName } from '../mac/mac-file.js';
import { ExtentFork } from './extent-fork.js';
import { filesOf, type Volume } from './volume.js';

export interface Spot {
  sector: number;
  /** How many of the sector's first bytes are of no concern. Default: none. */
  sameBytes?: number;
}

export interface SpottedFork<Item extends Spot> {
  /** Its `fileLabel`. */
  file: string;
  fork: ExtentFork;
  name: ForkName;
  spots: Item[];
}

/** The index of the first spot at or after `sector`. */
function indexFrom(spots: readonly Spot[], sector: number): number {
  let [low, high] = [0, spots.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spots[middle] as Spot).sector < sector) low = middle + 1;
    else high = middle;
  }
  return low;
}

function spotsIn<Item extends Spot>(fork: ExtentFork, spots: readonly Item[]): Item[] {
  return fork.extents().flatMap(({ offset, length, firstSector }) => {
    const used = Math.min(length, fork.size - offset);
    return spots
      .slice(indexFrom(spots, firstSector), indexFrom(spots, firstSector + used / SECTOR_SIZE))
      .filter(({ sector, sameBytes = 0 }) => (sector - firstSector) * SECTOR_SIZE + sameBytes < used);
  });
}

/** The forks with a spot in their own bytes, rather than in the slack after them. `spots` are in order of sector. */
export function forksAt<Item extends Spot>(volume: Volume, spots: readonly Item[]): SpottedFork<Item>[] {
  return [...filesOf(volume)].flatMap(([file, entry]) =>
    FORK_NAMES.flatMap((name) => {
      const fork = volume.fork(entry, name);
      if (!(fork instanceof ExtentFork)) return [];
      const found = spotsIn(fork, spots);
      return found.length > 0 ? { file, fork, name, spots: found } : [];
    }),
  );
}
