// From what a MOOF stores for a track to the bytes ("nibbles") that a disk controller would deliver.

import { u8 } from '../../base/bytes.js';

export interface Bits {
  /** Most significant bit first. */
  bytes: Uint8Array;
  count: number;
}

/** Reading on for two sectors past the end catches one that wraps round, and one met before the reader was in step. */
const WRAP_BITS = 14_000;

const FLUX_CONTINUES = 255;
const MAX_CELLS_PER_FLUX = 8;
const CLOCK_GAIN = 0.02;
const CLOCK_RANGE = 0.15;

/** A nibble starts at the next 1 bit, which is how the zeros after sync bytes bring a reader into step. */
export function nibblesOf({ bytes, count }: Bits): Uint8Array {
  const total = count + Math.min(count, WRAP_BITS);
  const nibbles = new Uint8Array(total >> 3);
  let [length, register, position] = [0, 0, 0];
  for (let step = 0; step < total; step++) {
    register = (register << 1) | ((u8(bytes, position >> 3) >> (7 - (position & 7))) & 1);
    if (++position === count) position = 0;
    if (register >= 0x80) {
      nibbles[length++] = register;
      register = 0;
    }
  }
  return nibbles.subarray(0, length);
}

/** The ticks of one bit cell, judged from the track: about half of all intervals are a single cell. */
export function estimateCell(flux: Uint8Array): number {
  return flux.toSorted()[Math.floor(flux.length / 4)] ?? 0;
}

/** Turns the intervals between flux changes into bits, with a clock that follows the drive's drifting speed. */
export function bitsFromFlux(flux: Uint8Array, nominalCell: number): Bits {
  const bytes = new Uint8Array(flux.length);
  let [count, ticks, cell] = [0, 0, nominalCell];
  for (const interval of flux) {
    ticks += interval;
    // A change too soon after the last is noise, and its time belongs to the next.
    if (interval === FLUX_CONTINUES || ticks < cell / 2) continue;
    const cells = Math.min(MAX_CELLS_PER_FLUX, Math.round(ticks / cell));
    count += cells;
    bytes[(count - 1) >> 3] = u8(bytes, (count - 1) >> 3) | (0x80 >> ((count - 1) & 7));
    cell += CLOCK_GAIN * (ticks / cells - cell);
    cell = Math.min(nominalCell * (1 + CLOCK_RANGE), Math.max(nominalCell * (1 - CLOCK_RANGE), cell));
    ticks = 0;
  }
  return { bytes, count };
}
