// The one chooser: from what a file holds to the volumes or the disk that a command works on.

import { attempt, MfsError, refusalOf } from '../base/errors.js';
import { abridged, counted } from '../base/phrases.js';
import { describeUnknownDisk } from '../disk/foreign-disks.js';
import { RAW } from '../disk/images/raw.js';
import { type Encoding, encodingNamed } from '../mac/encodings.js';
import { HEADER_SECTOR } from '../volume/volume.js';
import { type Contents, type FilesystemChoice, isAllowed, type SightedDisk } from './contents.js';
import { type DeadEnd, type FoundArchive, type FoundDisk, inMember, isArchive, isDisk, isMfs } from './finds.js';
import { type Choice, Opened } from './opened.js';
import { mayHoldRemains } from './remains.js';

const MAX_LISTED = 100;

function refusalFor(find: FoundDisk | DeadEnd): MfsError {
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
function explainNoVolume(contents: Contents, choice: FilesystemChoice): MfsError {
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

function label({ sighting, foreign, members }: FoundDisk, encoding: Encoding): string {
  const name = sighting ? `"${encoding.decode(sighting.nameBytes)}"` : (foreign?.what ?? 'a disk');
  const kind = sighting?.foreign ? ` (${sighting.filesystem})` : '';
  return `${name}${kind}${members.length > 0 ? ` in ${members.join('/')}` : ''}`;
}

/** The one with the number asked for, else the only MFS volume, else the only one. Undefined if there are none. */
function pick(candidates: Iterable<FoundDisk>, { volume, encoding }: Choice): FoundDisk | undefined {
  const labels: string[] = [];
  const kinds = new Set<string>();
  let first: FoundDisk | undefined;
  for (const found of candidates) {
    if (volume === undefined && labels.length === 1 && first && isMfs(first) && !isMfs(found)) return first;
    if (labels.push(`${labels.length + 1} ${label(found, encodingNamed(encoding))}`) === volume) return found;
    first ??= found;
    kinds.add(found.sighting ? `${found.sighting.filesystem} volume` : 'disk');
  }
  if (labels.length === 0 || (labels.length === 1 && volume === undefined)) return first;
  const noun = kinds.size === 1 ? [...kinds].join() : kinds.has('disk') ? 'disk' : 'volume';
  const holds = `holds ${counted(labels.length, noun)}: ${abridged(labels, MAX_LISTED)}`;
  const reason = volume === undefined ? holds : `has no volume ${volume}; it ${holds}`;
  throw new MfsError(volume === undefined ? 'EUSAGE' : 'ENOENT', reason, { hint: 'pick one with --volume N' });
}

function* wholeDisks(contents: Contents, isWanted: (found: FoundDisk) => boolean): Generator<FoundDisk> {
  for (const find of contents.finds()) if (isDisk(find) && !find.isPartition && isWanted(find)) yield find;
}

function* numbered(contents: Contents, { want = 'volume', filesystem }: Choice): Generator<FoundDisk> {
  yield* contents.volumes(filesystem === 'mfs' ? 'any' : (filesystem ?? 'any'));
  if (want !== 'volume') yield* wholeDisks(contents, ({ sighting, hasVolumes }) => !sighting && !hasVolumes);
}

/** Whether a disk will do, though it shows no volume of the wanted kind. */
function servesAsItIs({ disk, foreign, isGuess }: FoundDisk, { want, filesystem }: Choice): boolean {
  return (
    want === 'sectors' ||
    (want === 'remains' && (!foreign || isGuess === true) && mayHoldRemains(disk, filesystem === 'any'))
  );
}

function findByNumber(contents: Contents, choice: Choice): FoundDisk | undefined {
  const found = attempt(() => pick(numbered(contents, choice), choice));
  if (found instanceof MfsError) {
    // A volume that is not there may be in the member that is broken.
    const [broken] = found.code === 'ENOENT' && contents.damageSeverity === 'error' ? contents.brokenMembers : [];
    throw broken ? inMember(broken.error, broken) : found;
  }
  const isWanted = found?.sighting && isAllowed(found.sighting.filesystem, choice.filesystem ?? 'mfs');
  if (found && !isWanted && !servesAsItIs(found, choice)) throw refusalFor(found);
  return found;
}

function findUnaided(contents: Contents, choice: Choice): FoundDisk | undefined {
  const volume = pick(contents.volumes(choice.filesystem ?? 'mfs'), choice);
  if (volume || (choice.want ?? 'volume') === 'volume') return volume;
  const [first, second] = wholeDisks(contents, (found) => servesAsItIs(found, choice));
  return second ? pick(numbered(contents, choice), choice) : first;
}

function find(contents: Contents, choice: Choice): FoundDisk | FoundArchive {
  const { want = 'volume', filesystem = 'mfs', volume } = choice;
  const takesArchives = want === 'volume' && filesystem === 'any';
  const found =
    (takesArchives && choice.archive ? contents.archive() : undefined) ??
    (volume === undefined ? findUnaided : findByNumber)(contents, choice) ??
    (takesArchives ? contents.archiveOfPlainFiles() : undefined) ??
    (takesArchives && !choice.skipsWrappedFile ? contents.wrappedFile(choice.archive) : undefined);
  if (!found) throw explainNoVolume(contents, filesystem);
  if (isArchive(found) && (volume ?? 1) !== 1) {
    throw new MfsError('ENOENT', `has no volume ${volume}; the archive's own files are its one volume`);
  }
  if (isDisk(found) && found.undecided && want !== 'volume') throw found.undecided;
  return found;
}

/** Whether `ls --each` would open it. */
export function hasAnyVolume(contents: Contents): boolean {
  return !contents.volumes('any').next().done || contents.archiveOfPlainFiles() !== undefined;
}

/** One volume, though perhaps one that cannot be listed, or one disk. Throws EFTYPE, EIO, ENOENT or EUSAGE. */
export function choose(contents: Contents, choice: Choice & { want: 'sectors' | 'remains' }): Opened<FoundDisk>;
export function choose(contents: Contents, choice: Choice & { mfsOnly: string }): Opened<SightedDisk>;
export function choose(contents: Contents, choice: Choice): Opened;
export function choose(contents: Contents, choice: Choice): Opened<FoundDisk | FoundArchive> {
  encodingNamed(choice.encoding);
  const found = attempt(() => find(contents, choice));
  if (!(found instanceof MfsError)) return new Opened(contents, found, choice);
  if (!choice.mfsOnly || found.code !== 'EFTYPE' || !hasAnyVolume(contents)) throw found;
  const hint = `only MFS volumes can be ${choice.mfsOnly}, though "mfsutil ls" and "mfsutil extract" read this`;
  throw new MfsError(found.code, found.reason, { subject: found.subject, hint });
}

/**
 * Every volume, as far as the caller reads. If there is none, or the request names one, what `choose` gives. Among
 * many files, a wrapped document is no volume.
 */
export function* chooseEach(contents: Contents, choice: Choice): Generator<Opened, void> {
  let count = 0;
  if (choice.volume === undefined && !(choice.archive && contents.archive())) {
    for (const filesystem of choice.prefersMfs ? (['mfs', 'hfs'] as const) : [choice.filesystem ?? 'mfs']) {
      if (count > 0) return;
      for (const found of contents.volumes(filesystem)) yield new Opened(contents, found, choice, ++count);
    }
  }
  if (count === 0) yield choose(contents, { ...choice, skipsWrappedFile: true });
}
