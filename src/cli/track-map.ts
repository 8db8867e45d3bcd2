import { groupBy } from '../base/collections.js';
import { grouped } from '../base/phrases.js';
import type { SectorState } from '../disk/disk-format.js';
import { SECTORS_PER_SIDE, tracksOf } from '../disk/gcr/geometry.js';
import type { Painter } from './display.js';
import { outputIsTerminal } from './output.js';

/** Each state has its own shape, so the map reads without colour too. */
const SYMBOLS = {
  good: { terminal: '█', plain: '#', colour: 'green' },
  weak: { terminal: '▒', plain: 'w', colour: 'yellow' },
  mended: { terminal: 'm', plain: 'm', colour: 'cyan' },
  lost: { terminal: 'X', plain: 'X', colour: 'red' },
} as const satisfies Record<SectorState, unknown>;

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
  const symbol = (state: SectorState): string =>
    paint(SYMBOLS[state].colour, SYMBOLS[state][outputIsTerminal() ? 'terminal' : 'plain']);
  const lines: string[] = [];
  for (const [side, tracks] of groupBy(mapTracks(states), (track) => track.side)) {
    lines.push('', `  Tracks of side ${side}`);
    for (const row of groupBy(tracks, ({ cylinder }) => cylinder % ZONE_CYLINDERS).values()) {
      const label = (cylinder: number): string => paint('dim', String(cylinder).padStart(4));
      lines.push(row.map(({ cylinder, sectors }) => `${label(cylinder)} ${sectors.map(symbol).join('')}`).join(''));
    }
  }
  const legend = (Object.keys(SYMBOLS) as SectorState[]).map(
    (state) => `${symbol(state)} ${state} ${grouped(states.filter((other) => other === state).length)}`,
  );
  return [...lines, '', `     ${legend.join('   ')}`];
}
