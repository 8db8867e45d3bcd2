// The sector that a single revolution cuts in two: it starts at the end of the bits, and ends at their start.

import { type BitRange, type Bits, joinBits } from '../tracks/bits.js';
import type { Pass } from '../tracks/recording.js';
import { FIELD_BITS } from './fields.js';
import { isFieldEnd } from './vote.js';

/** More than a sector. */
const SEAM_BITS = 8000;
/** The time from the last flux change to the index, and on to the first, is often not recorded. */
const MAX_FILLED_BITS = 5;

/** The ways to join the cut field of `last` to what precedes `first`, if the two overlap or nearly meet. */
export function* splices({ bytes, count }: Bits, last: Pass, first: Pass): Generator<Uint8Array, void> {
  let end = Math.min(first.start, SEAM_BITS);
  while (end > 0 && !isFieldEnd(bytes, end)) end--;
  // The first bit is not used, since the clock had no flux change to measure it from.
  const lacking = FIELD_BITS - (count - last.start) - (end - 1);
  if (end <= 0 || lacking > MAX_FILLED_BITS) return;
  const [filled, overlap] = [Math.max(0, lacking), Math.max(0, -lacking)];
  const cutFromHead = Math.min(overlap, count - last.start) >> 1;
  const head: BitRange = { bytes, start: last.start, end: count - cutFromHead };
  const tail: BitRange = { bytes, start: 1 + overlap - cutFromHead, end };
  for (let fill = 0; fill < 2 ** filled; fill++) {
    yield joinBits([head, { bytes: Uint8Array.of(fill), start: 8 - filled, end: 8 }, tail]).bytes;
  }
}
