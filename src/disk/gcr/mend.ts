// Trying harder for the sectors that no pass gave whole. docs/flux.md says why a wrong one does not get through.

import { latin1 } from '../../base/bytes.js';
import { type Bits, latch } from '../tracks/bits.js';
import { NO_ADDRESS, type Pass, type Stream, trackNamedBy } from '../tracks/recording.js';
import type { TrackTally } from '../tracks/track-tally.js';
import { crossExamine } from './cross-examine.js';
import { decodeNibbles, ILLEGAL, sixBitValues } from './data-field.js';
import { FIELD_BITS, FIELD_NIBBLES, locatePasses } from './fields.js';
import { areAdjacent, findSuccessors, type Successors } from './interleave.js';
import { splices } from './seam.js';
import { type Ballot, findFieldEnd, outcomesOf, readBackwards, readForwards } from './vote.js';

/** Each different reading of a sector is a chance for a wrong one to match the 24 bits of its checksum. */
const MAX_ATTEMPTS = 32;
const MAX_PASSES = 16;

/** A pass, with those that came by just before and after it. */
interface Sighting {
  bits: Bits;
  pass: Pass;
  previous: Pass | undefined;
  next: Pass | undefined;
}

function sightingsOf(sector: number, { bits, passes }: Stream): Sighting[] {
  return passes.flatMap((pass, index) => {
    if (pass.sector !== sector) return [];
    const [previous, next] = [passes[index - 1], passes[index + 1]];
    return {
      bits,
      pass,
      previous: previous && areAdjacent(previous, pass) ? previous : undefined,
      next: next && areAdjacent(pass, next) ? next : undefined,
    };
  });
}

/** No checksum covers a data field's own number, so without an address a neighbour must bear it out. */
function isInPlace({ pass, previous, next }: Sighting, successors: Successors): boolean {
  const followsPrevious = previous !== undefined && successors[previous.sector] === pass.sector;
  return followsPrevious || (next !== undefined && successors[pass.sector] === next.sector);
}

/** The end of a field is used only if nothing suggests that it is the end of another. */
function ballotsOf({ bits, pass, next }: Sighting, successors: Successors): Ballot[] {
  const forwards = readForwards(bits.bytes, pass.start);
  const isOutOfOrder = next !== undefined && next.track !== NO_ADDRESS && successors[pass.sector] !== next.sector;
  const end = isOutOfOrder && successors.length > 0 ? undefined : findFieldEnd(bits.bytes, pass.start);
  return end === undefined ? [forwards] : [forwards, readBackwards(bits.bytes, end)];
}

function believedSightings(sector: number, track: number, streams: Stream[], successors: Successors): Sighting[] {
  return streams
    .flatMap((stream) => sightingsOf(sector, stream))
    .filter((seen) => (seen.pass.track === NO_ADDRESS ? isInPlace(seen, successors) : seen.pass.track === track))
    .slice(0, MAX_PASSES);
}

/** Readings of one sector's data field that take no vote, the likeliest first. */
function* readingsOf(sightings: Sighting[], streams: Stream[], successor: number | undefined): Generator<Uint8Array> {
  for (const { bits, pass } of sightings) {
    const nibbles = new Uint8Array(FIELD_NIBBLES);
    if (latch(bits, pass.start, nibbles) <= bits.count) yield nibbles;
  }
  for (const { bits, passes } of streams) {
    const [first, last] = [passes[0], passes.at(-1)];
    const isCut = last && last.start + FIELD_BITS > bits.count && sightings.some(({ pass }) => pass === last);
    if (isCut && first && successor === first.sector) yield* splices(bits, last, first);
  }
}

/** A sector's only intact pass is as likely to be wrong as a mend. If its failed passes dispute it, it needs mending. */
export function challengeLonePasses(tally: TrackTally, streams: Stream[]): void {
  for (const sector of tally.givenOnce()) {
    const sightings = believedSightings(sector, tally.track, streams, []);
    const ballots = sightings.flatMap((seen) => ballotsOf(seen, []));
    const intact = [...readingsOf(sightings, [], undefined)].find((nibbles) => decodeNibbles(nibbles.subarray(1)));
    if (intact && crossExamine(intact, ballots) !== intact) tally.forget(sector);
  }
}

/** What has been tried for one sector, by all clocks so far. */
interface Attempts {
  /** The readings whose checksum has been tested. */
  tested: Set<string>;
  ballots: Ballot[];
}

export function menderOf(tally: TrackTally): (captures: readonly Bits[]) => void {
  const attempts = Array.from({ length: tally.sectorCount }, (): Attempts => ({ tested: new Set(), ballots: [] }));
  return (captures): void => mendSectors(tally, captures, attempts);
}

function mendSectors(tally: TrackTally, captures: readonly Bits[], attempts: readonly Attempts[]): void {
  const values = sixBitValues();
  const streams = captures
    .map((bits) => ({ bits, passes: locatePasses(bits) }))
    .filter(({ passes }) => trackNamedBy(passes) === tally.track);
  const successors = findSuccessors(
    streams.map(({ passes }) => passes),
    tally.sectorCount,
  );
  for (const sector of tally.missing()) {
    const { tested, ballots } = attempts[sector] as Attempts;
    const sightings = believedSightings(sector, tally.track, streams, successors);
    const fresh = sightings.flatMap((seen) => ballotsOf(seen, successors));
    const votes = ballots.length > 0 ? [fresh, ballots] : [fresh];
    ballots.push(...fresh);
    const outcomes = votes.flatMap((vote) => [...outcomesOf(vote)]);
    // A right checksum does not end the search, since a different reading with a right one would disprove it.
    for (const reading of [...readingsOf(sightings, streams, successors[sector]), ...outcomes]) {
      if (tested.size === MAX_ATTEMPTS) break;
      const nibbles = reading.subarray(0, FIELD_NIBBLES);
      if (values[nibbles[0] as number] !== sector || nibbles.some((nibble) => values[nibble] === ILLEGAL)) continue;
      tested.add(latin1(nibbles));
      const upheld = decodeNibbles(nibbles.subarray(1)) && crossExamine(nibbles, ballots);
      const content = upheld && decodeNibbles(upheld.subarray(1));
      if (content) tally.addMended(sector, content);
    }
  }
}
