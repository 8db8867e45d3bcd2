import { roundUp } from '../base/bytes.js';
import { BitReader } from './bit-reader.js';
import { Output } from './output.js';

const CLEAR = 256;
const FIRST_PHRASE = 257;
const MIN_WIDTH = 9;
const MAX_WIDTH = 14;
const CODES_PER_GROUP = 8;

/** Decodes with an empty dictionary, and tells whether a clear code stopped it. */
function expandUntilClear(bits: BitReader, output: Output): boolean {
  // A phrase is the output of one code and a byte more, so the dictionary is just where each code's output starts.
  const starts: number[] = [];
  let width = MIN_WIDTH;
  while (output.length < output.limit) {
    const count = starts.push(output.length);
    const code = bits.read(width);
    if (bits.isOverrun) break;
    if (code === CLEAR) {
      bits.position += width * (roundUp(count, CODES_PER_GROUP) - count);
      return true;
    }
    if (code < CLEAR) {
      output.push(code);
    } else {
      const phrase = code - FIRST_PHRASE;
      if (phrase + 1 >= count) break;
      const start = starts[phrase] as number;
      output.copy(output.length - start, (starts[phrase + 1] as number) - start + 1);
    }
    if (CLEAR + count === 1 << width && width < MAX_WIDTH) width++;
  }
  return false;
}

/** StuffIt's method 2: the coding of Unix `compress -b 14`, without its header. */
export function expandLzw(packed: Uint8Array, limit: number): Uint8Array {
  const bits = new BitReader(packed);
  const output = new Output(packed.length, limit);
  while (expandUntilClear(bits, output));
  return output.bytes;
}
