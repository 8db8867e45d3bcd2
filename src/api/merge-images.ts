// Compares captures of one disk, and takes the best of each.

import { isZero, NO_BYTES } from '../base/bytes.js';
import { about, MfsError } from '../base/errors.js';
import { areEqual } from '../base/likeness.js';
import { counted, grouped } from '../base/phrases.js';
import type { Disk } from '../disk/disk.js';
import { listSectors, SECTOR_SIZE, sectorIn, tagIn } from '../disk/disk.js';
import type { LoadedRead, SectorDifference, Verdict } from '../disk/merge.js';
import { compareReads, loadRead, mergeReads } from '../disk/merge.js';
import type { Encoding } from '../mac/encodings.js';
import type { ForkName } from '../mac/mac-file.js';
import { chooseDisk } from '../open/choose.js';
import type { FoundDisk } from '../open/finds.js';
import { FILE_SYSTEMS } from '../open/formats.js';
import { ExtentFork } from '../volume/extent-fork.js';
import { BACKUP_SECTORS } from '../volume/header-facts.js';
import type { FileEntry, FolderEntry, Volume } from '../volume/volume.js';
import { fileLabel } from '../volume/volume.js';
import type { Sighting } from '../volume/volume-format.js';
import type { ConvertOptions } from './convert-image.js';
import { convertDisk } from './convert-image.js';
import type { ImageInput, OpenOptions } from './open.js';
import { choiceOf, contentsOf } from './open.js';

const HEADER_SECTOR = 2;
const MAX_MERGED_BYTES = 256 * 1024 * 1024;

export interface MergeInput {
  /** What errors call it. */
  name: string;
  image: ImageInput;
}

export interface MergeOptions extends Pick<OpenOptions, 'encoding' | 'volume'> {
  warn?(message: string): void;
}

/** A sector that is not simply the same in every input. The lists are of inputs, counted from 1. */
export interface MergedSector {
  sector: number;
  verdict: Verdict;
  /** Those with the bytes that were taken. */
  chosen: number[];
  /** Those with other bytes. */
  rejected: number[];
  unreadable: number[];
}

/** A fork whose bytes are not the same in every input. */
export interface MergedFork {
  file: string;
  fork: ForkName;
  sectors: number[];
  /** False if one of the sectors is lost or a tie. */
  ok: boolean;
}

export interface Merge {
  /** True if no sector is lost or a tie. */
  ok: boolean;
  sectorCount: number;
  sectors: MergedSector[];
  files: MergedFork[];
  /** The merged disk, with zeros for a lost sector and one of the copies for a tie. */
  image(options: Omit<ConvertOptions, 'salvage'>): Uint8Array;
}

interface Side extends LoadedRead {
  name: string;
  /** Its volume, if its header is sound. */
  volume: Volume | undefined;
}

export function isSettled({ verdict }: { verdict: Verdict }): boolean {
  return verdict !== 'tie' && verdict !== 'lost';
}

function soundSighting({ sighting }: FoundDisk): Sighting | undefined {
  return sighting?.recognition === 'sound' ? sighting : undefined;
}

function whyDifferent(one: Volume, other: Volume): string | undefined {
  const [ours, theirs] = [one.facts(), other.facts()];
  if (one.filesystem !== other.filesystem) return `one is ${one.filesystem} and the other ${other.filesystem}`;
  if (one.name !== other.name) return `one is named "${one.name}" and the other "${other.name}"`;
  if (ours.blocks * ours.blockSize !== theirs.blocks * theirs.blockSize) return 'their volumes differ in size';
  return ours.created === theirs.created ? undefined : 'their volumes were made at different times';
}

function requireSameDisk(one: Side, other: Side, warn: MergeOptions['warn']): void {
  const pair = `${one.name} and ${other.name}`;
  const { telling, alike, unlike } = compareReads(one, other);
  const isUnlike = telling === 0 ? unlike > 0 : 2 * alike < telling;
  const reason =
    (one.volume && other.volume && whyDifferent(one.volume, other.volume)) ??
    (isUnlike ? `they differ in ${counted(unlike, 'sector')}, and share ${grouped(alike)} with data` : undefined);
  if (reason) {
    throw new MfsError('EINVAL', `not the same disk: ${reason}`, { subject: pair, hint: 'name captures of one disk' });
  }
  if (telling === 0) warn?.(`${pair} have no sector in common that would show them to be the same disk`);
  if (
    one.volume &&
    other.volume &&
    !areEqual(sectorIn(one.sectors, HEADER_SECTOR), sectorIn(other.sectors, HEADER_SECTOR))
  ) {
    warn?.(`${pair} differ in their volume headers; if the disk was changed between them, a mix may be wrong`);
  }
}

function* filesOf(volume: Volume): Generator<[label: string, file: FileEntry]> {
  const tree = volume.tree();
  function* below(folder: FolderEntry, names: readonly string[]): Generator<[string, FileEntry]> {
    for (const entry of tree.entriesOf(folder)) {
      if (entry.kind === 'file') yield [fileLabel([...names, entry.name]), entry];
      else yield* below(entry, [...names, entry.name]);
    }
  }
  yield* below(tree.root, []);
}

