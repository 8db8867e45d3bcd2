import { bySeverity, type Finding } from '../../../base/findings.js';
import { traceBlocks } from '../block-usage.js';
import type { MfsCore } from '../core.js';
import { surveyTags } from '../tag-survey.js';
import { checkChain, checkCrossLinks, checkFreeSpace } from './chain-checks.js';
import { checkBackupMdb, checkDirectory } from './directory-checks.js';
import { checkSectors, checkTags } from './sector-checks.js';

/** Everything wrong with a volume. Only reads. */
export function checkMfs(volume: MfsCore): Finding[] {
  const { header, store } = volume;
  const structure = [...header.findings, ...volume.directoryFindings];
  // Without a header, every other check would only repeat that.
  if (header.lost) return structure;
  const entries = [...structure, ...checkBackupMdb(volume), ...checkDirectory(volume)];
  if (!store) return entries;
  const usage = traceBlocks(volume);
  return [
    ...entries,
    ...usage.forks.flatMap((fork) => checkChain(fork, store.geometry.blockSize)),
    ...checkCrossLinks(usage, store.geometry.blockSize),
    ...checkFreeSpace(store, header.mdb, usage),
    ...checkSectors(volume, usage),
    ...checkTags(volume, surveyTags(volume)),
  ];
}

/** The findings about bytes that read without error and may still be wrong. Unlike a check, this scans no disk. */
export function findSuspectBytes(volume: MfsCore): Finding[] {
  if (!volume.store) return [];
  const blankTags = checkTags(volume, surveyTags(volume)).filter(({ code }) => code === 'tag-blank');
  return [...checkCrossLinks(traceBlocks(volume), volume.store.geometry.blockSize), ...blankTags].sort(bySeverity);
}
