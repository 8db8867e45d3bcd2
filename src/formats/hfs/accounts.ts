// Sets the catalog against the counts in the header, the tree and the folders, and against the blocks in use.

import type { Finding } from '../../base/findings.js';
import { judgeAccounts, shortfall, unownedBlocks } from '../../volume/accounts.js';
import { readBitmap } from './bitmap.js';
import { type HfsCore, SPECIAL_IDS } from './core.js';
import { treeFinding } from './findings.js';

function countUnownedBlocks(volume: HfsCore): number {
  const { header, isHeaderFromBackup } = volume;
  const trees = volume.treeFile('extents').physicalSize + volume.treeFile('catalog').physicalSize;
  const spared = volume.overflow().runsById.get(SPECIAL_IDS.badBlocks) ?? [];
  const owned =
    Math.ceil((volume.catalog().found.bytes + trees) / header.blockSize) +
    spared.reduce((sum, { count }) => sum + count, 0);
  const byHeader = isHeaderFromBackup ? 0 : header.blockCount - header.freeBlocks;
  return Math.max(byHeader, readBitmap(volume).filter(Boolean).length) - owned;
}

/** What may hide files. On a sound volume this only compares the counts that reading the catalog has made. */
export function balanceAccounts(volume: HfsCore): Finding[] {
  const [tree, catalog, { header, isHeaderFromBackup }] = [volume.catalogTree(), volume.catalog(), volume];
  const { files, folders, statedItems, items } = catalog.found;
  const faults = [...tree.faults.map((fault) => treeFinding('catalog', fault)), ...catalog.findings];
  // The counts in a backup header are out of date.
  const ofHeader = [
    ...shortfall('the header counts', header.fileCount, 'file', files),
    ...shortfall('the header counts', header.folderCount, 'folder', folders),
  ].slice(0, isHeaderFromBackup ? 0 : 1);
  const shortfalls = [
    ...ofHeader,
    ...shortfall('the catalog counts', tree.header?.recordCount ?? 0, 'record', tree.recordCount),
    ...shortfall('the folders count', statedItems, 'item', items),
    ...(catalog.root.itemCount === undefined ? ['the root folder has no record'] : []),
  ];
  const isBroken = faults.some(({ severity }) => severity === 'error');
  // Blocks with no owner are the commonest old slip, so they speak only where no count can, or beside one that does.
  const asksBlocks = shortfalls.length === 1 || (shortfalls.length === 0 && isBroken && isHeaderFromBackup);
  if (asksBlocks) shortfalls.push(...unownedBlocks(countUnownedBlocks(volume)));
  return judgeAccounts({ shortfalls, faults, areLost: isHeaderFromBackup && !tree.header });
}
