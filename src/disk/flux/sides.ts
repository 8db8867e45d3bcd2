// Whether a capture is of a 400K or an 800K disk.

import { hasSignature, u16, u32 } from '../../base/bytes.js';
import { commonest } from '../../base/likeness.js';
import { SECTOR_SIZE, sectorIn } from '../disk.js';
import { CYLINDERS, SECTORS_PER_SIDE, sectorsPerTrack, trackNumber } from '../gcr/geometry.js';
import type { TrackReadings } from './read-tracks.js';

const DOUBLE_SIDED_FORMAT_BIT = 0x20;

/** The sides that the volume needs, if this sector of the front is its header. MFS and HFS are alike in that. */
function sidesByHeaderAt(readings: TrackReadings, cylinder: number, sector: number): number | undefined {
  const tally = readings.get(trackNumber(cylinder, 0))?.tally;
  if (!tally || tally.stateOf(sector) === 'lost') return undefined;
  const header = sectorIn(tally.data, sector);
  if (!hasSignature(header, 0, '\xd2\xd7') && !hasSignature(header, 0, 'BD')) return undefined;
  return u16(header, 18) * u32(header, 20) > SECTORS_PER_SIDE * SECTOR_SIZE ? 2 : 1;
}

/**
 * A 400K disk is often captured on both sides, and its back may hold the remains of an older 800K format. An 800K
 * disk may have been captured on one. `isSingleSided` is what the file says, which counts last.
 */
export function countSides(readings: TrackReadings, isSingleSided = false): number {
  const formatsOn = (side: number): number[] =>
    [...readings.values()].filter(({ tally }) => tally.track % 2 === side).map(({ tally }) => tally.format);
  const back = formatsOn(1);
  const format = commonest(formatsOn(0)) ?? commonest(back) ?? 0;
  const byHeader = sidesByHeaderAt(readings, 0, 2);
  if (back.includes(format)) {
    // Only a volume that was written to the front alone has its backup header at the end of the front.
    const byBackup = sidesByHeaderAt(readings, CYLINDERS - 1, sectorsPerTrack(CYLINDERS - 1) - 2);
    return byHeader === 1 && byBackup === 1 ? 1 : 2;
  }
  if ((format & DOUBLE_SIDED_FORMAT_BIT) === 0) return 1;
  return byHeader ?? (isSingleSided ? 1 : 2);
}
