// A sector's tag and data as the disk holds them: scrambled by their checksum, and six bits to a nibble.

import { fromHex } from '../../base/bytes.js';
import { lazy } from '../../base/lazy.js';
import { SECTOR_SIZE, TAG_SIZE } from '../disk.js';
import { byteAt } from './bits.js';

export const CONTENT_SIZE = TAG_SIZE + SECTOR_SIZE;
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
 *
 * Four nibbles hold three bytes: first the top bits of all, then the low six of each. Three running sums take the
 * bytes in turn, with carry, and the third is rotated before each round. Each byte is scrambled with the sum that took
 * the one before it. The content ends two bytes into a round, and the three sums follow.
 *
 * This runs over every byte of a disk, mostly before it is optimised, so it is one loop without calls.
 */
export function decodeDataField(bytes: Uint8Array, start: number, content: Uint8Array): boolean {
  const values = sixBitValues();
  const shift = 8 - (start & 7);
  let at = start >> 3;
  let window = bytes[at++] as number;
  let seen = 0;
  let first = 0;
  let second = 0;
  let third = 0;
  for (let index = 0; ; ) {
    window = (window << 16) | ((bytes[at++] as number) << 8) | (bytes[at++] as number);
    const tops = values[(window >> (shift + 8)) & 0xff] as number;
    const low1 = values[(window >> shift) & 0xff] as number;
    window = (window << 16) | ((bytes[at++] as number) << 8) | (bytes[at++] as number);
    const low2 = values[(window >> (shift + 8)) & 0xff] as number;
    const low3 = values[(window >> shift) & 0xff] as number;
    seen |= tops | low1 | low2 | low3;
    third = ((third << 1) & 0xff) | ((third >> 7) & 1);
    const byte1 = (((tops << 2) & 0xc0) | low1) ^ third;
    first = (first & 0xff) + byte1 + (third & 1);
    const byte2 = ((((tops << 4) & 0xc0) | low2) ^ first) & 0xff;
    second = (second & 0xff) + byte2 + (first >> 8);
    content[index++] = byte1;
    content[index++] = byte2;
    if (index === CONTENT_SIZE) break;
    const byte3 = (((tops << 6) | low3) ^ second) & 0xff;
    third += byte3 + (second >> 8);
    content[index++] = byte3;
  }
  return seen < ILLEGAL && storedChecksum(bytes, start) === (((first & 0xff) << 16) | ((second & 0xff) << 8) | third);
}

/** Negative if a nibble of it is illegal. */
function storedChecksum(bytes: Uint8Array, start: number): number {
  const values = sixBitValues();
  const position = start + 8 * (DATA_NIBBLES - 4);
  const tops = values[byteAt(bytes, position)] as number;
  let seen = tops;
  let checksum = 0;
  for (let index = 1; index <= 3; index++) {
    const low = values[byteAt(bytes, position + 8 * index)] as number;
    seen |= low;
    checksum = (checksum << 8) | ((tops << (2 * index)) & 0xc0) | low;
  }
  return seen < ILLEGAL ? checksum : -1;
}
