import { groupBy } from '../../../base/collections.js';
import type { Finding } from '../../../base/findings.js';
import { duplicateName, wrongCount } from '../../../volume/findings.js';
import { FIRST_SPARE_ID } from '../../../volume/volume.js';
import { balanceAccounts } from '../accounts.js';
import { type HfsCore, SPECIAL_IDS } from '../core.js';
import { HFS_FINDINGS } from '../findings.js';
import { overflowRank } from '../overflow.js';
import { parentIdOf } from '../records.js';
import { checkBitmap, checkExtents, checkHfsSectors, findSuspectBlocks } from './block-checks.js';
import { type Survey, surveyVolume } from './survey.js';
import { checkTree } from './tree-checks.js';

function checkFolders(volume: HfsCore, { folders }: Survey): Finding[] {
  return folders.flatMap(({ label, folder, entries }) => {
    const findings: Finding[] = [];
    // A folder with no record has a finding of its own.
    const { itemCount } = folder;
    if (itemCount !== undefined && itemCount !== entries.length)
      findings.push(HFS_FINDINGS.folderCount(label, itemCount, entries.length));
    if (itemCount !== undefined && !volume.catalog().hasSoundThread(folder))
      findings.push(HFS_FINDINGS.folderThread(label));
    const repeats = [...groupBy(entries, ({ entry }) => entry.name).values()].flatMap(([, ...others]) => others);
    return [...findings, ...repeats.map((repeat) => duplicateName(repeat.label))];
  });
}

function checkCounts(volume: HfsCore, survey: Survey): Finding[] {
  const findings: Finding[] = [];
  const { fileCount, folderCount, nextId } = volume.header;
  const { files, folders } = volume.catalog().found;
  if (files !== fileCount) findings.push(wrongCount('file-count', 'file', fileCount, 'catalog holds', files));
  if (folders !== folderCount) findings.push(wrongCount('file-count', 'folder', folderCount, 'catalog holds', folders));
  const ids = new Set(survey.folders.flatMap(({ entries }) => entries.map(({ entry }) => entry.id)));
  const highest = [...ids].reduce((most, id) => (id < FIRST_SPARE_ID ? Math.max(most, id) : most), 0);
  if (highest >= nextId) findings.push(HFS_FINDINGS.nextId(nextId, highest));
  const unused = [...volume.overflow().runsById.keys()].filter((id) => id > SPECIAL_IDS.badBlocks && !ids.has(id));
  return unused.length > 0 ? [...findings, HFS_FINDINGS.unusedExtents(unused)] : findings;
}

/** Everything wrong with a volume whose header can be used. */
export function checkHfs(volume: HfsCore): Finding[] {
  const survey = surveyVolume(volume);
  return [
    ...volume.headerFindings,
    ...balanceAccounts(volume).filter(({ code }) => code === 'files-lost'),
    // Names sort by a table of Apple's, so only the order of their parents is checked.
    ...checkTree('catalog', volume.catalogTree(), parentIdOf),
    ...checkTree('extents tree', volume.overflow().tree, overflowRank),
    ...volume.catalog().findings,
    ...checkFolders(volume, survey),
    ...checkCounts(volume, survey),
    ...checkExtents(survey),
    ...findSuspectBlocks(volume, survey),
    ...checkBitmap(volume, survey),
    ...checkHfsSectors(volume, survey),
  ];
}
