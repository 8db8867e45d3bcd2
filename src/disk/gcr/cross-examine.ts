// Two small errors close together can cancel out in the checksum. Other passes seldom have the same two.

import { latin1 } from '../../base/bytes.js';
import { decodeNibbles } from './data-field.js';
import type { Ballot } from './vote.js';

/** Errors that cancel out are nearly always this few nibbles apart. */
const SPAN = 16;
/** A pass that differs in more than this many of them is noise there, or out of step, and disputes nothing. */
const MAX_DIFFERENCES = 6;
/** How many times the votes of its rival a reading needs. */
const CLEAR_LEAD = 1.5;

/** The readings with a right checksum that take a short stretch of legal nibbles from `ballot`. */
function rivalsOf(reading: Uint8Array, { nibbles, weights }: Ballot): Uint8Array[] {
  const differences: number[] = [];
  for (let index = 1; index < reading.length; index++) if (nibbles[index] !== reading[index]) differences.push(index);
  return differences.flatMap((start, at) => {
    const leadsNoise = (differences[at + MAX_DIFFERENCES] ?? Infinity) < start + SPAN;
    const followsNoise = (differences[at - MAX_DIFFERENCES] ?? -SPAN) > start - SPAN;
    if (!weights[start] || leadsNoise || followsNoise) return [];
    const rival = reading.slice();
    return differences.slice(at, at + MAX_DIFFERENCES).flatMap((index) => {
      if (!weights[index] || index >= start + SPAN) return [];
      rival[index] = nibbles[index] as number;
      return decodeNibbles(rival.subarray(1)) ? [rival.slice()] : [];
    });
  });
}

/** The votes for `reading` where it differs from `other`. */
function votesFor(reading: Uint8Array, other: Uint8Array, ballots: readonly Ballot[]): number {
  let votes = 0;
  reading.forEach((nibble, index) => {
    if (nibble === other[index]) return;
    for (const { nibbles, weights } of ballots) if (nibbles[index] === nibble && weights[index]) votes++;
  });
  return votes;
}

/**
 * Tests a reading that has the right checksum against what the passes have in each place. If one's version of some
 * stretch has the right checksum too, this gives the version that clearly more passes have, or else neither.
 */
export function crossExamine(reading: Uint8Array, ballots: readonly Ballot[]): Uint8Array | undefined {
  const rivals = ballots.flatMap((ballot) => rivalsOf(reading, ballot));
  const versions = [reading, ...new Map(rivals.map((rival) => [latin1(rival), rival])).values()];
  return versions.find((one) =>
    versions.every((other) => votesFor(one, other, ballots) >= CLEAR_LEAD * votesFor(other, one, ballots)),
  );
}
