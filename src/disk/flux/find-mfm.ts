// Tells a capture of a 720K or 1440K disk from those of the PC's other sizes.

import { u16le } from '../../base/bytes.js';
import { commonest, range } from '../../base/collections.js';
import { type Disk, SECTOR_SIZE } from '../disk.js';
import { CYLINDERS } from '../gcr/geometry.js';
import { findMfmPasses, MFM_RUNS, mfmWith, SECTOR_SIZE_CODE } from '../mfm/mfm.js';
import type { Pass, Recording } from '../tracks/recording.js';
import { type CapturedTrack, newRoom } from './capture.js';
import { bitsOf, USUAL_CLOCK } from './clock.js';
import { fittedBits } from './fitted-clock.js';
import { firstOf } from './read-tracks.js';

const SAMPLED_TRACKS = 8;
/** More than a revolution, whatever the data. */
const SAMPLED_INTERVALS = 120_000;
const SECTORS_PER_TRACK = { double: 9, high: 18 } as const;
/** A 360K disk has the tracks of a 720K one, on 40 cylinders or a few more. */
const FIRST_TRACK_PAST_360K = 2 * 43;
const FAT_BOOT = { sectorSize: 11, sectorCount: 19 } as const;

function addressesOn(track: CapturedTrack): Pass[] {
  const passes = firstOf(track.read(newRoom), SAMPLED_INTERVALS).flatMap((signal) => {
    const plain = findMfmPasses(bitsOf(signal, USUAL_CLOCK, MFM_RUNS));
    const fitted =
      plain.length < SECTORS_PER_TRACK.double && 'intervals' in signal && fittedBits(signal.intervals, MFM_RUNS);
    return fitted ? [...plain, ...findMfmPasses(fitted)] : plain;
  });
  return passes.filter((pass) => pass.track < 2 * CYLINDERS);
}

/** Only the front is asked, since the back of a 400K disk may keep an older format. */
export function findMfm(tracks: readonly CapturedTrack[]): Recording | undefined {
  const front = tracks.filter(({ position }) => position % 2 === 0);
  const count = Math.min(SAMPLED_TRACKS, front.length);
  const sample = range(0, count)
    .map((index) => addressesOn(front[Math.floor((index * front.length) / count)] as CapturedTrack))
    .filter((passes) => passes.length > 0);
  if (commonest(sample.flat().map(({ format }) => format)) !== SECTOR_SIZE_CODE) return undefined;
  // Damage may hide a track's last sector, and copy protection may add one.
  const lasts = sample.map((passes) => 1 + Math.max(...passes.map(({ sector }) => sector)));
  const isLong = sample.flat().some(({ track }) => track >= FIRST_TRACK_PAST_360K);
  const sectorCount = [commonest(lasts), Math.max(...lasts)].find(
    (last) => last === SECTORS_PER_TRACK.high || (last === SECTORS_PER_TRACK.double && isLong),
  );
  return sectorCount === undefined ? undefined : mfmWith(sectorCount);
}

/** Some PC formats go on past cylinder 79. To read them as 1440K would drop their end. */
export function isOverlong(disk: Disk): boolean {
  const boot = disk.read(0, 1).bytes;
  return u16le(boot, FAT_BOOT.sectorSize) === SECTOR_SIZE && u16le(boot, FAT_BOOT.sectorCount) > disk.sectorCount;
}
