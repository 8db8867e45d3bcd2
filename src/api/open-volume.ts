import { isZero } from '../base/bytes.js';
import { about, attempt, ifPossible, MfsError } from '../base/errors.js';
import { costOf, type Finding, published } from '../base/findings.js';
import { LISTING, type Work } from '../base/verdict.js';
import type { HostInput } from '../disk/disk-format.js';
import { fullFinderInfo } from '../mac/finder-info.js';
import type { ForkName, MacFile, MacFileInfo } from '../mac/mac-file.js';
import { parseResourceFork, type ResourceFork } from '../mac/resource-fork.js';
import type { Place } from '../open/finds.js';
import type { Opened } from '../open/opened.js';
import type { DirEntry } from '../path/file-system.js';
import { expandGlob, isGlob } from '../path/glob.js';
import { MountTable, type ProcessContext } from '../path/mount-table.js';
import { realpath, resolve } from '../path/resolve.js';
import { VolumeFs } from '../path/volume-fs.js';
import { descendantsOf, entryOf, fileOf, lineageOf, type VolumeNode } from '../path/volume-tree.js';
import type { Fork, Hole, Salvaged } from '../volume/fork.js';
import { fileLabel, type Volume } from '../volume/volume.js';
import { describeVolume, type FileStat, type StatFs, statNode, statVolume, type VolumeInfo } from './volume-stat.js';

/** A name or path inside the volume, or a node already found. */
export type Target = string | VolumeNode;

/** An open fork. Its volume stays busy until it is closed. */
export interface ForkHandle {
  readonly size: number;
  /** Fewer than `length` bytes only at the end. Throws EIO, or EBADF once closed or unmounted. */
  read(offset: number, length: number): Uint8Array;
  close(): void;
}

/** A file of another volume, as the place that a volume came from. */
export interface Holder {
  image: OpenVolume;
  node: VolumeNode;
}

export interface VolumeSettings {
  place: Place;
  folders?: boolean;
  /** What `statfs` and messages call the image. */
  label?: string;
  holder?: Holder;
  /** Unset for a volume that was not read from an image. */
  opened?: Opened;
  inputs?(): readonly HostInput[];
  /** Opens the volume in one of its files, for a path that goes on to `next`. Without this, no path does. */
  enter?(holder: Holder, next?: string): OpenVolume | undefined;
  onClose?(): void;
}

/**
 * An open volume of any format. A path may go on into a file that holds another, and the nodes found there work with
 * every method. Byte arrays that it returns may share memory with the image: copy before changing them.
 */
export class OpenVolume extends VolumeFs {
  readonly #settings: VolumeSettings;
  readonly #handles = new Set<ForkHandle>();
  readonly #mounts = new MountTable();
  #isClosed = false;

  /** @internal */
  constructor(volume: Volume, settings: VolumeSettings) {
    super(volume, settings.folders ?? false);
    this.#settings = settings;
  }

  get name(): string {
    return this.volume.name;
  }

  /** `MFS`, `HFS`, or an archive's format. */
  get filesystem(): string {
    return this.volume.filesystem;
  }

  /** How its names are decoded. */
  get encoding(): string {
    return this.volume.encoding.name;
  }

  get openFiles(): number {
    return this.#handles.size;
  }

  /** What opening the volume showed to be wrong. An error here means that files may be missing, or any of them wrong. */
  get findings(): Finding[] {
    const isMended = (found: Finding): boolean => found.severity === 'error' && costOf(found) === 'bookkeeping';
    return this.doubts(LISTING).map((found) => published(isMended(found) ? { ...found, severity: 'warning' } : found));
  }

