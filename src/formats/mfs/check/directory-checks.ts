import { groupBy } from '../../../base/collections.js';
import type { Finding } from '../../../base/findings.js';
import { FINDER_NAME_LIMIT, isFixedFolder, readFinderFolders } from '../../../mac/desktop.js';
import { foldName } from '../../../mac/encodings.js';
import { folderOf } from '../../../mac/finder-info.js';
import { duplicateName, wrongCount } from '../../../volume/findings.js';
import { BACKUP_SECTORS } from '../../../volume/volume.js';
import type { MfsCore } from '../core.js';
import { readDesktop } from '../finder-tree.js';
import { DIRECTORY_FINDINGS, HEADER_FINDINGS } from '../findings.js';
import { readBackupMdb, sameGeometry } from '../header.js';
import { endOfBlocks } from '../mdb.js';

export function checkBackupMdb({ disk, header: { mdb, geometry } }: MfsCore): Finding[] {
  const backup = readBackupMdb(disk);
  if (!backup || backup.created !== mdb.created) return [];
  if (!sameGeometry(backup, geometry)) return [HEADER_FINDINGS.backupDiffers()];
  const sector = disk.sectorCount - BACKUP_SECTORS;
  if (sector < endOfBlocks(geometry)) return [HEADER_FINDINGS.backupOverlapped(sector, 'the allocation blocks')];
  const isInDirectory = sector < geometry.firstDirectorySector + geometry.directorySectors;
  return isInDirectory ? [HEADER_FINDINGS.backupOverlapped(sector, 'the directory')] : [];
}

export function checkDirectory({ files, header: { mdb } }: MfsCore): Finding[] {
  const findings: Finding[] = [];
  if (files.length !== mdb.fileCount)
    findings.push(wrongCount('file-count', 'file', mdb.fileCount, 'directory holds', files.length));
  for (const { name, fileNumber, sector } of files) {
    if (name === '') findings.push(DIRECTORY_FINDINGS.nameless(sector));
    if (fileNumber === 0 || fileNumber >= mdb.nextFileNumber) {
      findings.push(DIRECTORY_FINDINGS.numberNotGiven(name, fileNumber, mdb.nextFileNumber));
    }
  }
  for (const [fileNumber, [first, ...others]] of groupBy(files, (file) => file.fileNumber)) {
    for (const { name } of others) findings.push(DIRECTORY_FINDINGS.numberShared(name, fileNumber, first.name));
  }
  // Files may share a name if their versions differ.
  for (const [, ...others] of groupBy(files, ({ name, version }) => `${version} ${foldName(name)}`).values()) {
    for (const { name } of others) findings.push(duplicateName(name));
  }
  return findings;
}

/** What is sound to the File Manager, and trips the Finder. */
export function checkForFinder(volume: MfsCore): Finding[] {
  const findings: Finding[] = [];
  const { bytes, holes } = readDesktop(volume);
  const folders = new Set(readFinderFolders(bytes).map(({ number }) => number));
  for (const { name, nameBytes, finderInfo } of volume.files) {
    if (nameBytes.length > FINDER_NAME_LIMIT) findings.push(DIRECTORY_FINDINGS.longName(name, nameBytes.length));
    const folder = folderOf(finderInfo);
    if (holes.length === 0 && !isFixedFolder(folder) && !folders.has(folder)) {
      findings.push(DIRECTORY_FINDINGS.folderMissing(name, folder));
    }
  }
  return findings;
}
