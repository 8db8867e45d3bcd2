import { utf8Length } from '../base/bytes.js';
import { groupBy } from '../base/collections.js';
import { errno, MfsError } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import { LISTING } from '../base/verdict.js';
import { dateFromMac } from '../mac/dates.js';
import { pathKey } from '../mac/encodings.js';
import type { Volume } from '../volume/volume.js';
import type { DirEntry, FileSystem, FsNode, NodeAttributes, Route } from './file-system.js';
import { BY_INODE_DIRECTORY, NameIndex } from './volume-names.js';
import {
  descendantsOf,
  EntryNode,
  entryOf,
  lineageOf,
  modeOf,
  resourceForkOf,
  sizeOf,
  type VolumeNode,
  wholeFileOf,
} from './volume-tree.js';

export interface DirectoryListing {
  name: string;
  node: VolumeNode;
  /** Where to resume after this entry. */
  nextOffset: number;
}

export const PATH_MAX = 1024;

const NAMED_FORK = '..namedfork';
const OFFSET_STEP = 512;

/** A volume as a read-only file system: flat or with the Finder's folders, where it has both. */
export class VolumeFs implements FileSystem {
  readonly root: VolumeNode;
  readonly pathMax: number = PATH_MAX;
  /** Whether folders are shown as directories. */
  readonly folders: boolean;
  /** @internal */
  protected readonly volume: Volume;
  readonly #names = new Map<VolumeNode, NameIndex>();
  readonly #byInode = lazy(() => new Map([this.root, ...descendantsOf(this.root)].map((node) => [node.inode, node])));
  readonly #byName = lazy(() => groupBy(descendantsOf(this.root), ({ name }) => pathKey(name)));

  /** @internal */
  constructor(volume: Volume, folders: boolean) {
    this.volume = volume;
    this.folders = folders || !volume.finderTree;
    const tree = (folders && volume.finderTree?.()) || volume.tree();
    this.root = new EntryNode(this, tree, tree.root);
  }

