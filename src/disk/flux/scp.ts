// SuperCard Pro images, which Greaseweazle and FluxEngine write too: a few revolutions of each track.

import { hasSignature, u8, u32le } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import type { Finding } from '../../base/findings.js';
import type { ByteSource } from '../../base/source.js';
import type { Capture, CapturedTrack, CaptureFormat, Room, Signal } from './capture.js';
import { MAX_POSITIONS, MAX_TRACK_INTERVALS, wrongChecksum } from './capture.js';

const HEADER = { revolutions: 5, flags: 8, width: 9, checksum: 12, size: 16 } as const;
const FLAGS = { indexed: 0x01, writable: 0x10, extended: 0x40 } as const;
const EXTENDED_TABLE_OFFSET = 0x80;
const TRACK_HEADER_SIZE = 4;
const REVOLUTION_SIZE = 12;
const SUMMED_AT_ONCE = 2 ** 20;

interface Revolution {
  start: number;
  size: number;
}

function isScp(file: ByteSource): boolean {
  const header = file.read(0, HEADER.size);
  return hasSignature(header, 0, 'SCP') && header.includes(0);
}

/** Some writers shorten the table, so it ends where the first track starts. */
function trackOffsets(file: ByteSource, tableOffset: number): number[] {
  const table = file.read(tableOffset, 4 * MAX_POSITIONS);
  const offsets: number[] = [];
  for (let at = 0, end = table.length; at + 4 <= end; at += 4) {
    const offset = u32le(table, at);
    if (offset > tableOffset + at) end = Math.min(end, offset - tableOffset);
    offsets.push(offset);
  }
  return offsets;
}

function revolutionsAt(file: ByteSource, offset: number, count: number, width: number): Revolution[] {
  const header = file.read(offset, TRACK_HEADER_SIZE + count * REVOLUTION_SIZE);
  if (!hasSignature(header, 0, 'TRK')) return [];
  return range(0, count).map((index) => {
    const at = TRACK_HEADER_SIZE + index * REVOLUTION_SIZE;
    return { start: offset + u32le(header, at + 8), size: width * u32le(header, at + 4) };
  });
}

/** Appends 16-bit intervals, of which zero means that the counter ran over. Returns the new count. */
function unpack(bytes: Uint8Array, overflowTicks: number, intervals: Uint32Array, from: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = bytes.length - 1;
  let count = from;
  let overflow = 0;
  for (let at = 0; at < end; at += 2) {
    const ticks = view.getUint16(at);
    intervals[count] = overflow + ticks;
    overflow = ticks === 0 ? (overflow + overflowTicks) | 0 : 0;
    if (ticks !== 0) count++;
  }
  return count;
}

function widened(bytes: Uint8Array): Uint8Array {
  const words = new Uint8Array(2 * bytes.length);
  for (let at = 0; at < bytes.length; at++) words[2 * at + 1] = bytes[at] as number;
  return words;
}

function readIntervals(file: ByteSource, revolutions: readonly Revolution[], width: number, room: Room): Uint32Array {
  const intervals = room(revolutions.reduce((sum, { size }) => sum + Math.floor(size / width), 0));
  let count = 0;
  for (const { start, size } of revolutions) {
    const bytes = file.read(start, size);
    count = unpack(width === 1 ? widened(bytes) : bytes, 256 ** width, intervals, count);
  }
  return intervals.subarray(0, count);
}

function checkSum(file: ByteSource, header: Uint8Array): Finding[] {
  const stored = u32le(header, HEADER.checksum);
  if (stored === 0 || u8(header, HEADER.flags) & FLAGS.writable) return [];
  let sum = 0;
  for (let offset: number = HEADER.size; offset < file.size; offset += SUMMED_AT_ONCE) {
    const bytes = file.read(offset, SUMMED_AT_ONCE);
    for (let at = 0; at < bytes.length; at++) sum = (sum + (bytes[at] as number)) | 0;
  }
  return sum >>> 0 === stored ? [] : [wrongChecksum('checksum', 'SuperCard Pro')];
}

function readScp(file: ByteSource): Capture {
  const header = file.read(0, HEADER.size);
  const flags = u8(header, HEADER.flags);
  const width = u8(header, HEADER.width) === 8 ? 1 : 2;
  const offsets = trackOffsets(file, flags & FLAGS.extended ? EXTENDED_TABLE_OFFSET : HEADER.size);
  const tracks: CapturedTrack[] = [];
  let isTruncated = offsets.every((offset) => offset === 0) && file.size < HEADER.size + 4 * MAX_POSITIONS;
  offsets.forEach((offset, position) => {
    if (offset === 0) return;
    const stated = revolutionsAt(file, offset, u8(header, HEADER.revolutions), width);
    isTruncated ||=
      offset + TRACK_HEADER_SIZE > file.size || stated.some(({ start, size }) => start + size > file.size);
    let left = width * MAX_TRACK_INTERVALS;
    let isLoop = (flags & FLAGS.indexed) !== 0;
    const revolutions = stated.map(({ start, size: statedSize }) => {
      const size = Math.max(0, Math.min(statedSize, file.size - start, left));
      left -= size;
      isLoop &&= size === statedSize;
      return { start, size };
    });
    const read = (room: Room): Signal[] => [{ intervals: readIntervals(file, revolutions, width, room), isLoop }];
    tracks.push({ position, size: width * MAX_TRACK_INTERVALS - left, read });
  });
  return { tracks, isTruncated, inspect: (): Finding[] => checkSum(file, header) };
}

export const SCP: CaptureFormat = {
  name: 'SuperCard Pro',
  what: 'a SuperCard Pro (SCP) flux capture',
  matches: isScp,
  read: readScp,
};
