// What speaks for each way of finding a floppy's sectors in an image. The header is in the same place in all of them.

import { range } from '../../base/collections.js';
import { ifPossible } from '../../base/errors.js';
import { LISTING } from '../../base/verdict.js';
import { crc32 } from '../../codecs/crc.js';
import { type Disk, FLOPPY_SECTOR_COUNTS, SECTOR_SIZE, sectorIn } from '../../disk/disk.js';
import { SECTORS_PER_SIDE } from '../../disk/gcr/geometry.js';
import type { Arrangement } from '../../disk/images/track-layouts.js';
import { FORK_NAMES } from '../../mac/mac-file.js';
import { parseResourceFork } from '../../mac/resource-fork.js';
import { BACKUP_SECTORS, filesOf, HEADER_SECTOR, type Volume } from '../../volume/volume.js';
import type { Sighting } from '../../volume/volume-format.js';
import { placedForks, tagLandmarksOf, weightHeld } from './landmarks.js';

export interface LayoutEvidence {
  arrangement: Arrangement;
  hasBackupHeader: boolean;
  /** File sectors whose tag gives their place in the fork. */
  rightTags: number;
  soundResourceForks: number;
  hasSoundDirectory: boolean;
  /** Whether every slot that it leaves out is blank or filler. */
  hasEmptyGaps: boolean;
  /** Sectors of files that are neither. */
  fileSectorsWithContent: number;
  /** Equal for two layouts that give the same files. */
  digest: number;
}

/** Fillers are a byte, a word or a short text, repeated. */
const FILLER_PERIOD = 16;
const MAX_BYTES_READ = 4 * 1024 * 1024;
/** The blocks of a floppy's volume end within this many sectors of the floppy's own end. */
const MAX_SLACK = 16;
/** In both MFS and HFS: the signature, the count and size of blocks, and the first one's sector. */
const GEOMETRY_OFFSETS = [...range(0, 2), ...range(18, 6), ...range(28, 2)];

function isEmptySector(sector: Uint8Array): boolean {
  for (let at = FILLER_PERIOD; at < sector.length; at++) if (sector[at] !== sector[at - FILLER_PERIOD]) return false;
  return true;
}

function countWithContent(bytes: Uint8Array): number {
  return range(0, Math.ceil(bytes.length / SECTOR_SIZE)).filter((index) => !isEmptySector(sectorIn(bytes, index)))
    .length;
}

/** The sectors of the floppy that a volume was made for, whatever the size of its image. */
export function floppySizeOf({ blocksEnd }: Sighting): number | undefined {
  return FLOPPY_SECTOR_COUNTS.find((size) => blocksEnd <= size && blocksEnd > size - MAX_SLACK);
}

export function hasBackupHeaderAt(disk: Disk, sector: number): boolean {
  const header = disk.read(HEADER_SECTOR, 1).bytes;
  const backup = disk.read(sector, 1).bytes;
  return GEOMETRY_OFFSETS.every((at) => header[at] === backup[at]);
}

/** Nearly every image is this, so one read settles it. The sides of an 800K disk can be mixed up between sound ends. */
export function isPlainFloppy(disk: Disk, sighting: Sighting): boolean {
  const { sectorCount } = disk;
  const hasOneOrder = sectorCount === floppySizeOf(sighting) && sectorCount !== 2 * SECTORS_PER_SIDE;
  return hasOneOrder && hasBackupHeaderAt(disk, sectorCount - BACKUP_SECTORS);
}

/** Unreadable slots, and those past the end, read as blank. */
export function hasEmptyGaps(disk: Disk, { tracks }: Arrangement): boolean {
  return tracks.every(({ gap }) => gap.count === 0 || countWithContent(disk.read(gap.first, gap.count).bytes) === 0);
}

/** `volume` is the one that the arrangement gives, if it gives any. */
export function gatherEvidence(stored: Disk, arrangement: Arrangement, volume: Volume | undefined): LayoutEvidence {
  const { first, count } = arrangement.tracks.at(-1)?.slots ?? { first: 0, count: 0 };
  const evidence: LayoutEvidence = {
    arrangement,
    hasBackupHeader: hasBackupHeaderAt(stored, first + count - BACKUP_SECTORS),
    rightTags: 0,
    soundResourceForks: 0,
    hasSoundDirectory: volume?.doubts(LISTING).every(({ cost }) => cost !== 'files') ?? false,
    hasEmptyGaps: hasEmptyGaps(stored, arrangement),
    fileSectorsWithContent: 0,
    digest: 0,
  };
  if (!volume) return evidence;
  const [disk = stored, tags] = [volume.disk, volume.disk?.tags()];
  if (tags)
    evidence.rightTags = weightHeld(
      placedForks(volume).flatMap((fork) => tagLandmarksOf(fork, tags)),
      disk,
    );
  // Garbage entries can claim the whole disk many times over, and real files cannot.
  let room = MAX_BYTES_READ;
  for (const [, file] of filesOf(volume)) {
    for (const fork of FORK_NAMES.map((name) => volume.fork(file, name))) {
      if (fork.size === 0 || fork.size > room) continue;
      room -= fork.size;
      const { bytes } = fork.salvage();
      evidence.digest = crc32(bytes, evidence.digest);
      evidence.fileSectorsWithContent += countWithContent(bytes);
      const parsed = fork.name === 'rsrc' ? ifPossible(() => parseResourceFork(bytes)) : undefined;
      if (parsed?.faults.length === 0 && parsed.resources.length > 0) evidence.soundResourceForks++;
    }
  }
  return evidence;
}
