import { isZero, NO_BYTES } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import { type Finding, published } from '../base/findings.js';
import { UnpackBudget } from '../base/limits.js';
import { SECTORS, verdictOn } from '../base/verdict.js';
import { type BadSector, type Disk, listSectors, SECTOR_SIZE, TAG_SIZE } from '../disk/disk.js';
import type { ImageFormat } from '../disk/disk-format.js';
import { blankTagsFor, type DiskCopyOrigin, encodeDiskCopy } from '../disk/images/diskcopy.js';
import { choose } from '../open/choose.js';
import { type FoundDisk, isMfs } from '../open/finds.js';
import type { Opened } from '../open/opened.js';
import { BACKUP_SECTORS } from '../volume/volume.js';
import { contentsOf, type ImageInput, type VolumeOptions } from './open.js';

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
  /** Set if the copy is in doubt though every sector was read: it fails a checksum of the whole disk, say. */
  damage?: Finding;
}

/** A raw image does not know that it is cut short, but the volume on it does. */
export function sectorsNeededBy({ disk, sighting }: FoundDisk): number {
  const volumeEnd = sighting?.recognition === 'sound' ? sighting.blocksEnd : 0;
  return volumeEnd > disk.sectorCount ? volumeEnd + BACKUP_SECTORS : disk.sectorCount;
}

export function describeUnreadable(unreadable: readonly BadSector[]): string {
  const sectors = listSectors(unreadable);
  return `${sectors} (${unreadable.length === 1 ? 'it' : 'the first'} ${unreadable[0]?.reason})`;
}

/** Undefined unless there is one for each of `sectors`, and they are not all blank. */
export function usefulTags(disk: Disk, sectors: Uint8Array): Uint8Array | undefined {
  const tags = disk.tags();
  return tags?.length === (sectors.length / SECTOR_SIZE) * TAG_SIZE && !isZero(tags) ? tags : undefined;
}

export function encodeImage(
  sectors: Uint8Array,
  tags: Uint8Array | undefined,
  origin: DiskCopyOrigin,
  { format, warn }: ConvertOptions,
): Uint8Array {
  if (format === 'dc42')
    return encodeDiskCopy(sectors, tags ?? blankTagsFor(sectors.length / SECTOR_SIZE), origin, warn);
  if (tags) warn?.('a raw image has no room for the sector tags, which recovery needs; --to dc42 keeps them');
  return sectors;
}

export function convertDisk(found: FoundDisk, options: ConvertOptions): Converted {
  const { disk, diskCopyHeader } = found;
  const header = isMfs(found) && found.sighting?.recognition === 'sound' ? found.sighting : undefined;
  // Real HFS images often stop short of their volume on purpose.
  const sectorCount = header ? sectorsNeededBy(found) : disk.sectorCount;
  new UnpackBudget().require((sectorCount - disk.sectorCount) * SECTOR_SIZE);
  if (sectorCount * SECTOR_SIZE >= 2 ** 31) throw new MfsError('EFBIG', 'over the limit of 2 GiB for a conversion');

  const { bytes: sectors, unreadable } = disk.read(0, sectorCount);
  if (unreadable.length > 0 && !options.salvage) {
    throw new MfsError('EIO', `cannot read ${describeUnreadable(unreadable)}`, {
      hint: '--salvage writes zeros there',
    });
  }
  const origin = diskCopyHeader ? { header: diskCopyHeader } : { name: header?.nameBytes ?? NO_BYTES };
  return { bytes: encodeImage(sectors, usefulTags(disk, sectors), origin, options), unreadable };
}

/** Throws EIO unless all sectors are readable and nothing shows some of them to be wrong. */
export function convertOpened(opened: Opened<FoundDisk>, options: ConvertOptions): Converted {
  const converted = convertDisk(opened.found, options);
  const errors = opened.doubts(SECTORS).filter(({ severity }) => severity === 'error');
  const wrong = errors.find(({ cost }) => cost === 'anywhere');
  if (wrong && !options.salvage) {
    const hint = '--salvage converts it as it is';
    throw new MfsError('EIO', published(wrong).message.replace(/\.$/, ''), { hint });
  }
  return errors[0] ? { ...converted, damage: published(wrong ?? errors[0]) } : converted;
}

/** The same sectors as a raw or Disk Copy image, whatever their file system. Throws EIO unless all are readable. */
export function convertImage(input: ImageInput, options: ConvertOptions & VolumeOptions): Converted {
  const opened = choose(contentsOf(input, options), { ...options, want: 'sectors' });
  for (const warning of verdictOn(opened.doubts(SECTORS), SECTORS).warnings) options.warn?.(warning);
  return convertOpened(opened, options);
}
