import { hasSignature, latin1, u16, u32 } from '../../base/bytes.js';
import { type Disk, partOf, SECTOR_SIZE } from '../disk.js';

export const PARTITION_MAP_NAME = 'Apple partition map';

export interface Partition {
  name: string;
  disk: Disk;
}

const MAX_PARTITIONS = 256;
const OLD_ENTRY_SIZE = 12;
const CD_BLOCK_SIZE = 2048;

function partition(disk: Disk, index: number, label: string, start: number, count: number): Partition {
  const name = `partition ${index}${label && ` "${label}"`}`;
  return { name, disk: partOf(disk, start, Math.max(0, Math.min(count, disk.sectorCount - start))) };
}

/** The map of the Macintosh Plus: start, size and kind, up to the first entry that starts at 0. */
function readOldMap(disk: Disk, map: Uint8Array): Partition[] {
  const partitions: Partition[] = [];
  for (let at = 2; at + OLD_ENTRY_SIZE <= map.length && u32(map, at) > 0; at += OLD_ENTRY_SIZE) {
    partitions.push(partition(disk, partitions.length + 1, '', u32(map, at), u32(map, at + 4)));
  }
  return partitions;
}

function readMap(disk: Disk, sectorsPerBlock: number): Partition[] {
  const partitions: Partition[] = [];
  for (let index = 1, count = 1; index <= count; index++) {
    const entry = disk.read(index * sectorsPerBlock, 1).bytes;
    if (!hasSignature(entry, 0, 'PM')) continue;
    if (index === 1) count = Math.min(u32(entry, 4), MAX_PARTITIONS);
    const label = latin1(entry.subarray(16, 48)).replace(/\0.*/s, '');
    partitions.push(partition(disk, index, label, u32(entry, 8) * sectorsPerBlock, u32(entry, 12) * sectorsPerBlock));
  }
  return partitions;
}

/** Every partition, whatever its type says, or none if the disk has no map. */
export function readPartitions(disk: Disk): Partition[] {
  const { bytes } = disk.read(0, 2);
  const hasDriverRecord = hasSignature(bytes, 0, 'ER');
  if (hasSignature(bytes, SECTOR_SIZE, 'PM\0\0')) return readMap(disk, 1);
  if (hasDriverRecord && hasSignature(bytes, SECTOR_SIZE, 'TS')) return readOldMap(disk, bytes.subarray(SECTOR_SIZE));
  return hasDriverRecord && u16(bytes, 2) === CD_BLOCK_SIZE ? readMap(disk, CD_BLOCK_SIZE / SECTOR_SIZE) : [];
}
