// Recognises a read that put a volume's sectors in the wrong places, and says what is assumed to set them right.

import { range } from '../../base/collections.js';
import { errorOf, type Finding, warningOf } from '../../base/findings.js';
import { counted } from '../../base/phrases.js';
import { type Doubts, isThorough } from '../../base/verdict.js';
import { type Disk, listSectors } from '../../disk/disk.js';
import { hasIso9660 } from '../../disk/foreign-disks.js';
import { SECTORS_PER_SIDE } from '../../disk/gcr/geometry.js';
import { SIDE_LAYOUTS, type SideLayout, stretchesBySide } from '../../disk/images/track-layouts.js';
import { remapped, type Stretch } from '../../disk/remapped.js';
import { forksAt } from '../../volume/sector-owners.js';
import { BACKUP_SECTORS, HEADER_SECTOR, type Volume } from '../../volume/volume.js';
import type { Sighting } from '../../volume/volume-format.js';
import {
  type Landmark,
  landmarksOf,
  placedForks,
  resourceHeadersOf,
  STRONG,
  structureScore,
  WEAK,
  weightHeld,
} from './landmarks.js';
import { floppySizeOf, hasBackupHeaderAt } from './layout-evidence.js';
import { findSlips, hasRepeat, type Opener, type Slip, shiftsNear, stretchesFor } from './slips.js';

/** Another way to read an image than sector by sector. */
export interface Reading {
  /** What it is called among the containers. */
  name: string;
  stretches: readonly Stretch[];
  doubts: Doubts;
}

/** How far from its place a backup header is looked for. */
const BACKUP_REACH = 512;
/** An image that lacks no more than a track may have lost it anywhere. A shorter one was cut off. */
const TRACK_SECTORS = 12;
/** The look that every command takes goes no further into the directory. */
const PROBED_FORKS = { floppy: 200, other: 32 };
const LAST_FORKS = 4;

const SIDE_STORIES: Record<SideLayout, string> = {
  'side-after-side': 'has all of the front of the disk, and then all of the back',
  'front-only': 'has only the front of a two-sided disk, so every other track is missing',
};

export const MISPLACED_ON_FLOPPY: Finding = {
  severity: 'error',
  code: 'forks-misplaced',
  message:
    'Files are not where the directory says, as on a floppy that was written from a faulty image. A copy by "mfsutil convert --salvage" is read in the order that fits them.',
  cost: 'anywhere',
};

export function readingBySide(layout: SideLayout, grounds: string): Reading {
  const found = warningOf('track-layout', `The image ${SIDE_STORIES[layout]}. It is read so, ${grounds}.`);
  return { name: `${layout} layout`, stretches: stretchesBySide(layout), doubts: (): Finding[] => [found] };
}

function describeSlip({ earliest, latest, by }: Slip): Finding {
  const where = earliest === latest ? `at sector ${earliest}` : `somewhere from sector ${earliest} to ${latest}`;
  const message = `The read ${by < 0 ? 'skipped' : 'repeated'} ${counted(Math.abs(by), 'sector')} ${where}, to judge by where the files and the volume's end are. All that follows is read from its true place.`;
  return (by > 0 && earliest === latest ? warningOf : errorOf)('sectors-shifted', message);
}

/** A fork is in doubt if it has a sector that one place of the slip would move, and another would not. */
function forksInDoubt(volume: Volume | undefined, { earliest, latest, by }: Slip): Finding[] {
  const spots = range(earliest, earliest < latest ? latest - earliest + Math.max(0, -by) : 0).map((sector) => ({
    sector,
  }));
  return (volume ? forksAt(volume, spots) : []).map(({ file, spots: own }) =>
    errorOf(
      'sectors-shifted',
      `It is not known whether ${listSectors(own)} came before or after the slip in the read.`,
      file,
    ),
  );
}

function readingWith(slips: readonly Slip[], stored: Disk, open: Opener): Reading {
  const stretches = stretchesFor(slips);
  const doubts: Doubts = (work) => {
    const volume = work.files || isThorough(work) ? open(remapped({ disk: stored }, stretches).disk) : undefined;
    return slips.flatMap((slip) => [describeSlip(slip), ...forksInDoubt(volume, slip)]);
  };
  return { name: 'shifted sectors', stretches, doubts };
}

/** How far from `sector` a backup header lies, within `reach` of it or at the image's end. The nearest counts. */
function backupShift(stored: Disk, sector: number, reach: number): number | undefined {
  const nearby = range(0, 2 * reach + 1).map((step) => (step % 2 ? -(step + 1) / 2 : step / 2));
  const isBackup = (shift: number): boolean =>
    sector + shift > HEADER_SECTOR + reach && hasBackupHeaderAt(stored, sector + shift);
  return [...nearby, stored.sectorCount - BACKUP_SECTORS - sector].find(isBackup);
}

