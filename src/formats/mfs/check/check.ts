import type { Finding, Severity } from '../../../base/findings.js';
import { traceBlocks } from '../block-usage.js';
import { surveyTags } from '../tag-survey.js';
import type { Volume } from '../volume.js';
import { checkChain, checkCrossLinks, checkFreeSpace } from './chain-checks.js';
import { checkBackupMdb, checkDirectory } from './directory-checks.js';
import { checkSectors, checkTags } from './sector-checks.js';

export interface CheckReport {
  /** True if no finding is an error. */
  ok: boolean;
  /** Errors first, then warnings, then notes. */
  findings: Finding[];
}

const SEVERITIES: readonly Severity[] = ['error', 'warning', 'note'];

function bySeverity(one: Finding, other: Finding): number {
  return SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity);
}

function volumeFindings(volume: Volume): Finding[] {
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

/** Everything wrong with a volume, together with what its containers found. Only reads. */
export function checkVolume(volume: Volume, containerFindings: readonly Finding[] = []): CheckReport {
  const findings = [...containerFindings, ...volumeFindings(volume)].sort(bySeverity);
  return { ok: findings.every(({ severity }) => severity !== 'error'), findings };
}

/** The findings about bytes that read without error and may still be wrong. Unlike a check, this scans no disk. */
export function findSuspectBytes(volume: Volume): Finding[] {
  if (!volume.store) return [];
  const blankTags = checkTags(volume, surveyTags(volume)).filter(({ code }) => code === 'tag-blank');
  return [...checkCrossLinks(traceBlocks(volume), volume.store.geometry.blockSize), ...blankTags].sort(bySeverity);
}
