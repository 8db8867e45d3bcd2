import { concat, fromLatin1, resized } from '../base/bytes.js';
import { range } from '../base/collections.js';
import { attempt, MfsError } from '../base/errors.js';
import { numbered } from '../base/phrases.js';
import type { ByteSource } from '../base/source.js';

export const SECTOR_SIZE = 512;
export const TAG_SIZE = 12;

/** Sectors on 400K, 800K, 720K and 1440K floppies, in the order of Disk Copy's disk kinds. */
export const FLOPPY_SECTOR_COUNTS: readonly number[] = [800, 1600, 1440, 2880];

export interface BadSector {
  sector: number;
  /** Completes "sector N …". */
  reason: string;
}

export interface SectorRun {
  /** Always as long as asked, with zeros for each unreadable sector. The caller must not change them. */
  bytes: Uint8Array;
  unreadable: readonly BadSector[];
}

/** Numbered sectors, as every container yields them and every file system takes them. */
export interface Disk {
  readonly sectorCount: number;
  /** Never throws for damage. Sectors past the end are unreadable. */
  read(firstSector: number, count: number): SectorRun;
  /** 12 bytes for each sector, or undefined if the container keeps none. */
  tags(): Uint8Array | undefined;
}

export interface DiskOptions {
  /** By default, as many as the bytes hold in full. */
  sectorCount?: number;
  tags?: () => Uint8Array | undefined;
  /** Sectors that the container could not decode, with the reason. */
  faults?: ReadonlyMap<number, string>;
}

const SECTORS_PER_SCAN = 4096;

export const MISSING_REASON = 'is past the end of the image';

// Greaseweazle repeats this over a sector that it could not read.
const FILLER = fromLatin1('-=[BAD SECTOR]=-');

/** Fills a sector so that it reads as unreadable, where zeros would pass for data. */
export function markUnreadable(sector: Uint8Array): void {
  for (let at = 0; at < SECTOR_SIZE; at += FILLER.length) sector.set(FILLER, at);
}

function isFiller(bytes: Uint8Array, start: number): boolean {
  for (let at = 0; at < SECTOR_SIZE; at++) if (bytes[start + at] !== FILLER[at % FILLER.length]) return false;
  return true;
}

/** A device fails a whole read for one bad sector, so a failed read is tried again a sector at a time. */
function readAroundErrors(data: ByteSource, first: number, count: number, failed: Set<number>): Uint8Array {
  const bytes = attempt(() => data.read(first * SECTOR_SIZE, count * SECTOR_SIZE));
  if (!(bytes instanceof MfsError)) return bytes;
  if (bytes.code !== 'EIO') throw bytes;
  if (count > 1) {
    return concat(Array.from({ length: count }, (_, index) => readAroundErrors(data, first + index, 1, failed)));
  }
  failed.add(first);
  return new Uint8Array(SECTOR_SIZE);
}

/** A disk whose sectors lie one after another in `data`. */
export function diskOver(data: ByteSource, options: DiskOptions = {}): Disk {
  const { sectorCount = Math.floor(data.size / SECTOR_SIZE), tags = (): undefined => undefined, faults } = options;
  const failedOnDevice = new Set<number>();
  const faultOf = (sector: number, bytes: Uint8Array, start: number): string | undefined => {
    if (sector >= sectorCount || start + SECTOR_SIZE > bytes.length) return MISSING_REASON;
    if (failedOnDevice.has(sector)) return 'could not be read from the device or volume that holds the image';
    if (isFiller(bytes, start)) return 'was filled in by the imaging tool, which could not read it';
    return faults?.get(sector);
  };
  return {
    sectorCount,
    tags,
    read(firstSector, count): SectorRun {
      const stored = readAroundErrors(data, firstSector, count, failedOnDevice);
      const unreadable: BadSector[] = [];
      const isWhole = firstSector + count <= sectorCount && stored.length === count * SECTOR_SIZE;
      const onlyFillerPossible = isWhole && failedOnDevice.size === 0 && !faults?.size;
      for (let index = 0; index < count; index++) {
        if (onlyFillerPossible && stored[index * SECTOR_SIZE] !== FILLER[0]) continue;
        const reason = faultOf(firstSector + index, stored, index * SECTOR_SIZE);
        if (reason !== undefined) unreadable.push({ sector: firstSector + index, reason });
      }
      if (unreadable.length === 0) return { bytes: stored, unreadable };
      const bytes = resized(stored, count * SECTOR_SIZE);
      for (const { sector } of unreadable) sectorIn(bytes, sector - firstSector).fill(0);
      return { bytes, unreadable };
    },
  };
}

/** A stretch of `disk`, numbered from 0. */
export function partOf(disk: Disk, start: number, sectorCount: number): Disk {
  return {
    sectorCount,
    tags: (): Uint8Array | undefined => disk.tags()?.subarray(start * TAG_SIZE, (start + sectorCount) * TAG_SIZE),
    read(firstSector, count): SectorRun {
      const inside = Math.max(0, Math.min(count, sectorCount - firstSector));
      const run = disk.read(start + firstSector, inside);
      const unreadable = run.unreadable.map(({ sector, reason }) => ({ sector: sector - start, reason }));
      for (let at = inside; at < count; at++) unreadable.push({ sector: firstSector + at, reason: MISSING_REASON });
      return { bytes: inside < count ? resized(run.bytes, count * SECTOR_SIZE) : run.bytes, unreadable };
    },
  };
}

/** `size` bytes from a sector on, with zeros for what is unreadable. */
export function sourceOver(disk: Disk, firstSector: number, size: number): ByteSource {
  const read = (offset: number, length: number): Uint8Array => {
    const [skipped, end] = [Math.floor(offset / SECTOR_SIZE), Math.max(offset, Math.min(size, offset + length))];
    const { bytes } = disk.read(firstSector + skipped, Math.ceil(end / SECTOR_SIZE) - skipped);
    return bytes.subarray(offset - skipped * SECTOR_SIZE, end - skipped * SECTOR_SIZE);
  };
  return { size, read };
}

/** The unreadable sectors before `end`, as far as the disk goes. */
export function scanSectors(disk: Disk, end: number): BadSector[] {
  const count = Math.min(end, disk.sectorCount);
  return range(0, Math.ceil(count / SECTORS_PER_SCAN)).flatMap((index) => {
    const first = index * SECTORS_PER_SCAN;
    return disk.read(first, Math.min(SECTORS_PER_SCAN, count - first)).unreadable;
  });
}

export function sectorIn(sectors: Uint8Array, index: number): Uint8Array {
  return sectors.subarray(index * SECTOR_SIZE, (index + 1) * SECTOR_SIZE);
}

export function tagIn(tags: Uint8Array, index: number): Uint8Array {
  return tags.subarray(index * TAG_SIZE, (index + 1) * TAG_SIZE);
}

/** "sector 7", "sectors 3-5, 9". */
export function listSectors(items: readonly { sector: number }[]): string {
  return numbered(
    'sector',
    items.map(({ sector }) => sector),
  );
}

/** Blank space, patterns and tables repeat by nature. Sectors with this many distinct bytes hardly do. */
const MIN_DISTINCT_BYTES = 48;

export function isVaried(sectors: Uint8Array): boolean {
  return new Set(sectors).size >= MIN_DISTINCT_BYTES;
}
