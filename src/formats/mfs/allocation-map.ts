import { putInteger, u16 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';

export const FIRST_BLOCK = 2;
/** Block numbers are 12 bits, less the three values that mean something else. */
export const MAX_BLOCK_COUNT = 4093;

export const FREE = 0;
export const END_OF_CHAIN = 1;
export const HOLDS_DIRECTORY = 0xfff;
/** Not a value on disk: the entry is in a sector that cannot be read. */
export const UNKNOWN = -1;

export type ChainFault = 'loop' | 'outside' | 'free' | 'unknown';

export interface Chain {
  /** The blocks that can be relied on, in order. */
  blocks: number[];
  /** Why the chain stopped before its end mark, and at which block. */
  fault?: { kind: ChainFault; block: number };
}

/** A 12-bit entry for each allocation block: free, the end of a chain, or the next block. */
export class AllocationMap {
  readonly blockCount: number;
  readonly #bytes: Uint8Array;
  readonly #isKnown: ((byteOffset: number) => boolean) | undefined;

  constructor(bytes: Uint8Array, blockCount: number, isKnown?: (byteOffset: number) => boolean) {
    this.blockCount = blockCount;
    this.#bytes = bytes;
    this.#isKnown = isKnown;
  }

  blocks(): number[] {
    return range(FIRST_BLOCK, this.blockCount);
  }

  has(block: number): boolean {
    return block >= FIRST_BLOCK && block < FIRST_BLOCK + this.blockCount;
  }

  get(block: number): number {
    const at = offsetOf(block);
    if (this.#isKnown && !(this.#isKnown(at) && this.#isKnown(at + 1))) return UNKNOWN;
    const word = u16(this.#bytes, at);
    return block % 2 === 0 ? word >> 4 : word & 0xfff;
  }

  set(block: number, value: number): void {
    const at = offsetOf(block);
    const word = u16(this.#bytes, at);
    putInteger(this.#bytes, at, 2, block % 2 === 0 ? (value << 4) | (word & 0x000f) : (word & 0xf000) | value);
  }

  /** Makes the blocks one chain, in that order. */
  link(blocks: readonly number[]): void {
    for (const [index, block] of blocks.entries()) this.set(block, blocks[index + 1] ?? END_OF_CHAIN);
  }

  freeBlocks(): number[] {
    return this.blocks().filter((block) => this.get(block) === FREE);
  }

  /** Whether the map gives the block to some fork. */
  isInChain(block: number): boolean {
    const next = this.get(block);
    return next !== FREE && next !== HOLDS_DIRECTORY && next !== UNKNOWN;
  }

  /** Those of `blocks` that none of them leads to. */
  startsAmong(blocks: readonly number[]): number[] {
    const followers = new Set(blocks.map((block) => this.get(block)));
    return blocks.filter((block) => !followers.has(block));
  }

  /** Follows a chain as far as it makes sense. Always ends. */
  chainFrom(firstBlock: number): Chain {
    const blocks: number[] = [];
    if (firstBlock === FREE) return { blocks };
    // Chains mostly climb, and a block above all before it cannot be a repeat.
    for (let block = firstBlock, highest = 0; ; ) {
      const next = this.has(block) ? this.get(block) : HOLDS_DIRECTORY;
      if (next === HOLDS_DIRECTORY) return { blocks, fault: { kind: 'outside', block } };
      if (next === FREE) return { blocks, fault: { kind: 'free', block } };
      if (block <= highest && blocks.includes(block)) return { blocks, fault: { kind: 'loop', block } };
      blocks.push(block);
      highest = Math.max(highest, block);
      if (next === UNKNOWN) return { blocks, fault: { kind: 'unknown', block } };
      if (next === END_OF_CHAIN) return { blocks };
      block = next;
    }
  }
}

/** Where in the map a block's entry starts. */
export function offsetOf(block: number): number {
  return ((block - FIRST_BLOCK) * 3) >> 1;
}

/** Completes "its chain of blocks …". */
export function describeChainFault(fault: Chain['fault']): string {
  switch (fault?.kind) {
    case 'loop':
      return `loops back to block ${fault.block}`;
    case 'outside':
      return `leaves the volume's file space at block ${fault.block}`;
    case 'free':
      return `runs into free space at block ${fault.block}`;
    case 'unknown':
      return `cannot be followed past block ${fault.block}, because the map is lost`;
    default:
      return 'ends early';
  }
}
