import { groupBy } from '../base/collections.js';
import type { SectorState } from '../disk/disk-format.js';
import { CYLINDERS, SECTORS_PER_SIDE, tracksOf } from '../disk/gcr/geometry.js';
import { drawStates, legendOf, type Painter, type Symbols } from './display.js';

const SYMBOLS: Symbols<SectorState> = {
  good: ['█', '#', 'green'],
  weak: ['▒', 'w', 'yellow'],
  mended: ['m', 'm', 'cyan'],
  lost: ['X', 'X', 'red'],
};

/** The cylinders of a zone have the same number of sectors, and are drawn as one column. */
const ZONE_CYLINDERS = 16;
/** The long tracks of a 1440K disk fit in three columns. */
const HIGH_DENSITY_ROWS = 27;
const MFM_SECTOR_COUNTS = { double: 1440, high: 2880 } as const;

export interface MappedTrack {
  cylinder: number;
  side: number;
  firstSector: number;
  sectors: SectorState[];
}

export function mapTracks(states: readonly SectorState[]): MappedTrack[] {
  const isMfm = states.length === MFM_SECTOR_COUNTS.double || states.length === MFM_SECTOR_COUNTS.high;
  const tracks = isMfm ? tracksOf(2, () => states.length / 2 / CYLINDERS) : tracksOf(states.length / SECTORS_PER_SIDE);
  return tracks.map(({ sectorCount, ...place }) => ({
    ...place,
    sectors: states.slice(place.firstSector, place.firstSector + sectorCount),
  }));
}

/** Each track is its cylinder's number and a symbol for each sector. It fits in 80 columns. */
export function drawTrackMap(states: readonly SectorState[], paint: Painter): string[] {
  const lines: string[] = [];
  const rows = states.length === MFM_SECTOR_COUNTS.high ? HIGH_DENSITY_ROWS : ZONE_CYLINDERS;
  for (const [side, tracks] of groupBy(mapTracks(states), (track) => track.side)) {
    lines.push('', `  Tracks of side ${side}`);
    for (const row of groupBy(tracks, ({ cylinder }) => cylinder % rows).values()) {
      const label = (cylinder: number): string => paint('dim', String(cylinder).padStart(4));
      lines.push(
        row.map(({ cylinder, sectors }) => `${label(cylinder)} ${drawStates(sectors, SYMBOLS, paint)}`).join(''),
      );
    }
  }
  return [...lines, '', `     ${legendOf(states, SYMBOLS, paint)}`];
}
