// Reads flux whose peak shift is too great for a clock. Crowded flux changes push each other apart, until a short
// interval between long ones is longer than a long one between short ones. So the shifts are measured on the track
// itself, and the intervals are decided together, by the Viterbi algorithm. No checksum has a say in this.

import type { Bits } from '../tracks/bits.js';
import type { RunLengths } from '../tracks/recording.js';
import { estimateCell, MAX_SILENT_CELLS } from './clock.js';

/** GCR and MFM both have three lengths of interval. A kind is a length less the shortest. */
const KINDS = 3;
const PAIRS = KINDS * KINDS;
const CARRY = 0.7;
const GAIN = 0.003;
const SPEED_RANGE = 0.2;
/** In cells. A larger error is damage, and says nothing of the intervals around it. */
const MAX_ERROR = 0.6;
const STRETCHES = 3;
const STRETCH_LENGTH = 320;
/** Where fitting may start. Peak shift misleads the plain estimate of the cell, most often upwards. */
const CELL_FACTORS = [0.76, 0.82, 0.88, 0.94, 1, 1.06, 1.12];
const STRENGTHS = [-0.08, 0.18];
const FITTING_ROUNDS = 6;
/** So many cases of a pair move its shift half as far as they ask. */
const DAMPING = 8;
/** In cells. A plain clock does as well with less shift than this, and a mean error of more is no disk's. */
const LEAST_SHIFT = 0.08;
const MAX_MEAN_ERROR = 0.25;

interface Model {
  cell: number;
  /** By the kinds of the intervals before and after a flux change, how many cells late it comes. */
  shifts: Float64Array;
}

interface Decisions {
  /** The likeliest kind of each interval. */
  kinds: Uint8Array;
  /** Each interval in cells, at the speed that the disk had there. */
  lengths: Float32Array;
  /** The sum of the squared errors that are left, in cells. */
  cost: number;
}

function decide(intervals: Uint32Array, { shortest }: RunLengths, model: Model): Decisions {
  const { cell, shifts } = model;
  // A state is the kinds of one interval and the next. Each has the cost and last error of the best way to reach it.
  let [costs, nextCosts] = [new Float64Array(PAIRS), new Float64Array(PAIRS)];
  let [errors, nextErrors] = [new Float64Array(PAIRS), new Float64Array(PAIRS)];
  const cameFrom = new Uint8Array(PAIRS * intervals.length);
  const lengths = new Float32Array(intervals.length);
  let speed = 1;
  let best = 0;
  for (let index = 0; index < intervals.length; index++) {
    const length = ((intervals[index] as number) * speed) / cell;
    lengths[index] = length;
    best = 0;
    for (let state = 0; state < PAIRS; state++) {
      const kind = (state / KINDS) | 0;
      const excess = length - shortest - kind - (shifts[state] as number);
      let least = Infinity;
      for (let from = kind; from < PAIRS; from += KINDS) {
        const error = excess + (shifts[from] as number) + CARRY * (errors[from] as number);
        const isDamage = Math.abs(error) > MAX_ERROR;
        const cost = (costs[from] as number) + (isDamage ? MAX_ERROR * MAX_ERROR : error * error);
        if (cost >= least) continue;
        least = cost;
        nextErrors[state] = isDamage ? 0 : error;
        cameFrom[PAIRS * index + state] = from;
      }
      nextCosts[state] = least;
      if (least < (nextCosts[best] as number)) best = state;
    }
    [costs, nextCosts] = [nextCosts, costs];
    [errors, nextErrors] = [nextErrors, errors];
    speed += GAIN * ((1 - speed) / 8 - (errors[best] as number));
    speed = Math.max(1 - SPEED_RANGE, Math.min(1 + SPEED_RANGE, speed));
  }
  const kinds = new Uint8Array(intervals.length);
  for (let index = kinds.length - 1, state = best; index >= 0; index--) {
    kinds[index] = state / KINDS;
    state = cameFrom[PAIRS * index + state] as number;
  }
  return { kinds, lengths, cost: costs[best] as number };
}

