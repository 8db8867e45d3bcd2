// Tracks that mfsutil names but does not read.

import type { ForeignFormat } from '../../base/errors.js';
import { GCR } from '../gcr/gcr.js';
import { MFM_RUNS } from '../mfm/mfm.js';
import { type Bits, byteAt } from '../tracks/bits.js';
import type { RunLengths } from '../tracks/recording.js';
import type { Signal } from './capture.js';
import { bitsOf, USUAL_CLOCK } from './clock.js';

/** So many address marks on one track are no accident. */
const CONVINCING_MARKS = 4;

interface ForeignTrack extends ForeignFormat {
  runs: RunLengths;
  /** How an address field starts. */
  mark: readonly number[];
  /** The bits that are set in each of the bytes after the mark. */
  following?: readonly number[];
}

export const OTHER_PC_DISK: ForeignFormat = {
  what: 'a disk in PC format (MFM) that does not seem to be of 720K or 1440K',
  hint: 'make a sector image of it with "gw convert --format ibm.scan"',
};

/** An Apple II writes the bytes of an address four bits at a time, between ones. */
const APPLE_II = {
  what: 'an Apple II disk',
  hint: 'Applesauce or Greaseweazle makes a sector image of it, which CiderPress II reads',
  runs: GCR.runs,
  following: [0xaa, 0xaa, 0xaa, 0xaa, 0xaa, 0xaa, 0xaa, 0xaa],
};

const FOREIGN_TRACKS: readonly ForeignTrack[] = [
  { ...OTHER_PC_DISK, runs: MFM_RUNS, mark: [0x44, 0x89, 0x44, 0x89, 0x44, 0x89, 0x55, 0x54] },
  { what: 'an Amiga disk', runs: MFM_RUNS, mark: [0xaa, 0x44, 0x89, 0x44, 0x89, 0x55] },
  { ...APPLE_II, mark: [0xd5, 0xaa, 0x96] },
  { ...APPLE_II, mark: [0xd5, 0xaa, 0xb5] },
];

function countMarks({ bytes, count }: Bits, { mark, following = [] }: ForeignTrack): number {
  let marks = 0;
  for (let position = 0; position < count; position++) {
    if (byteAt(bytes, position) !== mark[0]) continue;
    const at = (index: number): number => byteAt(bytes, position + 8 * index);
    const isMark = mark.every((byte, index) => at(index) === byte);
    if (isMark && following.every((bits, index) => (at(mark.length + index) & bits) === bits)) marks++;
  }
  return marks;
}

export function identifyForeignTrack(signal: Signal): ForeignFormat | undefined {
  return FOREIGN_TRACKS.find(
    (format) => countMarks(bitsOf(signal, USUAL_CLOCK, format.runs), format) >= CONVINCING_MARKS,
  );
}
