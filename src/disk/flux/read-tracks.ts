// From the signals of a capture to the sectors of each track.

import { cached } from '../../base/collections.js';
import type { Bits } from '../gcr/bits.js';
import { locatePasses, NO_ADDRESS, readPasses, trackNamedBy } from '../gcr/fields.js';
import { CYLINDERS } from '../gcr/geometry.js';
import { challengeLonePasses, menderOf, type Stream } from '../gcr/mend.js';
import { acrossSeam } from '../gcr/seam.js';
import { TrackTally } from '../gcr/track-tally.js';
import { type CapturedTrack, newRoom, reusedRoom, type Signal } from './capture.js';
import { bitsOf, GCR_RUNS, OTHER_CLOCKS, USUAL_CLOCK } from './clock.js';
import { fittedBits } from './fitted-clock.js';

/** Of a track that is hard to read: about ten revolutions to mend from, and one to find an address in. */
const MAX_MENDING_INTERVALS = 500_000;
const MAX_SEARCHED_INTERVALS = 50_000;
const MAX_MISSED_STEPS = 2;

export interface TrackReading {
  tally: TrackTally;
  sources: CapturedTrack[];
}

/** By the track that their addresses name. */
export type TrackReadings = Map<number, TrackReading>;

/** The first of the signals, as far as `most` intervals go. */
export function firstOf(signals: readonly Signal[], most: number): Signal[] {
  let left = most;
  return signals.flatMap((signal): Signal[] => {
    const length = Math.min(left, 'bits' in signal ? signal.bits.count >> 1 : signal.intervals.length);
    left -= length;
    if (length === 0) return [];
    if (left > 0) return [signal];
    const cut =
      'bits' in signal
        ? { bits: { ...signal.bits, count: 2 * length } }
        : { intervals: signal.intervals.subarray(0, length) };
    return [{ ...cut, isLoop: false }];
  });
}

/**
 * Addresses say what a track is, since tools differ in how they number sides and steps, and a head can miss a step.
 * But where the track was captured in its own place, another that claims to be it is a fake or a stray.
 */
function admit(readings: TrackReadings, track: number, source: CapturedTrack): TrackTally | undefined {
  if (track === NO_ADDRESS || track >= 2 * CYLINDERS) return undefined;
  let reading = readings.get(track);
  const isSettled = reading?.sources[0]?.position === track;
  if (isSettled && source.position !== track) return undefined;
  if (!reading || (!isSettled && source.position === track)) {
    reading = { tally: new TrackTally(track), sources: [] };
    readings.set(track, reading);
  }
  if (reading.sources.at(-1) !== source) reading.sources.push(source);
  return reading.tally;
}

/** Reads every revolution of every capture once. Also gives the captured tracks in which that found no address. */
export function readTracks(tracks: readonly CapturedTrack[]): { readings: TrackReadings; unnamed: CapturedTrack[] } {
  const readings: TrackReadings = new Map();
  const unnamed: CapturedTrack[] = [];
  const room = reusedRoom();
  for (const source of tracks) {
    let isNamed = false;
    const streams = new Map<TrackTally, Stream[]>();
    for (const signal of source.read(room)) {
      const bits = bitsOf(signal, USUAL_CLOCK);
      const passes = readPasses(bits);
      const track = trackNamedBy(passes);
      isNamed ||= track !== NO_ADDRESS;
      const tally = admit(readings, track, source);
      if (!tally) continue;
      tally.add(bits, passes);
      cached(streams, tally, () => []).push({ bits, passes });
      if (signal.isLoop && tally.missing().length > 0) {
        const seam = acrossSeam(bits);
        tally.addAcrossSeam(seam, readPasses(seam));
      }
    }
    for (const [tally, own] of streams) challengeLonePasses(tally, own);
    if (!isNamed) unnamed.push(source);
  }
  return { readings, unnamed };
}

/** The bits of the signals by each clock but the usual one. Signals that are bits already have no other reading. */
function* otherReadings(signals: readonly Signal[]): Generator<{ captures: Bits[]; isFitted: boolean }, void> {
  if (signals.every((signal) => 'bits' in signal)) return;
  const fitted = signals.flatMap((signal) => ('bits' in signal ? [] : (fittedBits(signal.intervals, GCR_RUNS) ?? [])));
  if (fitted.length > 0) yield { captures: fitted, isFitted: true };
  for (const clock of OTHER_CLOCKS) yield { captures: signals.map((signal) => bitsOf(signal, clock)), isFitted: false };
}

/** Looks harder for an address that says which track `source` is, so that it can be mended. */
export function searchForAddresses(readings: TrackReadings, source: CapturedTrack): void {
  const signals = firstOf(source.read(newRoom), MAX_SEARCHED_INTERVALS);
  const isNamedBy = (captures: Bits[]): boolean =>
    admit(readings, trackNamedBy(captures.flatMap(locatePasses)), source) !== undefined;
  if (isNamedBy(signals.flatMap((signal) => ('bits' in signal ? signal.bits : [])))) return;
  for (const { captures } of otherReadings(signals)) if (isNamedBy(captures)) return;
}

/** Where most tracks are in their places, one that is further from its own than missed steps explain is not believed. */
export function dropStrays(readings: TrackReadings): void {
  const distanceOf = ({ tally, sources }: TrackReading): number => Math.abs((sources[0]?.position ?? 0) - tally.track);
  const displaced = [...readings.values()].filter((reading) => distanceOf(reading) > 0);
  if (2 * displaced.length >= readings.size) return;
  for (const reading of displaced) {
    const steps = distanceOf(reading) / 2;
    if (!Number.isInteger(steps) || steps > MAX_MISSED_STEPS) readings.delete(reading.tally.track);
  }
}

export function mendTrack({ tally, sources }: TrackReading): void {
  if (tally.missing().length === 0) return;
  const signals = firstOf(
    sources.flatMap((source) => source.read(newRoom)),
    MAX_MENDING_INTERVALS,
  );
  const mend = menderOf(tally);
  mend(signals.map((signal) => bitsOf(signal, USUAL_CLOCK)));
  if (tally.missing().length === 0) return;
  for (const { captures, isFitted } of otherReadings(signals)) {
    if (isFitted) tally.addRepeated(captures);
    mend(captures);
    if (tally.missing().length === 0) return;
  }
}
