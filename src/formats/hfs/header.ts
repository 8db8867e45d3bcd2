// The master directory block of an HFS volume: at sector 2, and again in the last sector but one.

import { hasSignature, pascalString, u32 } from '../../base/bytes.js';
import { layout } from '../../base/layout.js';
import { counted } from '../../base/phrases.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import { isHfsWrapper } from '../../disk/foreign-disks.js';
import { HEADER_SECTOR } from '../../volume/volume.js';
import { type BlockGeometry, RUN_RECORD_SIZE, readRuns, type StoredFork } from './runs-fork.js';

export const HFS_NAME = 'HFS';

export const HFS_SIGNATURE = 'BD';
const NAME_OFFSET = 36;
const MAX_NAME_LENGTH = 27;
const EXTENTS_FILE_OFFSET = 130;
const CATALOG_FILE_OFFSET = 146;
/** That of a volume of 2 TiB. */
const MAX_BLOCK_SIZE = 2 ** 25;

const FIELDS = layout({
  signature: [0, 'u16'],
  created: [2, 'u32'],
  modified: [6, 'u32'],
  attributes: [10, 'u16'],
  bitmapSector: [14, 'u16'],
  blockCount: [18, 'u16'],
  blockSize: [20, 'u32'],
  firstBlockSector: [28, 'u16'],
  nextId: [30, 'u32'],
  freeBlocks: [34, 'u16'],
  lastBackup: [64, 'u32'],
  fileCount: [84, 'u32'],
  folderCount: [88, 'u32'],
});

export interface HfsHeader extends ReturnType<typeof FIELDS.read> {
  nameBytes: Uint8Array;
  extentsFile: StoredFork;
  catalogFile: StoredFork;
}

function treeFileAt(sector: Uint8Array, at: number): StoredFork {
  const length = u32(sector, at);
  return { length, physicalLength: length, firstRuns: sector.subarray(at + 4, at + 4 + RUN_RECORD_SIZE) };
}

/** Undefined unless the sector is an HFS header. The wrapper of an HFS Plus volume does not count. */
export function parseHfsHeader(sector: Uint8Array): HfsHeader | undefined {
  if (!hasSignature(sector, 0, HFS_SIGNATURE) || isHfsWrapper(sector)) return undefined;
  return {
    ...FIELDS.read(sector),
    nameBytes: pascalString(sector, NAME_OFFSET, MAX_NAME_LENGTH),
    extentsFile: treeFileAt(sector, EXTENTS_FILE_OFFSET),
    catalogFile: treeFileAt(sector, CATALOG_FILE_OFFSET),
  };
}

export function blocksEndOf({ firstBlockSector, blockCount, blockSize }: BlockGeometry): number {
  return firstBlockSector + (blockCount * blockSize) / SECTOR_SIZE;
}

/** Why no file can be found with this header, as a clause, if none can. */
export function headerFault(header: HfsHeader): string | undefined {
  const { blockSize, blockCount, firstBlockSector, catalogFile } = header;
  if (blockSize === 0 || blockSize % SECTOR_SIZE !== 0 || blockSize > MAX_BLOCK_SIZE)
    return `its block size is ${blockSize}`;
  if (firstBlockSector <= HEADER_SECTOR) return `it puts the first block at sector ${firstBlockSector}`;
  const [start] = readRuns(catalogFile.firstRuns);
  if (!start) return 'it gives the catalog no blocks';
  return start.first + start.count > blockCount
    ? `it puts the catalog outside its ${counted(blockCount, 'block')}`
    : undefined;
}
