// Finds a volume that does not start where its image does.

import { hasSignature, isZero } from '../../base/bytes.js';
import { type Finding, warningOf } from '../../base/findings.js';
import { counted } from '../../base/phrases.js';
import { type ByteSource, sliceSource } from '../../base/source.js';
import { type Disk, diskOver, SECTOR_SIZE, sourceOver } from '../../disk/disk.js';
import { type DiskContent, withDoubts } from '../../disk/disk-format.js';
import { SECTORS_PER_SIDE } from '../../disk/gcr/geometry.js';
import { readPartitionMap } from '../../disk/images/partition-map.js';
import { remapped } from '../../disk/remapped.js';
import { MAC_ROMAN } from '../../mac/encodings.js';
import { BACKUP_SECTORS, HEADER_SECTOR } from '../../volume/volume.js';
import type { Sighting } from '../../volume/volume-format.js';
import { FILE_SYSTEMS } from '../formats.js';
import { sight } from '../sight.js';
import { placedForks, structureScore } from './landmarks.js';
import { floppySizeOf, hasBackupHeaderAt } from './layout-evidence.js';

/** Past the first megabyte, at which PCs start a partition, and the pregap of a CD. */
const SCANNED_BYTES = 1100 * 1024;
const MIN_IMAGE_SIZE = (SECTORS_PER_SIDE / 2) * SECTOR_SIZE;
const HEADER_OFFSET = HEADER_SECTOR * SECTOR_SIZE;
/** Padding, or the trailer of an image format that is not known. */
const MAX_TRAILER_BYTES = 16 * 1024;
/** A hostile file can be all signatures. */
const MAX_TRIALS = 256;

/** `file` is given for bare sectors, among which a volume may start at any byte. Below 0, the first sectors are lacking. */
function startingAt(content: DiskContent, offset: number, file?: ByteSource): DiskContent | undefined {
  const slot = offset / SECTOR_SIZE;
  if (!Number.isInteger(slot))
    return file && offset > 0 ? { disk: diskOver(sliceSource(file, offset, file.size)) } : undefined;
  const lacking = { count: Math.max(0, -slot), reason: 'is before the start of the image' };
  return remapped(content, [lacking, { count: Infinity, slot: Math.max(0, slot) }]);
}

/** Where a disk would start, if each signature in the first bytes were that of its header or its driver record. */
function offsetsBySignature(head: Uint8Array): number[] {
  const marks = [...FILE_SYSTEMS.map(({ signature }) => [signature, HEADER_OFFSET] as const), ['ER', 0] as const];
  const offsets: number[] = [];
  for (const [signature, offset] of marks) {
    const first = signature.charCodeAt(0);
    for (let at = head.indexOf(first); at >= 0; at = head.indexOf(first, at + 1)) {
      if (hasSignature(head, at, signature) && at !== offset) offsets.push(at - offset);
    }
  }
  // Those on a sector lead, so that text which is full of "ER" cannot crowd them out.
  const rank = (offset: number): number => (offset % SECTOR_SIZE === 0 ? offset : offset + SCANNED_BYTES);
  return offsets.sort((one, other) => rank(one) - rank(other)).slice(0, MAX_TRIALS);
}

function countFiles(sighting: Sighting | undefined): number {
  return sighting && !sighting.unlistable ? placedForks(sighting.open(MAC_ROMAN)).length : 0;
}

/** A header alone may be a backup, or part of a file, so its volume must be there too. */
function holdsVolume(disk: Disk, sighting: Sighting | undefined): sighting is Sighting {
  if (!sighting || sighting.unlistable || 2 * disk.sectorCount < sighting.blocksEnd) return false;
  const backupSector = (floppySizeOf(sighting) ?? disk.sectorCount) - BACKUP_SECTORS;
  return (sighting.recognition === 'sound' && hasBackupHeaderAt(disk, backupSector)) || countFiles(sighting) > 0;
}

function findingsFor(offset: number, disk: Disk, volumeEnd: number): Finding[] {
  const start =
    offset < 0
      ? `The image lacks the first ${counted(-offset / SECTOR_SIZE, 'sector')} of the disk, which only a start-up needs.`
      : `The disk starts at byte ${offset} of the image, where its header was found. What comes before is passed over.`;
  const rest = disk.read(
    volumeEnd + MAX_TRAILER_BYTES / SECTOR_SIZE,
    Math.min(2048, Math.max(0, disk.sectorCount - volumeEnd)),
  );
  const message =
    'The image goes on after the volume, with data that belongs to nothing known. The volume may be only a file on a damaged disk.';
  const unknown: Finding[] = isZero(rest.bytes)
    ? []
    : [{ severity: 'error', code: 'volume-start', message, cost: 'choice' }];
  return [warningOf('volume-start', start), ...unknown];
}

/** The disk that lies further on in `content`, which shows no sound header of its own. */
export function findVolumeStart(
  content: DiskContent,
  asStored: Sighting | undefined,
  file?: ByteSource,
): DiskContent | undefined {
  const { sectorCount } = content.disk;
  if (sectorCount * SECTOR_SIZE < MIN_IMAGE_SIZE) return undefined;
  const head = sourceOver(content.disk, 0, sectorCount * SECTOR_SIZE).read(0, SCANNED_BYTES);
  // A backup header at the image's end says how long its volume is.
  const size = asStored?.blocksEnd ? (floppySizeOf(asStored) ?? asStored.blocksEnd + BACKUP_SECTORS) : sectorCount;
  const byBackup = size === sectorCount ? [] : [(sectorCount - size) * SECTOR_SIZE];
  for (const offset of [...offsetsBySignature(head), ...byBackup.filter((one) => one >= -HEADER_OFFSET)]) {
    const moved = startingAt(content, offset, file);
    if (!moved) continue;
    const [map, sighting] = [readPartitionMap(moved.disk), sight(moved.disk)];
    if (!map && !holdsVolume(moved.disk, sighting)) continue;
    // Remains with files of their own are the disk, and any other volume is a file on it.
    const isSame = sighting?.blocksEnd === asStored?.blocksEnd && sighting?.filesystem === asStored?.filesystem;
    const isBetter = (): boolean => structureOf(sighting) > structureOf(asStored);
    if (countFiles(asStored) > 0 && !(isSame && (sighting?.recognition === 'sound' || isBetter()))) continue;
    const found = findingsFor(offset, moved.disk, map?.end ?? (sighting as Sighting).blocksEnd);
    return withDoubts({ ...moved, doubts: content.doubts }, () => found);
  }
  return undefined;
}

function structureOf(sighting: Sighting | undefined): number {
  return structureScore(sighting?.open(MAC_ROMAN));
}
