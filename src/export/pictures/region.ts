import { i16 } from '../../base/bytes.js';
import type { Budget } from '../budget.js';
import { combined, rectArea, STEPS_PER_EDGE } from './areas.js';
import type { Area, Spans } from './drawing.js';
import { rectAt } from './geometry.js';

const BOUNDS_SIZE = 8;
const END = 0x7fff;

/**
 * A QuickDraw region, from after its length. Unless it is a rectangle, its bounds are followed by each row that
 * differs from the one above, with the columns between which it differs.
 */
export function readRegion(bytes: Uint8Array, budget: Budget): Area {
  const bounds = rectAt(bytes, 0);
  if (bytes.length <= BOUNDS_SIZE) return rectArea(bounds);
  const bands: { top: number; spans: Spans }[] = [];
  for (let at = BOUNDS_SIZE; at < bytes.length && i16(bytes, at) !== END; at += 2) {
    const top = i16(bytes, at);
    const changes: number[] = [];
    for (at += 2; at < bytes.length && i16(bytes, at) !== END; at += 2) changes.push(i16(bytes, at));
    if (changes.length % 2 === 1) changes.push(END);
    const above = bands.at(-1)?.spans ?? [];
    budget.spend(STEPS_PER_EDGE * above.length);
    changes.sort((a, b) => a - b);
    bands.push({ top, spans: combined(above, changes, (wasIn, isChanged) => wasIn !== isChanged) });
  }
  return {
    bounds,
    row(y): Spans {
      let [low, high] = [0, bands.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if ((bands[middle]?.top ?? 0) <= y) low = middle + 1;
        else high = middle;
      }
      return bands[low - 1]?.spans ?? [];
    },
  };
}
