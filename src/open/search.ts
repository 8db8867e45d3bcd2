// Finds the disks in a file, through any nesting, by content alone.

import { attempt, MfsError } from '../base/errors.js';
import { MAX_NESTING, type UnpackBudget } from '../base/limits.js';
import { abridged } from '../base/phrases.js';
import type { ByteSource } from '../base/source.js';
import { type Disk, FLOPPY_SECTOR_COUNTS, SECTOR_SIZE } from '../disk/disk.js';
import type { Container, DiskContent, Member, OpenContext } from '../disk/disk-format.js';
import { MOOF } from '../disk/flux/moof.js';
import { identifyForeignDisk } from '../disk/foreign-disks.js';
import { DART } from '../disk/images/dart.js';
import { DISK_COPY } from '../disk/images/diskcopy.js';
import { PARTITION_MAP_NAME, readPartitions } from '../disk/images/partition-map.js';
import { openRaw } from '../disk/images/raw.js';
import { TAGGED_RAW } from '../disk/images/tagged-raw.js';
import { ZIP } from '../formats/archives/zip.js';
import { describeUnknownFile, type ForeignFormat, identifyForeignFile, refusalOf } from './foreign-files.js';
import { GZIP } from './gzip.js';
import { APPLE_SINGLE, BINHEX, MAC_BINARY } from './mac-wrappers.js';

/** Surest signature first: when several match and none holds a volume, the first one's story is told. */
const CONTAINERS: readonly Container[] = [
  MOOF,
  APPLE_SINGLE,
  ZIP,
  GZIP,
  DISK_COPY,
  MAC_BINARY,
  DART,
  BINHEX,
  TAGGED_RAW,
];

export const RAW_NAME = 'raw';

/** How well a disk shows the file system being looked for: a whole header, only a signature, or only remains. */
export type Recognition = 'sound' | 'signed' | 'remains';

export interface Place {
  /** Outermost first. */
  containers: string[];
  /** The archive members and partitions on the way in. */
  members: string[];
}

export interface FoundDisk extends DiskContent, Place {
  recognition?: Recognition;
  /** What the disk is instead, if it was not recognised. */
  foreign?: ForeignFormat;
  /** True if nothing but its size suggests that the file is a disk. */
  isGuess?: boolean;
}

/** A file that holds no disk, or cannot be opened. */
export interface DeadEnd extends Place {
  error: MfsError;
  /** True if the file is in no known format at all, like a read-me. */
  isGuess?: boolean;
}

export type Find = FoundDisk | DeadEnd;

interface Search extends OpenContext {
  recognise(disk: Disk): Recognition | undefined;
}

export function isDisk(find: Find): find is FoundDisk {
  return 'disk' in find;
}

function enter(place: Place, container: string): Place {
  if (place.containers.length >= MAX_NESTING) {
    throw new MfsError('EFBIG', `over the limit of ${MAX_NESTING} containers inside containers`);
  }
  return { containers: [...place.containers, container], members: place.members };
}

/** Runs `work`, and turns its failure into a dead end that names the layer. A limit ends the whole search instead. */
function orDeadEnd<T>(place: Place, work: () => T): T | DeadEnd {
  const result = attempt(work);
  if (!(result instanceof MfsError)) return result;
  const error = result.within(place.containers.join(' → '));
  if (result.code === 'EFBIG') throw error;
  return { ...place, error };
}

function classify(content: DiskContent, place: Place, search: Search): FoundDisk {
  const recognition = search.recognise(content.disk);
  const foreign = recognition === 'sound' ? undefined : identifyForeignDisk(content.disk);
  // Another file system may have been written over an old volume, leaving its remains.
  return foreign && recognition !== 'signed'
    ? { ...content, ...place, foreign }
    : { ...content, ...place, recognition };
}

