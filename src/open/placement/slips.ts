// Finds where a read skipped or repeated sectors, which moves all that follows.

import { areEqual } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { bytesSource } from '../../base/source.js';
import { type Disk, diskOver, isVaried } from '../../disk/disk.js';
import { remapped, type Stretch } from '../../disk/remapped.js';
import { HEADER_SECTOR, type Volume } from '../../volume/volume.js';
import {
  type Landmark,
  landmarksOf,
  placedForks,
  resourceHeadersOf,
  STRONG,
  structureScore,
  tagLandmarksOf,
  weightHeld,
} from './landmarks.js';

export interface Slip {
  /** The first sector that is missing, or that comes after the repeat. Only a guess, between `earliest` and `latest`. */
  at: number;
  earliest: number;
  latest: number;
  /** How many sectors are repeated, or below 0 how many are skipped. */
  by: number;
}

export type Opener = (disk: Disk) => Volume | undefined;

/** Four tracks. A longer slip is found only if the end of the volume shows its length. */
const REACH = 48;
/** What a slip must explain to be believed: more than one strong landmark, which an old copy of a fork could give. */
const SLIP_COST = STRONG + 0.5;
/** So many places are tried by reading the directory again. */
const MAX_TRIALS = 64;

export function stretchesFor(slips: readonly Slip[]): Stretch[] {
  const stretches: Stretch[] = [];
  let [sector, shift] = [0, 0];
  for (const { at, by } of slips) {
    stretches.push({ count: Math.max(0, at - sector), slot: sector + shift });
    if (by < 0) stretches.push({ count: -by, reason: 'is taken for one that the read skipped' });
    [sector, shift] = [Math.max(sector, at) + Math.max(0, -by), shift + by];
  }
  return [...stretches, { count: Infinity, slot: sector + shift }];
}

/** The shift at each landmark, in the course that explains the most of them with the fewest changes. */
function bestCourse(held: readonly (readonly number[])[], shifts: readonly number[]): number[] {
  type Course = { score: number; shift: number; before?: Course };
  let courses = shifts.map((shift): Course => ({ score: shift === 0 ? 0 : -SLIP_COST, shift }));
  const best = (): Course => courses.reduce((one, other) => (other.score > one.score ? other : one));
  for (const weights of held) {
    const leader = best();
    courses = courses.map((own, index) => {
      const before = leader.score - SLIP_COST > own.score ? leader : own;
      const score = before.score - (before === own ? 0 : SLIP_COST) + (weights[index] ?? 0);
      return { score, shift: own.shift, before };
    });
  }
  const course: number[] = [];
  for (let step = best(); step.before; step = step.before) course.push(step.shift);
  return course.reverse();
}

/** Each change of course, between the last landmark that speaks against it and the first that speaks for it. */
function slipsAlong(landmarks: readonly Landmark[], stored: Disk, shifts: readonly number[]): Slip[] {
  const held = landmarks.map(({ holds, weight }) => shifts.map((shift) => (holds(stored, shift) ? weight : 0)));
  const course = bestCourse(held, shifts);
  // Weak landmarks hold by chance where files are alike, and evenly spaced as on a CD.
  const isBorneOut = held.some(
    (weights, at) => (weights[shifts.indexOf(course[at] ?? 0)] ?? 0) - (weights[0] ?? 0) >= STRONG,
  );
  if (!isBorneOut) return [];
  return course.flatMap((shift, index) => {
    const previous = course[index - 1] ?? 0;
    if (shift === previous) return [];
    // A weak landmark can hold by chance, so it only guides the guess.
    const lead = (at: number): number =>
      (held[at]?.[shifts.indexOf(shift)] ?? 0) - (held[at]?.[shifts.indexOf(previous)] ?? 0);
    const against = landmarks.findLast((_, at) => at < index && lead(at) <= -STRONG);
    const first = landmarks.find((_, at) => at >= index && lead(at) >= STRONG) ?? landmarks.at(-1);
    const [by, earliest] = [shift - previous, (against?.sector ?? HEADER_SECTOR) + 1];
    const latest = Math.max(earliest, (first?.sector ?? 0) + Math.min(0, by));
    return { at: earliest, earliest, latest, by };
  });
}

function bestOf(places: readonly number[], scoreAt: (place: number) => number): number[] {
  const scores = places.map(scoreAt);
  const best = scores.reduce((most, score) => Math.max(most, score), -Infinity);
  return places.filter((_, index) => scores[index] === best);
}

