// The nodes of a volume.

import { errno } from '../base/errors.js';
import type { ForkName } from '../mac/mac-file.js';
import type { Entry, EntryTree, FileEntry } from '../volume/volume.js';
import type { FileSystem, FsNode } from './file-system.js';

/** A file, fork or directory of a volume. There is one object for each. */
export interface VolumeNode extends FsNode {
  readonly kind: 'file' | 'directory';
  readonly inode: number;
  /** The true name, which may hold any character. */
  readonly name: string;
  /** Undefined for the root. */
  readonly parent: VolumeNode | undefined;
  /** Empty for a file. */
  readonly children: readonly VolumeNode[];
  /** Set if the node stands for a file's resource fork. */
  readonly fork?: ForkName;
}

const NO_CHILDREN: readonly VolumeNode[] = [];

/** A directory's children are made on first use, so one path in a large volume costs only its own folders. */
export class EntryNode implements VolumeNode {
  readonly fs: FileSystem;
  readonly kind: 'file' | 'directory';
  readonly id: number | string;
  readonly inode: number;
  readonly name: string;
  readonly parent: VolumeNode | undefined;
  readonly fork?: ForkName;
  readonly entry: Entry;
  /** Itself, or the file that it is a fork of. */
  readonly whole: VolumeNode;
  readonly #tree: EntryTree;
  #children: readonly VolumeNode[] | undefined;
  #resourceFork: VolumeNode | undefined;

  constructor(fs: FileSystem, tree: EntryTree, entry: Entry, parent?: VolumeNode, forkOf?: VolumeNode) {
    this.fs = fs;
    this.kind = entry.kind;
    this.id = forkOf ? `${entry.id}/rsrc` : entry.id;
    this.inode = entry.id;
    this.name = entry.name;
    this.parent = parent;
    this.fork = forkOf && 'rsrc';
    this.whole = forkOf ?? this;
    this.entry = entry;
    this.#tree = tree;
  }

  get children(): readonly VolumeNode[] {
    if (this.entry.kind === 'file') return NO_CHILDREN;
    if (this.#children) return this.#children;
    // Once optimised, `map` makes another kind of array, and every caller would be compiled again.
    const children: VolumeNode[] = [];
    for (const entry of this.#tree.entriesOf(this.entry))
      children.push(new EntryNode(this.fs, this.#tree, entry, this));
    this.#children = children;
    return children;
  }

  get resourceFork(): VolumeNode {
    this.#resourceFork ??= this.fork ? this : new EntryNode(this.fs, this.#tree, this.entry, this.parent, this);
    return this.#resourceFork;
  }
}

export function entryOf(node: VolumeNode): Entry {
  return (node as EntryNode).entry;
}

/** Throws EISDIR. */
export function fileOf(node: VolumeNode): FileEntry {
  const entry = entryOf(node);
  if (entry.kind !== 'file') throw errno('EISDIR', { subject: node.name });
  return entry;
}

/** The node for a file's resource fork. Throws EISDIR. */
export function resourceForkOf(node: VolumeNode): VolumeNode {
  fileOf(node);
  return (node as EntryNode).resourceFork;
}

/** A fork's file, and any other node itself. */
export function wholeFileOf(node: VolumeNode): VolumeNode {
  return (node as EntryNode).whole;
}

export function modeOf(node: VolumeNode): number {
  return node.kind === 'directory' ? 0o555 : 0o444;
}

export function sizeOf(node: VolumeNode): number {
  return node.kind === 'file' ? fileOf(node)[node.fork ?? 'data'].length : 0;
}

/** The nodes from below the root down to `node`. */
export function lineageOf(node: VolumeNode): VolumeNode[] {
  const lineage: VolumeNode[] = [];
  for (let next = node; next.parent; next = next.parent) lineage.push(next);
  return lineage.reverse();
}

/** Everything below `node`, each directory before its content. */
export function descendantsOf(node: VolumeNode): VolumeNode[] {
  const all: VolumeNode[] = [];
  const collect = (next: VolumeNode): void => {
    all.push(next);
    next.children.forEach(collect);
  };
  node.children.forEach(collect);
  return all;
}
