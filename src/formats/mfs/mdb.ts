// The master directory block (MDB): the volume's header, at sector 2 and again in the last two sectors.

import { pascalString } from '../../base/bytes.js';
import { layout } from '../../base/layout.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import { FIRST_BLOCK } from './allocation-map.js';

export const MFS_SIGNATURE = 0xd2d7;
export const MDB_SECTOR = 2;
/** The allocation map follows at once. */
export const MDB_SIZE = 64;
export const MAX_VOLUME_NAME_LENGTH = 27;
export const MAX_FILE_COUNT = 0xffff;
export const VOLUME_NAME_OFFSET = 37;

export const MDB = layout({
  signature: [0, 'u16'],
  created: [2, 'u32'],
  lastBackup: [6, 'u32'],
  attributes: [10, 'u16'],
  fileCount: [12, 'u16'],
  firstDirectorySector: [14, 'u16'],
  directorySectors: [16, 'u16'],
  blockCount: [18, 'u16'],
  blockSize: [20, 'u32'],
  clumpSize: [24, 'u32'],
  firstBlockSector: [28, 'u16'],
  nextFileNumber: [30, 'u32'],
  freeBlocks: [34, 'u16'],
  nameLength: [36, 'u8'],
});

export type Mdb = ReturnType<typeof MDB.read> & { nameBytes: Uint8Array };

export const GEOMETRY_FIELDS = [
  'firstDirectorySector',
  'directorySectors',
  'blockCount',
  'blockSize',
  'firstBlockSector',
] as const;

/** Where the directory and the allocation blocks are. */
export type Geometry = Record<(typeof GEOMETRY_FIELDS)[number], number>;

export function parseMdb(sector: Uint8Array): Mdb {
  return Object.assign(MDB.read(sector), {
    nameBytes: pascalString(sector, VOLUME_NAME_OFFSET - 1, MAX_VOLUME_NAME_LENGTH),
  });
}

export function sectorsPerBlock(geometry: Geometry): number {
  return geometry.blockSize / SECTOR_SIZE;
}

export function firstSectorOf(geometry: Geometry, block: number): number {
  return geometry.firstBlockSector + (block - FIRST_BLOCK) * sectorsPerBlock(geometry);
}

export function blockAt(geometry: Geometry, sector: number): number {
  return FIRST_BLOCK + Math.floor((sector - geometry.firstBlockSector) / sectorsPerBlock(geometry));
}

export function sectorsOfBlocks(geometry: Geometry, blocks: readonly number[], limit = Infinity): number[] {
  const sectors: number[] = [];
  for (const block of blocks) {
    const first = firstSectorOf(geometry, block);
    const end = Math.min(first + sectorsPerBlock(geometry), limit);
    for (let sector = first; sector < end; sector++) sectors.push(sector);
  }
  return sectors;
}

/** The sector after the last allocation block. */
export function endOfBlocks(geometry: Geometry): number {
  return firstSectorOf(geometry, FIRST_BLOCK + geometry.blockCount);
}

/** The sectors that the MDB and the map take together. */
export function headerSectors(blockCount: number): number {
  return Math.ceil((MDB_SIZE + Math.ceil(blockCount * 1.5)) / SECTOR_SIZE);
}
