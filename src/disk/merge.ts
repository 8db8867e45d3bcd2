// One disk from several reads of it, a sector at a time.

import { areEqual, isZero, NO_BYTES } from '../base/bytes.js';
import { bytesSource } from '../base/source.js';
import { type Disk, diskOver, SECTOR_SIZE, sectorIn, TAG_SIZE, tagIn } from './disk.js';
import type { SectorState } from './disk-format.js';

export interface DiskRead {
  disk: Disk;
  /** Where each sector has a checksum of its own. */
  sectorStates?: readonly SectorState[];
  /** True if the image as a whole fails its checksum. A right one proves nothing: it may be of a misread. */
  isCorrupt: boolean;
}

/**
 * - `agreed`: the reads that have the sector agree, but some lack it.
 * - `checksum`, `majority`: what decided among those that disagree.
 * - `tie`: nothing did.
 * - `lost`: no read has it.
 */
export type SectorVerdict = 'agreed' | 'checksum' | 'majority' | 'tie' | 'lost';

/** A sector that is not simply the same in every read. The lists are of reads, counted from 0. */
export interface SectorDifference {
  sector: number;
  verdict: SectorVerdict;
  /** Those with the bytes that were taken, and those with other bytes. */
  chosen: number[];
  rejected: number[];
  unreadable: number[];
  /** How many of its first bytes are the same in every read. */
  sameBytes: number;
  /** True if all that any read has is zeros without a checksum, which is also how tools fill what they cannot read. */
  mayBeFiller: boolean;
}

/**
 * A sector whose bytes nothing vouches for.
 * - `mended`: every read that has those bytes had to mend them.
 * - `unchecked`: a read lacks the sector, and the bytes have no checksum of their own.
 * - `noise`: so too, and they look like a misread.
 */
export interface UnvouchedSector {
  sector: number;
  reason: 'mended' | 'unchecked' | 'noise';
}

/** A read's sectors, all in memory. */
export interface LoadedRead extends DiskRead {
  sectors: Uint8Array;
  tags: Uint8Array | undefined;
  unreadable: ReadonlySet<number>;
}

interface Copy {
  read: number;
  bytes: Uint8Array;
  trust: number;
}

const TRUST = { corrupt: 0, unverified: 1, mended: 2, verified: 3 } as const;

/** So many random bytes have about 101 different values, give or take 4. Code and text have far fewer. */
const NOISE = { length: 128, leastValues: 90, mostOrderlyValues: 80 } as const;

export function loadRead(read: DiskRead, sectorCount: number): LoadedRead {
  const { bytes, unreadable } = read.disk.read(0, sectorCount);
  return {
    ...read,
    sectors: bytes,
    tags: read.disk.tags(),
    unreadable: new Set(unreadable.map(({ sector }) => sector)),
  };
}

/** Blank, or filled with one byte, as imaging tools and formatting leave sectors. */
function isPlain(sector: Uint8Array): boolean {
  return sector.every((byte) => byte === sector[0]);
}

/** Counts the sectors that both read and that say something of which disk it is, and all that differ. */
export function compareReads(one: LoadedRead, other: LoadedRead): { telling: number; alike: number; unlike: number } {
  const counts = { telling: 0, alike: 0, unlike: 0 };
  for (let sector = 0; sector < one.sectors.length / SECTOR_SIZE; sector++) {
    if (one.unreadable.has(sector) || other.unreadable.has(sector)) continue;
    const pair = [sectorIn(one.sectors, sector), sectorIn(other.sectors, sector)] as const;
    const isAlike = areEqual(...pair);
    if (!isAlike) counts.unlike++;
    if (pair.some(isPlain)) continue;
    counts.telling++;
    if (isAlike) counts.alike++;
  }
  return counts;
}

function trustIn({ sectorStates, isCorrupt }: DiskRead, sector: number): number {
  if (sectorStates) return sectorStates[sector] === 'mended' ? TRUST.mended : TRUST.verified;
  return isCorrupt ? TRUST.corrupt : TRUST.unverified;
}

/** The copies that are alike, with the most trusted first in each group. */
function groupsOf(reads: readonly LoadedRead[], sector: number): Copy[][] {
  const groups: Copy[][] = [];
  reads.forEach((loaded, read) => {
    if (loaded.unreadable.has(sector)) return;
    const copy = { read, bytes: sectorIn(loaded.sectors, sector), trust: trustIn(loaded, sector) };
    const group = groups.find(([first]) => first && areEqual(first.bytes, copy.bytes));
    if (group) group.push(copy);
    else groups.push([copy]);
  });
  return groups.map((group) => group.sort((one, other) => other.trust - one.trust));
}

