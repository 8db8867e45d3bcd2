// A vote on each nibble of a data field, among passes that are damaged in different places.

import { byteAt } from '../tracks/bits.js';
import { ILLEGAL, sixBitValues } from './data-field.js';
import { FIELD_BITS, FIELD_NIBBLES, isTrailerAt } from './fields.js';

/** Noise can gain or lose bits. These slips are looked for, and believed if enough legal nibbles follow. */
const SLIPS = [0, -1, 1, -2, 2, -3, 3, -4, 4];
const LOOK_AHEAD = 16;
const CONVINCING_RUN = 8;
/** Damage makes wrong nibbles that are legal too, so a nibble counts for less this near to an illegal one. */
const DOUBT_DISTANCE = 6;
const MAX_DISPUTES = 4;

/** A data field as one pass has it, and what each nibble counts for: nothing, if it is illegal. */
export interface Ballot {
  nibbles: Uint8Array;
  weights: Uint8Array;
}

function slipAt(bytes: Uint8Array, position: number, step: number): number {
  const values = sixBitValues();
  let best = { slip: 0, run: CONVINCING_RUN - 1 };
  for (const slip of SLIPS) {
    let run = 0;
    while (run < LOOK_AHEAD && values[byteAt(bytes, position + slip + run * step)] !== ILLEGAL) run++;
    if (run > best.run) best = { slip, run };
  }
  return best.slip;
}

/** Reads a field's worth of nibbles from the one at `from`, `step` bits apart, getting back into step after damage. */
function walk(bytes: Uint8Array, from: number, step: number): Ballot {
  const values = sixBitValues();
  const [nibbles, weights] = [new Uint8Array(FIELD_NIBBLES), new Uint8Array(FIELD_NIBBLES)];
  let firstDamage = FIELD_NIBBLES;
  for (let index = 0, position = from, run = DOUBT_DISTANCE; index < FIELD_NIBBLES; index++, position += step) {
    nibbles[index] = byteAt(bytes, position);
    run = values[nibbles[index] as number] === ILLEGAL ? 0 : Math.min(run + 1, DOUBT_DISTANCE);
    weights[index] = run;
    if (run > 0) continue;
    firstDamage = Math.min(firstDamage, index);
    position += slipAt(bytes, position + step, step);
  }
  for (let index = FIELD_NIBBLES - 1, run = DOUBT_DISTANCE; index >= 0; index--) {
    run = Math.min(run + 1, weights[index] as number);
    // Beyond damage, the nibbles may be in step and still be out of place.
    weights[index] = index < firstDamage ? 3 * run : run;
  }
  return { nibbles, weights };
}

export function readForwards(bytes: Uint8Array, start: number): Ballot {
  return walk(bytes, start, 8);
}

export function readBackwards(bytes: Uint8Array, end: number): Ballot {
  const { nibbles, weights } = walk(bytes, end - 8, -8);
  return { nibbles: nibbles.reverse(), weights: weights.reverse() };
}

/** Whether a data field ends at `position`: with legal nibbles, then the trailer. An address has its mark that near. */
export function isFieldEnd(bytes: Uint8Array, position: number): boolean {
  if (!isTrailerAt(bytes, position)) return false;
  const values = sixBitValues();
  for (let back = 1; back <= 8; back++) if (values[byteAt(bytes, position - 8 * back)] === ILLEGAL) return false;
  return true;
}

/** The end of the field that starts at `start`, if it is far nearer than the end of any other could be. */
export function findFieldEnd(bytes: Uint8Array, start: number): number | undefined {
  for (let distance = 0; distance < FIELD_BITS / 4; distance++) {
    if (isFieldEnd(bytes, start + FIELD_BITS - distance)) return start + FIELD_BITS - distance;
    if (isFieldEnd(bytes, start + FIELD_BITS + distance)) return start + FIELD_BITS + distance;
  }
  return undefined;
}

interface Dispute {
  index: number;
  runnerUp: number;
  /** The runner-up's share of the winner's votes. */
  closeness: number;
}

/** The winners, and then the same with the closest few disputes decided otherwise. None if a nibble has no votes. */
export function* outcomesOf(ballots: readonly Ballot[]): Generator<Uint8Array, void> {
  const winners = new Uint8Array(FIELD_NIBBLES);
  const disputes: Dispute[] = [];
  const votes = new Uint16Array(256);
  const votesFor = (nibble: number): number => votes[nibble] as number;
  for (let index = 0; index < FIELD_NIBBLES; index++) {
    let [winner, runnerUp] = [0, 0];
    for (const { nibbles, weights } of ballots) {
      const nibble = nibbles[index] as number;
      votes[nibble] = votesFor(nibble) + (weights[index] as number);
      if (votesFor(nibble) > votesFor(winner)) [winner, runnerUp] = [nibble, winner];
      else if (nibble !== winner && votesFor(nibble) > votesFor(runnerUp)) runnerUp = nibble;
    }
    if (winner === 0) return;
    winners[index] = winner;
    if (runnerUp !== 0) disputes.push({ index, runnerUp, closeness: votesFor(runnerUp) / votesFor(winner) });
    for (const { nibbles } of ballots) votes[nibbles[index] as number] = 0;
  }
  const closest = disputes
    .filter(({ closeness }) => closeness >= 0.5)
    .sort((one, other) => other.closeness - one.closeness)
    .slice(0, MAX_DISPUTES);
  for (let choice = 0; choice < 2 ** closest.length; choice++) {
    const outcome = winners.slice();
    closest.forEach(({ index, runnerUp }, bit) => {
      if ((choice >> bit) & 1) outcome[index] = runnerUp;
    });
    yield outcome;
  }
}
