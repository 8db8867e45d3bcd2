import { u8 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import type { HfsCore } from './core.js';

const BLOCKS_PER_SECTOR = 8 * SECTOR_SIZE;

/** By block: whether the bitmap has it in use, or undefined where the bitmap is unreadable. */
export function readBitmap({ disk, header: { bitmapSector, blockCount } }: HfsCore): (boolean | undefined)[] {
  const { bytes, unreadable } = disk.read(bitmapSector, Math.ceil(blockCount / BLOCKS_PER_SECTOR));
  const lost = new Set(unreadable.map(({ sector }) => sector - bitmapSector));
  return range(0, blockCount).map((block) =>
    lost.has(Math.floor(block / BLOCKS_PER_SECTOR)) ? undefined : (u8(bytes, block >> 3) & (0x80 >> (block & 7))) !== 0,
  );
}