function searchDisk(content: DiskContent, place: Place, search: Search): FoundDisk[] {
  const whole = classify(content, place, search);
  const partitions = whole.recognition === 'sound' ? [] : readPartitions(content.disk);
  if (partitions.length === 0) return [whole];
  // The map takes the place of "raw" in the chain.
  const outer = { ...place, containers: place.containers.filter((name) => name !== RAW_NAME) };
  const { containers } = enter(outer, PARTITION_MAP_NAME);
  const parts = partitions.map(({ name, disk }) =>
    classify({ disk, inspect: content.inspect }, { containers, members: [...place.members, name] }, search),
  );
  const volumes = parts.filter(({ recognition }) => recognition);
  if (volumes.length > 0) return volumes;
  if (whole.recognition === 'signed') return [whole];
  const known = parts.flatMap(({ foreign }) => foreign ?? []);
  const what = `a partitioned disk with ${abridged(known.map((format) => format.what)) || 'no known file system'}`;
  return [{ ...content, ...place, containers, foreign: { what, hint: known[0]?.hint } }];
}

function searchMember(member: Member, outer: Place, search: Search): Find[] {
  const place = member.name === undefined ? outer : { ...outer, members: [...outer.members, member.name] };
  const source = orDeadEnd(place, member.open);
  if ('error' in source) return [source];
  const finds = searchFile(source, place, search);
  return member.refusal && finds.every(({ isGuess }) => isGuess) ? [{ ...place, error: member.refusal }] : finds;
}

function searchContainer(container: Container, source: ByteSource, outer: Place, search: Search): Find[] {
  const place = { ...outer, containers: [...outer.containers, container.name] };
  const content = orDeadEnd(place, () => container.open(source, search));
  if (content === undefined) return [];
  enter(outer, container.name);
  if ('error' in content) return [content];
  if (!Array.isArray(content)) return searchDisk(content, place, search);
  if (content.length === 0) return [{ ...place, error: refusalOf({ what: `an empty ${container.name} archive` }) }];
  return content.flatMap((member) => searchMember(member, place, search));
}

function holds(finds: readonly Find[], ...recognitions: Recognition[]): boolean {
  return finds.some(
    (find) => isDisk(find) && find.recognition !== undefined && recognitions.includes(find.recognition),
  );
}

function holdsForeignDisk(finds: readonly Find[]): boolean {
  return finds.some((find) => isDisk(find) && find.foreign !== undefined);
}

function searchUnknownFile(source: ByteSource, raw: FoundDisk[], place: Place): Find[] {
  const known = identifyForeignFile(source);
  if (known) return [{ ...place, error: refusalOf(known) }];
  const foreign = describeUnknownFile(source);
  const couldBeDisk =
    place.members.length === 0
      ? source.size > 0 && source.size % SECTOR_SIZE === 0
      : FLOPPY_SECTOR_COUNTS.includes(source.size / SECTOR_SIZE);
  if (couldBeDisk) return raw.map((find) => ({ ...find, foreign, isGuess: true }));
  return [{ ...place, error: refusalOf(foreign), isGuess: true }];
}

/** Boot blocks and Disk Copy names can hold anything, so no signature is believed until it leads to a volume. */
function searchFile(source: ByteSource, place: Place, search: Search): Find[] {
  const readAs = (container: Container): Find[] =>
    container.matches(source) ? searchContainer(container, source, place, search) : [];
  // Disk Copy goes first: what sits where a raw disk has its header is here a boot block, free to look like one.
  const asDiskCopy = attempt(() => readAs(DISK_COPY));
  if (!(asDiskCopy instanceof MfsError) && holds(asDiskCopy, 'sound')) return asDiskCopy;
  const raw = searchDisk(openRaw(source), { ...place, containers: [...place.containers, RAW_NAME] }, search);
  if (holds(raw, 'sound')) return raw;

  const readings: Find[][] = [];
  for (const container of CONTAINERS) {
    const finds = readAs(container);
    if (holds(finds, 'sound')) return finds;
    if (finds.length > 0) readings.push(finds);
  }
  return (
    [...readings, raw].find((finds) => holds(finds, 'signed')) ??
    [...readings, raw].find((finds) => holdsForeignDisk(finds) || holds(finds, 'remains')) ??
    readings[0] ??
    searchUnknownFile(source, raw, place)
  );
}

/** Everything in `source`, in stored order; never empty. Throws EFBIG past a limit, and nothing else for bad input. */
export function unpack(source: ByteSource, recognise: Search['recognise'], budget: UnpackBudget): Find[] {
  const holdsVolume = (disk: Disk): boolean => recognise(disk) === 'sound';
  return searchFile(source, { containers: [], members: [] }, { recognise, budget, holdsVolume });
}
