import { type BitReader, HighBitFirstReader } from './bit-reader.js';
import { Output } from './output.js';
import { type CodeTree, NO_SYMBOL, prefixCode, readSymbol } from './prefix-code.js';

// A tree of 256 bytes needs 255 branches. The rest is for encoders that add an end mark.
const MAX_BRANCHES = 512;

/** A 1 is a leaf, and its byte follows. A 0 is a branch, and its two trees follow. */
function readTree(bits: BitReader): CodeTree {
  let branchCount = 0;
  const next = (): CodeTree => {
    if (bits.read(1)) return bits.read(8);
    return ++branchCount > MAX_BRANCHES ? NO_SYMBOL : [next(), next()];
  };
  const tree = next();
  return branchCount > MAX_BRANCHES ? NO_SYMBOL : tree;
}

/**
 * StuffIt's method 3, which it took from PackIt: a Huffman tree, and then a codeword for each byte. `packedSize` is how
 * far it read, which is past the end if the input ran out.
 */
export function readStuffItHuffman(packed: Uint8Array, limit: number): { bytes: Uint8Array; packedSize: number } {
  const bits = new HighBitFirstReader(packed);
  const code = prefixCode(readTree(bits));
  const output = new Output(packed.length, limit);
  while (output.length < limit) {
    const symbol = readSymbol(bits, code);
    if (symbol === NO_SYMBOL || bits.isOverrun) break;
    output.push(symbol);
  }
  return { bytes: output.bytes, packedSize: Math.ceil(bits.position / 8) };
}

export function expandStuffItHuffman(packed: Uint8Array, limit: number): Uint8Array {
  return readStuffItHuffman(packed, limit).bytes;
}
