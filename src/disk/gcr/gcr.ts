// The sector format of 400K and 800K floppies.

import { fromHex, u8, u24 } from '../../base/bytes.js';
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

// The next two functions run cold over every byte of a disk, so they index directly instead of calling helpers.

/** Each group of nibbles is the top bits of up to three bytes, then their low six. False if a nibble is illegal. */
function unpackGroups(nibbles: Uint8Array, start: number, into: Uint8Array): boolean {
  let at = start;
  let seen = 0;
  let topBits = 0;
  for (let index = 0; index < into.length; index++) {
    if (index % 3 === 0) topBits = SIX_BIT_VALUES[nibbles[at++] as number] as number;
    const lowBits = SIX_BIT_VALUES[nibbles[at++] as number] as number;
    seen |= topBits | lowBits;
    into[index] = ((topBits << (2 + 2 * (index % 3))) & 0xc0) | lowBits;
  }
  return seen < INVALID;
}

/**
 * Three running sums take the bytes in turn, with carry, and the third is rotated before each round. Each byte is
 * scrambled with the sum that took the one before it. Unscrambles in place, and returns the sums as one number.
 */
function unscramble(bytes: Uint8Array): number {
  let next = 0;
  let afterNext = 0;
  let previous = 0;
  let carry = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (index % 3 === 0) {
      carry = previous >> 7;
      previous = ((previous << 1) | carry) & 0xff;
    }
    const byte = (bytes[index] as number) ^ previous;
    const sum = next + byte + carry;
    bytes[index] = byte;
    carry = sum >> 8;
    next = afterNext;
    afterNext = previous;
    previous = sum & 0xff;
  }
  // A sector ends two bytes into a round, so the third sum is next.
  return (afterNext << 16) | (previous << 8) | next;
}

function readContent(nibbles: Uint8Array, addressEnd: number, sector: number, space: Uint8Array): Uint8Array | string {
  const mark = findMark(nibbles, addressEnd);
  const isOwnField = nibbles[mark + 2] === DATA_MARK && sixBitsAt(nibbles, mark + MARK_SIZE) === sector;
  if (mark < 0 || mark - addressEnd > MAX_GAP_NIBBLES || !isOwnField) return 'has no data field in the capture';
  const start = mark + MARK_SIZE + 1;
  if (start + CONTENT_NIBBLES + CHECKSUM_NIBBLES > nibbles.length) return 'is cut off in the capture';
  const content = space.subarray(start, start + CONTENT_SIZE);
  const checksum = new Uint8Array(CHECKSUM_NIBBLES - 1);
  const isLegal = unpackGroups(nibbles, start, content) && unpackGroups(nibbles, start + CONTENT_NIBBLES, checksum);
  return isLegal && unscramble(content) === u24(checksum, 0) ? content : 'fails its checksum in the capture';
}

/** Every sector whose address field is intact, in the order met. A sector may be met twice. */
export function decodeTrack(nibbles: Uint8Array): TrackSector[] {
  const sectors: TrackSector[] = [];
  // One allocation for the track: each sector's bytes go where its nibbles, which are more, are in `nibbles`.
  const space = new Uint8Array(nibbles.length);
  for (let mark = findMark(nibbles, 0); mark >= 0; mark = findMark(nibbles, mark + 1)) {
    if (nibbles[mark + 2] !== ADDRESS_MARK) continue;
    const low = sixBitsAt(nibbles, mark + MARK_SIZE);
    const sector = sixBitsAt(nibbles, mark + MARK_SIZE + 1);
    const high = sixBitsAt(nibbles, mark + MARK_SIZE + 2);
    const format = sixBitsAt(nibbles, mark + MARK_SIZE + 3);
    const checksum = sixBitsAt(nibbles, mark + MARK_SIZE + 4);
    if ((low | sector | high | format) >= INVALID || (low ^ sector ^ high ^ format) !== checksum) continue;
    const content = readContent(nibbles, mark + MARK_SIZE + ADDRESS_SIZE, sector, space);
    // Intact data holds no mark, so the search goes on from its end.
    if (typeof content !== 'string') mark += CONTENT_NIBBLES;
    sectors.push({ cylinder: ((high & 0x1f) << 6) | low, side: high >> 5, sector, format, content });
  }
  return sectors;
}
