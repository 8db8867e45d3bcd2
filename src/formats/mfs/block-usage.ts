import { FORK_LABELS, FORK_NAMES } from '../../mac/mac-file.js';
import type { Owner } from '../../volume/findings.js';
import { type AllocationMap, type Chain, FIRST_BLOCK } from './allocation-map.js';
import type { ChainFork } from './chain-fork.js';
import type { MfsCore, MfsEntry } from './core.js';

export interface LiveFork {
  file: MfsEntry;
  fork: ChainFork;
}

export function ownerFor({ file, fork }: LiveFork): Owner {
  return { file: file.name, part: FORK_LABELS[fork.name] };
}

export class BlockUsage {
  readonly forks: LiveFork[];
  /** Chains that the map holds and no directory entry leads to. */
  readonly orphans: Chain[];
  #owners: Map<number, LiveFork[]> | undefined;

  constructor(forks: LiveFork[], orphans: Chain[]) {
    this.forks = forks;
    this.orphans = orphans;
  }

  /** The forks whose chains pass through each block. More than one is a cross-link. A listing seldom asks. */
  get owners(): Map<number, LiveFork[]> {
    this.#owners ??= ownersOf(this.forks);
    return this.#owners;
  }
}

function ownersOf(forks: readonly LiveFork[]): Map<number, LiveFork[]> {
  const owners = new Map<number, LiveFork[]>();
  for (const live of forks) {
    for (const block of live.fork.chain.blocks) {
      if (!owners.get(block)?.push(live)) owners.set(block, [live]);
    }
  }
  return owners;
}

function orphansIn(map: AllocationMap, forks: readonly LiveFork[]): Chain[] {
  const isOwned = new Uint8Array(FIRST_BLOCK + map.blockCount);
  for (const { fork } of forks) for (const block of fork.chain.blocks) isOwned[block] = 1;
  const unclaimed = new Set(map.blocks().filter((block) => !isOwned[block] && map.isInChain(block)));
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
  return orphans;
}

/** Sets the directory against the map. */
export function traceBlocks(volume: MfsCore): BlockUsage {
  const forks: LiveFork[] = [];
  for (const file of volume.files) for (const name of FORK_NAMES) forks.push({ file, fork: volume.fork(file, name) });
  return new BlockUsage(forks, volume.store ? orphansIn(volume.store.map, forks) : []);
}

/** In ascending order. */
export function orphanedBlocks({ orphans }: BlockUsage): number[] {
  return orphans.flatMap(({ blocks }) => blocks).sort((one, other) => one - other);
}
