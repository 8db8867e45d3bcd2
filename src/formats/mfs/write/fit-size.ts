// Which sizes of volume have room for a set of files.

import type { MfsError } from '../../../base/errors.js';
import { SECTOR_SIZE } from '../../../disk/disk.js';
import { DESKTOP_NAME } from '../../../mac/desktop.js';
import { entrySize } from '../directory.js';
import { APPLE_SECTOR_COUNTS, FILES_PER_SECTOR, geometryFor } from '../geometry.js';
import { SAFE_DIRECTORY_SECTORS } from './finder-warnings.js';
import { MAX_SIZE } from './format.js';

/** As much of a file as tells the room that it takes. */
export interface Load {
  nameBytes: { length: number };
  data: { length: number };
  rsrc: { length: number };
}

export interface VolumePlan {
  size: number;
  maxFiles?: number;
}

const SIZE_STEP = 32 * 1024;

/** Whether a larger volume would help. The host's disk, and a DeskTop's resource map, run out with the same code. */
export function isOutOfRoom({ code, reason }: MfsError): boolean {
  return code === 'ENOSPC' && /^(disk|directory) full/.test(reason);
}

export function blocksFor(loads: readonly Load[], blockSize: number): number {
  return loads.reduce(
    (sum, { data, rsrc }) => sum + Math.ceil(data.length / blockSize) + Math.ceil(rsrc.length / blockSize),
    0,
  );
}

/** The room to leave for a DeskTop of that many bytes. The Finder refuses a disk on which it cannot make one. */
export function desktopLoad(length = 1): Load {
  return { nameBytes: { length: DESKTOP_NAME.length }, data: { length: 0 }, rsrc: { length } };
}

/** No entry crosses into the next sector. */
function directorySectorsFor(loads: readonly Load[]): number {
  let [sectors, room] = [0, 0];
  for (const { nameBytes } of loads) {
    const size = entrySize(nameBytes.length);
    if (size > room) [sectors, room] = [sectors + 1, SECTOR_SIZE];
    room -= size;
  }
  return sectors;
}

/** The volumes that have room, smallest first: Apple's floppies, and then larger ones. */
export function* plansFor(loads: readonly Load[], maxFiles?: number): Generator<VolumePlan, void> {
  const directorySectors = directorySectorsFor(loads);
  const plans: VolumePlan[] = APPLE_SECTOR_COUNTS.map((count) => ({ size: count * SECTOR_SIZE, maxFiles }));
  const enoughFiles = FILES_PER_SECTOR * Math.max(SAFE_DIRECTORY_SECTORS, directorySectors);
  for (let size = Math.max(...APPLE_SECTOR_COUNTS) * SECTOR_SIZE + SIZE_STEP; size <= MAX_SIZE; size += SIZE_STEP) {
    plans.push({ size, maxFiles: maxFiles ?? enoughFiles });
  }
  for (const plan of plans) {
    const geometry = geometryFor(plan.size / SECTOR_SIZE, plan.maxFiles);
    if (directorySectors <= geometry.directorySectors && blocksFor(loads, geometry.blockSize) <= geometry.blockCount)
      yield plan;
  }
}