  lookup(directory: FsNode, name: string): DirEntry<VolumeNode> {
    const from = asDirectory(directory);
    if (name === '.' || name === '..') return { name, node: name === '.' ? from : (from.parent ?? from) };
    const node = this.#namesIn(from).find(name);
    if (node) return { name: this.#namesIn(from).spellingOf(node) ?? name, node };
    throw name.normalize('NFC').length > this.volume.nameMax ? errno('ENAMETOOLONG') : this.#notFound(name);
  }

  /** Throws ENOENT. */
  lookupInode(inode: number): VolumeNode {
    const node = this.#byInode().get(inode);
    if (!node) throw errno('ENOENT');
    return node;
  }

  route(start: FsNode, components: readonly string[]): Route | undefined {
    const node = start as VolumeNode;
    const [first = '', second = ''] = components;
    if (node.kind === 'file') {
      if (first !== NAMED_FORK || node.fork) return undefined;
      if (second !== 'data' && second !== 'rsrc') throw errno('ENOENT', { hint: 'the forks are "data" and "rsrc"' });
      const entries = second === 'rsrc' ? [{ name: `${NAMED_FORK}/rsrc`, node: resourceForkOf(node) }] : [];
      return { entries, consumed: 2 };
    }
    if (node === this.root && first === BY_INODE_DIRECTORY && /^\d+$/.test(second)) {
      return { entries: this.#entriesTo(this.lookupInode(Number(second))), consumed: 2 };
    }
    if (['', '.', '..'].includes(first) || this.#namesIn(node).find(first)?.kind === 'directory') return undefined;
    // A name's own slash, typed as it is: "Font/DA Mover".
    for (let count = Math.min(components.length, this.volume.nameMax); count > 1; count--) {
      const name = components.slice(0, count).join('/');
      if (this.#namesIn(node).find(name)) return { entries: [this.lookup(node, name)], consumed: count };
    }
    return undefined;
  }

  readdir(directory: FsNode): DirEntry<VolumeNode>[] {
    const from = asDirectory(directory);
    return from.children.map((node) => ({ name: this.#namesIn(from).spellingOf(node) ?? node.name, node }));
  }

  /** `.`, `..`, then the entries under their true names. Throws EINVAL for an offset that it did not return. */
  readDirectory(directory: VolumeNode, offset = 0): DirectoryListing[] {
    const from = asDirectory(directory);
    const entries = [
      this.lookup(from, '.'),
      this.lookup(from, '..'),
      ...from.children.map((node) => ({ name: node.name, node })),
    ];
    const start = offset / OFFSET_STEP;
    if (!Number.isInteger(start) || start < 0 || start > entries.length) {
      throw new MfsError('EINVAL', `${offset} is not an offset in this directory`);
    }
    return entries.map((entry, index) => ({ ...entry, nextOffset: (index + 1) * OFFSET_STEP })).slice(start);
  }

  getattr(target: FsNode): NodeAttributes {
    const node = target as VolumeNode;
    const modified = dateFromMac(entryOf(node).modified);
    return { kind: node.kind, inode: node.inode, mode: modeOf(node), size: sizeOf(node), modified };
  }

  readlink(): string {
    throw new MfsError('EINVAL', 'not a symbolic link');
  }

  /** The path from the root that leads to `node` and to nothing else. */
  pathOf(node: VolumeNode): string {
    const file = wholeFileOf(node);
    if (file === this.root) return '/';
    const byName = this.#namePathOf(file);
    // A whole argument is tried as a name first, so a file could be named just like this path.
    const isUsable =
      byName !== undefined &&
      (byName.length < this.pathMax / 4 || utf8Length(byName) < this.pathMax) &&
      !this.#namesIn(this.root).hasNameLikePath(byName);
    const path = isUsable ? byName : `/${BY_INODE_DIRECTORY}/${file.inode}`;
    return node.fork ? `${path}/${NAMED_FORK}/rsrc` : path;
  }

  /** @internal */
  findWhole(directory: VolumeNode, argument: string): VolumeNode | undefined {
    return this.#namesIn(directory).findWhole(argument);
  }

  #namesIn(directory: VolumeNode): NameIndex {
    let index = this.#names.get(directory);
    if (!index) {
      index = new NameIndex(directory, this.volume.encoding);
      this.#names.set(directory, index);
    }
    return index;
  }

  #namePathOf(node: VolumeNode): string | undefined {
    if (!node.parent) return '';
    const above = this.#namePathOf(node.parent);
    const name = this.#namesIn(node.parent).spellingOf(node);
    return above === undefined || name === undefined ? undefined : `${above}/${name}`;
  }

  #entriesTo(target: VolumeNode): DirEntry<VolumeNode>[] {
    const entries: DirEntry<VolumeNode>[] = [];
    for (const node of lineageOf(target)) {
      const name = this.#namesIn(node.parent ?? this.root).spellingOf(node);
      if (name === undefined) return [{ name: `${BY_INODE_DIRECTORY}/${target.inode}`, node: target }];
      entries.push({ name, node });
    }
    return entries;
  }

  #notFound(name: string): MfsError {
    if (this.volume.doubts(LISTING).some(({ cost, severity }) => cost === 'files' && severity === 'error')) {
      return new MfsError('EIO', 'not in the part of the directory that can be read, so it may be among the lost', {
        hint: this.volume.disk ? '"mfsutil recover" may find it' : '"mfsutil check" tells of the damage',
      });
    }
    if (this.folders) {
      const [elsewhere] = this.#byName().get(pathKey(name)) ?? [];
      return errno('ENOENT', { hint: elsewhere && `did you mean "${this.pathOf(elsewhere)}"?` });
    }
    const isFolder = new VolumeFs(this.volume, true)
      .#byName()
      .get(pathKey(name))
      ?.some(({ kind }) => kind === 'directory');
    return errno('ENOENT', { hint: isFolder ? `"${name}" is a Finder folder: add --folders to see it` : undefined });
  }
}

function asDirectory(node: FsNode): VolumeNode {
  if (node.kind !== 'directory') throw errno('ENOTDIR');
  return node as VolumeNode;
}
