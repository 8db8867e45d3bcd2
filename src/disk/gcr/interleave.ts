// The order of the sectors round a track, which says what a sector is when its own address cannot.

import type { Pass } from '../tracks/recording.js';
import { SECTOR_BITS } from './geometry.js';

/** A Macintosh formats 2:1 and an Apple II 4:1. On a tie the earlier counts. */
const INTERLEAVES = [2, 4, 1, 3, 5, 6];

/** For each sector, the one that comes by next. */
export type Successors = readonly number[];

function successorsAt(interleave: number, count: number): Successors {
  const slots: number[] = [];
  for (let sector = 0, slot = 0; sector < count; sector++, slot = (slot + interleave) % count) {
    while (slots[slot] !== undefined) slot = (slot + 1) % count;
    slots[slot] = sector;
  }
  const successors: number[] = [];
  slots.forEach((sector, slot) => {
    successors[sector] = slots[(slot + 1) % count] as number;
  });
  return successors;
}

/** Whether there is no room for another sector between the two. */
export function areAdjacent(earlier: Pass, later: Pass): boolean {
  return Math.abs(later.start - earlier.start - 1.25 * SECTOR_BITS) < 0.5 * SECTOR_BITS;
}

/** The order that most neighbours on the track keep to. Empty if there is none. */
export function findSuccessors(streams: readonly (readonly Pass[])[], count: number): Successors {
  const pairs = streams.flatMap((passes) =>
    passes.flatMap((pass, index) => {
      const next = passes[index + 1];
      return next && areAdjacent(pass, next) ? [{ sector: pass.sector, next: next.sector }] : [];
    }),
  );
  let best: { successors: Successors; kept: number } = { successors: [], kept: pairs.length / 2 };
  for (const interleave of INTERLEAVES) {
    const successors = successorsAt(interleave, count);
    const kept = pairs.filter(({ sector, next }) => successors[sector] === next).length;
    if (kept > best.kept) best = { successors, kept };
  }
  return best.successors;
}
