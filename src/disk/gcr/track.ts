// From what a MOOF stores for a track to the bytes ("nibbles") that a disk controller would deliver.

import { resized, u8 } from '../../base/bytes.js';

export interface Bits {
  /** Most significant bit first. */
  bytes: Uint8Array;
  count: number;
}

/** Reading on for more than a sector catches one that wraps round, and one met before the reader was in step. */
const WRAP_BITS = 8000;

const FLUX_CONTINUES = 255;
const MAX_CELLS_PER_FLUX = 8;
const CLOCK_GAIN = 0.02;
const CLOCK_RANGE = 0.15;

/** The track's bits, followed at once by its first ones again. */
function withWrap({ bytes, count }: Bits): Uint8Array {
  const whole = count >> 3;
  const spare = count & 7;
  const wrapped = resized(bytes.subarray(0, whole), whole + WRAP_BITS / 8 + 2);
  let carried = u8(bytes, whole) >> (8 - spare);
  for (let index = 0; whole + index < wrapped.length; index++) {
    const byte = bytes[index] ?? 0;
    wrapped[whole + index] = ((carried << 8) | byte) >> spare;
    carried = byte;
  }
  return wrapped;
}

/** A nibble starts at the next 1 bit, which is how the zeros after sync bytes bring a reader into step. */
export function nibblesOf(bits: Bits): Uint8Array {
  const end = bits.count + Math.min(bits.count, WRAP_BITS) - 8;
  const nibbles = new Uint8Array(Math.max(0, (end >> 3) + 1));
  return nibbles.subarray(0, latchNibbles(withWrap(bits), end, nibbles));
}

/** Runs cold over a whole disk, so it is kept tiny and free of calls, for the compiler to optimise at once. */
function latchNibbles(bytes: Uint8Array, end: number, nibbles: Uint8Array): number {
  let length = 0;
  for (let position = 0; position <= end; ) {
    const word = ((bytes[position >> 3] as number) << 8) | (bytes[(position >> 3) + 1] as number);
    const next = (word >> (8 - (position & 7))) & 0xff;
    if (next >= 0x80) nibbles[length++] = next;
    position += next >= 0x80 ? 8 : 1;
  }
  return length;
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
