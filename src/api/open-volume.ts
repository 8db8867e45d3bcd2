import { about, attempt, errno, MfsError } from '../base/errors.js';
import type { Finding } from '../base/findings.js';
import { readBootBlocks } from '../formats/mfs/boot-blocks.js';
import type { Extent, Fork, Hole, Salvaged } from '../formats/mfs/fork.js';
import type { FileEntry, Volume } from '../formats/mfs/volume.js';
import type { ForkName, MacFile } from '../mac/mac-file.js';
import { parseResourceFork, type ResourceFork } from '../mac/resource-fork.js';
import type { FoundDisk } from '../open/search.js';
import { expandGlob, isGlob } from '../path/glob.js';
import { MountTable, type ProcessContext } from '../path/mount-table.js';
import { realpath, resolve } from '../path/resolve.js';
import { VolumeFs } from '../path/volume-fs.js';
import { descendantsOf, type VolumeNode } from '../path/volume-tree.js';
import { allocationMapOf, type MountInfo, mountInfoOf } from './mfs/fsctl.js';
import { describeVolume, type FileStat, type StatFs, statNode, statVolume, type VolumeInfo } from './volume-stat.js';
import { xattrsOf } from './xattrs.js';

/** A name or path inside the volume, or a node already found. */
export type Target = string | VolumeNode;

/** An open fork. Its volume stays busy until it is closed. */
export interface ForkHandle {
  readonly size: number;
  /** Fewer than `length` bytes only at the end. Throws EIO, or EBADF once closed or unmounted. */
  read(offset: number, length: number): Uint8Array;
  close(): void;
}

export interface ImageSettings {
  folders?: boolean;
  /** What to call the image in `statfs`. */
  label?: string;
  onClose?(): void;
}

/** An open MFS volume. Byte arrays that it returns may share memory with the image: copy before changing them. */
export class MfsImage extends VolumeFs {
  /** @internal */
  readonly found: FoundDisk;
  readonly #settings: ImageSettings;
  readonly #handles = new Set<ForkHandle>();
  #isClosed = false;

  /** @internal */
  constructor(found: FoundDisk, volume: Volume, settings: ImageSettings) {
    super(volume, settings.folders ?? false);
    this.found = found;
    this.#settings = settings;
  }

  get name(): string {
    return this.volume.name;
  }

  get openFiles(): number {
    return this.#handles.size;
  }

  /** What opening the volume showed to be wrong. An error here means that files may be missing from listings. */
  get findings(): Finding[] {
    const header = this.volume.header.findings.map((found): Finding => ({ ...found, severity: 'warning' }));
    return [...header, ...this.volume.directoryFindings];
  }

  /** A process whose root is this volume. */
  context(cwd: VolumeNode = this.root): ProcessContext {
    return { root: this.root, cwd, mounts: new MountTable() };
  }

  /** The whole argument is tried as a name first, then as a path. Throws ENOENT, ENOTDIR or ENAMETOOLONG. */
  resolve(target: Target, cwd: VolumeNode = this.root): VolumeNode {
    if (typeof target !== 'string') return target;
    return this.findWhole(cwd, target) ?? (resolve(this.context(cwd), target) as VolumeNode);
  }

  /** What a name or path leads to, or else everything that it matches as a pattern. Throws if that is nothing. */
  glob(pattern: string, cwd: VolumeNode = this.root): VolumeNode[] {
    const exact = attempt(() => this.resolve(pattern, cwd));
    if (!(exact instanceof MfsError)) return [exact];
    const matches = isGlob(pattern) ? expandGlob(this.root, cwd, pattern) : [];
    if (matches.length === 0) throw exact;
    return matches;
  }

  realpath(path: string, { mustExist = false, cwd = this.root } = {}): string {
    const node = attempt(() => this.resolve(path, cwd));
    return node instanceof MfsError ? realpath(this.context(cwd), path, { mustExist }) : this.pathOf(node);
  }

  stat(target: Target): FileStat {
    const node = this.resolve(target);
    return statNode(node, this.pathOf(node), this.volume);
  }

  /** A directory's entries in directory order, invisible ones too. For a file, just that file. */
  list(target: Target = this.root, { recursive = false } = {}): FileStat[] {
    const node = this.resolve(target);
    const nodes = node.kind === 'file' ? [node] : recursive ? descendantsOf(node) : node.children;
    return nodes.map((entry) => this.stat(entry));
  }

