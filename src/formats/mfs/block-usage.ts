import { FORK_LABELS, FORK_NAMES } from '../../mac/mac-file.js';
import type { Owner } from '../../volume/findings.js';
import type { Chain } from './allocation-map.js';
import type { ChainFork } from './chain-fork.js';
import type { MfsCore, MfsEntry } from './core.js';

export interface LiveFork {
  file: MfsEntry;
  fork: ChainFork;
}

export function ownerFor({ file, fork }: LiveFork): Owner {
  return { file: file.name, part: FORK_LABELS[fork.name] };
}

export interface BlockUsage {
  forks: LiveFork[];
  /** The forks whose chains pass through each block. More than one is a cross-link. */
  owners: Map<number, LiveFork[]>;
  /** Chains that the map holds and no directory entry leads to. */
  orphans: Chain[];
}

/** Sets the directory against the map. */
export function traceBlocks(volume: MfsCore): BlockUsage {
  const forks = volume.files.flatMap((file) => FORK_NAMES.map((name) => ({ file, fork: volume.fork(file, name) })));
  const owners = new Map<number, LiveFork[]>();
  for (const live of forks) {
    for (const block of live.fork.chain.blocks) {
      if (!owners.get(block)?.push(live)) owners.set(block, [live]);
    }
  }
  const map = volume.store?.map;
  if (!map) return { forks, owners, orphans: [] };

  const unclaimed = new Set(map.blocks().filter((block) => map.isInChain(block) && !owners.has(block)));
  const orphans: Chain[] = [];
  // True starts first. What is left after them goes round in circles.
  for (const start of [...map.startsAmong([...unclaimed]), ...unclaimed]) {
    if (!unclaimed.has(start)) continue;
    const { blocks, fault } = map.chainFrom(start);
    const merge = blocks.findIndex((block) => !unclaimed.delete(block));
    const block = blocks[merge];
    orphans.push(
      block === undefined ? { blocks, fault } : { blocks: blocks.slice(0, merge), fault: { kind: 'outside', block } },
    );
  }
  return { forks, owners, orphans };
}

/** In ascending order. */
export function orphanedBlocks({ orphans }: BlockUsage): number[] {
  return orphans.flatMap(({ blocks }) => blocks).sort((one, other) => one - other);
}
