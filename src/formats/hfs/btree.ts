// The B*-tree of the catalog and of the extents overflow file. All its data is in the leaves, which are chained, so
// reading never depends on the index.

import { concat, isZero, NO_BYTES, resized, u8, u16, u32 } from '../../base/bytes.js';
import { layout } from '../../base/layout.js';
import { lazy } from '../../base/lazy.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import type { Fork, Salvaged } from '../../volume/fork.js';
import type { TreeFault } from './findings.js';

const NODE_SIZE = SECTOR_SIZE;
const DESCRIPTOR_SIZE = 14;
const NODES_PER_READ = 128;
const MAP_RECORD = 2;

const NODE_KINDS = { index: 0, header: 1, map: 2, leaf: 0xff } as const;

const TREE_HEADER = layout({
  depth: [0, 'u16'],
  root: [2, 'u32'],
  recordCount: [6, 'u32'],
  firstLeaf: [10, 'u32'],
  nodeSize: [18, 'u16'],
});

export interface TreeNode {
  number: number;
  next: number;
  previous: number;
  /** 1 for a leaf. */
  height: number;
  /** Each starts with its key, which starts with its length. */
  records: Uint8Array[];
}

/** Where a record's data starts: after its key, on an even offset. */
export function dataOffset(record: Uint8Array): number {
  return (u8(record, 0) + 2) & ~1;
}

/** The node, or why it is not one of that kind, completing "node N …". */
function parseNode(bytes: Uint8Array, number: number, kind: keyof typeof NODE_KINDS): TreeNode | string {
  const count = u16(bytes, 10);
  if (u8(bytes, 8) !== NODE_KINDS[kind] || count === 0) return isZero(bytes) ? 'is blank' : `is no ${kind} node`;
  const records: Uint8Array[] = [];
  // A table at the node's end, read backwards, gives each record's offset and then that of the free space.
  const tableStart = NODE_SIZE - 2 * (count + 1);
  let start = u16(bytes, NODE_SIZE - 2);
  for (let index = 1; index <= count; index++) {
    const end = u16(bytes, NODE_SIZE - 2 - 2 * index);
    if (start < DESCRIPTOR_SIZE || end <= start || end > tableStart) return 'has a broken table of records';
    records.push(bytes.subarray(start, end));
    start = end;
  }
  return { number, next: u32(bytes, 0), previous: u32(bytes, 4), height: u8(bytes, 9), records };
}

/** A copy of the node, if these bytes are a leaf of some tree. */
export function parseLeaf(bytes: Uint8Array, number: number): TreeNode | undefined {
  const isLeaf =
    u8(bytes, 8) === NODE_KINDS.leaf && u8(bytes, 9) === 1 && u16(bytes, NODE_SIZE - 2) === DESCRIPTOR_SIZE;
  const node = isLeaf ? parseNode(resized(bytes, NODE_SIZE), number, 'leaf') : undefined;
  return typeof node === 'object' ? node : undefined;
}

export class BTree {
  /** Undefined if the header node is damaged. */
  readonly header: ReturnType<typeof TREE_HEADER.read> | undefined;
  /** Every leaf that can be read: in key order, unless the chain is broken. */
  readonly leaves: TreeNode[] = [];
  /** What reading the leaves showed to be wrong. */
  readonly faults: TreeFault[] = [];
  readonly recordCount: number;
  readonly #file: Fork;
  readonly #nodeCount: number;
  readonly #chunks = new Map<number, Salvaged>();
  readonly #visited = new Set<number>();
  readonly #nodeMap = lazy(() => this.#readNodeMap());

  constructor(file: Fork, diskSectors: number) {
    this.#file = file;
    this.#nodeCount = Math.min(Math.floor(file.size / NODE_SIZE), diskSectors);
    this.header = this.#readHeader();
    this.#followChain(this.header?.firstLeaf ?? 0, true);
    const count = (): number => this.leaves.reduce((sum, { records }) => sum + records.length, 0);
    if (this.faults.length > 0 || count() !== this.header?.recordCount) this.#sweep();
    this.recordCount = count();
    if (this.header && this.header.recordCount !== this.recordCount) {
      this.faults.push({ kind: 'count', stated: this.header.recordCount, found: this.recordCount });
    }
  }

  /** The node, or why it is not one of that kind, completing "node N …". */
  node(number: number, kind: keyof typeof NODE_KINDS): TreeNode | string {
    if (number >= this.#nodeCount) return 'is outside the tree or the image';
    const offset = number * NODE_SIZE;
    const start = offset - (offset % (NODES_PER_READ * NODE_SIZE));
    const chunk = this.#chunks.get(start) ?? this.#file.salvage(start, NODES_PER_READ * NODE_SIZE);
    this.#chunks.set(start, chunk);
    const hole = chunk.holes.find((gap) => offset >= gap.offset && offset < gap.offset + gap.length);
    if (hole) return `is unreadable (${hole.reason})`;
    return parseNode(chunk.bytes.subarray(offset - start, offset - start + NODE_SIZE), number, kind);
  }

  /** Undefined where the tree's map of its nodes is lost. */
  isInUse(number: number): boolean | undefined {
    const byte = this.#nodeMap()[number >> 3];
    return byte === undefined ? undefined : (byte & (0x80 >> (number & 7))) !== 0;
  }

  #readHeader(): BTree['header'] {
    const node = this.node(0, 'header');
    const header = typeof node === 'string' ? undefined : TREE_HEADER.read(node.records[0] ?? NO_BYTES);
    if (header?.nodeSize === NODE_SIZE) return header;
    this.faults.push({ kind: 'header', cause: header ? `gives a node size of ${header.nodeSize}` : String(node) });
    return undefined;
  }

  #readNodeMap(): Uint8Array {
    const parts: Uint8Array[] = [];
    const seen = new Set([0]);
    for (let node = this.node(0, 'header'); typeof node !== 'string'; node = this.node(node.next, 'map')) {
      parts.push(node.records[node.number === 0 ? MAP_RECORD : 0] ?? NO_BYTES);
      if (seen.has(node.next)) break;
      seen.add(node.next);
    }
    return concat(parts);
  }

  /** Only the chain from the first leaf may go on into any node. A piece found by sweeping stays in live ones. */
  #followChain(first: number, isMainChain: boolean): void {
    for (let number = first; number !== 0; ) {
      if (this.#visited.has(number)) {
        if (isMainChain) this.faults.push({ kind: 'loop', node: number });
        return;
      }
      if (!isMainChain && this.isInUse(number) === false) return;
      this.#visited.add(number);
      const node = this.node(number, 'leaf');
      if (typeof node === 'string') {
        this.faults.push({ kind: 'node', node: number, cause: node });
        return;
      }
      this.leaves.push(node);
      number = node.next;
    }
  }

  /** Gathers the live leaves that the chain does not reach, a piece of chain at a time, so that order is kept. */
  #sweep(): void {
    const strays = new Map<number, TreeNode>();
    for (let number = 1; number < this.#nodeCount; number++) {
      const node = this.#visited.has(number) || this.isInUse(number) === false ? undefined : this.node(number, 'leaf');
      if (typeof node === 'object') strays.set(number, node);
    }
    if (strays.size > 0 && this.faults.length === 0) this.faults.push({ kind: 'unlinked', nodes: [...strays.keys()] });
    const heads = [...strays.values()].filter(({ previous }) => !strays.has(previous));
    for (const { number } of [...heads, ...strays.values()]) this.#followChain(number, false);
  }
}