/** The places at which the most landmarks hold, those before it at `shift` and those after it moved on. */
function bestByLandmarks(
  places: readonly number[],
  landmarks: readonly Landmark[],
  stored: Disk,
  shift: number,
  by: number,
): number[] {
  const [first = 0, last = 0] = [places[0], places.at(-1)];
  const between = landmarks
    .filter(({ sector }) => sector >= first && sector < last + Math.max(0, -by))
    .map((one) => ({ ...one, before: weightHeld([one], stored, shift), after: weightHeld([one], stored, shift + by) }));
  return bestOf(places, (place) =>
    between.reduce(
      (sum, { sector, before, after }) =>
        sum + (sector < place ? before : sector >= place - Math.min(0, by) ? after : 0),
      0,
    ),
  );
}

/** The places that come after `by` sectors twice over. Blank sectors often do, and are told apart. */
function repeatsAt(
  stored: Disk,
  places: readonly number[],
  shift: number,
  by: number,
): { all: number[]; varied: number[] } {
  const read = (place: number): Uint8Array => stored.read(Math.max(0, place + shift), by).bytes;
  const all = places.filter((place) => areEqual(read(place - by), read(place)));
  return { all, varied: all.filter((place) => isVaried(read(place))) };
}

export function hasRepeat(stored: Disk, by: number): boolean {
  return by <= REACH && repeatsAt(stored, range(by, Math.max(0, stored.sectorCount - 2 * by)), 0, by).varied.length > 0;
}

class Narrower {
  readonly #stored: Disk;
  readonly #open: Opener;
  readonly #slips: Slip[];

  constructor(stored: Disk, open: Opener, slips: Slip[]) {
    this.#stored = stored;
    this.#open = open;
    this.#slips = slips;
  }

  /** Narrows each slip in turn, by a repeat, the directory and the tags, and guesses its place in what is left. */
  run(landmarks: readonly Landmark[]): Slip[] {
    let shift = 0;
    for (const slip of this.#slips) {
      let places = range(slip.earliest, slip.latest - slip.earliest + 1);
      const repeats = slip.by > 0 && slip.by <= REACH ? repeatsAt(this.#stored, places, shift, slip.by) : undefined;
      places = [repeats?.varied, repeats?.all].find((some) => some?.length) ?? places;
      places = this.#bestByStructure(places, slip);
      const [tags, volume] = [this.#stored.tags(), this.#volumeWith(slip, places[0] ?? slip.at)];
      const tagged = tags && volume ? placedForks(volume).flatMap((fork) => tagLandmarksOf(fork, tags)) : [];
      places = bestByLandmarks(places, tagged, this.#stored, shift, slip.by);
      const likeliest = bestByLandmarks(places, landmarks, this.#stored, shift, slip.by);
      Object.assign(slip, { at: likeliest[likeliest.length >> 1], earliest: places[0], latest: places.at(-1) });
      shift += slip.by;
    }
    return this.#slips;
  }

  #volumeWith(slip: Slip, at: number): Volume | undefined {
    slip.at = at;
    return this.#open(remapped({ disk: this.#stored }, stretchesFor(this.#slips)).disk);
  }

  /** The directory comes early on a volume, so only the first places are tried. The last of them stands for the rest. */
  #bestByStructure(places: readonly number[], slip: Slip): number[] {
    const tried = places.slice(0, MAX_TRIALS);
    const best = bestOf(tried, (place) => structureScore(this.#volumeWith(slip, place)));
    return best.at(-1) === tried.at(-1) ? [...best, ...places.slice(MAX_TRIALS)] : best;
  }
}

/** The shifts within reach at which a resource fork's header is found. */
export function shiftsNear({ sector, holds }: Landmark, stored: Disk): number[] {
  const first = Math.max(0, sector - REACH);
  const around = diskOver(bytesSource(stored.read(first, sector + REACH + 1 - first).bytes));
  return range(first - sector, around.sectorCount).filter((shift) => holds(around, shift - first));
}

/** `end` is the volume's last landmark, and `endShifts` are the shifts at which it may hold. */
export function findSlips(stored: Disk, open: Opener, end: Landmark, endShifts: readonly number[]): Slip[] {
  let slips: Slip[] = [];
  // A slip in the directory hides landmarks, which the second round has.
  for (let round = 0; round < 2; round++) {
    const volume = open(round === 0 ? stored : remapped({ disk: stored }, stretchesFor(slips)).disk);
    const forks = volume ? placedForks(volume) : [];
    const astray = resourceHeadersOf(forks).filter(({ holds }) => !holds(stored, 0));
    const near = astray.flatMap((header) => shiftsNear(header, stored)).sort((one, other) => one - other);
    const shifts = [...new Set([0, ...endShifts, ...near])];
    if (shifts.length === 1) return [];
    const landmarks = [...landmarksOf(forks, stored, shifts), end];
    slips = new Narrower(stored, open, slipsAlong(landmarks, stored, shifts)).run(landmarks);
    if (slips.length === 0) break;
  }
  return slips;
}
