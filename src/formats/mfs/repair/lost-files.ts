// Whether a volume may have lost files, so that a repair must keep the evidence.

import { range } from '../../../base/collections.js';
import { SECTOR_SIZE, sectorIn } from '../../../disk/disk.js';
import { countSectors } from '../../recovery/candidate.js';
import { balanceAccounts, foreignDirectorySectors } from '../accounts.js';
import { traceBlocks } from '../block-usage.js';
import type { MfsCore } from '../core.js';
import { entrySize, parseDirectorySector } from '../directory.js';
import { sectorsPerBlock } from '../mdb.js';
import { recoverMfs } from '../recover/search.js';

/** What a volume holds beyond its listed files. */
export interface Unlisted {
  files: number;
  blocks: number;
}

/** The Finder's limit, and so nearly every file's. */
const USUAL_NAME_LENGTH = 31;

export function countUnlisted(volume: MfsCore): Unlisted {
  const found = recoverMfs(volume).filter(({ entry }) => !entry?.open);
  const sectors = countSectors(found.flatMap(({ pieces }) => pieces));
  return {
    files: new Set(found.map(({ file }) => file)).size,
    blocks: Math.ceil(sectors / sectorsPerBlock(volume.header.geometry)),
  };
}

/** With the header's counts gone, only the directory's own shape can show that it is whole. A Mac fills it from the front. */
function mayLackEntries(mended: MfsCore): boolean {
  const { files, disk, directoryRange } = mended;
  const used = new Set(files.map(({ sector }) => sector));
  const isPacked = range(directoryRange.first, used.size).every((sector) => used.has(sector));
  if (!isPacked || foreignDirectorySectors(mended).length > 0) return true;
  const last = files.at(-1);
  const end = last ? parseDirectorySector(sectorIn(disk.read(last.sector, 1).bytes, 0)).end : SECTOR_SIZE;
  const { orphans, forks } = traceBlocks(mended);
  const hasOrphans = orphans.length > 0 && forks.every(({ fork }) => fork.locatedSize === fork.size);
  return hasOrphans || (end + entrySize(USUAL_NAME_LENGTH) > SECTOR_SIZE && countUnlisted(mended).files > 0);
}

/** `mended` is `original` with its header and chains set right. */
export function mayHaveLostFiles(original: MfsCore, mended: MfsCore): boolean {
  const hasError = balanceAccounts(original).some(({ severity }) => severity === 'error');
  return hasError || (original.header.lost !== undefined && mayLackEntries(mended));
}
