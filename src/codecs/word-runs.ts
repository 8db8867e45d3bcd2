import { i16, u8 } from '../base/bytes.js';

/**
 * DART's "fast" coding works on 16-bit words: a positive count is followed by that many words, a negative one by a
 * word to repeat. Undefined unless `packed` gives exactly `size` bytes.
 */
export function expandWordRuns(packed: Uint8Array, size: number): Uint8Array | undefined {
  const bytes = new Uint8Array(size);
  let filled = 0;
  for (let at = 0; at < packed.length; ) {
    const count = i16(packed, at);
    const length = 2 * Math.abs(count);
    const operand = packed.subarray(at + 2, at + 2 + (count < 0 ? 2 : length));
    if (filled + length > size || operand.length < (count < 0 ? 2 : length)) return undefined;
    for (let index = 0; index < length; index++) bytes[filled++] = u8(operand, index % operand.length);
    at += 2 + operand.length;
  }
  return filled === size ? bytes : undefined;
}
