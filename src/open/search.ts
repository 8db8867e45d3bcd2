// The one search through a file's nesting, by content alone. It is lazy, and holds one archive member at a time.

import { attempt, ifPossible, MfsError } from '../base/errors.js';
import { MAX_NESTING, type UnpackBudget } from '../base/limits.js';
import { abridged } from '../base/phrases.js';
import { refusalOf } from '../base/refusal.js';
import type { ByteSource } from '../base/source.js';
import { type Disk, FLOPPY_SECTOR_COUNTS, SECTOR_SIZE } from '../disk/disk.js';
import { type DiskContent, type ImageFile, imageFileOf, type OpenContext } from '../disk/disk-format.js';
import { identifyForeignDisk } from '../disk/foreign-disks.js';
import { PARTITION_MAP_NAME, readPartitions } from '../disk/images/partition-map.js';
import { openRaw, RAW } from '../disk/images/raw.js';
import type { Archive, Member, Sighting } from '../volume/volume-format.js';
import { type DeadEnd, type Find, type FoundDisk, isArchive, isDeadEnd, isDisk, type Place } from './finds.js';
import { describeUnknownFile, identifyForeignFile } from './foreign-files.js';
import { FILE_FORMATS, FILE_SYSTEMS } from './formats.js';

type Format = (typeof FILE_FORMATS)[number];
type Finds = Generator<Find, void>;

/** How much a find says for the way of reading that led to it. */
const EVIDENCE = { sound: 4, signed: 3, remains: 2, foreign: 2, container: 1, none: 0 } as const;

function evidenceOf(find: Find): number {
  if (isArchive(find)) return EVIDENCE.sound;
  if (isDeadEnd(find)) return EVIDENCE.container;
  return EVIDENCE[find.sighting?.recognition ?? (find.foreign && !find.isGuess ? 'foreign' : 'none')];
}

/** Remains that can be listed, through a backup header, say more than remains that cannot. */
function weightOf({ recognition, unlistable }: Sighting): number {
  return EVIDENCE[recognition] - (unlistable ? 0.5 : 0);
}

function sight(disk: Disk): Sighting | undefined {
  let best: Sighting | undefined;
  for (const format of FILE_SYSTEMS) {
    const seen = format.sight(disk);
    if (seen?.recognition === 'sound') return seen;
    if (seen && (!best || weightOf(seen) > weightOf(best))) best = seen;
  }
  return best;
}

function identify(content: DiskContent, place: Place): FoundDisk {
  const sighting = sight(content.disk);
  const foreign = sighting && sighting.recognition !== 'remains' ? undefined : identifyForeignDisk(content.disk);
  // Another file system may have been written over an old volume, leaving its remains.
  return foreign ? { ...content, ...place, foreign } : { ...content, ...place, sighting, foreign: sighting?.foreign };
}

/** "raw" is only a name for having no container, so it does not count as one. */
function inside(place: Place, container: string): Place {
  const containers = place.containers.filter((name) => name !== RAW.name);
  if (containers.length >= MAX_NESTING && container !== RAW.name) {
    throw new MfsError('EFBIG', `over the limit of ${MAX_NESTING} containers inside containers`);
  }
  return { containers: [...containers, container], members: place.members };
}

function searchDisk(content: DiskContent, place: Place): FoundDisk[] {
  const whole = identify(content, place);
  const partitions = whole.sighting?.recognition === 'sound' ? [] : readPartitions(content.disk);
  if (partitions.length === 0) return [whole];
  const { containers } = inside(place, PARTITION_MAP_NAME);
  const parts = partitions.map(({ name, disk }) =>
    identify({ disk, inspect: content.inspect }, { containers, members: [...place.members, name] }),
  );
  const volumes = parts.filter(({ sighting }) => sighting).map((part) => ({ ...part, isPartition: true }));
  if (volumes.length === 0 && whole.sighting?.recognition === 'signed') return [whole];
  const known = parts.flatMap(({ foreign }) => foreign ?? []);
  const what = `a partitioned disk with ${abridged(known.map((format) => format.what)) || 'no known file system'}`;
  return [{ ...content, ...place, containers, foreign: { what, hint: known[0]?.hint } }, ...volumes];
}

/** Runs `work`, and turns its failure into a dead end that names the layer. A limit ends the whole search instead. */
function orDeadEnd<T>(place: Place, work: () => T): T | DeadEnd {
  const result = attempt(work);
  if (!(result instanceof MfsError)) return result;
  const error = result.within(place.containers.join(' → '));
  if (result.code === 'EFBIG') throw error;
  return { ...place, error };
}

