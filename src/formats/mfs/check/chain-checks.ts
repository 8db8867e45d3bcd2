import type { Finding } from '../../../base/findings.js';
import { orphanBlocks, unlocated, wrongCount, wrongPhysicalLength } from '../../../volume/findings.js';
import { describeChainFault, UNKNOWN } from '../allocation-map.js';
import { type BlockUsage, type LiveFork, orphanedBlocks, ownerFor } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import { BLOCK_FINDINGS } from '../findings.js';
import type { Mdb } from '../mdb.js';

export function checkChain(live: LiveFork, blockSize: number): Finding[] {
  const { chain, size, locatedSize, physicalSize } = live.fork;
  if (chain.fault || locatedSize < size) {
    const cause = `The chain of blocks of its ${ownerFor(live).part} ${describeChainFault(chain.fault)}`;
    return [unlocated(`chain-${chain.fault?.kind ?? 'short'}`, cause, live.fork, live.file.name)];
  }
  const allocated = chain.blocks.length * blockSize;
  return physicalSize === allocated ? [] : [wrongPhysicalLength(ownerFor(live), physicalSize, allocated)];
}

export function checkCrossLinks({ forks, owners }: BlockUsage, blockSize: number): Finding[] {
  const hasBytesIn = ({ fork }: LiveFork, block: number): boolean =>
    fork.chain.blocks.indexOf(block) * blockSize < fork.size;
  return forks.flatMap((live) => {
    const { blocks } = live.fork.chain;
    // Chains that meet never part again, so everything from the first shared block on is shared.
    const start = blocks.findIndex((block) => (owners.get(block)?.length ?? 0) > 1);
    const block = blocks[start] ?? 0;
    const others = owners.get(block)?.filter((owner) => owner !== live) ?? [];
    const rival = hasBytesIn(live, block) ? others.find((owner) => hasBytesIn(owner, block)) : undefined;
    const other = rival ?? others[0];
    return other ? [BLOCK_FINDINGS.crossLink(live, other, blocks.slice(start), rival !== undefined)] : [];
  });
}

export function checkFreeSpace({ map }: BlockStore, mdb: Mdb, usage: BlockUsage): Finding[] {
  const findings: Finding[] = [];
  const free = map.freeBlocks().length;
  if (free !== mdb.freeBlocks && map.blocks().every((block) => map.get(block) !== UNKNOWN)) {
    findings.push(wrongCount('free-count', 'free block', mdb.freeBlocks, 'map has', free));
  }
  if (usage.orphans.length > 0)
    findings.push(orphanBlocks(orphanedBlocks(usage), ' "mfsutil recover" can save the content.'));
  return findings;
}
