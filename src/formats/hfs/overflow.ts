// The extents overflow tree, which holds the runs of a fork after its first three.

import { NO_BYTES } from '../../base/bytes.js';
import type { Run } from '../../base/collections.js';
import { layout } from '../../base/layout.js';
import type { ForkName } from '../../mac/mac-file.js';
import { type BTree, dataOffset } from './btree.js';
import { RUN_RECORD_SIZE, readRuns } from './runs-fork.js';

const RESOURCE_FORK = 0xff;
const KEY = layout({ keyLength: [0, 'u8'], fork: [1, 'u8'], id: [2, 'u32'], blocksBefore: [6, 'u16'] });
const KEY_LENGTH = 7;

/** A number that sorts as the tree does: by id, then fork, then place in the fork. */
function rankOf(id: number, isResourceFork: boolean, blocksBefore: number): number {
  return (2 * id + Number(isResourceFork)) * 2 ** 16 + blocksBefore;
}

export function overflowRank(record: Uint8Array): number {
  const { id, fork, blocksBefore } = KEY.read(record);
  return rankOf(id, fork === RESOURCE_FORK, blocksBefore);
}

export function isOverflowRecord(record: Uint8Array): boolean {
  return KEY.read(record).keyLength === KEY_LENGTH && record.length === dataOffset(record) + RUN_RECORD_SIZE;
}

export class Overflow<Tree extends Pick<BTree, 'leaves'> = BTree> {
  readonly tree: Tree;
  /** By id, all the runs that the tree has for it. */
  readonly runsById = new Map<number, Run[]>();
  readonly #records = new Map<number, Uint8Array>();

  constructor(tree: Tree) {
    this.tree = tree;
    for (const record of tree.leaves.flatMap(({ records }) => records)) {
      const { keyLength, id } = KEY.read(record);
      if (keyLength !== KEY_LENGTH || this.#records.has(overflowRank(record))) continue;
      const runs = record.subarray(dataOffset(record));
      this.#records.set(overflowRank(record), runs);
      if (!this.runsById.get(id)?.push(...readRuns(runs))) this.runsById.set(id, readRuns(runs));
    }
  }

  runsAfter(id: number, fork: ForkName, blocksBefore: number): Run[] {
    return readRuns(this.#records.get(rankOf(id, fork === 'rsrc', blocksBefore)) ?? NO_BYTES);
  }
}
