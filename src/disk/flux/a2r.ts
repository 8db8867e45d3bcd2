// Applesauce's raw captures: any number of them for each track, each a revolution and a bit, or more.

import { hasSignature, u8, u16le, u32le } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import { refusalOf } from '../../base/errors.js';
import { type ByteSource, sliceSource } from '../../base/source.js';
import { hasApplesauceSignature, readChunks, unpackIntervals } from './applesauce.js';
import { type Capture, type CaptureFormat, MAX_POSITIONS, MAX_TRACK_INTERVALS, type Signal } from './capture.js';

const HEADER_SIZE = 8;
const LIST_HEADER_SIZE = 16;
const BITS_CAPTURE = 2;
const MAX_CAPTURES_OF_TRACK = 64;
const DRIVE_TYPE_OFFSET = 33;
const APPLE_II_DRIVE = 1;

interface Stored {
  position: number;
  kind: 'flux' | 'bits' | 'loop';
  /** Where its data starts in the chunk. */
  start: number;
  size: number;
}

/** Reads the header of the capture at `at`. Undefined at the mark that ends a chunk's list. */
type EntryReader = (body: ByteSource, at: number) => Stored | undefined;

function streamEntry(body: ByteSource, at: number): Stored | undefined {
  const header = body.read(at, 10);
  if (u8(header, 0) === 0xff) return undefined;
  const kind = u8(header, 1) === BITS_CAPTURE ? 'bits' : 'flux';
  return { position: u8(header, 0), kind, start: at + 10, size: u32le(header, 2) };
}

/** The times of the index signals, which are not needed, stand between their count and the size of the data. */
function afterIndexes(body: ByteSource, countAt: number): Pick<Stored, 'start' | 'size'> {
  const sizeAt = countAt + 1 + 4 * u8(body.read(countAt, 1), 0);
  return { start: sizeAt + 4, size: u32le(body.read(sizeAt, 4), 0) };
}

function rawEntry(body: ByteSource, at: number): Stored | undefined {
  const header = body.read(at, 4);
  if (!hasSignature(header, 0, 'C')) return undefined;
  const kind = u8(header, 1) === BITS_CAPTURE ? 'bits' : 'flux';
  return { position: u16le(header, 2), kind, ...afterIndexes(body, at + 4) };
}

function solvedEntry(body: ByteSource, at: number): Stored | undefined {
  const header = body.read(at, 3);
  if (!hasSignature(header, 0, 'T')) return undefined;
  return { position: u16le(header, 1), kind: 'loop', ...afterIndexes(body, at + 11) };
}

const LISTS: Record<string, { start: number; readEntry: EntryReader }> = {
  STRM: { start: 0, readEntry: streamEntry },
  RWCP: { start: LIST_HEADER_SIZE, readEntry: rawEntry },
  SLVD: { start: LIST_HEADER_SIZE, readEntry: solvedEntry },
};

function signalOf({ kind, size, data }: Stored & { data: ByteSource }): Signal {
  const bytes = data.read(0, MAX_TRACK_INTERVALS);
  if (kind === 'bits') return { bits: { bytes, count: 8 * bytes.length }, isLoop: false };
  return { intervals: unpackIntervals(bytes), isLoop: kind === 'loop' && bytes.length === size };
}

function readA2r(file: ByteSource): Capture {
  if (hasApplesauceSignature(file, 'A2R1')) {
    throw refusalOf({ what: 'an A2R flux capture of version 1', hint: 'save it again with a current Applesauce' });
  }
  const { chunks, isTruncated } = readChunks(file, HEADER_SIZE);
  const info = chunks.find(({ id }) => id === 'INFO');
  if (info?.body.read(DRIVE_TYPE_OFFSET, 1)[0] === APPLE_II_DRIVE) {
    throw refusalOf({
      what: 'an A2R capture from the 5.25-inch drive of an Apple II',
      hint: 'Applesauce makes a WOZ of it, which CiderPress II reads',
    });
  }
  const captures: (Stored & { data: ByteSource })[] = [];
  let entriesLeft = MAX_POSITIONS * MAX_CAPTURES_OF_TRACK;
  for (const { id, body } of chunks) {
    const list = LISTS[id];
    for (let at = list?.start ?? body.size; at < body.size; ) {
      const entry = list?.readEntry(body, at);
      if (!entry || entriesLeft-- <= 0) break;
      if (entry.position < MAX_POSITIONS) captures.push({ ...entry, data: sliceSource(body, entry.start, entry.size) });
      at = entry.start + entry.size;
    }
  }
  const tracks = [...groupBy(captures, ({ position }) => position)].map(([position, stored]) => ({
    position,
    size: stored.reduce((sum, { data }) => sum + data.size, 0),
    read: (): Signal[] => stored.slice(0, MAX_CAPTURES_OF_TRACK).map(signalOf),
  }));
  return { tracks, isTruncated };
}

export const A2R: CaptureFormat = {
  name: 'A2R',
  what: 'an A2R flux capture',
  matches: (file): boolean => hasApplesauceSignature(file, 'A2R1', 'A2R2', 'A2R3'),
  read: readA2r,
};
