// Clock recovery: from the times between flux changes to bit cells. The unit of time never matters.

import type { Bits } from '../tracks/bits.js';
import type { RunLengths } from '../tracks/recording.js';
import type { Signal } from './capture.js';

/** How a clock answers a flux change that comes early or late. */
export interface Clock {
  /** The share of the error that is taken for a displaced change, and so carried into the next interval. */
  carry: number;
  /** The share that is taken for a change of speed. */
  gain: number;
  /** In cells, how much crowded flux changes push each other apart. */
  peakShift: number;
}

export const USUAL_CLOCK: Clock = { carry: 0.55, gain: 0.01, peakShift: 0 };

/** For jitter, crowded tracks, a writer that allowed too much for that, an unsteady writer, and jumps in speed. */
export const OTHER_CLOCKS: readonly Clock[] = [
  { carry: 0.85, gain: 0.002, peakShift: 0 },
  { carry: 0.7, gain: 0.005, peakShift: 0.2 },
  { carry: 0.7, gain: 0.005, peakShift: -0.15 },
  { carry: 0, gain: 0.01, peakShift: 0 },
  { carry: 0.3, gain: 0.06, peakShift: 0 },
];

const SAMPLE_SIZE = 400;
const SPEED_RANGE = 0.2;
const FINE_BITS = 12;
const FINE_CELL = 4096;
const CORRECTION_PERIOD = 4;
/** A silence longer than a revolution says no more than one that long. */
export const MAX_SILENT_CELLS = 80_000;

/** The mean cell of the intervals that are legal by `guess`, and how well they fit it. */
function fitCell(sample: Uint32Array, guess: number, { shortest, longest }: RunLengths): { cell: number; fit: number } {
  let [ticks, cells, fit] = [0, 0, 0];
  for (let index = 0; index < sample.length; index++) {
    const length = (sample[index] as number) / guess;
    const rounded = Math.round(length);
    if (rounded < shortest || rounded > longest) continue;
    ticks += sample[index] as number;
    cells += rounded;
    fit += 1 - 3 * Math.abs(length - rounded);
  }
  return { cell: ticks / cells || guess, fit };
}

/** The length of a cell, judged from all kinds of interval: peak shift puts the shortest kind well off the mark. */
export function estimateCell(intervals: Uint32Array, runs: RunLengths): number {
  const sample = new Uint32Array(Math.min(SAMPLE_SIZE, intervals.length));
  // An uneven stride, so as not to fall into step with a repeating pattern.
  for (let index = 0; index < sample.length; index++) {
    sample[index] = intervals[Math.floor(((index * Math.SQRT2) % 1) * intervals.length)] as number;
  }
  sample.sort();
  let best = { cell: 1, fit: -Infinity };
  for (const quantile of runs.shortQuantiles) {
    const guess = (sample[Math.floor(quantile * sample.length)] || 1) / runs.shortest;
    const fitted = fitCell(sample, fitCell(sample, fitCell(sample, guess, runs).cell, runs).cell, runs);
    if (fitted.fit > best.fit) best = fitted;
  }
  return best.cell;
}

/** Moves each flux change back towards its nearer neighbour. The result has `FINE_CELL` ticks to a cell. */
function withoutPeakShift(intervals: Uint32Array, cell: number, peakShift: number): Uint32Array {
  const corrected = new Uint32Array(intervals.length);
  const push = (interval = cell): number => (peakShift * cell) / Math.max(interval, cell);
  let startShift = 0;
  for (let index = 0; index < intervals.length; index++) {
    const endShift = push(intervals[index]) - push(intervals[index + 1]);
    corrected[index] =
      FINE_CELL * Math.max(0, Math.min(MAX_SILENT_CELLS, (intervals[index] as number) / cell + startShift - endShift));
    startShift = endShift;
  }
  return corrected;
}

/** The bit cells of a signal. One that holds bits already needs no clock. */
export function bitsOf(signal: Signal, clock: Clock, runs: RunLengths): Bits {
  if ('bits' in signal) return signal.bits;
  const { intervals } = signal;
  const cell = estimateCell(intervals, runs);
  const bytes = new Uint8Array((intervals.length >> 1) + MAX_SILENT_CELLS / 8);
  const count = clock.peakShift
    ? runClock(withoutPeakShift(intervals, cell, clock.peakShift), 1, clock, bytes)
    : runClock(intervals, FINE_CELL / cell, clock, bytes);
  return { bytes, count };
}

/**
 * Sets a bit for each flux change, and returns the count of cells. Each interval waits for the error of the last, so
 * lengths are whole numbers of `FINE_CELL`, and the rate, in those for each tick, is corrected only now and then.
 */
function runClock(intervals: Uint32Array, usualRate: number, clock: Clock, bytes: Uint8Array): number {
  const carry = Math.round(clock.carry * FINE_CELL);
  const correction = (clock.gain * usualRate) / FINE_CELL;
  // Noise leads the clock astray, so it is always drawn gently back.
  const pull = (clock.gain * CORRECTION_PERIOD) / 8;
  const slowest = usualRate * (1 - SPEED_RANGE);
  const fastest = usualRate * (1 + SPEED_RANGE);
  const room = 8 * bytes.length;
  let rate = usualRate;
  let carried = 0;
  let errors = 0;
  let count = 0;
  for (let index = 0; index < intervals.length; index++) {
    const scaled = (intervals[index] as number) * rate;
    const length = ((scaled < MAX_SILENT_CELLS * FINE_CELL ? scaled | 0 : MAX_SILENT_CELLS * FINE_CELL) + carried) | 0;
    const cells = (length + FINE_CELL / 2) >> FINE_BITS;
    if (cells <= 0) {
      // A change too soon after the last is noise, and its time belongs to the next.
      carried = length;
      continue;
    }
    if (count + cells > room) break;
    count += cells;
    const last = count - 1;
    bytes[last >> 3] = (bytes[last >> 3] as number) | (0x80 >> (last & 7));
    const error = length - (cells << FINE_BITS);
    carried = Math.imul(error, carry) >> FINE_BITS;
    errors = (errors + error) | 0;
    if (index % CORRECTION_PERIOD === 0) {
      rate += pull * (usualRate - rate) - correction * errors;
      if (rate < slowest) rate = slowest;
      if (rate > fastest) rate = fastest;
      errors = 0;
    }
  }
  return count;
}
