// What the decoder needs to know of a way to put sectors on a track: GCR or MFM.

import { commonest } from '../../base/collections.js';
import type { Bits } from './bits.js';
import type { TrackTally } from './track-tally.js';

export const NO_ADDRESS = -1;

/** How many cells long a recording's intervals are. */
export interface RunLengths {
  shortest: number;
  longest: number;
  /** Where to look for the shortest kind among a track's sorted intervals. Noise may be shorter still. */
  shortQuantiles: readonly number[];
}

/** One time that a sector went by the head. */
export interface Pass {
  /** From 0: the number in the address field. If that field is ruined, the number in a GCR data field. */
  sector: number;
  /** `NO_ADDRESS` if the address field is ruined. */
  track: number;
  /** GCR's format byte, or MFM's size code. */
  format: number;
  /** Where the data field goes on after its mark, or would. */
  start: number;
  hasDataField: boolean;
}

export interface Stream {
  bits: Bits;
  passes: Pass[];
}

export interface Content {
  tag: Uint8Array;
  data: Uint8Array;
}

export interface Recording {
  runs: RunLengths;
  hasTags: boolean;
  /** About what a sector takes of its track, with its address and gaps. */
  sectorBits: number;
  /** From a pass's `start` to the end of its checksum. */
  fieldBits: number;
  sectorsPerTrack(cylinder: number): number;
  /** The passes that a disk controller would see, in the order met. */
  readPasses(bits: Bits): Pass[];
  /** Every pass that leaves a trace. */
  locatePasses(bits: Bits): Pass[];
  /** Gives the content of an intact pass over `bits`. It is valid until the next is decoded. */
  contentReader(bits: Bits): (pass: Pass) => Content | undefined;
  /** Takes back the sectors that one pass gave and the others dispute. */
  challengeLonePasses?(tally: TrackTally, streams: Stream[]): void;
  /** Gives a function that mends what it can from one way of turning the track's captures into bits, then another. */
  menderOf(tally: TrackTally): (captures: readonly Bits[]) => void;
}

/** The track that most of the addresses name, or `NO_ADDRESS`. */
export function trackNamedBy(passes: readonly Pass[]): number {
  const first = passes[0]?.track ?? NO_ADDRESS;
  if (passes.every(({ track }) => track === first)) return first;
  return commonest(passes.map(({ track }) => track).filter((track) => track !== NO_ADDRESS)) ?? NO_ADDRESS;
}
