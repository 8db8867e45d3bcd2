// A 400K or 800K floppy has fewer sectors on its inner tracks, and a 400K one has one side. Tools that do not know
// this store slots that hold nothing between the tracks.

import { concat } from '../../base/bytes.js';
import { type Run, range, runsOf } from '../../base/collections.js';
import { lazy } from '../../base/lazy.js';
import { type BadSector, type Disk, MISSING_REASON, SECTOR_SIZE, type SectorRun, tagIn } from '../disk.js';
import type { DiskContent } from '../disk-format.js';
import { CYLINDERS, sectorsPerTrack } from '../gcr/geometry.js';

export const TRACK_LAYOUTS = ['plain', 'two-sided', 'padded', 'padded-two-sided'] as const;
export type TrackLayout = (typeof TRACK_LAYOUTS)[number];

const SLOTS_PER_PADDED_TRACK = 12;

/** A floppy's sectors among the slots of an image. */
export interface Arrangement {
  layout: TrackLayout;
  /** By track, in the order of its sectors: the slots that hold them, and the empty ones that follow. */
  tracks: { slots: Run; gap: Run }[];
}

export function layoutsFor(sides: number): TrackLayout[] {
  return TRACK_LAYOUTS.filter((layout) => sides === 1 || !layout.endsWith('two-sided'));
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

/** The floppy itself. Where the image is cut short, so is the floppy. */
export function rearranged({ disk, doubts, sectorStates }: DiskContent, { tracks }: Arrangement): DiskContent {
  const slots = tracks.flatMap(({ slots: { first, count } }) => range(first, count));
  const present = slots.filter((slot) => slot < disk.sectorCount);
  const floppy: Disk = {
    sectorCount: present.length,
    tags: lazy(() => {
      const tags = disk.tags();
      return tags && concat(present.map((slot) => tagIn(tags, slot)));
    }),
    read(firstSector, count): SectorRun {
      const bytes = new Uint8Array(count * SECTOR_SIZE);
      const unreadable: BadSector[] = [];
      let done = 0;
      for (const run of runsOf(present.slice(firstSector, firstSector + count))) {
        const part = disk.read(run.first, run.count);
        bytes.set(part.bytes, done * SECTOR_SIZE);
        for (const { sector, reason } of part.unreadable)
          unreadable.push({ sector: firstSector + done + sector - run.first, reason });
        done += run.count;
      }
      for (; done < count; done++) unreadable.push({ sector: firstSector + done, reason: MISSING_REASON });
      return { bytes, unreadable };
    },
  };
  return { disk: floppy, doubts, sectorStates: sectorStates && present.map((slot) => sectorStates[slot] ?? 'lost') };
}