/** Where the backup header belongs. On any disk but a floppy it may lie further on, at the end of the device. */
function backupSectorOf(sighting: Sighting): number {
  return (floppySizeOf(sighting) ?? sighting.blocksEnd + BACKUP_SECTORS) - BACKUP_SECTORS;
}

/** The backup header, or where there is none the length of the image, and the shifts that it suggests. */
function endOf(stored: Disk, sighting: Sighting): { end: Landmark; shifts: number[] } {
  const [{ blocksEnd }, sector] = [sighting, backupSectorOf(sighting)];
  const isFloppy = floppySizeOf(sighting) !== undefined && !hasIso9660(stored);
  const lack = sector + BACKUP_SECTORS - stored.sectorCount;
  const found = backupShift(stored, sector, Math.min(BACKUP_REACH, sector >> 2));
  const only = (shift: number, weight: number): ReturnType<typeof endOf> => ({
    end: { sector, weight, holds: (_, other): boolean => other === shift },
    shifts: [shift],
  });
  if (found === undefined) {
    const isSlightlyShort =
      isFloppy && lack > 0 && lack <= TRACK_SECTORS && stored.sectorCount < blocksEnd + BACKUP_SECTORS;
    return isSlightlyShort && stored.sectorCount !== blocksEnd ? only(-lack, STRONG + 1) : only(0, 0);
  }
  // A volume can be made in a file that is a little too long or short, and makers of CDs put the backup among the
  // blocks. So only on a floppy is a moved backup enough, and there only if its file's size does not explain it.
  const isMoved = (): boolean => (found < 0 ? sector + found < blocksEnd : found !== -lack || hasRepeat(stored, found));
  if (isFloppy && (found === 0 || isMoved())) return only(found, 2 * STRONG);
  return { end: { sector, weight: STRONG - WEAK, holds: (_, shift): boolean => shift <= found }, shifts: [found] };
}

function scoreOf(disk: Disk, open: Opener): number {
  const volume = open(disk);
  return volume ? structureScore(volume) + weightHeld(landmarksOf(placedForks(volume), disk), disk) : -Infinity;
}

/** Nearly every image is in order, so this takes a read or two: the resource fork that lies last is in its place. */
function isPlainlyInOrder(stored: Disk, volume: Volume, sighting: Sighting): boolean {
  const floppySize = floppySizeOf(sighting);
  const shift = backupShift(stored, backupSectorOf(sighting), TRACK_SECTORS);
  if (shift === undefined ? floppySize && stored.sectorCount !== floppySize : shift < 0 || (floppySize && shift > 0))
    return false;
  // Sides in the wrong order leave the first and the last track where they were.
  if (shift === 0 && floppySize && floppySize !== 2 * SECTORS_PER_SIDE) return true;
  const last = resourceHeadersOf(placedForks(volume, floppySize ? PROBED_FORKS.floppy : PROBED_FORKS.other))
    .filter(({ sector }) => sector < stored.sectorCount - TRACK_SECTORS)
    .sort((one, other) => other.sector - one.sector);
  if (last[0]?.holds(stored, 0)) return true;
  // A large volume is slow to search, so there a backup header in place counts, unless a fork is seen to have moved.
  const hasMoved = (header: Landmark): boolean => !header.holds(stored, 0) && shiftsNear(header, stored).length > 0;
  return !floppySize && shift === 0 && !last.slice(0, LAST_FORKS).some(hasMoved);
}

/**
 * The reading that explains the volume best, or undefined for the image as it is. `asStored` is the volume on that, and
 * `spaced` the layout with empty slots that other evidence points to, if any.
 */
export function bestReading(
  stored: Disk,
  sighting: Sighting,
  asStored: Volume,
  open: Opener,
  spaced?: Reading,
): Reading | undefined {
  const floppySize = floppySizeOf(sighting);
  const diskFor = (reading?: Reading): Disk => (reading ? remapped({ disk: stored }, reading.stretches).disk : stored);
  const first = spaced ? open(diskFor(spaced)) : asStored;
  if (first?.disk && isPlainlyInOrder(first.disk, first, sighting)) return spaced;
  const layouts = floppySize === 2 * SECTORS_PER_SIDE ? SIDE_LAYOUTS : [];
  const fitting = layouts.filter((layout) => (layout === 'front-only') === stored.sectorCount <= SECTORS_PER_SIDE);
  const bySide = fitting.map((layout) => readingBySide(layout, 'since its files are found where that puts them'));
  const { end, shifts } = endOf(stored, sighting);
  const slips = findSlips(stored, open, end, shifts);
  const slipped = slips.length > 0 ? readingWith(slips, stored, open) : undefined;
  const isBetter = (one?: Reading, other?: Reading): boolean =>
    scoreOf(diskFor(one), open) > scoreOf(diskFor(other), open) + 1;
  const fallback = spaced && !(slipped && isBetter(slipped, spaced)) ? spaced : slipped;
  return bySide.find((reading) => isBetter(reading, fallback)) ?? fallback;
}
