import type { Finding } from '../../../base/findings.js';
import { UNKNOWN } from '../allocation-map.js';
import { type BlockUsage, type LiveFork, orphanedBlocks } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import { BLOCK_FINDINGS } from '../findings.js';
import type { Mdb } from '../mdb.js';

export function checkChain(live: LiveFork, blockSize: number): Finding[] {
  const { chain, size, locatedSize, physicalSize } = live.fork;
  if (chain.fault || locatedSize < size) return [BLOCK_FINDINGS.brokenChain(live)];
  const allocated = chain.blocks.length * blockSize;
  return physicalSize === allocated ? [] : [BLOCK_FINDINGS.physicalLength(live, allocated)];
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
    findings.push(BLOCK_FINDINGS.freeCount(mdb.freeBlocks, free));
  }
  if (usage.orphans.length > 0) findings.push(BLOCK_FINDINGS.orphans(orphanedBlocks(usage)));
  return findings;
}
