import { type Finding, finding } from '../../../base/findings.js';
import { capitalised, counted, numbered } from '../../../base/phrases.js';
import { FORK_LABELS } from '../../../mac/mac-file.js';
import { describeChainFault, UNKNOWN } from '../allocation-map.js';
import type { BlockUsage, LiveFork } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { Mdb } from '../mdb.js';

export function checkChain({ file, fork }: LiveFork, blockSize: number): Finding[] {
  const { blocks, fault } = fork.chain;
  const label = FORK_LABELS[fork.name];
  const missing = fork.size - fork.locatedSize;
  if (fault || missing > 0) {
    const loss =
      missing > 0
        ? `${missing} of its ${counted(fork.size, 'byte')} cannot be found`
        : 'all its bytes come before that';
    const message = `The chain of blocks of its ${label} ${describeChainFault(fault)}; ${loss}.`;
    return [finding(missing > 0 ? 'error' : 'warning', `chain-${fault?.kind ?? 'short'}`, message, file.name)];
  }
  const allocated = blocks.length * blockSize;
  if (fork.physicalSize === allocated) return [];
  const message = `Its ${label} is recorded as taking ${counted(fork.physicalSize, 'byte')}, but its blocks hold ${allocated}.`;
  return [finding('warning', 'physical-length', message, file.name)];
}

export function checkCrossLinks({ forks, owners }: BlockUsage, blockSize: number): Finding[] {
  const hasBytesIn = ({ fork }: LiveFork, block: number): boolean =>
    fork.chain.blocks.indexOf(block) * blockSize < fork.size;
  return forks.flatMap((live) => {
    const { chain, name } = live.fork;
    // Chains that meet never part again, so everything from the first shared block on is shared.
    const start = chain.blocks.findIndex((block) => (owners.get(block)?.length ?? 0) > 1);
    const block = chain.blocks[start] ?? 0;
    const others = owners.get(block)?.filter((owner) => owner !== live) ?? [];
    const rival = hasBytesIn(live, block) ? others.find((owner) => hasBytesIn(owner, block)) : undefined;
    const other = rival ?? others[0];
    if (!other) return [];
    const shared = numbered('block', chain.blocks.slice(start));
    const message = `Its ${FORK_LABELS[name]} shares ${shared} with the ${FORK_LABELS[other.fork.name]} of "${other.file.name}"`;
    const consequence = rival ? ', so one of the two holds wrong bytes.' : ', past the last byte of one of them.';
    return [finding(rival ? 'error' : 'warning', 'cross-link', message + consequence, live.file.name)];
  });
}

export function checkFreeSpace({ map }: BlockStore, mdb: Mdb, { orphans }: BlockUsage): Finding[] {
  const findings: Finding[] = [];
  const free = map.freeBlocks().length;
  if (free !== mdb.freeBlocks && map.blocks().every((block) => map.get(block) !== UNKNOWN)) {
    const message = `The volume header counts ${counted(mdb.freeBlocks, 'free block')} and the map has ${free}.`;
    findings.push(finding('warning', 'free-count', message));
  }
  const orphaned = orphans.flatMap(({ blocks }) => blocks).sort((one, other) => one - other);
  if (orphaned.length > 0) {
    const message = `${capitalised(numbered('block', orphaned))}: marked in use, but part of no file. "mfsutil recover" can save the content.`;
    findings.push(finding('warning', 'orphan-blocks', message));
  }
  return findings;
}
