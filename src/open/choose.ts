// From what a file holds to the one volume or disk to work on.

import { attempt, MfsError } from '../base/errors.js';
import { abridged, counted } from '../base/phrases.js';
import { MFS } from '../formats/mfs/mfs.js';
import type { Encoding } from '../mac/encodings.js';
import type { Volume } from '../volume/volume.js';
import type { Contents, FilesystemChoice, SightedDisk } from './contents.js';
import { type Find, type FoundArchive, type FoundDisk, inMember, isArchive, isDisk } from './finds.js';
import { explainNoVolume } from './no-volume.js';

export interface Choice {
  filesystem: FilesystemChoice;
  /** From 1. */
  volume?: number;
  /** An archive's own files, even if it holds disks. */
  archive?: boolean;
  /** For `chooseEach`: where there are MFS volumes, leave out the others. */
  prefersMfs?: boolean;
  encoding: Encoding;
}

/** A volume that is ready to open. */
export type FoundVolume = SightedDisk | FoundArchive;

const MAX_LISTED = 100;

function label({ sighting, foreign, members }: FoundDisk, encoding: Encoding): string {
  const name = sighting ? `"${encoding.decode(sighting.nameBytes)}"` : (foreign?.what ?? 'a disk');
  const kind = sighting?.foreign ? ` (${sighting.filesystem})` : '';
  return `${name}${kind}${members.length > 0 ? ` in ${members.join('/')}` : ''}`;
}

/** The one with the number asked for, else the only MFS volume, else the only one. Undefined if there are none. */
function pick<Found extends FoundDisk>(candidates: Iterable<Found>, { volume, encoding }: Choice): Found | undefined {
  const labels: string[] = [];
  const kinds = new Set<string>();
  let first: Found | undefined;
  for (const found of candidates) {
    const kind = found.sighting ? `${found.sighting.filesystem} volume` : 'disk';
    if (volume === undefined && labels.length === 1 && isMfs(first) && !isMfs(found)) return first;
    if (labels.push(`${labels.length + 1} ${label(found, encoding)}`) === volume) return found;
    first ??= found;
    kinds.add(kind);
  }
  if (labels.length === 0 || (labels.length === 1 && volume === undefined)) return first;
  const noun = kinds.size === 1 ? [...kinds].join() : kinds.has('disk') ? 'disk' : 'volume';
  const holds = `holds ${counted(labels.length, noun)}: ${abridged(labels, MAX_LISTED)}`;
  const reason = volume === undefined ? holds : `has no volume ${volume}; it ${holds}`;
  throw new MfsError(volume === undefined ? 'EUSAGE' : 'ENOENT', reason, { hint: 'pick one with --volume N' });
}

/** A volume that is not there may be in the member that is broken. */
function pickVolume(contents: Contents, choice: Choice): SightedDisk | undefined {
  const found = attempt(() => pick(contents.volumes(choice.filesystem), choice));
  if (!(found instanceof MfsError)) return found;
  const [broken] = found.code === 'ENOENT' && contents.memberSeverity === 'error' ? contents.brokenMembers : [];
  throw broken ? inMember(broken.error, broken) : found;
}

export function isMfs(found: Find | undefined): boolean {
  return found !== undefined && isDisk(found) && found.sighting?.filesystem === MFS.name;
}

/** A volume, though perhaps one that cannot be listed. Throws EFTYPE, EIO, or EUSAGE if there is a choice to make. */
export function chooseVolume(contents: Contents, choice: Choice): FoundVolume {
  const { filesystem, volume = 1 } = choice;
  const takesArchives = filesystem === 'any';
  const found =
    (takesArchives && choice.archive ? contents.archive() : undefined) ??
    pickVolume(contents, choice) ??
    (takesArchives ? contents.archiveOfPlainFiles() : undefined);
  if (!found) throw explainNoVolume(contents, filesystem);
  if (isArchive(found) && volume !== 1) {
    throw new MfsError('ENOENT', `has no volume ${volume}; the archive's own files are its one volume`);
  }
  return found;
}

/** Every volume with its number, or just the one that is asked for. Throws like `chooseVolume`. */
export function* chooseEach(contents: Contents, choice: Choice): Generator<[number, FoundVolume], void> {
  let count = 0;
  if (choice.volume === undefined && !(choice.archive && contents.archive())) {
    for (const filesystem of choice.prefersMfs ? (['mfs', 'hfs'] as const) : [choice.filesystem]) {
      if (count === 0) for (const found of contents.volumes(filesystem)) yield [++count, found];
    }
  }
  if (count === 0) yield [choice.volume ?? 1, chooseVolume(contents, choice)];
}

/** For work on sectors: a volume of the chosen kind, or if there is none, any whole disk that is `usable`. */
export function chooseDisk(contents: Contents, choice: Choice, usable = (_: FoundDisk): boolean => true): FoundDisk {
  function* wholeDisks(): Generator<FoundDisk> {
    for (const find of contents.finds()) if (isDisk(find) && !find.isPartition && usable(find)) yield find;
  }
  const found = pickVolume(contents, choice) ?? pick(wholeDisks(), choice);
  if (!found) throw explainNoVolume(contents, choice.filesystem);
  if (found.undecided) throw found.undecided;
  return found;
}

/** Opens it without asking whether it can be listed. Throws EUSAGE if its track layout is undecided. */
export function volumeOf(found: FoundVolume, encoding: Encoding): Volume {
  if (!isArchive(found) && found.undecided) throw found.undecided;
  return isArchive(found) ? (found.archive.volume?.(encoding) as Volume) : found.sighting.open(encoding);
}