/** Moves the cell and each shift towards what the decisions of `model` show. */
function refitted(sample: Uint32Array, runs: RunLengths, model: Model): Model {
  const { kinds, lengths } = decide(sample, runs, model);
  const [sums, counts] = [new Float64Array(PAIRS), new Float64Array(PAIRS)];
  let [ticks, cells] = [model.cell, 1];
  for (let index = 1; index < sample.length - 1; index++) {
    const kind = kinds[index] as number;
    const [start, end] = [KINDS * (kinds[index - 1] as number) + kind, KINDS * kind + (kinds[index + 1] as number)];
    const expected = runs.shortest + kind + (model.shifts[end] as number) - (model.shifts[start] as number);
    const error = (lengths[index] as number) - expected;
    if (Math.abs(error) > MAX_ERROR) continue;
    ticks += sample[index] as number;
    cells += expected;
    sums[end] = (sums[end] as number) + error;
    sums[start] = (sums[start] as number) - error;
    for (const pair of [start, end]) counts[pair] = (counts[pair] as number) + 1;
  }
  // A change is pushed as far one way as its mirror image is the other. That keeps rare pairs from fitting noise.
  const shifts = model.shifts.map((shift, pair) => {
    const mirror = KINDS * (pair % KINDS) + ((pair / KINDS) | 0);
    const count = (counts[pair] as number) + (counts[mirror] as number);
    return shift + ((sums[pair] as number) - (sums[mirror] as number)) / (count + DAMPING);
  });
  return { cell: ticks / cells, shifts };
}

function fitModel(intervals: Uint32Array, runs: RunLengths): Model | undefined {
  // Stretches from all over the track, since one sector may hold a single pattern.
  const sample = Uint32Array.from({ length: STRETCHES * STRETCH_LENGTH }, (_, index) => {
    const start = Math.floor(((Math.floor(index / STRETCH_LENGTH) * Math.SQRT2) % 1) * intervals.length);
    return intervals[(start + (index % STRETCH_LENGTH)) % intervals.length] ?? 0;
  });
  const cell = estimateCell(intervals, runs);
  const starts = CELL_FACTORS.flatMap((factor) =>
    STRENGTHS.map((strength) => {
      const shiftOf = (_: unknown, pair: number): number => strength * Math.sign((pair % KINDS) - ((pair / KINDS) | 0));
      const model = refitted(sample, runs, {
        cell: factor * cell,
        shifts: Float64Array.from({ length: PAIRS }, shiftOf),
      });
      return { model, cost: decide(sample, runs, model).cost };
    }),
  );
  let { model } = starts.reduce((best, other) => (other.cost < best.cost ? other : best));
  for (let round = 0; round < FITTING_ROUNDS; round++) model = refitted(sample, runs, model);
  const fits = decide(sample, runs, model).cost < sample.length * MAX_MEAN_ERROR ** 2;
  return fits && model.shifts.some((shift) => shift > LEAST_SHIFT) ? model : undefined;
}

/** Undefined for noise, and for flux with little peak shift. */
export function fittedBits(intervals: Uint32Array, runs: RunLengths): Bits | undefined {
  const model = intervals.length >= STRETCHES * STRETCH_LENGTH && fitModel(intervals, runs);
  if (!model) return undefined;
  const { kinds, lengths } = decide(intervals, runs, model);
  const bytes = new Uint8Array((intervals.length >> 1) + MAX_SILENT_CELLS / 8);
  let count = 0;
  for (let index = 0; index < intervals.length; index++) {
    const length = Math.min(MAX_SILENT_CELLS, lengths[index] as number);
    const cells = length > runs.longest + 1 ? Math.round(length) : runs.shortest + (kinds[index] as number);
    if (count + cells > 8 * bytes.length) break;
    count += cells;
    bytes[(count - 1) >> 3] = (bytes[(count - 1) >> 3] as number) | (0x80 >> ((count - 1) & 7));
  }
  return { bytes, count };
}
