import type { BitReader } from './bit-reader.js';

/** What bits decode to if they are no symbol's code. */
export const NO_SYMBOL = 0x3fff;

/** A symbol, or the trees that follow a 0 and a 1. */
export type CodeTree = number | [CodeTree, CodeTree];

const TABLE_BITS = 8;

/**
 * A Huffman code, looked up by its first bits. An entry is a symbol in the high half, and the length of its codeword
 * in the low. Where a codeword goes on, the entry is minus the place of a pair, from which the next bit picks.
 */
export type PrefixCode = Int32Array;

export function prefixCode(root: CodeTree): PrefixCode {
  const entries: number[] = new Array(1 << TABLE_BITS).fill(0);
  const entryOf = (tree: CodeTree, depth: number): number =>
    typeof tree === 'number'
      ? (tree << 16) | depth
      : 2 - entries.push(entryOf(tree[0], depth + 1), entryOf(tree[1], depth + 1));
  const tabulate = (tree: CodeTree, path: number, depth: number): void => {
    if (typeof tree !== 'number' && depth < TABLE_BITS) {
      tabulate(tree[0], path, depth + 1);
      tabulate(tree[1], path | (1 << depth), depth + 1);
      return;
    }
    const entry = entryOf(tree, depth);
    for (let index = path; index < 1 << TABLE_BITS; index += 1 << depth) entries[index] = entry;
  };
  tabulate(root, 0, 0);
  return new Int32Array(entries);
}

/** The entry for the codeword at bit `position`. Past the end there are zeros. */
export function entryAt(code: PrefixCode, bytes: Uint8Array, position: number): number {
  const window = (bytes[position >>> 3] ?? 0) | ((bytes[(position >>> 3) + 1] ?? 0) << 8);
  let entry = code[(window >> (position & 7)) & ((1 << TABLE_BITS) - 1)] as number;
  for (let at = position + TABLE_BITS; entry < 0; at++) {
    entry = code[(((bytes[at >>> 3] ?? 0) >> (at & 7)) & 1) - entry] as number;
  }
  return entry;
}

export function readSymbol(bits: BitReader, code: PrefixCode): number {
  const entry = entryAt(code, bits.bytes, bits.position);
  bits.position += entry & 0xffff;
  return entry >> 16;
}

/**
 * The code in which shorter codewords come first, and those of one length go by symbol. A length under 1 leaves the
 * symbol out. If the lengths ask for more codewords than there are, nothing decodes.
 */
export function canonicalCode(lengths: readonly number[]): PrefixCode {
  const symbolsByLength: CodeTree[][] = [];
  for (let symbol = 0; symbol < lengths.length; symbol++) {
    const length = lengths[symbol] as number;
    while (symbolsByLength.length < length) symbolsByLength.push([]);
    symbolsByLength[length - 1]?.push(symbol);
  }
  // From the deepest level up, each level is its own symbols and then the level below, in pairs.
  let branches: CodeTree[] = [];
  for (const symbols of symbolsByLength.reverse()) {
    const level = symbols.concat(branches);
    branches = [];
    for (let at = 0; at < level.length; at += 2) branches.push([level[at] as CodeTree, level[at + 1] ?? NO_SYMBOL]);
  }
  return prefixCode(branches.length === 1 ? (branches[0] as CodeTree) : NO_SYMBOL);
}

/** The code in which symbol n is `codewords[n]`, written like "0110". */
export function listedCode(codewords: readonly string[]): PrefixCode {
  const treeAt = (path: string): CodeTree => {
    const symbol = codewords.indexOf(path);
    if (symbol >= 0) return symbol;
    return codewords.some((word) => word.startsWith(path)) ? [treeAt(`${path}0`), treeAt(`${path}1`)] : NO_SYMBOL;
  };
  return prefixCode(treeAt(''));
}
