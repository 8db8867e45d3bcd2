// Compares captures of one disk, and takes the best of each.

import { areEqual, isZero, NO_BYTES } from '../base/bytes.js';
import { groupBy } from '../base/collections.js';
import { about, MfsError } from '../base/errors.js';
import { type Finding, finding, published } from '../base/findings.js';
import { capitalised, counted, grouped } from '../base/phrases.js';
import { SECTORS, verdictOn } from '../base/verdict.js';
import { listSectors, SECTOR_SIZE, sectorIn, tagIn } from '../disk/disk.js';
import {
  compareReads,
  type LoadedRead,
  loadRead,
  mergeReads,
  type SectorDifference,
  type SectorVerdict,
  type UnvouchedSector,
} from '../disk/merge.js';
import { encodingNamed } from '../mac/encodings.js';
import type { ForkName } from '../mac/mac-file.js';
import { choose } from '../open/choose.js';
import type { FoundDisk } from '../open/finds.js';
import type { Opened } from '../open/opened.js';
import { sight } from '../open/sight.js';
import type { ExtentFork } from '../volume/extent-fork.js';
import { forksAt, type SpottedFork } from '../volume/sector-owners.js';
import { HEADER_SECTOR, type Volume } from '../volume/volume.js';
import { type ConvertOptions, convertDisk, sectorsNeededBy } from './convert-image.js';
import { contentsOf, type ImageInput, type OpenOptions } from './open.js';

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
export type MergedSector = Omit<SectorDifference, 'sameBytes' | 'mayBeFiller'>;

/** A fork whose bytes are not the same in every input. */
export interface MergedFork {
  file: string;
  fork: ForkName;
  sectors: number[];
  /** False if one of the sectors is lost, a tie, or looks like a misread. */
  ok: boolean;
}

export interface Merge {
  /** True if no sector is lost or a tie, and no finding is an error. */
  ok: boolean;
  /**
   * What is wrong with the inputs as a whole, which is only a warning where sound inputs gave every sector. Then the
   * sectors that nothing vouches for, by file.
   */
  findings: Finding[];
  sectorCount: number;
  sectors: MergedSector[];
  files: MergedFork[];
  /** The merged disk, with zeros for a lost sector and one of the copies for a tie. */
  image(options: Omit<ConvertOptions, 'salvage'>): Uint8Array;
}

interface Side extends LoadedRead {
  name: string;
  doubts: Finding[];
  /** Its volume, if its header is sound. */
  volume: Volume | undefined;
}

export function isSettled({ verdict }: { verdict: SectorVerdict }): boolean {
  return verdict !== 'tie' && verdict !== 'lost';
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
  const headerOf = ({ sectors }: Side): Uint8Array => sectorIn(sectors, HEADER_SECTOR);
  if (one.volume && other.volume && !areEqual(headerOf(one), headerOf(other))) {
    warn?.(`${pair} differ in their volume headers; if the disk was changed between them, a mix may be wrong`);
  }
}

/** Imaging tools write zeros for a sector that they cannot read. A missing tag tells those from real zeros. */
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

/** Turns each difference that proves to be filler into a lost sector. */
function loseFiller(forks: readonly SpottedFork<SectorDifference>[], sides: readonly Side[]): void {
  for (const { fork, spots } of forks) {
    for (const difference of spots.filter((each) => isFiller(each, fork, sides))) {
      Object.assign(difference, { verdict: 'lost', rejected: difference.chosen, chosen: [], mayBeFiller: false });
    }
  }
}

const UNVOUCHED_CLAUSES = {
  mended: (which: string): string => `${which} had to be mended, and no other capture bears out the result`,
  unchecked: (which: string): string => `nothing vouches for ${which}, which one capture lacks and no checksum covers`,
  zeros: (which: string): string => `the only copy of ${which} is zeros, which an imaging tool may have filled in`,
  noise: (which: string): string =>
    `nothing vouches for ${which}: one capture failed there, and the copy that was taken ends in noise, as a misread does`,
};

/** A finding for each file and reason, and for the sectors in no file. It also gives the warnings among them to `warn`. */
function unvouchedFindings(
  unvouched: readonly UnvouchedSector[],
  differences: readonly SectorDifference[],
  volume: Volume | undefined,
  warn: MergeOptions['warn'],
): Finding[] {
  const bySector = new Map(differences.map((difference) => [difference.sector, difference]));
  const spots = unvouched.flatMap(({ sector, reason }) => {
    const difference = bySector.get(sector);
    if (difference && !isSettled(difference)) return [];
    return { sector, reason: difference?.mayBeFiller ? ('zeros' as const) : reason };
  });
  const owned = (volume ? forksAt(volume, spots) : []).flatMap(({ file, spots: own }) =>
    own.map((spot) => ({ ...spot, file })),
  );
  const inFiles = new Set(owned.map(({ sector }) => sector));
  // Zeros are what free space holds anyway.
  const others = spots
    .filter(({ sector }) => !inFiles.has(sector))
    .map(
      ({ sector, reason }) => ({ sector, reason: reason === 'zeros' ? 'unchecked' : reason, file: undefined }) as const,
    );
  return [...groupBy([...owned, ...others], ({ file, reason }) => `${reason} ${file ?? ''}`).values()].map((group) => {
    const [{ file, reason }] = group;
    const clause = UNVOUCHED_CLAUSES[reason](listSectors(group) + (file === undefined ? ' (in no listed file)' : ''));
    if (reason !== 'noise') warn?.([file ?? [], clause].flat().join(': '));
    const code = reason === 'mended' ? 'sector-mended' : 'sector-unverified';
    return finding(reason === 'noise' ? 'error' : 'warning', code, `${capitalised(clause)}.`, file);
  });
}

