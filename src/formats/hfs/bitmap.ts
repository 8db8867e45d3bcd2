import { u8 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import type { HfsCore } from './core.js';

const BLOCKS_PER_SECTOR = 8 * SECTOR_SIZE;

/** Gives the test of whether the bitmap has a block in use, which is undefined where the bitmap is unreadable. */
export function openBitmap({
  disk,
  header: { bitmapSector, blockCount },
}: HfsCore): (block: number) => boolean | undefined {
  const { bytes, unreadable } = disk.read(bitmapSector, Math.ceil(blockCount / BLOCKS_PER_SECTOR));
  const lost = new Set(unreadable.map(({ sector }) => sector - bitmapSector));
  return (block): boolean | undefined =>
    lost.has(Math.floor(block / BLOCKS_PER_SECTOR)) ? undefined : (u8(bytes, block >> 3) & (0x80 >> (block & 7))) !== 0;
}

/** The same, by block. */
export function readBitmap(volume: HfsCore): (boolean | undefined)[] {
  return range(0, volume.header.blockCount).map(openBitmap(volume));
}
