import { isZero, NO_BYTES } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import { UnpackBudget } from '../base/limits.js';
import { type BadSector, listSectors, SECTOR_SIZE, TAG_SIZE } from '../disk/disk.js';
import { blankTagsFor, encodeDiskCopy } from '../disk/images/diskcopy.js';
import { readHeader } from '../formats/mfs/header.js';
import { BACKUP_MDB_SECTORS, endOfBlocks } from '../formats/mfs/mdb.js';
import type { ImageFormat } from '../formats/mfs/write/build-image.js';
import type { FoundDisk } from '../open/search.js';

export interface ConvertOptions {
  format: ImageFormat;
  /** Write zeros for unreadable sectors instead of throwing EIO. */
  salvage?: boolean;
  warn?(message: string): void;
}

export interface Converted {
  bytes: Uint8Array;
  /** Empty unless salvaged. */
  unreadable: readonly BadSector[];
}

export function describeUnreadable(unreadable: readonly BadSector[]): string {
  const sectors = listSectors(unreadable);
  return `${sectors} (${unreadable.length === 1 ? 'it' : 'the first'} ${unreadable[0]?.reason})`;
}

/** The same sectors in another container, whatever their file system. */
export function convertDisk(found: FoundDisk, { format, salvage, warn }: ConvertOptions): Converted {
  const { disk, diskCopyHeader } = found;
  const header = found.recognition === 'sound' ? readHeader(disk) : undefined;
  // A raw image does not know that it is truncated, but the volume on it does.
  const volumeEnd = header ? endOfBlocks(header.geometry) : 0;
  const sectorCount = volumeEnd > disk.sectorCount ? volumeEnd + BACKUP_MDB_SECTORS : disk.sectorCount;
  new UnpackBudget().require((sectorCount - disk.sectorCount) * SECTOR_SIZE);
  if (sectorCount * SECTOR_SIZE >= 2 ** 31) throw new MfsError('EFBIG', 'over the limit of 2 GiB for a conversion');

  const { bytes: sectors, unreadable } = disk.read(0, sectorCount);
  if (unreadable.length > 0 && !salvage) {
    throw new MfsError('EIO', `cannot read ${describeUnreadable(unreadable)}`, {
      hint: '--salvage writes zeros there',
    });
  }
  const stored = disk.tags();
  const tags = stored?.length === sectorCount * TAG_SIZE ? stored : undefined;
  if (format === 'raw') {
    if (tags && !isZero(tags))
      warn?.('a raw image has no room for the sector tags, which recovery needs; --to dc42 keeps them');
    return { bytes: sectors, unreadable };
  }
  const origin = diskCopyHeader ? { header: diskCopyHeader } : { name: header?.mdb.nameBytes ?? NO_BYTES };
  const keptTags = tags && !isZero(tags) ? tags : blankTagsFor(sectorCount);
  return { bytes: encodeDiskCopy(sectors, keptTags, origin, warn), unreadable };
}
