// What to say of a file in which the wanted kind of volume was not found.

import { MfsError } from '../base/errors.js';
import { abridged, counted } from '../base/phrases.js';
import { refusalOf } from '../base/refusal.js';
import { describeUnknownDisk } from '../disk/foreign-disks.js';
import { RAW } from '../disk/images/raw.js';
import { HEADER_SECTOR } from '../volume/header-facts.js';
import type { Contents, FilesystemChoice } from './contents.js';
import { type DeadEnd, type FoundArchive, type FoundDisk, inMember, isArchive, isDisk } from './finds.js';

export function refusalFor(find: FoundDisk | DeadEnd): MfsError {
  if (!isDisk(find)) return inMember(find.error, find);
  const layers = find.containers.filter((name) => name !== RAW.name).join(' → ');
  const [unreadable] = find.foreign ? [] : find.disk.read(HEADER_SECTOR, 1).unreadable;
  const refusal = unreadable
    ? new MfsError('EIO', `the file system cannot be told: sector ${HEADER_SECTOR} ${unreadable.reason}`)
    : refusalOf(find.foreign ?? describeUnknownDisk(find.disk));
  return inMember(layers ? refusal.within(layers) : refusal, find);
}

/** A disk that is refused must not hide the files beside it. */
function withWayToFiles(error: MfsError, found?: FoundArchive): MfsError {
  if (!found || found.archive.fileCount < 2) return error;
  const hint = [error.hint ?? [], "--archive gives the archive's own files"].flat().join('; ');
  return new MfsError(error.code, error.reason, { subject: error.subject, hint });
}

/** The most telling of everything that was found. */
export function explainNoVolume(contents: Contents, choice: FilesystemChoice): MfsError {
  const [other] = choice === 'hfs' ? contents.volumes('mfs') : [];
  if (other) return inMember(new MfsError('EFTYPE', 'not an HFS volume: this is an MFS volume'), other);
  const [broken] = contents.brokenMembers;
  if (broken) return refusalFor(broken);
  const guesses: (FoundDisk | DeadEnd)[] = [];
  let outermost: FoundArchive | undefined;
  for (const find of contents.finds()) {
    if (isArchive(find)) outermost ??= find;
    else if (find.isGuess) guesses.push(find);
    else return withWayToFiles(refusalFor(find), choice === 'any' ? outermost : undefined);
  }
  if (guesses[0] && (outermost?.archive.fileCount ?? 1) === 1) return refusalFor(guesses[0]);
  const paths = outermost?.archive.paths() ?? [];
  const names = abridged(paths.map((path) => `"${path}"`));
  return refusalOf({ what: `an archive of ${counted(paths.length, 'file')}, none a disk image: ${names}` });
}
