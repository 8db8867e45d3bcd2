import type { BitReader } from './bit-reader.js';

/** What bits decode to if they are no symbol's code. */
export const NO_SYMBOL = 0xffff;

/** A symbol, or the trees that follow a 0 and a 1. */
export type CodeTree = number | [CodeTree, CodeTree];

const TABLE_BITS = 10;

/** A Huffman code. Its first bits are looked up at once, and only a rare long code is followed bit by bit. */
export class PrefixCode {
  readonly #subtrees: CodeTree[] = new Array(1 << TABLE_BITS).fill(NO_SYMBOL);
  readonly #depths = new Uint8Array(1 << TABLE_BITS);

  constructor(tree: CodeTree) {
    this.#tabulate(tree, 0, 0);
  }

  decode(bits: BitReader): number {
    const index = bits.peek(TABLE_BITS);
    bits.position += this.#depths[index] as number;
    let tree = this.#subtrees[index] as CodeTree;
    for (; typeof tree !== 'number'; bits.position++) tree = tree[bits.peek(1)] as CodeTree;
    return tree;
  }

  #tabulate(tree: CodeTree, path: number, depth: number): void {
    if (typeof tree !== 'number' && depth < TABLE_BITS) {
      this.#tabulate(tree[0], path, depth + 1);
      this.#tabulate(tree[1], path | (1 << depth), depth + 1);
      return;
    }
    for (let index = path; index < 1 << TABLE_BITS; index += 1 << depth) {
      this.#subtrees[index] = tree;
      this.#depths[index] = depth;
    }
  }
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
  return new PrefixCode(branches.length === 1 ? (branches[0] as CodeTree) : NO_SYMBOL);
}

/** The code in which symbol n is `codewords[n]`, written like "0110". */
export function listedCode(codewords: readonly string[]): PrefixCode {
  const treeAt = (path: string): CodeTree => {
    const symbol = codewords.indexOf(path);
    if (symbol >= 0) return symbol;
    return codewords.some((word) => word.startsWith(path)) ? [treeAt(`${path}0`), treeAt(`${path}1`)] : NO_SYMBOL;
  };
  return new PrefixCode(treeAt(''));
}
