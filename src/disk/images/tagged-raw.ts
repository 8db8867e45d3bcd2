import { NO_BYTES, u16 } from '../../base/bytes.js';
import { lazy } from '../../base/lazy.js';
import type { ByteSource } from '../../base/source.js';
import { type Disk, diskOver, FLOPPY_SECTOR_COUNTS, SECTOR_SIZE, TAG_SIZE } from '../disk.js';
import { type DiskContent, type DiskFormat, type Likelihood, possibleIf } from '../disk-format.js';
import { identifyForeignDisk } from '../foreign-disks.js';

const RECORD_SIZE = SECTOR_SIZE + TAG_SIZE;

/** One part of each of `count` records, joined. */
function gather(source: ByteSource, first: number, count: number, partOffset: number, partSize: number): Uint8Array {
  const records = source.read(first * RECORD_SIZE, count * RECORD_SIZE);
  const whole = Math.floor(records.length / RECORD_SIZE);
  const parts = new Uint8Array(whole * partSize);
  for (let index = 0; index < whole; index++) {
    const start = index * RECORD_SIZE + partOffset;
    parts.set(records.subarray(start, start + partSize), index * partSize);
  }
  return parts;
}

function diskWith(source: ByteSource, dataOffset: number, tagOffset: number): Disk {
  const sectorCount = Math.floor(source.size / RECORD_SIZE);
  const data: ByteSource = {
    size: sectorCount * SECTOR_SIZE,
    read: (offset, length): Uint8Array =>
      gather(source, offset / SECTOR_SIZE, length / SECTOR_SIZE, dataOffset, SECTOR_SIZE),
  };
  return diskOver(data, { tags: lazy(() => gather(source, 0, sectorCount, tagOffset, TAG_SIZE)) });
}

/** File numbers are small, so a real tag starts with two zero bytes. */
function countPlausibleTags(disk: Disk): number {
  const tags = disk.tags() ?? NO_BYTES;
  let count = 0;
  for (let at = 0; at < tags.length; at += TAG_SIZE) if (u16(tags, at) === 0) count++;
  return count;
}

/** Sectors of 524 bytes, with the tag before or after the data. The file does not say which. */
export const TAGGED_RAW: DiskFormat = {
  name: 'raw with 524-byte sectors',
  // A dump that was cut short has any length at all.
  probe: (source): Likelihood | undefined => possibleIf(source.size >= 3 * RECORD_SIZE),
  open(source, { holdsVolume }): DiskContent | undefined {
    const [tagsFirst, tagsLast] = [diskWith(source, TAG_SIZE, 0), diskWith(source, 0, SECTOR_SIZE)];
    const isWholeFloppy = FLOPPY_SECTOR_COUNTS.includes(source.size / RECORD_SIZE);
    const formatted = [tagsFirst, tagsLast].filter(
      (disk) => holdsVolume(disk) || (isWholeFloppy && identifyForeignDisk(disk)),
    );
    if (formatted[0] && !formatted[1]) return { disk: formatted[0] };
    if (!isWholeFloppy) return undefined;
    return { disk: countPlausibleTags(tagsFirst) >= countPlausibleTags(tagsLast) ? tagsFirst : tagsLast };
  },
};