function sideOf(name: string, opened: Opened<FoundDisk>, sectorCount: number): Side {
  const { found } = opened;
  // Its own mended sectors matter only where they are taken.
  const doubts = opened
    .doubts(SECTORS)
    .filter(({ code, source }) => code !== 'sector-mended' || source !== undefined)
    .map((one) => ({ ...one, source: one.source ?? name }));
  const isCorrupt = doubts.some(({ code, cost }) => cost === 'anywhere' && code === 'container-checksum');
  const read = loadRead({ disk: found.disk, sectorStates: found.sectorStates, isCorrupt }, sectorCount);
  return { ...read, name, doubts, volume: found.sighting?.recognition === 'sound' ? opened.volume() : undefined };
}

/** The merged image gets fresh checksums, so an input's error stands unless every sector also has a sound source. */
function doubtsLeft(sides: readonly Side[], differences: readonly SectorDifference[], sectorCount: number): Finding[] {
  const isWrong = ({ cost, severity }: Finding): boolean => cost === 'anywhere' && severity === 'error';
  const sources = differences.map(({ chosen }) => chosen.map((read) => sides[read] as Side));
  if (differences.length < sectorCount) sources.push([...sides]);
  const reliedOn = new Set(sources.filter((group) => group.every(({ doubts }) => doubts.some(isWrong))).flat());
  return sides.flatMap((side) =>
    side.doubts.map((one): Finding => (isWrong(one) && !reliedOn.has(side) ? { ...one, severity: 'warning' } : one)),
  );
}

/**
 * Takes each sector from an input that read it. Among copies that disagree, one with a checksum of its own wins, and
 * then the majority. Throws EINVAL if the inputs are of different disks, and otherwise like `convertImage`.
 */
export function mergeImages(inputs: readonly MergeInput[], options: MergeOptions = {}): Merge {
  const request = { want: 'sectors', filesystem: 'any', encoding: options.encoding, volume: options.volume } as const;
  if (inputs.length < 2)
    throw new MfsError('EUSAGE', 'there is nothing to compare', { hint: 'name two or more captures of one disk' });
  const disks = inputs.map(({ name, image }) => {
    const opened = about(name, () => choose(contentsOf(image), request));
    for (const other of opened.passedOver()) options.warn?.(`${name}: ${other}`);
    return { name, opened, found: opened.found };
  });
  const sectorCount = Math.max(...disks.map(({ found }) => sectorsNeededBy(found)));
  if (sectorCount * SECTOR_SIZE > MAX_MERGED_BYTES)
    throw new MfsError('EFBIG', 'over the limit of 256 MiB for a merged disk');
  const sides = disks.map(({ name, opened }) => about(name, () => sideOf(name, opened, sectorCount)));
  sides.forEach((side, index) => {
    for (const earlier of sides.slice(0, index)) requireSameDisk(earlier, side, options.warn);
  });

  const { disk, differences, unvouched } = mergeReads(sides, sectorCount);
  const seen = sight(disk);
  const sighting = seen?.unlistable ? undefined : seen;
  const diskCopyHeader = disks.find(({ found }) => found.diskCopyHeader)?.found.diskCopyHeader;
  const merged: FoundDisk = { disk, sighting, diskCopyHeader, containers: [], members: [] };
  const volume = sighting?.open(encodingNamed(options.encoding));
  const forks = volume ? forksAt(volume, differences) : [];
  loseFiller(forks, sides);
  const guesses = unvouchedFindings(unvouched, differences, volume, options.warn);
  const misread = new Set(unvouched.flatMap(({ sector, reason }) => (reason === 'noise' ? sector : [])));
  const fromOne = (reads: readonly number[]): number[] => reads.map((read) => read + 1);
  const doubts = doubtsLeft(sides, differences, sectorCount);
  const { warnings, errors } = verdictOn(doubts, SECTORS);
  for (const warning of warnings) options.warn?.(warning);
  return {
    ok: differences.every(isSettled) && errors.length === 0 && misread.size === 0,
    findings: [...doubts.map(published), ...guesses],
    sectorCount,
    sectors: differences.map(({ sector, verdict, chosen, rejected, unreadable }) => ({
      sector,
      verdict,
      chosen: fromOne(chosen),
      rejected: fromOne(rejected),
      unreadable: fromOne(unreadable),
    })),
    files: forks.map(({ file, name, spots }) => ({
      file,
      fork: name,
      sectors: spots.map(({ sector }) => sector),
      ok: spots.every((spot) => isSettled(spot) && !misread.has(spot.sector)),
    })),
    image: (settings): Uint8Array => convertDisk(merged, { ...settings, salvage: true }).bytes,
  };
}
