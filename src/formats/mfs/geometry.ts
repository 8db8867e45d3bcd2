import { SECTOR_SIZE } from '../../disk/disk.js';
import { BACKUP_SECTORS } from '../../volume/volume.js';
import type { Geometry } from './mdb.js';

const FIRST_DIRECTORY_SECTOR = 4;

/** What Apple's own software wrote, by the disk's sector count. */
const APPLE_GEOMETRIES: Record<number, readonly [directorySectors: number, sectorsPerBlock: number]> = {
  800: [12, 2],
  1600: [26, 4],
  2880: [46, 6],
};

export const APPLE_SECTOR_COUNTS: readonly number[] = Object.keys(APPLE_GEOMETRIES).map(Number);

/** The 64K ROM keeps the MDB and the map in two sectors, which leaves room for this many 12-bit entries. */
const MAX_BLOCKS_FOR_64K_ROM = 640;
const MIN_DIRECTORY_SECTORS = 12;
/** Room for a file of the longest usual name, 31 characters, in every block. */
const MAX_DIRECTORY_SECTORS = 108;

/** Entries with names of that length. */
export const FILES_PER_SECTOR = 6;

export function isAppleFloppySize(sectorCount: number): boolean {
  return sectorCount in APPLE_GEOMETRIES;
}

/** The geometry to format a disk with. `maxFiles` sizes the directory, in place of the usual. */
export function geometryFor(sectorCount: number, maxFiles?: number): Geometry {
  const [usualDirectorySectors, sectorsPerBlock] = APPLE_GEOMETRIES[sectorCount] ?? [
    Math.min(MAX_DIRECTORY_SECTORS, Math.max(MIN_DIRECTORY_SECTORS, Math.ceil(sectorCount / 64))),
    Math.ceil(sectorCount / MAX_BLOCKS_FOR_64K_ROM),
  ];
  const directorySectors = maxFiles === undefined ? usualDirectorySectors : Math.ceil(maxFiles / FILES_PER_SECTOR);
  const firstBlockSector = FIRST_DIRECTORY_SECTOR + directorySectors;
  return {
    firstDirectorySector: FIRST_DIRECTORY_SECTOR,
    directorySectors,
    blockCount: Math.floor((sectorCount - firstBlockSector - BACKUP_SECTORS) / sectorsPerBlock),
    blockSize: sectorsPerBlock * SECTOR_SIZE,
    firstBlockSector,
  };
}
