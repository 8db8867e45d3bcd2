// Where the sectors of 400K and 800K floppies lie.

export const CYLINDERS = 80;
export const SECTORS_PER_SIDE = 800;
/** About what a sector takes of its track, with its address and gaps. */
export const SECTOR_BITS = 6230;

/** The disk spins slower under the long outer tracks, in five zones. */
export function sectorsPerTrack(cylinder: number): number {
  return 12 - (cylinder >> 4);
}

/** Tracks are numbered across both sides, even on a disk with one. */
export function trackNumber(cylinder: number, side: number): number {
  return 2 * cylinder + side;
}

export interface TrackPlace {
  cylinder: number;
  side: number;
  firstSector: number;
  sectorCount: number;
}

/** In the order of their sectors. An MFM disk has its own count of them on a track. */
export function tracksOf(sides: number, sectorsOn = sectorsPerTrack): TrackPlace[] {
  const tracks: TrackPlace[] = [];
  for (let cylinder = 0, firstSector = 0; cylinder < CYLINDERS; cylinder++) {
    const sectorCount = sectorsOn(cylinder);
    for (let side = 0; side < sides; side++, firstSector += sectorCount) {
      tracks.push({ cylinder, side, firstSector, sectorCount });
    }
  }
  return tracks;
}
