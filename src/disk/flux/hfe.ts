// HxC's images for floppy emulators: one revolution of each track, sampled at the rate of its cells or faster.

import { hasSignature, u8, u16le } from '../../base/bytes.js';
import type { ByteSource } from '../../base/source.js';
import { trackNumber } from '../gcr/geometry.js';
import type { Capture, CapturedTrack, CaptureFormat, Room, Signal } from './capture.js';
import { MAX_POSITIONS } from './capture.js';

const SIGNATURES = { plain: 'HXCPICFE', withOpcodes: 'HXCHFEV3' } as const;
const HEADER = { cylinders: 9, sides: 10, tableBlock: 18, size: 20 } as const;
const BLOCK_SIZE = 512;
const SIDE_SIZE = BLOCK_SIZE / 2;
const TABLE_ENTRY_SIZE = 4;
/** As they are stored, first bit lowest. */
const OPCODES = { nothing: 0x0f, index: 0x8f, bitRate: 0x4f, skipBits: 0xcf, weakBits: 0x2f } as const;

function isHfe(file: ByteSource): boolean {
  const head = file.read(0, 8);
  return hasSignature(head, 0, SIGNATURES.plain) || hasSignature(head, 0, SIGNATURES.withOpcodes);
}

/** Each block holds a piece of one side, and then of the other. */
function sideOf(blocks: Uint8Array, side: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let filled = 0;
  for (let at = side * SIDE_SIZE; at < blocks.length && filled < length; at += BLOCK_SIZE) {
    const piece = blocks.subarray(at, at + Math.min(SIDE_SIZE, length - filled));
    bytes.set(piece, filled);
    filled += piece.length;
  }
  return bytes.subarray(0, filled);
}

/** The count that follows `skipBits` is below 8, and so in the top three bits, backwards. */
function skippedBits(operand: number): number {
  return ((operand >> 7) & 1) | ((operand >> 5) & 2) | ((operand >> 3) & 4);
}

/** In samples. Changes of bit rate are left to the clock, and weak bits are silence. */
function intervalsOf(bytes: Uint8Array, hasOpcodes: boolean, room: Room): Uint32Array {
  const intervals = room(8 * bytes.length);
  let count = 0;
  let ticks = 0;
  let firstBit = 0;
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at] as number;
    if (hasOpcodes && byte === OPCODES.weakBits) {
      byte = 0;
    } else if (hasOpcodes && firstBit === 0) {
      if (byte === OPCODES.bitRate) at++;
      if (byte === OPCODES.skipBits) firstBit = skippedBits(u8(bytes, ++at));
      if (byte === OPCODES.nothing || byte === OPCODES.index || byte === OPCODES.bitRate || byte === OPCODES.skipBits)
        continue;
    }
    for (let bit = firstBit; bit < 8; bit++) {
      const isChange = (byte >> bit) & 1;
      intervals[count] = ++ticks;
      count += isChange;
      ticks *= 1 - isChange;
    }
    firstBit = 0;
  }
  // The silence at the end belongs to the first interval.
  intervals[0] = (intervals[0] ?? 0) + ticks;
  return intervals.subarray(0, count);
}

function readHfe(file: ByteSource): Capture {
  const header = file.read(0, HEADER.size);
  const hasOpcodes = hasSignature(header, 0, SIGNATURES.withOpcodes);
  const tableSize = TABLE_ENTRY_SIZE * Math.min(u8(header, HEADER.cylinders), MAX_POSITIONS);
  const table = file.read(u16le(header, HEADER.tableBlock) * BLOCK_SIZE, tableSize);
  const tracks: CapturedTrack[] = [];
  let isTruncated = header.length < HEADER.size || table.length < tableSize;
  for (let at = 0; at + TABLE_ENTRY_SIZE <= table.length; at += TABLE_ENTRY_SIZE) {
    const [start, size] = [u16le(table, at) * BLOCK_SIZE, u16le(table, at + 2)];
    const storedSize = Math.max(0, Math.min(size, file.size - start));
    isTruncated ||= storedSize < size;
    for (let side = 0; side < Math.min(2, u8(header, HEADER.sides)); side++) {
      const read = (room: Room): Signal[] => {
        const bytes = sideOf(file.read(start, size + BLOCK_SIZE), side, size >> 1);
        return [{ intervals: intervalsOf(bytes, hasOpcodes, room), isLoop: bytes.length === size >> 1 }];
      };
      tracks.push({ position: trackNumber(at / TABLE_ENTRY_SIZE, side), size: storedSize >> 1, read });
    }
  }
  return { tracks, isTruncated };
}

export const HFE: CaptureFormat = { name: 'HFE', what: 'an HFE image', matches: isHfe, read: readHfe };