/** Negative if `one` wins: by its most trusted copy, then by its next, and so by having more. */
function byTrust(one: readonly Copy[], other: readonly Copy[]): number {
  for (let index = 0; index < Math.max(one.length, other.length); index++) {
    const lead = (other[index]?.trust ?? -1) - (one[index]?.trust ?? -1);
    if (lead !== 0) return lead;
  }
  return 0;
}

function verdictOn([winner, runnerUp]: readonly Copy[][]): SectorVerdict {
  if (!winner || !runnerUp) return winner ? 'agreed' : 'lost';
  if (byTrust(winner, runnerUp) === 0) return 'tie';
  return winner[0]?.trust === runnerUp[0]?.trust ? 'majority' : 'checksum';
}

function differenceAt(sector: number, groups: readonly Copy[][], reads: readonly LoadedRead[]): SectorDifference {
  const readsOf = (copies: readonly Copy[] = []): number[] => copies.map(({ read }) => read).sort((a, b) => a - b);
  const unreadable = reads.flatMap((loaded, read) => (loaded.unreadable.has(sector) ? read : []));
  const [first, ...others] = groups.flat().map(({ bytes }) => bytes);
  const sameBytes =
    unreadable.length > 0 ? 0 : (first?.findIndex((byte, at) => others.some((other) => other[at] !== byte)) ?? 0);
  return {
    sector,
    verdict: verdictOn(groups),
    chosen: readsOf(groups[0]),
    rejected: readsOf(groups.slice(1).flat()),
    unreadable,
    sameBytes,
    mayBeFiller:
      groups.length === 1 && groups.flat().every(({ bytes, trust }) => trust < TRUST.mended && isZero(bytes)),
  };
}

/**
 * One wrong nibble turns the rest of a GCR sector into noise, and some tools keep such a sector. Compressed data looks
 * the same, but seldom begins and ends within one sector.
 */
function endsInNoise(sectors: Uint8Array, sector: number): boolean {
  const valuesBefore = (end: number): number => new Set(sectors.subarray(Math.max(0, end - NOISE.length), end)).size;
  const [start, end] = [sector * SECTOR_SIZE, (sector + 1) * SECTOR_SIZE];
  const around = Math.max(valuesBefore(start), valuesBefore(end + NOISE.length));
  return valuesBefore(end) >= NOISE.leastValues && around <= NOISE.mostOrderlyValues;
}

function whyUnvouched(
  sector: number,
  chosen: readonly Copy[],
  reads: readonly LoadedRead[],
): UnvouchedSector['reason'] | undefined {
  const [best] = chosen;
  if (!best) return undefined;
  if (chosen.every(({ trust }) => trust === TRUST.mended)) return 'mended';
  const lacking = reads.filter(({ unreadable }) => unreadable.has(sector));
  if (best.trust >= TRUST.mended || lacking.length === 0) return undefined;
  // An image that merely ends early is no sign that the sector is hard to read.
  const hasFailed = lacking.some(({ disk }) => sector < disk.sectorCount);
  return hasFailed && endsInNoise((reads[best.read] as LoadedRead).sectors, sector) ? 'noise' : 'unchecked';
}

/** A tie gives the first copy that is not plain. A tag comes from a read that has the chosen bytes. */
export function mergeReads(
  reads: readonly LoadedRead[],
  sectorCount: number,
): { disk: Disk; differences: SectorDifference[]; unvouched: UnvouchedSector[] } {
  const sectors = new Uint8Array(sectorCount * SECTOR_SIZE);
  const tags = new Uint8Array(sectorCount * TAG_SIZE);
  const faults = new Map<number, string>();
  const differences: SectorDifference[] = [];
  const unvouched: UnvouchedSector[] = [];
  const plainness = ([copy]: readonly Copy[]): number => Number(copy && isPlain(copy.bytes));
  for (let sector = 0; sector < sectorCount; sector++) {
    const groups = groupsOf(reads, sector).sort(
      (one, other) => byTrust(one, other) || plainness(one) - plainness(other),
    );
    const [chosen = []] = groups;
    if (chosen.length < reads.length) differences.push(differenceAt(sector, groups, reads));
    const reason = whyUnvouched(sector, chosen, reads);
    if (reason) unvouched.push({ sector, reason });
    if (chosen[0]) sectors.set(chosen[0].bytes, sector * SECTOR_SIZE);
    else faults.set(sector, 'is unreadable in every capture');
    const tag = chosen.map(({ read }) => tagIn(reads[read]?.tags ?? NO_BYTES, sector)).find((bytes) => !isZero(bytes));
    if (tag) tags.set(tag, sector * TAG_SIZE);
  }
  return { disk: diskOver(bytesSource(sectors), { tags: (): Uint8Array => tags, faults }), differences, unvouched };
}
