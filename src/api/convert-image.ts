import { isZero, NO_BYTES } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { Finding } from '../base/findings.js';
import { UnpackBudget } from '../base/limits.js';
import { type BadSector, listSectors, SECTOR_SIZE, TAG_SIZE } from '../disk/disk.js';
import { blankTagsFor, encodeDiskCopy } from '../disk/images/diskcopy.js';
import type { ImageFormat } from '../disk/images/image-formats.js';
import { chooseDisk, isMfs } from '../open/choose.js';
import type { FoundDisk } from '../open/finds.js';
import { BACKUP_SECTORS } from '../volume/header-facts.js';
import { choiceOf, contentsOf, type ImageInput, type VolumeOptions } from './open.js';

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
  /** Set if it was salvaged though it fails a checksum of the whole disk. */
  damage?: Finding;
}

export function describeUnreadable(unreadable: readonly BadSector[]): string {
  const sectors = listSectors(unreadable);
  return `${sectors} (${unreadable.length === 1 ? 'it' : 'the first'} ${unreadable[0]?.reason})`;
}

export function convertDisk(found: FoundDisk, { format, salvage, warn }: ConvertOptions): Converted {
  const { disk, diskCopyHeader } = found;
  const header = isMfs(found) && found.sighting?.recognition === 'sound' ? found.sighting : undefined;
  // A raw image does not know that it is truncated, but the volume on it does.
  const volumeEnd = header?.blocksEnd ?? 0;
  const sectorCount = volumeEnd > disk.sectorCount ? volumeEnd + BACKUP_SECTORS : disk.sectorCount;
  new UnpackBudget().require((sectorCount - disk.sectorCount) * SECTOR_SIZE);
  if (sectorCount * SECTOR_SIZE >= 2 ** 31) throw new MfsError('EFBIG', 'over the limit of 2 GiB for a conversion');

  const { bytes: sectors, unreadable } = disk.read(0, sectorCount);
  if (unreadable.length > 0 && !salvage) {
    throw new MfsError('EIO', `cannot read ${describeUnreadable(unreadable)}`, {
      hint: '--salvage writes zeros there',
    });
  }
  const [damage] = found.hiddenDamage?.() ?? [];
  if (damage && !salvage)
    throw new MfsError('EIO', 'the image fails its CRC', { hint: '--salvage converts it as it is' });
  const stored = disk.tags();
  const tags = stored?.length === sectorCount * TAG_SIZE ? stored : undefined;
  if (format === 'raw') {
    if (tags && !isZero(tags))
      warn?.('a raw image has no room for the sector tags, which recovery needs; --to dc42 keeps them');
    return { bytes: sectors, unreadable, ...(damage && { damage }) };
  }
  const origin = diskCopyHeader ? { header: diskCopyHeader } : { name: header?.nameBytes ?? NO_BYTES };
  const keptTags = tags && !isZero(tags) ? tags : blankTagsFor(sectorCount);
  return { bytes: encodeDiskCopy(sectors, keptTags, origin, warn), unreadable, ...(damage && { damage }) };
}

/** The disk that `convert` takes: an MFS volume if there is one, and otherwise a whole disk of any kind. */
export function chooseSectors(input: ImageInput, options: VolumeOptions): FoundDisk {
  const contents = contentsOf(input, options);
  // The numbers of HFS volumes follow those of MFS ones.
  const countsAll =
    options.volume !== undefined && options.volume > 1 && !options.filesystem && !contents.volumes('mfs').next().done;
  return chooseDisk(contents, choiceOf(countsAll ? { ...options, filesystem: 'any' } : options));
}

/** The same sectors as a raw or Disk Copy image, whatever their file system. Throws EIO unless all are readable. */
export function convertImage(input: ImageInput, options: ConvertOptions & VolumeOptions): Converted {
  return convertDisk(chooseSectors(input, options), options);
}
