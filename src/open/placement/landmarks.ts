// What a volume's directory says is at a sector, and can be seen to be there or not.

import { isZero, u16, u32 } from '../../base/bytes.js';
import { LISTING } from '../../base/verdict.js';
import { type Disk, SECTOR_SIZE, sourceOver } from '../../disk/disk.js';
import { isTagFor, readTag } from '../../disk/tags.js';
import { recognise } from '../../formats/recovery/recognise.js';
import { looksLikeText } from '../../mac/content-kind.js';
import { typeOf } from '../../mac/finder-info.js';
import { FORK_NAMES } from '../../mac/mac-file.js';
import { hasResourceMapAt, resourceForkLength } from '../../mac/resource-fork.js';
import { ExtentFork } from '../../volume/extent-fork.js';
import { type FileEntry, filesOf, type Volume } from '../../volume/volume.js';

export interface Landmark {
  sector: number;
  /** How little it is likely to hold by chance. */
  weight: number;
  /** Whether the disk has it, that many sectors further on. */
  holds(disk: Disk, shift: number): boolean;
}

export interface PlacedFork {
  file: FileEntry;
  fork: ExtentFork;
}

export const [WEAK, STRONG] = [1, 3];

/** A large volume is judged by this many of its forks. */
const MAX_FORKS = 2000;
const MIN_SLACK = 16;

/** The forks whose start is known, in the order of the directory. */
export function placedForks(volume: Volume, most = MAX_FORKS): PlacedFork[] {
  const forks: PlacedFork[] = [];
  for (const [, file] of filesOf(volume)) {
    if (forks.length >= most) break;
    for (const name of FORK_NAMES) {
      const fork = file[name].length > 0 ? volume.fork(file, name) : undefined;
      if (fork instanceof ExtentFork && fork.locatedSize > 0) forks.push({ file, fork });
    }
  }
  return forks;
}

function sectorAt(disk: Disk, sector: number): Uint8Array {
  return sector < 0 ? new Uint8Array(SECTOR_SIZE) : disk.read(sector, 1).bytes;
}

/** A resource fork's header gives its length, which its entry does too. */
function resourceHeaderOf(fork: ExtentFork): Landmark {
  const { sector } = fork.locate(0);
  const holds = (disk: Disk, shift: number): boolean => {
    const length = resourceForkLength(sectorAt(disk, sector + shift)) ?? 0;
    return length > 0 && length <= fork.size && length > fork.size - SECTOR_SIZE;
  };
  return { sector, weight: STRONG, holds };
}

export function resourceHeadersOf(forks: readonly PlacedFork[]): Landmark[] {
  return forks.flatMap(({ fork }) => (fork.name === 'rsrc' ? resourceHeaderOf(fork) : []));
}

function resourceLandmarks(fork: ExtentFork, stored: Disk, shifts: readonly number[]): Landmark[] {
  const header = resourceHeaderOf(fork);
  const shift = shifts.find((one) => header.holds(stored, one));
  const mapOffset = shift === undefined ? Infinity : u32(sectorAt(stored, header.sector + shift), 4);
  if (mapOffset >= fork.locatedSize) return [header];
  const { sector } = fork.locate(mapOffset);
  const holds = (disk: Disk, by: number): boolean =>
    sector + by >= 0 && hasResourceMapAt(disk.read(sector + by, 2).bytes, mapOffset % SECTOR_SIZE);
  return [header, { sector, weight: STRONG, holds }];
}

function dataLandmarks({ file, fork }: PlacedFork): Landmark[] {
  const { sector: first, contiguousBytes } = fork.locate(0);
  const seen = (disk: Disk, shift: number): ReturnType<typeof recognise> =>
    first + shift < 0 ? undefined : recognise(sourceOver(disk, first + shift, Math.min(fork.size, contiguousBytes)));
  const start: Landmark = {
    sector: first,
    weight: STRONG,
    holds: (disk, shift): boolean => seen(disk, shift)?.codes?.type === typeOf(file.finderInfo),
  };
  if (fork.locatedSize < fork.size) return [start];
  const [{ sector: last }, used] = [fork.locate(fork.size - 1), ((fork.size - 1) % SECTOR_SIZE) + 1];
  // After a fork's last byte there are often zeros.
  const endsHere = (disk: Disk, shift: number): boolean => {
    const bytes = sectorAt(disk, last + shift);
    return used <= SECTOR_SIZE - MIN_SLACK && u16(bytes, Math.max(0, used - 2)) !== 0 && isZero(bytes.subarray(used));
  };
  const isWhole = (disk: Disk, shift: number): boolean => seen(disk, shift)?.end === 'verified';
  const landmarks = [
    start,
    { sector: last, weight: WEAK, holds: endsHere },
    { sector: last, weight: STRONG, holds: isWhole },
  ];
  if (typeOf(file.finderInfo) !== 'TEXT') return landmarks;
  const textAt = (sector: number, length: number): Landmark => ({
    sector,
    weight: WEAK,
    holds: (disk, shift): boolean => looksLikeText(sectorAt(disk, sector + shift).subarray(0, length)),
  });
  return [...landmarks, textAt(first, Math.min(fork.size, SECTOR_SIZE)), textAt(last, used)];
}

/** In the order of their sectors. A resource map is one only if its header is on `stored`, at one of `shifts`. */
export function landmarksOf(forks: readonly PlacedFork[], stored: Disk, shifts: readonly number[] = [0]): Landmark[] {
  return forks
    .flatMap((placed) =>
      placed.fork.name === 'rsrc' ? resourceLandmarks(placed.fork, stored, shifts) : dataLandmarks(placed),
    )
    .sort((one, other) => one.sector - other.sector);
}

/** One for each sector of a fork: its tag gives its place in the fork. */
export function tagLandmarksOf({ fork }: PlacedFork, tags: Uint8Array): Landmark[] {
  return [...fork.sectors()].map(({ sector, index }) => ({
    sector,
    weight: WEAK,
    holds(_, shift): boolean {
      const tag = readTag(tags, sector + shift);
      return tag.fileNumber !== 0 && isTagFor(tag, tag.fileNumber, fork.name, index);
    },
  }));
}

export function weightHeld(landmarks: readonly Landmark[], disk: Disk, shift = 0): number {
  return landmarks.reduce((sum, landmark) => sum + (landmark.holds(disk, shift) ? landmark.weight : 0), 0);
}

/** How well the volume's own structures read: the more forks they place and the fewer faults they have, the better. */
export function structureScore(volume: Volume | undefined): number {
  if (!volume) return -Infinity;
  const located = placedForks(volume).filter(({ fork }) => fork.locatedSize === fork.size);
  const faults = volume.doubts(LISTING).filter(({ code }) => code !== 'mdb-allocation-area');
  return located.length - faults.length;
}
