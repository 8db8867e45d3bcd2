// Tells an allocation map from the garbage that a misread or an overwrite leaves in its place.

import { resized } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import { FORK_NAMES } from '../../mac/mac-file.js';
import { AllocationMap, END_OF_CHAIN, FREE, HOLDS_DIRECTORY, offsetOf } from './allocation-map.js';
import type { BlockStore } from './chain-fork.js';
import { MfsCore } from './core.js';
import { firstSectorOf, headerSectors, MDB_SECTOR, MDB_SIZE } from './mdb.js';

/** A few wrong entries are slips. In random bytes, over a third are impossible even on the largest volume. */
const GARBAGE_SHARE = 1 / 4;
const MOST_SLIPS = 3;

/** The blocks whose entries lie in a sector of garbage. */
function garbledBlocks({ geometry, map }: BlockStore): number[] {
  const followers = new Set<number>();
  const isImpossible = (block: number): boolean => {
    const next = map.get(block);
    if (next === FREE || next === END_OF_CHAIN) return false;
    if (next === HOLDS_DIRECTORY) {
      const [start, end] = [firstSectorOf(geometry, block), firstSectorOf(geometry, block + 1)];
      return end <= geometry.firstDirectorySector || start >= geometry.firstDirectorySector + geometry.directorySectors;
    }
    const isRepeat = followers.has(next);
    followers.add(next);
    return isRepeat || !map.has(next);
  };
  const bySector = groupBy(map.blocks(), (block) => Math.floor((MDB_SIZE + offsetOf(block)) / SECTOR_SIZE));
  return [...bySector.values()].flatMap((blocks) => {
    followers.clear();
    return blocks.filter(isImpossible).length > Math.max(MOST_SLIPS, GARBAGE_SHARE * blocks.length) ? blocks : [];
  });
}

/** The volume with a copy of its map in which garbage is free space, but for the chains that entries bear out. */
export function withBelievableMap(volume: MfsCore): MfsCore {
  const { disk, encoding, header, store } = volume;
  if (!store) return volume;
  const { geometry } = store;
  const { bytes } = disk.read(MDB_SECTOR, headerSectors(geometry.blockCount));
  const copy = {
    geometry,
    map: new AllocationMap(resized(bytes, bytes.length).subarray(MDB_SIZE), geometry.blockCount),
  };
  const garbled = garbledBlocks(copy);
  if (garbled.length === 0 && !header.lost) return volume;

  const believed = new MfsCore(disk, encoding, header, copy);
  const forks = believed.files.flatMap((file) => FORK_NAMES.map((name) => believed.fork(file, name)));
  const borneOut = new Set(forks.flatMap(({ isChainExact, chain }) => (isChainExact ? chain.blocks : [])));
  for (const block of garbled) if (!borneOut.has(block)) copy.map.set(block, FREE);
  return believed;
}
