// Recognises a read that put a volume's sectors in the wrong places, and says what is assumed to set them right.

import { range } from '../../base/collections.js';
import { errorOf, type Finding, warningOf } from '../../base/findings.js';
import { counted, numbered } from '../../base/phrases.js';
import { type Doubts, isThorough } from '../../base/verdict.js';
import type { Disk } from '../../disk/disk.js';
import { SECTORS_PER_SIDE } from '../../disk/gcr/geometry.js';
import { SIDE_LAYOUTS, type SideLayout, stretchesBySide } from '../../disk/images/track-layouts.js';
import { remapped, type Stretch } from '../../disk/remapped.js';
import { BACKUP_SECTORS, type Volume } from '../../volume/volume.js';
import type { Sighting } from '../../volume/volume-format.js';
import {
  type Landmark,
  landmarksOf,
  placedForks,
  resourceHeaderOf,
  STRONG,
  structureScore,
  weightHeld,
} from './landmarks.js';
import { floppySizeOf, hasBackupHeaderAt } from './layout-evidence.js';
import { findSlips, type Opener, type Slip, stretchesFor } from './slips.js';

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
const MAX_UNEXPLAINED_LACK = 12;
/** The look that every command takes goes no further into the directory. */
const PROBED_FORKS = 200;

const SIDE_STORIES: Record<SideLayout, string> = {
  'side-after-side': 'has all of the front of the disk, and then all of the back',
  'front-only': 'has only the front of a two-sided disk, so every other track is missing',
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
  const end = latest + Math.max(0, -by);
  return (volume && earliest < latest ? placedForks(volume, Infinity) : []).flatMap(({ label, fork }) => {
    const sectors = [...fork.sectors()]
      .map(({ sector }) => sector)
      .filter((sector) => sector >= earliest && sector < end);
    const message = `It is not known whether ${numbered('sector', sectors)} came before or after the slip in the read.`;
    return sectors.length > 0 ? errorOf('sectors-shifted', message, label) : [];
  });
}

function readingWith(slips: readonly Slip[], stored: Disk, open: Opener): Reading {
  const stretches = stretchesFor(slips);
  const doubts: Doubts = (work) => {
    const volume = work.files || isThorough(work) ? open(remapped({ disk: stored }, stretches).disk) : undefined;
    return slips.flatMap((slip) => [describeSlip(slip), ...forksInDoubt(volume, slip)]);
  };
  return { name: 'shifted sectors', stretches, doubts };
}

/** The backup header, or where there is none the length of the image, and the shifts that it suggests. */
function endOf(stored: Disk, { blocksEnd }: Sighting, floppySize?: number): { end: Landmark; shifts: number[] } {
  // On any other disk it lies at the end of the device, however far that is from the blocks.
  const sector = floppySize ? floppySize - BACKUP_SECTORS : blocksEnd;
  const nearby = range(0, 2 * BACKUP_REACH).map((step) => (step % 2 ? -(step + 1) / 2 : step / 2));
  const lack = sector + BACKUP_SECTORS - stored.sectorCount;
  const found = [...nearby, -lack].find(
    (shift) => sector + shift > 2 * BACKUP_SECTORS && hasBackupHeaderAt(stored, sector + shift),
  );
  if (found !== undefined) {
    // A volume that is no floppy can be made with its backup in its last block.
    const isMoved = found < (floppySize ? 0 : -BACKUP_SECTORS);
    const holds = (_: Disk, shift: number): boolean =>
      floppySize || isMoved ? shift === found : shift <= found + BACKUP_SECTORS;
    return { end: { sector, weight: isMoved ? 2 * STRONG : STRONG, holds }, shifts: [found] };
  }
  const isSlightlyShort = floppySize && lack > 0 && lack <= MAX_UNEXPLAINED_LACK && stored.sectorCount !== blocksEnd;
  const holds = (_: Disk, shift: number): boolean => shift === -lack;
  return { end: { sector, weight: isSlightlyShort ? STRONG + 1 : 0, holds }, shifts: isSlightlyShort ? [-lack] : [] };
}

function scoreOf(disk: Disk, open: Opener): number {
  const volume = open(disk);
  return volume ? structureScore(volume) + weightHeld(landmarksOf(placedForks(volume), disk), disk) : -Infinity;
}

/** Nearly every image is in order, so this takes a read or two: the resource fork that lies last is in its place. */
function isPlainlyInOrder(stored: Disk, volume: Volume, floppySize?: number): boolean {
  if (floppySize) {
    const hasBackup = hasBackupHeaderAt(stored, floppySize - BACKUP_SECTORS);
    if (!hasBackup && stored.sectorCount !== floppySize) return false;
    // Sides in the wrong order leave the first and the last track where they were.
    if (hasBackup && floppySize !== 2 * SECTORS_PER_SIDE) return true;
  }
  const headers = placedForks(volume, PROBED_FORKS).flatMap(({ fork }) =>
    fork.name === 'rsrc' ? resourceHeaderOf(fork) : [],
  );
  const probed = headers.filter(({ sector }) => sector < stored.sectorCount - MAX_UNEXPLAINED_LACK);
  return probed.sort((one, other) => other.sector - one.sector)[0]?.holds(stored, 0) === true;
}

/** Undefined unless some other reading explains the volume better. `asStored` is the volume on the image as it is. */
export function findMisreading(stored: Disk, sighting: Sighting, asStored: Volume, open: Opener): Reading | undefined {
  const floppySize = floppySizeOf(sighting);
  if (isPlainlyInOrder(stored, asStored, floppySize)) return undefined;
  const layouts = floppySize === 2 * SECTORS_PER_SIDE ? SIDE_LAYOUTS : [];
  const fitting = layouts.filter((layout) => (layout === 'front-only') === stored.sectorCount <= SECTORS_PER_SIDE);
  const bySide = fitting.map((layout) => readingBySide(layout, 'since its files are found where that puts them'));
  const { end, shifts } = endOf(stored, sighting, floppySize);
  const slips = findSlips(stored, open, end, shifts);
  const fallback = slips.length > 0 ? readingWith(slips, stored, open) : undefined;
  const scoreFor = (reading?: Reading): number =>
    scoreOf(reading ? remapped({ disk: stored }, reading.stretches).disk : stored, open);
  return bySide.find((reading) => scoreFor(reading) > scoreFor(fallback) + 1) ?? fallback;
}
