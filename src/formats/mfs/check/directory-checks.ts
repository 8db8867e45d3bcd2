import { groupBy } from '../../../base/collections.js';
import { type Finding, finding } from '../../../base/findings.js';
import { counted } from '../../../base/phrases.js';
import { foldName } from '../../../mac/encodings.js';
import type { MfsCore } from '../core.js';
import { readBackupMdb, sameGeometry } from '../header.js';

export function checkBackupMdb({ disk, header }: MfsCore): Finding[] {
  const backup = readBackupMdb(disk);
  if (!backup || backup.created !== header.mdb.created || sameGeometry(backup, header.geometry)) return [];
  const message = 'The volume header and its backup disagree on where the directory or the blocks are.';
  return [finding('warning', 'mdb-backup', message)];
}

export function checkDirectory({ files, header: { mdb } }: MfsCore): Finding[] {
  const findings: Finding[] = [];
  if (files.length !== mdb.fileCount) {
    const message = `The volume header counts ${counted(mdb.fileCount, 'file')} and the directory holds ${files.length}.`;
    findings.push(finding('warning', 'file-count', message));
  }
  for (const { name, fileNumber, sector } of files) {
    if (name === '') {
      findings.push(finding('warning', 'entry-malformed', `An entry in sector ${sector} has no name.`, name));
    }
    if (fileNumber === 0 || fileNumber >= mdb.nextFileNumber) {
      const message = `Its file number is ${fileNumber}, but the volume has given out only 1 to ${mdb.nextFileNumber - 1}.`;
      findings.push(finding('warning', 'file-number', message, name));
    }
  }
  for (const [fileNumber, [first, ...others]] of groupBy(files, (file) => file.fileNumber)) {
    const message = `It shares the file number ${fileNumber} with "${first.name}".`;
    for (const { name } of others) findings.push(finding('warning', 'file-number', message, name));
  }
  // Files may share a name if their versions differ.
  for (const [, ...others] of groupBy(files, ({ name, version }) => `${version} ${foldName(name)}`).values()) {
    const message = 'An earlier file has the same name, so a Mac would never open this one.';
    for (const { name } of others) findings.push(finding('warning', 'duplicate-name', message, name));
  }
  return findings;
}
