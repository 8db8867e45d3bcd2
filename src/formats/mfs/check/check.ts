import { bySeverity, type Finding } from '../../../base/findings.js';
import { balanceAccounts } from '../accounts.js';
import { traceBlocks } from '../block-usage.js';
import type { MfsCore } from '../core.js';
import { surveyTags } from '../tag-survey.js';
import { checkChain, checkCrossLinks, checkFreeSpace } from './chain-checks.js';
import { checkBackupMdb, checkDirectory, checkForFinder } from './directory-checks.js';
import { checkSectors, checkTags } from './sector-checks.js';
import { checkTwinSectors } from './twin-sectors.js';

/** Everything wrong with a volume, short of a look inside its forks. Only reads. */
export function checkMfs(volume: MfsCore): Finding[] {
  const { header, store } = volume;
  const structure = [...header.findings, ...balanceAccounts(volume)];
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
    ...checkTwinSectors(volume, store, usage),
    ...checkTags(volume, surveyTags(volume)),
    ...checkForFinder(volume),
  ];
}

/** The findings about bytes that read without error and may still be wrong: at least those of `names`. */
export function findSuspectBytes(volume: MfsCore, names?: ReadonlySet<string>): Finding[] {
  const { store } = volume;
  if (!store) return [];
  const usage = traceBlocks(volume);
  return [
    ...checkCrossLinks(usage, store.geometry.blockSize),
    ...checkTwinSectors(volume, store, usage, names),
    ...checkTags(volume, surveyTags(volume)).filter(({ code }) => code === 'tag-blank'),
  ].sort(bySeverity);
}