  /** A fork's exact bytes. Throws EIO if any is unreadable, and EISDIR. */
  readFork(target: Target, fork?: ForkName): Uint8Array {
    const node = this.resolve(target);
    return about(node.name, () => this.#forkOf(node, fork).read());
  }

  /** The readable part of a fork, zero-filled, with the holes named. */
  salvageFork(target: Target, fork?: ForkName): Salvaged {
    return this.#forkOf(this.resolve(target), fork).salvage();
  }

  /** Both forks and all metadata. Throws EIO, unless `onHoles` is given to be told what was filled with zeros. */
  readFile(target: Target, onHoles?: (fork: ForkName, holes: Hole[]) => void): MacFile {
    const node = this.resolve(target);
    const { nameBytes, finderInfo, locked, created, modified } = entryOf(node);
    const read = (fork: ForkName): Uint8Array => {
      if (!onHoles) return this.readFork(node, fork);
      const { bytes, holes } = this.salvageFork(node, fork);
      if (holes.length > 0) onHoles(fork, holes);
      return bytes;
    };
    return { nameBytes, finderInfo, locked, created, modified, data: read('data'), rsrc: read('rsrc') };
  }

  open(target: Target, forkName?: ForkName): ForkHandle {
    const node = this.resolve(target);
    const fork = this.#forkOf(node, forkName);
    const handle: ForkHandle = {
      size: fork.size,
      read: (offset, length): Uint8Array => {
        if (!this.#handles.has(handle)) throw new MfsError('EBADF', 'the file is closed', { subject: node.name });
        return about(node.name, () => fork.read(offset, length));
      },
      close: (): void => void this.#handles.delete(handle),
    };
    this.#handles.add(handle);
    return handle;
  }

  /** Throws EIO if the fork or its map is unreadable. */
  resources(target: Target): ResourceFork {
    const node = this.resolve(target);
    return about(node.name, () => parseResourceFork(this.readFork(node, 'rsrc')));
  }

  /** Throws EPERM for a resource fork. */
  listXattrs(target: Target): string[] {
    const node = this.resolve(target);
    return about(node.name, () => [...xattrsOf(node, this.volume).keys()]);
  }

  /** Throws ENOATTR, EPERM or EIO. */
  getXattr(target: Target, name: string): Uint8Array {
    const node = this.resolve(target);
    return about(node.name, () => {
      const read = xattrsOf(node, this.volume).get(name);
      if (!read) throw new MfsError('ENOATTR', `no such extended attribute: ${name}`);
      return read();
    });
  }

  /** Where a fork lies on the disk. Throws EIO if its chain does not reach its end. */
  extents(target: Target, forkName?: ForkName): Extent[] {
    const node = this.resolve(target);
    const fork = this.#forkOf(node, forkName);
    if (fork.size > 0) about(node.name, () => fork.locate(fork.size - 1));
    return fork.extents();
  }

  /** The sector that holds a fork offset, and the length of the contiguous run from there. Throws EINVAL or EIO. */
  blockMap(target: Target, offset: number, fork?: ForkName): { sector: number; contiguousBytes: number } {
    return this.#forkOf(this.resolve(target), fork).locate(offset);
  }

  info(): VolumeInfo {
    return describeVolume(this.volume, this.found);
  }

  statfs(): StatFs {
    return statVolume(this.volume, this.#settings.label ?? '');
  }

  mountInfo(): MountInfo {
    return mountInfoOf(this.volume);
  }

  bootBlocks(): Uint8Array {
    return readBootBlocks(this.volume.disk);
  }

  allocationMap(): { block: number; next: number }[] {
    return allocationMapOf(this.volume);
  }

  /** Closes every open fork, and the file under the image if there is one. */
  close(): void {
    this.#handles.clear();
    if (!this.#isClosed) this.#settings.onClose?.();
    this.#isClosed = true;
  }

  #forkOf(node: VolumeNode, fork: ForkName = node.fork ?? 'data'): Fork {
    if (this.#isClosed) throw new MfsError('EBADF', 'the volume is closed', { subject: this.name });
    return this.volume.fork(entryOf(node), fork);
  }
}

/** Throws EISDIR. */
export function entryOf(node: VolumeNode): FileEntry {
  if (!node.entry) throw errno('EISDIR', { subject: node.name });
  return node.entry;
}