/** The differences that fall on a fork's own bytes, rather than on the slack after them. */
function differencesIn(fork: ExtentFork, differences: readonly SectorDifference[]): SectorDifference[] {
  const found: SectorDifference[] = [];
  for (const { offset, length, firstSector } of fork.extents()) {
    const used = Math.min(length, fork.size - offset);
    for (const difference of differences) {
      const { sector } = difference;
      if (sector >= firstSector && (sector - firstSector) * SECTOR_SIZE + difference.sameBytes < used)
        found.push(difference);
    }
  }
  return found;
}

/** Zeros are filler if their image has tags for the fork, and none for them. */
function isFiller(
  { sector, chosen, mayBeFiller }: SectorDifference,
  fork: ExtentFork,
  sides: readonly Side[],
): boolean {
  const isTagged = (other: number): boolean =>
    chosen.some((read) => !isZero(tagIn(sides[read]?.tags ?? NO_BYTES, other)));
  const hasTags = (): boolean =>
    fork.extents().some(({ firstSector }) => isTagged(firstSector) || isTagged(firstSector + 1));
  return mayBeFiller && !isTagged(sector) && hasTags();
}

/** Also turns each difference that proves to be filler into a lost sector. */
function forksAffected(
  volume: Volume,
  differences: readonly SectorDifference[],
  sides: readonly Side[],
  warn: MergeOptions['warn'],
): MergedFork[] {
  return [...filesOf(volume)].flatMap(([file, entry]) =>
    (['data', 'rsrc'] as const).flatMap((name) => {
      const fork = volume.fork(entry, name);
      const found = fork instanceof ExtentFork ? differencesIn(fork, differences) : [];
      if (!(fork instanceof ExtentFork) || found.length === 0) return [];
      for (const difference of found.filter((each) => isFiller(each, fork, sides))) {
        Object.assign(difference, { verdict: 'lost', rejected: difference.chosen, chosen: [], mayBeFiller: false });
      }
      const zeros = found.filter(({ mayBeFiller }) => mayBeFiller);
      if (zeros.length > 0)
        warn?.(`${file}: the only copy of ${listSectors(zeros)} is zeros, which an imaging tool may have filled in`);
      return { file, fork: name, sectors: found.map(({ sector }) => sector), ok: found.every(isSettled) };
    }),
  );
}

function sideOf(name: string, found: FoundDisk, sectorCount: number, encoding: Encoding): Side {
  const isCorrupt = !found.sectorStates && (found.inspect?.() ?? []).some(({ code }) => code === 'container-checksum');
  const read = loadRead({ disk: found.disk, sectorStates: found.sectorStates, isCorrupt }, sectorCount);
  return { ...read, name, volume: soundSighting(found)?.open(encoding) };
}

/** A raw image does not know that it is cut short, but the volume on it does. */
function sectorsNeededBy(found: FoundDisk): number {
  const volumeEnd = soundSighting(found)?.blocksEnd ?? 0;
  return volumeEnd > found.disk.sectorCount ? volumeEnd + BACKUP_SECTORS : found.disk.sectorCount;
}

function sightingOn(disk: Disk): Sighting | undefined {
  return FILE_SYSTEMS.map((format) => format.sight(disk)).find((sighting) => sighting && !sighting.unlistable);
}

/**
 * Takes each sector from an input that read it. Among copies that disagree, one with a checksum of its own wins, and
 * then the majority. Throws EINVAL if the inputs are of different disks, and otherwise like `convertImage`.
 */
export function mergeImages(inputs: readonly MergeInput[], options: MergeOptions = {}): Merge {
  const choice = choiceOf({ encoding: options.encoding, volume: options.volume, filesystem: 'any' });
  if (inputs.length < 2)
    throw new MfsError('EUSAGE', 'there is nothing to compare', { hint: 'name two or more captures of one disk' });
  const disks = inputs.map(({ name, image }) => ({
    name,
    found: about(name, () => chooseDisk(contentsOf(image), choice)),
  }));
  const sectorCount = Math.max(...disks.map(({ found }) => sectorsNeededBy(found)));
  if (sectorCount * SECTOR_SIZE > MAX_MERGED_BYTES)
    throw new MfsError('EFBIG', 'over the limit of 256 MiB for a merged disk');
  const sides = disks.map(({ name, found }) => about(name, () => sideOf(name, found, sectorCount, choice.encoding)));
  sides.forEach((side, index) => {
    for (const earlier of sides.slice(0, index)) requireSameDisk(earlier, side, options.warn);
  });

  const { disk, differences } = mergeReads(sides, sectorCount);
  const sighting = sightingOn(disk);
  const diskCopyHeader = disks.find(({ found }) => found.diskCopyHeader)?.found.diskCopyHeader;
  const merged: FoundDisk = { disk, sighting, diskCopyHeader, containers: [], members: [] };
  const files = sighting ? forksAffected(sighting.open(choice.encoding), differences, sides, options.warn) : [];
  const fromOne = (reads: readonly number[]): number[] => reads.map((read) => read + 1);
  return {
    ok: differences.every(isSettled),
    sectorCount,
    sectors: differences.map(({ sector, verdict, chosen, rejected, unreadable }) => ({
      sector,
      verdict,
      chosen: fromOne(chosen),
      rejected: fromOne(rejected),
      unreadable: fromOne(unreadable),
    })),
    files,
    image: (settings): Uint8Array => convertDisk(merged, { ...settings, salvage: true }).bytes,
  };
}