  /** The findings of the volume, and of every layer around it. @internal */
  doubts(work: Work): Finding[] {
    return (this.#settings.opened ?? this.volume).doubts(work);
  }

  /** For JavaScript programs that use it: the findings about no one file, as warnings. @internal */
  get headerFindings(): Finding[] {
    const found = this.doubts({ kind: 'lookup' }).filter((one) => costOf(one) === 'bookkeeping');
    return found.map((one) => published({ ...one, severity: 'warning' }));
  }

  /** For JavaScript programs that use it: the errors that may touch any file. @internal */
  hiddenDamage(): Finding[] {
    const found = this.doubts(LISTING).filter((one) => one.severity === 'error' && costOf(one) === 'anywhere');
    return found.map(published);
  }

  /** @internal */
  passedOver(): string[] {
    const { opened } = this.#settings;
    return opened && !opened.isOneOfAll ? opened.passedOver(this.label) : [];
  }

  /** Whether it is the one file in MacBinary, AppleSingle or BinHex. @internal */
  get isOneWrappedFile(): boolean {
    const found = this.#settings.opened?.found;
    return found !== undefined && 'isOneWrappedFile' in found;
  }

  /** The host files under it, however deep it is nested. @internal */
  readonly inputs = (): readonly HostInput[] => this.#settings.inputs?.() ?? [];

  /** What messages call the image: the path that leads to it. @internal */
  get label(): string | undefined {
    const { holder, label } = this.#settings;
    return holder ? (holder.image.label ?? '') + holder.image.pathOf(holder.node) : label;
  }

  /** @internal */
  get holder(): Holder | undefined {
    return this.#settings.holder;
  }

  /** A process whose root is this volume. */
  context(cwd: VolumeNode = this.root): ProcessContext {
    return { root: this.root, cwd, mounts: this.#mounts, automount: automountInVolume };
  }

  /** The volume in a file, if it holds one and paths may enter it. Throws if it is damaged or refused. @internal */
  enter(node: VolumeNode, next?: string): OpenVolume | undefined {
    return node.fork ? undefined : this.#settings.enter?.({ image: this, node }, next);
  }

  /** The same volume, in the Finder's folders if it is flat. It needs no closing. @internal */
  withFolders(): OpenVolume {
    return this.folders ? this : new OpenVolume(this.volume, { ...this.#settings, folders: true, onClose: undefined });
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
    if (!isGlob(pattern)) throw exact;
    let matches = expandGlob(this.root, cwd, pattern);
    // A wildcard enters no image, but the plain path before it may.
    const start = pattern.lastIndexOf('/', pattern.search(/[*?[]/)) + 1;
    const inner =
      matches.length === 0 && start > 1 ? ifPossible(() => this.resolve(pattern.slice(0, start), cwd)) : undefined;
    if (inner) matches = expandGlob(inner, inner, pattern.slice(start));
    if (matches.length === 0) throw exact;
    return matches;
  }

  realpath(path: string, { mustExist = false, cwd = this.root } = {}): string {
    const node = attempt(() => this.resolve(path, cwd));
    return node instanceof MfsError ? realpath(this.context(cwd), path, { mustExist }) : this.pathOf(node);
  }

  override pathOf(node: VolumeNode): string {
    const owner = ownerOf(node);
    const { holder } = owner;
    if (owner === this || !holder) return owner === this ? super.pathOf(node) : owner.pathOf(node);
    return this.pathOf(holder.node) + (node.parent ? owner.pathOf(node) : '');
  }

  /** What messages call a node. On a flat volume its name is enough. @internal */
  labelOf(node: VolumeNode): string {
    return ownerOf(node).volume.finderTree || !node.parent
      ? node.name
      : fileLabel(lineageOf(node).map(({ name }) => name));
  }

  stat(target: Target): FileStat {
    const node = this.resolve(target);
    return statNode(node, this.pathOf(node), ownerOf(node).volume);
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
    return about(this.labelOf(node), () => this.forkOf(node, fork).read());
  }

  /** The readable part of a fork, zero-filled, with the holes named. */
  salvageFork(target: Target, fork?: ForkName): Salvaged {
    return this.forkOf(this.resolve(target), fork).salvage();
  }

  /** All of a file but its forks. Throws EISDIR. @internal */
  fileInfo(node: VolumeNode): MacFileInfo {
    const { nameBytes, finderInfo, extendedFinderInfo, locked, created, modified } = fileOf(node);
    return { nameBytes, finderInfo, locked, created, modified, ...(extendedFinderInfo && { extendedFinderInfo }) };
  }

  /** Both forks and all metadata. Throws EIO, unless `onHoles` is given to be told what was filled with zeros. */
  readFile(target: Target, onHoles?: (fork: ForkName, holes: Hole[]) => void): MacFile {
    const node = this.resolve(target);
    const read = (fork: ForkName): Uint8Array => {
      if (!onHoles) return this.readFork(node, fork);
      const { bytes, holes } = this.salvageFork(node, fork);
      if (holes.length > 0) onHoles(fork, holes);
      return bytes;
    };
    return Object.assign(this.fileInfo(node), { data: read('data'), rsrc: read('rsrc') });
  }

  open(target: Target, forkName?: ForkName): ForkHandle {
    const node = this.resolve(target);
    const fork = this.forkOf(node, forkName);
    const handle: ForkHandle = {
      size: fork.size,
      read: (offset, length): Uint8Array => {
        if (!this.#handles.has(handle)) throw new MfsError('EBADF', 'the file is closed', { subject: node.name });
        return about(this.labelOf(node), () => fork.read(offset, length));
      },
      close: (): void => void this.#handles.delete(handle),
    };
    this.#handles.add(handle);
    return handle;
  }

  /** Throws EIO if the fork or its map is unreadable. */
  resources(target: Target): ResourceFork {
    const node = this.resolve(target);
    return about(this.labelOf(node), () => parseResourceFork(this.readFork(node, 'rsrc')));
  }

  /** Throws EPERM for a resource fork. */
  listXattrs(target: Target): string[] {
    const node = this.resolve(target);
    return about(this.labelOf(node), () => [...this.#xattrsOf(node).keys()]);
  }

  /** Throws ENOATTR, EPERM or EIO. */
  getXattr(target: Target, name: string): Uint8Array {
    const node = this.resolve(target);
    return about(this.labelOf(node), () => {
      const read = this.#xattrsOf(node).get(name);
      if (!read) throw new MfsError('ENOATTR', `no such extended attribute: ${name}`);
      return read();
    });
  }

  info(): VolumeInfo {
    return describeVolume(this.volume, this.#settings.place);
  }

  statfs(): StatFs {
    return statVolume(this.volume, this.#settings.label ?? '');
  }

  /** Closes every open fork, every volume entered from this one, and the file under the image if there is one. */
  close(): void {
    for (const { fs } of this.#mounts.list().reverse()) this.#mounts.unmount(fs, { force: true });
    this.#handles.clear();
    if (!this.#isClosed) this.#settings.onClose?.();
    this.#isClosed = true;
  }

  /** Throws EISDIR or EBADF. @internal */
  forkOf(node: VolumeNode, fork: ForkName = node.fork ?? 'data'): Fork {
    const owner = ownerOf(node);
    if (owner.#isClosed) throw new MfsError('EBADF', 'the volume is closed', { subject: owner.name });
    return owner.volume.fork(fileOf(node), fork);
  }

  /** The attributes that a node has, each with a way to read it. */
  #xattrsOf(node: VolumeNode): Map<string, () => Uint8Array> {
    if (node.fork) throw new MfsError('EPERM', 'a resource fork has no extended attributes');
    const entry = entryOf(node);
    const finderInfo = fullFinderInfo(entry);
    const xattrs = new Map<string, () => Uint8Array>();
    if (!isZero(finderInfo)) xattrs.set('com.apple.FinderInfo', () => finderInfo);
    if (entry.kind === 'file' && entry.rsrc.length > 0)
      xattrs.set('com.apple.ResourceFork', () => this.forkOf(node, 'rsrc').read());
    return xattrs;
  }
}

/** The volume that a node is on. */
export function ownerOf(node: VolumeNode): OpenVolume {
  return node.fs as OpenVolume;
}

/** A `ProcessContext`'s automount, for the files of volumes. */
export function automountInVolume({ node }: DirEntry, next?: string): OpenVolume | undefined {
  return node.fs instanceof OpenVolume ? node.fs.enter(node as VolumeNode, next) : undefined;
}
