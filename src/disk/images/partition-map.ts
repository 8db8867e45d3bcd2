import { hasSignature, latin1, u8, u16, u32, u32le } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { type Disk, SECTOR_SIZE } from '../disk.js';

export interface Partition {
  name: string;
  /** In sectors, as the map states them. */
  start: number;
  count: number;
  /** False for free space, drivers and the map itself. */
  isForFiles: boolean;
}

export interface PartitionMap {
  name: string;
  /** Every one, whatever its type says. */
  partitions: Partition[];
  /** The numbers of the entries that are overwritten or unreadable. */
  lostEntries: number[];
  /** The sector after the drive's last, as far as the map shows. */
  end: number;
}

const APPLE_MAP = 'Apple partition map';
const MAX_PARTITIONS = 256;
const OLD_ENTRY_SIZE = 12;
/** Hard disks, magneto-optical disks, CDs and later drives. */
const SECTORS_PER_BLOCK = [1, 2, 4, 8];
const HOLDS_NO_FILES = /^Apple_(Free|Void|Extra|Scratch|Driver|FWDriver|Patches|partition_map)/i;

const PC_TABLE_OFFSET = 446;
const PC_ENTRY_SIZE = 16;
const PC_TYPE_HFS = 0xaf;

function nameOf(number: number, label = ''): string {
  return `partition ${number}${label && ` "${label}"`}`;
}

function mapOf(name: string, partitions: Partition[], lostEntries: number[] = [], statedEnd = 0): PartitionMap {
  const end = partitions.reduce((last, { start, count }) => Math.max(last, start + count), statedEnd);
  return { name, partitions, lostEntries, end };
}

/** The map of the Macintosh Plus: start, size and kind, up to the first entry that starts at 0. */
function readOldMap(map: Uint8Array): PartitionMap {
  const partitions: Partition[] = [];
  for (let at = 2; at + OLD_ENTRY_SIZE <= map.length && u32(map, at) > 0; at += OLD_ENTRY_SIZE) {
    partitions.push({
      name: nameOf(partitions.length + 1),
      start: u32(map, at),
      count: u32(map, at + 4),
      isForFiles: true,
    });
  }
  return mapOf(APPLE_MAP, partitions);
}

/** Every entry has the count of all, so the second can stand in for the first. */
function readMap(disk: Disk, sectorsPerBlock: number, driveEnd: number): PartitionMap | undefined {
  const entryAt = (number: number): Uint8Array | undefined => {
    const { bytes } = disk.read(number * sectorsPerBlock, 1);
    return hasSignature(bytes, 0, 'PM') ? bytes : undefined;
  };
  const first = entryAt(1) ?? entryAt(2);
  if (!first || u16(first, 2) !== 0) return undefined;
  const [partitions, lost]: [Partition[], number[]] = [[], []];
  for (const number of range(1, Math.max(1, Math.min(u32(first, 4), MAX_PARTITIONS)))) {
    const entry = entryAt(number);
    if (!entry) {
      lost.push(number);
      continue;
    }
    const textAt = (at: number): string => latin1(entry.subarray(at, at + 32)).replace(/\0.*/s, '');
    const [start, count] = [u32(entry, 8) * sectorsPerBlock, u32(entry, 12) * sectorsPerBlock];
    partitions.push({ name: nameOf(number, textAt(16)), start, count, isForFiles: !HOLDS_NO_FILES.test(textAt(48)) });
  }
  return mapOf(APPLE_MAP, partitions, lost, driveEnd);
}

/** Only one that lists a Mac's partition counts, since any boot sector of a PC has the signature. */
function readPcTable(sector: Uint8Array): PartitionMap | undefined {
  const used = range(0, 4)
    .map((index) => ({ number: index + 1, at: PC_TABLE_OFFSET + index * PC_ENTRY_SIZE }))
    .filter(({ at }) => u8(sector, at + 4) !== 0);
  if (!hasSignature(sector, SECTOR_SIZE - 2, '\x55\xaa') || !used.some(({ at }) => u8(sector, at + 4) === PC_TYPE_HFS))
    return undefined;
  const partitions = used.map(({ number, at }) => ({
    name: nameOf(number),
    start: u32le(sector, at + 8),
    count: u32le(sector, at + 12),
    isForFiles: true,
  }));
  return mapOf('PC partition table', partitions);
}

/** Undefined if the disk has none. */
export function readPartitionMap(disk: Disk): PartitionMap | undefined {
  const { bytes } = disk.read(0, 2);
  const hasDriverRecord = hasSignature(bytes, 0, 'ER');
  if (hasDriverRecord && hasSignature(bytes, SECTOR_SIZE, 'TS')) return readOldMap(bytes.subarray(SECTOR_SIZE));
  // CDs state blocks of 2K, and often count their map in sectors all the same.
  const stated = hasDriverRecord ? u16(bytes, 2) / SECTOR_SIZE : 0;
  const driveEnd = SECTORS_PER_BLOCK.includes(stated) ? stated * u32(bytes, 4) : 0;
  const hasEntryAt = (sector: number): boolean => hasSignature(disk.read(sector, 1).bytes, 0, 'PM\0\0');
  const sizes = hasDriverRecord ? SECTORS_PER_BLOCK : [1];
  const size = hasEntryAt(1) || !sizes.includes(stated) ? sizes.find(hasEntryAt) : stated;
  return (size ? readMap(disk, size, driveEnd) : undefined) ?? readPcTable(bytes);
}
