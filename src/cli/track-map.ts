import { groupBy } from '../base/collections.js';
import type { SectorState } from '../disk/disk-format.js';
import { SECTORS_PER_SIDE, tracksOf } from '../disk/gcr/geometry.js';
import { drawStates, legendOf, type Painter, type Symbols } from './display.js';

const SYMBOLS: Symbols<SectorState> = {
  good: ['█', '#', 'green'],
  weak: ['▒', 'w', 'yellow'],
  mended: ['m', 'm', 'cyan'],
  lost: ['X', 'X', 'red'],
};

/** The cylinders of a zone have the same number of sectors, and are drawn as one column. */
const ZONE_CYLINDERS = 16;

export interface MappedTrack {
  cylinder: number;
  side: number;
  firstSector: number;
  sectors: SectorState[];
}

export function mapTracks(states: readonly SectorState[]): MappedTrack[] {
  return tracksOf(states.length / SECTORS_PER_SIDE).map(({ sectorCount, ...place }) => ({
    ...place,
    sectors: states.slice(place.firstSector, place.firstSector + sectorCount),
  }));
}

/** Each track is its cylinder's number and a symbol for each sector. It fits in 80 columns. */
export function drawTrackMap(states: readonly SectorState[], paint: Painter): string[] {
  const lines: string[] = [];
  for (const [side, tracks] of groupBy(mapTracks(states), (track) => track.side)) {
    lines.push('', `  Tracks of side ${side}`);
    for (const row of groupBy(tracks, ({ cylinder }) => cylinder % ZONE_CYLINDERS).values()) {
      const label = (cylinder: number): string => paint('dim', String(cylinder).padStart(4));
      lines.push(
        row.map(({ cylinder, sectors }) => `${label(cylinder)} ${drawStates(sectors, SYMBOLS, paint)}`).join(''),
      );
    }
  }
  return [...lines, '', `     ${legendOf(states, SYMBOLS, paint)}`];
}
