// A 400K or 800K floppy has fewer sectors on its inner tracks, and a 400K one has one side. Tools that do not know
// this store slots that hold nothing between the tracks. Others read the sides of an 800K one in turn.

import { type Run, range } from '../../base/collections.js';
import { CYLINDERS, SECTORS_PER_SIDE, sectorsPerTrack, tracksOf } from '../gcr/geometry.js';
import type { Stretch } from '../remapped.js';

const SPACED_LAYOUTS = ['plain', 'two-sided', 'padded', 'padded-two-sided'] as const;
export const SIDE_LAYOUTS = ['side-after-side', 'front-only'] as const;
export const TRACK_LAYOUTS = [...SPACED_LAYOUTS, ...SIDE_LAYOUTS] as const;
export type TrackLayout = (typeof TRACK_LAYOUTS)[number];
export type SideLayout = (typeof SIDE_LAYOUTS)[number];

const SLOTS_PER_PADDED_TRACK = 12;

/** A floppy's sectors among the slots of an image. */
export interface Arrangement {
  layout: TrackLayout;
  /** By track, in the order of its sectors: the slots that hold them, and the empty ones that follow. */
  tracks: { slots: Run; gap: Run }[];
}

export function layoutsFor(sides: number): TrackLayout[] {
  return SPACED_LAYOUTS.filter((layout) => sides === 1 || !layout.endsWith('two-sided'));
}

export function arrange(layout: TrackLayout, sides: number): Arrangement {
  let first = 0;
  const tracks = range(0, sides * CYLINDERS).map((track) => {
    const count = sectorsPerTrack(Math.floor(track / sides));
    const stored =
      (layout.startsWith('padded') ? SLOTS_PER_PADDED_TRACK : count) * (layout.endsWith('two-sided') ? 2 : 1);
    first += stored;
    return { slots: { first: first - stored, count }, gap: { first: first - stored + count, count: stored - count } };
  });
  return { layout, tracks };
}

/** The floppy itself. */
export function stretchesOf({ tracks }: Arrangement): Stretch[] {
  return tracks.map(({ slots: { first, count } }) => ({ count, slot: first }));
}

/** An 800K floppy, from an image that has the whole front first. */
export function stretchesBySide(layout: SideLayout): Stretch[] {
  return tracksOf(1).flatMap(({ firstSector: slot, sectorCount: count }) => [
    { count, slot },
    layout === 'front-only'
      ? { count, reason: 'is on the back, which was not read' }
      : { count, slot: SECTORS_PER_SIDE + slot },
  ]);
}
