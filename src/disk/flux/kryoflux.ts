// KryoFlux streams: flux codes of one to three bytes, among blocks that tell of the hardware and the index.

import { latin1, u8, u16le } from '../../base/bytes.js';
import { attempt, MfsError, refusalOf } from '../../base/errors.js';
import { type Finding, warningOf } from '../../base/findings.js';
import type { ByteSource } from '../../base/source.js';
import type { ImageFile } from '../disk-format.js';
import {
  type Capture,
  type CapturedTrack,
  type CaptureFormat,
  MAX_POSITIONS,
  MAX_TRACK_INTERVALS,
  type Room,
  type Signal,
} from './capture.js';
import { streamName, streamSetOf } from './kryoflux-names.js';

const CODES = { lastTwoByteFlux: 7, lastPadding: 10, overflow: 11, threeByteFlux: 12, block: 13 } as const;
const BLOCK_TYPES = { first: 1, last: 4, endOfFile: 13 } as const;
const BLOCK_HEADER_SIZE = 4;
const PROBED_SIZE = 4096;

function isBlockAt(bytes: Uint8Array, at: number): boolean {
  const type = u8(bytes, at + 1);
  return (
    bytes[at] === CODES.block && type >= BLOCK_TYPES.first && type <= BLOCK_TYPES.last && u16le(bytes, at + 2) < 512
  );
}

/** A stream has no signature. Most start with a block, and all end with one. */
function isKryoFlux(file: ImageFile): boolean {
  const head = file.read(0, PROBED_SIZE);
  const [isNamed, startsRight] = [streamSetOf(file.name ?? '') !== undefined, isBlockAt(head, 0) && head.includes(0)];
  if (isNamed && (startsRight || file.size === 0)) return true;
  return (isNamed || startsRight) && (hasEnd(file) || /KryoFlux|host_date=/.test(latin1(head)));
}

function hasEnd(stream: ByteSource): boolean {
  return latin1(stream.read(Math.max(0, stream.size - 512), 512)).includes('\r\r\r\r');
}

function intervalsOf(stream: Uint8Array, room: Room): Uint32Array {
  const intervals = room(stream.length);
  let count = 0;
  let overflow = 0;
  for (let at = 0; at < stream.length; ) {
    let ticks = stream[at++] as number;
    if (ticks <= CODES.lastTwoByteFlux) {
      ticks = (ticks << 8) | u8(stream, at++);
    } else if (ticks === CODES.threeByteFlux) {
      ticks = (u8(stream, at++) << 8) | u8(stream, at++);
    } else if (ticks <= CODES.block) {
      if (ticks <= CODES.lastPadding) at += ticks - CODES.lastTwoByteFlux - 1;
      else if (ticks === CODES.overflow) overflow += 0x10000;
      else if (stream[at] === BLOCK_TYPES.endOfFile) break;
      else at += BLOCK_HEADER_SIZE - 1 + u16le(stream, at + 1);
      continue;
    }
    intervals[count++] = overflow + ticks;
    overflow = 0;
  }
  return intervals.subarray(0, count);
}

function trackOf(stream: ByteSource, position: number): CapturedTrack {
  return {
    position,
    size: 0,
    read: (room): Signal[] => [{ intervals: intervalsOf(stream.read(0, MAX_TRACK_INTERVALS), room), isLoop: false }],
  };
}

/** The whole set that `file` is one of. */
function readKryoFlux(file: ImageFile): Capture {
  const { name = '' } = file;
  if (streamSetOf(name) === undefined || !file.neighbour) {
    throw refusalOf({
      what: 'a KryoFlux stream',
      hint: 'it is one track, so name the folder or zip that has them all, called track00.0.raw and so on',
    });
  }
  const tracks: CapturedTrack[] = [];
  const findings: Finding[] = [];
  for (let position = 0; position < MAX_POSITIONS; position++) {
    const part = streamName(name, position >> 1, position & 1);
    const stream = part === name ? file : attempt(() => file.neighbour?.(part));
    if (stream === undefined) continue;
    if (stream instanceof MfsError) {
      if (stream.code === 'EFBIG') throw stream;
      findings.push(warningOf('container-member', `The stream ${part} cannot be read: ${stream.reason}.`));
    } else {
      if (!hasEnd(stream)) findings.push(warningOf('container-truncated', `The stream ${part} is cut short.`));
      tracks.push(trackOf(stream, position));
    }
  }
  return { tracks, isTruncated: false, inspect: (): Finding[] => findings };
}

export const KRYOFLUX: CaptureFormat = {
  name: 'KryoFlux',
  what: 'a KryoFlux capture',
  matches: isKryoFlux,
  read: readKryoFlux,
};
