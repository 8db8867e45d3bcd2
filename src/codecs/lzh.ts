import { u8 } from '../base/bytes.js';
import { AdaptiveHuffman } from './adaptive-huffman.js';

const LITERAL_COUNT = 256;
const MIN_MATCH = 3;
const MAX_MATCH = 60;
const LOW_DISTANCE_BITS = 6;

/** A distance's high six bits have a fixed prefix code: this many codes of 1 bit, of 2 bits, and so on. */
const DISTANCE_CODES_BY_LENGTH = [0, 0, 1, 3, 8, 12, 24, 16];

function readDistance(nextBit: () => number): number {
  let [code, high] = [0, 0];
  for (const codeCount of DISTANCE_CODES_BY_LENGTH) {
    code = 2 * code + nextBit();
    if (code < codeCount) break;
    code -= codeCount;
    high += codeCount;
  }
  let distance = high + code;
  for (let bit = 0; bit < LOW_DISTANCE_BITS; bit++) distance = 2 * distance + nextBit();
  return distance + 1;
}

/**
 * DART's "best" coding: LZHUF with no length in front, and zeros before the start of the output.
 * Undefined unless `size` bytes use up `packed`, which is the only sign of damage that the coding gives.
 */
export function expandLzh(packed: Uint8Array, size: number): Uint8Array | undefined {
  const symbols = new AdaptiveHuffman(LITERAL_COUNT + MAX_MATCH - MIN_MATCH + 1);
  const bytes = new Uint8Array(size);
  let position = 0;
  const nextBit = (): number => (u8(packed, position >> 3) >> (7 - (position++ & 7))) & 1;
  for (let filled = 0; filled < size; ) {
    const symbol = symbols.decode(nextBit);
    if (symbol < LITERAL_COUNT) {
      bytes[filled++] = symbol;
      continue;
    }
    const distance = readDistance(nextBit);
    const end = Math.min(size, filled + symbol - LITERAL_COUNT + MIN_MATCH);
    for (; filled < end; filled++) bytes[filled] = u8(bytes, filled - distance);
  }
  return Math.abs(position / 8 - packed.length) <= 2 ? bytes : undefined;
}
