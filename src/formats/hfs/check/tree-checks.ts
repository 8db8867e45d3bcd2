// Verifies the parts of a tree that reading does not need, and a Mac does: the index, the order and the map.

import { u32 } from '../../../base/bytes.js';
import type { Finding } from '../../../base/findings.js';
import { type BTree, dataOffset } from '../btree.js';
import { type TreeFault, type TreeName, treeFinding } from '../findings.js';

/** A number that sorts as a record's key does, as far as that is checked. */
type RankOf = (record: Uint8Array) => number;

function checkIndex(tree: BTree, rankOf: RankOf): TreeFault[] {
  const faults: TreeFault[] = [];
  const reached = new Set<number>();
  const { root = 0, depth = 0 } = tree.header ?? {};
  const pending: { number: number; height: number; rank?: number }[] =
    root === 0 ? [] : [{ number: root, height: depth }];
  for (const { number, height, rank } of pending) {
    if (reached.has(number)) {
      faults.push({ kind: 'loop', node: number });
      continue;
    }
    reached.add(number);
    const node = tree.node(number, height > 1 ? 'index' : 'leaf');
    if (typeof node === 'string') {
      const isKnown = tree.faults.some((fault) => fault.kind === 'node' && fault.node === number);
      if (!isKnown) faults.push({ kind: 'index', node: number, cause: node });
      continue;
    }
    const records = node.records.filter((record) => record[0] !== 0);
    if (node.height !== height)
      faults.push({ kind: 'index', node: number, cause: `is at level ${node.height}, not ${height}` });
    else if (rank !== undefined && records[0] && rankOf(records[0]) < rank)
      faults.push({ kind: 'index', node: number, cause: 'starts before its key' });
    for (const record of height > 1 ? records : []) {
      pending.push({ number: u32(record, dataOffset(record)), height: height - 1, rank: rankOf(record) });
    }
  }
  const unindexed = tree.leaves.map(({ number }) => number).filter((number) => !reached.has(number));
  if (tree.header && faults.length === 0 && unindexed.length > 0) faults.push({ kind: 'unindexed', nodes: unindexed });
  const free = [...reached].filter((number) => tree.isInUse(number) === false);
  return faults.length === 0 && free.length > 0 ? [{ kind: 'free', nodes: free }] : faults;
}

function checkOrder({ leaves }: BTree, rankOf: RankOf): TreeFault[] {
  const faults: TreeFault[] = [];
  let previous = { rank: 0, next: 0 };
  for (const { number, next, records } of leaves) {
    const ranks = records.filter((record) => record[0] !== 0).map(rankOf);
    const before = previous.next === number ? previous.rank : 0;
    if (ranks.some((rank, index) => rank < (ranks[index - 1] ?? before))) faults.push({ kind: 'order', node: number });
    previous = { rank: ranks.at(-1) ?? before, next };
  }
  return faults;
}

export function checkTree(name: TreeName, tree: BTree, rankOf: RankOf): Finding[] {
  return [...tree.faults, ...checkIndex(tree, rankOf), ...checkOrder(tree, rankOf)].map((fault) =>
    treeFinding(name, fault),
  );
}
