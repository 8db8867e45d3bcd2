// From the signals of a capture to the sectors of each track.

import { locatePasses, NO_ADDRESS, readPasses, trackNamedBy } from '../gcr/fields.js';
import { CYLINDERS } from '../gcr/geometry.js';
import { mendSectors } from '../gcr/mend.js';
import { acrossSeam } from '../gcr/seam.js';
import { TrackTally } from '../gcr/track-tally.js';
import { type CapturedTrack, newRoom, reusedRoom, type Signal } from './capture.js';
import { bitsOf, OTHER_CLOCKS, USUAL_CLOCK } from './clock.js';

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
    for (const signal of source.read(room)) {
      const bits = bitsOf(signal, USUAL_CLOCK);
      const passes = readPasses(bits);
      const track = trackNamedBy(passes);
      isNamed ||= track !== NO_ADDRESS;
      const tally = admit(readings, track, source);
      tally?.add(bits, passes);
      if (tally && signal.isLoop && tally.missing().length > 0) {
        const seam = acrossSeam(bits);
        tally.addAcrossSeam(seam, readPasses(seam));
      }
    }
    if (!isNamed) unnamed.push(source);
  }
  return { readings, unnamed };
}

/** Looks with other clocks for an address that says which track `source` is, so that it can be mended. */
export function searchForAddresses(readings: TrackReadings, source: CapturedTrack): void {
  const signals = firstOf(source.read(newRoom), MAX_SEARCHED_INTERVALS);
  for (const clock of OTHER_CLOCKS) {
    const track = trackNamedBy(signals.flatMap((signal) => locatePasses(bitsOf(signal, clock))));
    if (admit(readings, track, source) || signals.every((signal) => 'bits' in signal)) return;
  }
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
  const attempts = Array.from({ length: tally.sectorCount }, () => new Set<string>());
  for (const clock of [USUAL_CLOCK, ...OTHER_CLOCKS]) {
    const captures = signals.map((signal) => bitsOf(signal, clock));
    mendSectors(tally, captures, attempts);
    if (tally.missing().length === 0 || signals.every((signal) => 'bits' in signal)) return;
  }
}
