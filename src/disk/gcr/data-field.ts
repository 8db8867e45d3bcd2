// A sector's tag and data as the disk holds them: scrambled by their checksum, and six bits to a nibble.

import { fromHex, resized } from '../../base/bytes.js';
import { lazy } from '../../base/lazy.js';
import { SECTOR_SIZE, TAG_SIZE } from '../disk.js';
import type { Content } from '../tracks/recording.js';

const CONTENT_SIZE = TAG_SIZE + SECTOR_SIZE;
/** The content and its checksum. */
export const DATA_NIBBLES = 703;
export const ILLEGAL = 0x40;

/** What each nibble stands for, or `ILLEGAL`. */
export const sixBitValues = lazy(() => {
  const values = new Uint8Array(256).fill(ILLEGAL);
  fromHex(
    '96979a9b9d9e9fa6a7abacadaeafb2b3b4b5b6b7b9babbbcbdbebfcbcdcecfd3' +
      'd6d7d9dadbdcdddedfe5e6e7e9eaebecedeeeff2f3f4f5f6f7f9fafbfcfdfeff',
  ).forEach((nibble, value) => {
    values[nibble] = value;
  });
  return values;
});

/**
 * Decodes the nibbles that lie back to back from bit `start`, and says whether all are legal and the checksum holds.
 * It reads two bytes beyond them, and writes one beyond the content.
 *
 * Four nibbles hold three bytes: first the top bits of all, then the low six of each. Three running sums take the
 * bytes in turn, with carry, and the third is rotated before each round. Each byte is scrambled with the sum that took
 * the one before it. The content ends two bytes into a round, and the three sums follow as a group of their own.
 *
 * Much of a disk goes through here before it is optimised, so it is one small loop without branches.
 */
function unscramble(bytes: DataView, start: number, values: Uint8Array, into: Uint8Array): boolean {
  const shift = start & 7;
  let at = start >> 3;
  let seen = 0;
  let first = 0;
  let second = 0;
  let third = 0;
  let rotated = 0;
  let low3 = 0;
  for (let index = 0; index < CONTENT_SIZE; at += 4) {
    const nibbles = (bytes.getInt32(at) << shift) | (bytes.getUint8(at + 4) >> (8 - shift));
    const tops = values[nibbles >>> 24] as number;
    const low1 = values[(nibbles >> 16) & 0xff] as number;
    const low2 = values[(nibbles >> 8) & 0xff] as number;
    low3 = values[nibbles & 0xff] as number;
    seen |= tops | low1 | low2 | low3;
    rotated = ((third << 1) & 0xff) | ((third >> 7) & 1);
    const byte1 = (((tops << 2) & 0xc0) | low1) ^ rotated;
    first = (first & 0xff) + byte1 + (rotated & 1);
    const byte2 = ((((tops << 4) & 0xc0) | low2) ^ first) & 0xff;
    second = (second & 0xff) + byte2 + (first >> 8);
    const byte3 = (((tops << 6) | low3) ^ second) & 0xff;
    third = rotated + byte3 + (second >> 8);
    into[index++] = byte1;
    into[index++] = byte2;
    into[index++] = byte3;
  }
  // The last round's fourth nibble has the top bits of the sums. An illegal nibble matches no six bits.
  const lows = bytes.getInt32(at) << shift;
  return (
    seen < ILLEGAL &&
    low3 === (((first >> 2) & 0x30) | ((second >> 4) & 0x0c) | (rotated >> 6)) &&
    values[lows >>> 24] === (first & 0x3f) &&
    values[(lows >> 16) & 0xff] === (second & 0x3f) &&
    values[(lows >> 8) & 0xff] === (rotated & 0x3f)
  );
}

/** Every sector is decoded into the same place, since a disk's worth of garbage costs as much as the decoding. */
const workspace = lazy(() => {
  const bytes = new Uint8Array(CONTENT_SIZE + 1);
  const content = { tag: bytes.subarray(0, TAG_SIZE), data: bytes.subarray(TAG_SIZE, CONTENT_SIZE) };
  return { values: sixBitValues(), bytes, content };
});

/** The content of the nibbles from bit `start`, if it is intact. It is valid until the next is decoded. */
export function decodeDataField(nibbles: DataView, start: number): Content | undefined {
  const { values, bytes, content } = workspace();
  return unscramble(nibbles, start, values, bytes) ? content : undefined;
}

/** Like `decodeDataField`, for nibbles that are one to a byte. */
export function decodeNibbles(nibbles: Uint8Array): Content | undefined {
  return decodeDataField(new DataView(resized(nibbles, DATA_NIBBLES + 2).buffer), 0);
}
