// The sector format of 400K and 800K floppies.

import { fromHex, u8 } from '../../base/bytes.js';
import { SECTOR_SIZE, TAG_SIZE } from '../disk.js';

export const CYLINDERS = 80;

/** The disk spins slower under the long outer tracks, in five zones. */
export function sectorsPerTrack(cylinder: number): number {
  return 12 - (cylinder >> 4);
}

export interface TrackSector {
  cylinder: number;
  side: number;
  sector: number;
  format: number;
  /** The tag, then the data; or why there is none, completing "sector N …". */
  content: Uint8Array | string;
}

const INVALID = 0x40;
const SIX_BIT_VALUES = new Uint8Array(256).fill(INVALID);
fromHex(
  '96979a9b9d9e9fa6a7abacadaeafb2b3b4b5b6b7b9babbbcbdbebfcbcdcecfd3' +
    'd6d7d9dadbdcdddedfe5e6e7e9eaebecedeeeff2f3f4f5f6f7f9fafbfcfdfeff',
).forEach((nibble, value) => {
  SIX_BIT_VALUES[nibble] = value;
});

const ADDRESS_MARK = 0x96;
const DATA_MARK = 0xad;
const MARK_SIZE = 3;
const ADDRESS_SIZE = 5;
const MAX_GAP_NIBBLES = 100;
const CONTENT_SIZE = TAG_SIZE + SECTOR_SIZE;
const CONTENT_NIBBLES = 699;
const CHECKSUM_NIBBLES = 4;

function sixBitsAt(nibbles: Uint8Array, at: number): number {
  return u8(SIX_BIT_VALUES, u8(nibbles, at));
}

/** The index of the next D5 AA, a pair that no data contains, or -1. */
function findMark(nibbles: Uint8Array, from: number): number {
  let at = nibbles.indexOf(0xd5, from);
  while (at >= 0 && nibbles[at + 1] !== 0xaa) at = nibbles.indexOf(0xd5, at + 1);
  return at;
}

/** Each group of nibbles is the top bits of up to three bytes, then their low six. False if a nibble is illegal. */
function unpackGroups(nibbles: Uint8Array, start: number, into: Uint8Array): boolean {
  let [at, seen, topBits] = [start, 0, 0];
  for (let index = 0; index < into.length; index++) {
    if (index % 3 === 0) {
      topBits = sixBitsAt(nibbles, at++);
      seen |= topBits;
    }
    const lowBits = sixBitsAt(nibbles, at++);
    seen |= lowBits;
    topBits <<= 2;
    into[index] = (topBits & 0xc0) | lowBits;
  }
  return seen < INVALID;
}

/**
 * Three running sums both scramble the bytes and check them. Each byte is XORed with the sum that took in the byte
 * before it, then added, with carry, to the next. Unscrambles in place and returns the sums.
 */
function unscramble(bytes: Uint8Array): Uint8Array {
  const sums = new Uint8Array(3);
  let carry = 0;
  for (let index = 0; index < bytes.length; index++) {
    const turn = index % 3;
    if (turn === 0) {
      carry = u8(sums, 2) >> 7;
      sums[2] = (u8(sums, 2) << 1) | carry;
    }
    const byte = u8(bytes, index) ^ u8(sums, (turn + 2) % 3);
    const sum = u8(sums, turn) + byte + carry;
    bytes[index] = byte;
    sums[turn] = sum;
    carry = sum >> 8;
  }
  return sums;
}

function readContent(nibbles: Uint8Array, addressEnd: number, sector: number): Uint8Array | string {
  const mark = findMark(nibbles, addressEnd);
  const isOwnField = nibbles[mark + 2] === DATA_MARK && sixBitsAt(nibbles, mark + MARK_SIZE) === sector;
  if (mark < 0 || mark - addressEnd > MAX_GAP_NIBBLES || !isOwnField) return 'has no data field in the capture';
  const start = mark + MARK_SIZE + 1;
  const content = new Uint8Array(CONTENT_SIZE);
  const checksum = new Uint8Array(CHECKSUM_NIBBLES - 1);
  const isLegal = unpackGroups(nibbles, start, content) && unpackGroups(nibbles, start + CONTENT_NIBBLES, checksum);
  const isIntact = isLegal && unscramble(content).every((sum, index) => sum === checksum[index]);
  return isIntact ? content : 'fails its checksum in the capture';
}

/** Every sector whose address field is intact, in the order met. A sector may be met twice. */
export function decodeTrack(nibbles: Uint8Array): TrackSector[] {
  const sectors: TrackSector[] = [];
  for (let mark = findMark(nibbles, 0); mark >= 0; mark = findMark(nibbles, mark + 1)) {
    if (nibbles[mark + 2] !== ADDRESS_MARK) continue;
    const field = (index: number): number => sixBitsAt(nibbles, mark + MARK_SIZE + index);
    const [low, sector, high, format, checksum] = [field(0), field(1), field(2), field(3), field(4)];
    if ((low | sector | high | format) >= INVALID || (low ^ sector ^ high ^ format) !== checksum) continue;
    const content = readContent(nibbles, mark + MARK_SIZE + ADDRESS_SIZE, sector);
    sectors.push({ cylinder: ((high & 0x1f) << 6) | low, side: high >> 5, sector, format, content });
  }
  return sectors;
}
