import { roundUp } from '../base/bytes.js';
import { type BitReader, HighBitFirstReader } from './bit-reader.js';
import { Output } from './output.js';
import { canonicalCode, NO_SYMBOL, type PrefixCode, readSymbol } from './prefix-code.js';

const WINDOW_SIZE = 8192;
const LOW_DISTANCE_BITS = 6;

// A block ends when its items would fill the encoder's buffer, at these costs.
const BLOCK_COST = 0x1fff0;
const LITERAL_COST = 2;
const MATCH_COST = 3;

/** A count of bytes, each of which holds two symbols' code lengths. */
function readCode(bits: BitReader, symbolCount: number): PrefixCode {
  const count = 2 * bits.read(8);
  return canonicalCode(count > symbolCount ? [] : Array.from({ length: count }, () => bits.read(4)));
}

/** Tells whether the block was whole, so that another may follow. */
function expandBlock(bits: BitReader, output: Output): boolean {
  const literals = readCode(bits, 256);
  const lengths = readCode(bits, 64);
  const distances = readCode(bits, WINDOW_SIZE >> LOW_DISTANCE_BITS);
  const start = bits.position;
  for (let cost = 0; cost < BLOCK_COST; ) {
    if (output.length === output.limit) return false;
    if (bits.read(1)) {
      const byte = readSymbol(bits, literals);
      if (byte === NO_SYMBOL || bits.isOverrun) return false;
      output.push(byte);
      cost += LITERAL_COST;
    } else {
      const length = readSymbol(bits, lengths);
      const high = readSymbol(bits, distances);
      const distance = (high << LOW_DISTANCE_BITS) | bits.read(LOW_DISTANCE_BITS);
      if (length === NO_SYMBOL || high === NO_SYMBOL || bits.isOverrun) return false;
      output.copy(distance || WINDOW_SIZE, length);
      cost += MATCH_COST;
    }
  }
  // The encoder writes 16-bit words, and ends a block with a spare one.
  bits.position = start + roundUp(bits.position - start, 16) + 16;
  return true;
}

/** Compact Pro's LZSS with Huffman codes. What it gives is still coded as runs. */
export function expandCompactProLzh(packed: Uint8Array, limit: number): Uint8Array {
  const bits = new HighBitFirstReader(packed);
  const output = new Output(packed.length, limit);
  while (expandBlock(bits, output));
  return output.bytes;
}