/** The neighbours that a member draws on are parts of its image, and no images of their own. */
function openNotingParts(member: Member, parts: Set<string>): ImageFile {
  const file = member.open();
  const neighbour = (name: string): ByteSource | undefined => {
    parts.add(member.path.slice(0, member.path.lastIndexOf('/') + 1) + name);
    return file.neighbour?.(name);
  };
  return imageFileOf(file, { ...file, neighbour });
}

function* searchMembers({ members }: Archive, outer: Place, context: OpenContext): Finds {
  const partsOfImages = new Set<string>();
  for (const member of members) {
    if (partsOfImages.has(member.path)) continue;
    const place = { ...outer, members: [...outer.members, member.path] };
    const release = context.budget.hold(member.packedSize);
    const file = orDeadEnd(place, () => openNotingParts(member, partsOfImages));
    let heldVolume = false;
    for (const find of 'error' in file ? [file] : searchFile(file, place, context)) {
      heldVolume ||= isDisk(find) && find.sighting !== undefined;
      yield find;
    }
    release(heldVolume);
  }
}

function* readAs(format: Format, file: ImageFile, outer: Place, context: OpenContext): Finds {
  const attempted = { ...outer, containers: [...outer.containers, format.name] };
  const content = orDeadEnd(attempted, () => format.open(file, context));
  if (content === undefined) return;
  const place = inside(outer, format.name);
  if ('error' in content) yield content;
  else if ('disk' in content) yield* searchDisk(content, place);
  else if ('wrapped' in content) yield* searchFile(content.wrapped, place, context);
  else if (content.fileCount === 0) yield { ...place, error: refusalOf({ what: `an empty ${format.name} archive` }) };
  else {
    yield { ...place, archive: content };
    yield* searchMembers(content, place, context);
  }
}

/** The most that can be said of a file in which no format found anything. */
function nameUnreadFile(file: ImageFile, place: Place): Find {
  const known = identifyForeignFile(file);
  if (known) return { ...place, error: refusalOf(known) };
  const foreign = describeUnknownFile(file);
  const couldBeDisk =
    place.members.length === 0
      ? file.size > 0 && file.size % SECTOR_SIZE === 0
      : FLOPPY_SECTOR_COUNTS.includes(file.size / SECTOR_SIZE);
  return couldBeDisk
    ? { ...openRaw(file), ...inside(place, RAW.name), foreign, isGuess: true }
    : { ...place, error: refusalOf(foreign), isGuess: true };
}

/**
 * The rule that picks among readings. Boot blocks and Disk Copy names can hold anything, so no signature is believed
 * for itself. The first reading that is certain, or that leads to a sound volume or an archive's directory, wins at
 * once. Otherwise the one with the best evidence does: on a tie the first, but any container before bare sectors.
 */
function* searchFile(file: ImageFile, place: Place, context: OpenContext): Finds {
  let best: { finds: Find[]; score: number } | undefined;
  for (const format of FILE_FORMATS) {
    // A file whose first bytes are unreadable may still be a raw disk.
    const likelihood = ifPossible(() => format.probe(file));
    if (!likelihood) continue;
    const finds: Find[] = [];
    let evidence = 0;
    const reading = readAs(format, file, place, context);
    for (const find of reading) {
      finds.push(find);
      evidence = Math.max(evidence, evidenceOf(find));
      if (likelihood === 'possible' && evidence < EVIDENCE.sound) continue;
      yield* finds;
      yield* reading;
      return;
    }
    const score = format === RAW ? evidence - 0.5 : Math.max(evidence, EVIDENCE.container);
    if (finds.length > 0 && score > (best?.score ?? 0)) best = { finds, score };
  }
  const unread = best ? undefined : attempt(() => nameUnreadFile(file, place));
  if (unread) yield unread instanceof MfsError ? { ...place, error: unread } : unread;
  else yield* best?.finds ?? [];
}

/** Everything in `file`, in stored order; never nothing. Throws EFBIG past a limit, and nothing else for bad input. */
export function search(file: ImageFile, budget: UnpackBudget): Iterable<Find> {
  const holdsVolume = (disk: Disk): boolean => sight(disk)?.recognition === 'sound';
  return searchFile(file, { containers: [], members: [] }, { budget, holdsVolume });
}
