// From the signals of a capture to the sectors of each track.

import { cached } from '../../base/collections.js';
import { CYLINDERS } from '../gcr/geometry.js';
import { acrossSeam, type Bits } from '../tracks/bits.js';
import { NO_ADDRESS, type Recording, type RunLengths, type Stream, trackNamedBy } from '../tracks/recording.js';
import { TrackTally } from '../tracks/track-tally.js';
import { type CapturedTrack, newRoom, reusedRoom, type Signal } from './capture.js';
import { bitsOf, OTHER_CLOCKS, USUAL_CLOCK } from './clock.js';
import { fittedBits } from './fitted-clock.js';

/** Of a track that is hard to read: about ten revolutions to mend from, and one to find an address in. */
const MAX_MENDING_INTERVALS = 500_000;
const MAX_SEARCHED_INTERVALS = 50_000;
const MAX_MISSED_STEPS = 2;
/** How much of a revolution's two ends is joined: a sector, and enough for a controller to get into step. */
const SEAM_SECTORS = 1.3;

export interface TrackReading {
  tally: TrackTally;
  sources: CapturedTrack[];
}

/** By the track that their addresses name. */
export type TrackReadings = Map<number, TrackReading>;

/** What has been read of a capture so far. */
export interface Survey {
  recording: Recording;
  readings: TrackReadings;
  /** The captured tracks in which a plain reading found no address. */
  unnamed: CapturedTrack[];
}

export function newSurvey(recording: Recording): Survey {
  return { recording, readings: new Map(), unnamed: [] };
}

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
function admit({ recording, readings }: Survey, track: number, source: CapturedTrack): TrackTally | undefined {
  if (track === NO_ADDRESS || track >= 2 * CYLINDERS) return undefined;
  let reading = readings.get(track);
  const isSettled = reading?.sources[0]?.position === track;
  if (isSettled && source.position !== track) return undefined;
  if (!reading || (!isSettled && source.position === track)) {
    reading = { tally: new TrackTally(recording, track), sources: [] };
    readings.set(track, reading);
  }
  if (reading.sources.at(-1) !== source) reading.sources.push(source);
  return reading.tally;
}

/** Reads every revolution of every capture once. */
export function readTracks(survey: Survey, tracks: readonly CapturedTrack[]): void {
  const { recording } = survey;
  const room = reusedRoom();
  for (const source of tracks) {
    let isNamed = false;
    const streams = new Map<TrackTally, Stream[]>();
    for (const signal of source.read(room)) {
      const bits = bitsOf(signal, USUAL_CLOCK, recording.runs);
      const passes = recording.readPasses(bits);
      const track = trackNamedBy(passes);
      isNamed ||= track !== NO_ADDRESS;
      const tally = admit(survey, track, source);
      if (!tally) continue;
      tally.add(bits, passes);
      cached(streams, tally, () => []).push({ bits, passes });
      if (signal.isLoop && tally.missing().length > 0) {
        const seam = acrossSeam(bits, Math.round(SEAM_SECTORS * recording.sectorBits));
        tally.addAcrossSeam(seam, recording.readPasses(seam));
      }
    }
    for (const [tally, own] of streams) if (tally.givenOnce().length > 0) recording.challengeLonePasses?.(tally, own);
    if (!isNamed) survey.unnamed.push(source);
  }
}

/** The bits of the signals by each clock but the usual one. Signals that are bits already have no other reading. */
function* otherReadings(
  signals: readonly Signal[],
  runs: RunLengths,
  mayFit = true,
): Generator<{ captures: Bits[]; isFitted: boolean }, void> {
  if (signals.every((signal) => 'bits' in signal)) return;
  const fitted = (mayFit ? signals : []).flatMap((signal) =>
    'bits' in signal ? [] : (fittedBits(signal.intervals, runs) ?? []),
  );
  if (fitted.length > 0) yield { captures: fitted, isFitted: true };
  for (const clock of OTHER_CLOCKS)
    yield { captures: signals.map((signal) => bitsOf(signal, clock, runs)), isFitted: false };
}

/** Looks harder for an address that says which track `source` is, so that it can be mended. */
export function searchForAddresses(survey: Survey, source: CapturedTrack): void {
  const { runs, locatePasses } = survey.recording;
  const signals = firstOf(source.read(newRoom), MAX_SEARCHED_INTERVALS);
  const isNamedBy = (captures: Bits[]): boolean =>
    admit(survey, trackNamedBy(captures.flatMap(locatePasses)), source) !== undefined;
  if (isNamedBy(signals.flatMap((signal) => ('bits' in signal ? signal.bits : [])))) return;
  for (const { captures } of otherReadings(signals, runs)) if (isNamedBy(captures)) return;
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
  const { runs, menderOf } = tally.recording;
  const mend = menderOf(tally);
  mend(signals.map((signal) => bitsOf(signal, USUAL_CLOCK, runs)));
  if (tally.missing().length === 0) return;
  // Fitting is slow, and peak shift that needs it spoils more than one sector.
  for (const { captures, isFitted } of otherReadings(signals, runs, tally.missing().length > 1)) {
    if (isFitted) tally.addRepeated(captures);
    mend(captures);
    if (tally.missing().length === 0) return;
  }
}
