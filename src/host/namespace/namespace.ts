import type { MfsImage } from '../../api/mfs/mfs-image.js';
import { imageFileIn, unlessOrdinaryFile, type VolumeOptions } from '../../api/open.js';
import { automountInVolume, OpenVolume } from '../../api/open-volume.js';
import { about, MfsError } from '../../base/errors.js';
import type { ImageFile } from '../../disk/disk-format.js';
import type { FilesystemChoice } from '../../open/contents.js';
import { absoluteNameOfDirectory } from '../../path/directory-names.js';
import type { DirEntry, FsNode } from '../../path/file-system.js';
import { MountTable, type ProcessContext } from '../../path/mount-table.js';
import { type ResolveOptions, realpath, resolve, resolveMountPoint } from '../../path/resolve.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { openHostFile, STANDARD_INPUT } from '../files/host-file.js';
import { type HostFs, type HostNode, PosixFs } from './host-fs.js';
import { openInHostFile } from './open-file.js';
import { WindowsFs, withSlashes } from './windows-fs.js';

/** Only MFS counts unless `filesystem` is given, and then every volume is an `MfsImage`. */
type Mounted<Choice> = Choice extends 'mfs' ? MfsImage : OpenVolume;

/** The host's files with images mounted among them. An image is mounted on its own path when a path enters it. */
export class Namespace<Choice extends FilesystemChoice = 'mfs'> implements ProcessContext {
  readonly root: FsNode;
  readonly mounts: MountTable = new MountTable();
  readonly #host: HostFs = process.platform === 'win32' ? new WindowsFs() : new PosixFs();
  readonly #options: VolumeOptions;
  #cwd: FsNode | undefined;

  constructor(options: VolumeOptions & { filesystem?: Choice } = {}) {
    this.root = this.#host.root;
    this.#options = options;
  }

  /** Found on first use: absolute paths must work from a directory that cannot be entered. */
  get cwd(): FsNode {
    this.#cwd ??= this.#host.workingDirectory();
    return this.#cwd;
  }

  /** A file in no known format is simply not a directory. Any other refusal is worth hearing. */
  readonly automount = (entry: DirEntry, next?: string): Mounted<Choice> | undefined => {
    const { node } = entry;
    if (node.kind !== 'file') return undefined;
    if (node.fs !== this.root.fs) return automountInVolume(entry, next) as Mounted<Choice> | undefined;
    const path = this.#hostPathOf(node);
    return unlessOrdinaryFile(() => openInHostFile(path, path, this.#options, next)) as Mounted<Choice> | undefined;
  };

  /** The volume in the image at `path`, mounted there if it is not yet. */
  mount(path: string): Mounted<Choice> {
    return this.#mount(path) ?? about(path, refuseInnerFile);
  }

  /** Throws EBUSY while files are open or the working directory is inside, unless forced. */
  unmount(image: OpenVolume, { force = false } = {}): void {
    const isInside = this.#cwd?.fs === image;
    if (isInside && !force) throw new MfsError('EBUSY', 'the working directory is inside', { subject: image.name });
    const parent = this.mounts.mountOf(image)?.parent;
    this.mounts.unmount(image, { force });
    if (isInside && parent) this.#cwd = parent;
  }

  /** The mounted images, each with its absolute host path. */
  mountList(): { path: string; image: Mounted<Choice> }[] {
    return this.mounts
      .list()
      .flatMap(({ fs }) =>
        fs instanceof OpenVolume
          ? [{ path: absoluteNameOfDirectory(this, fs.root), image: fs as Mounted<Choice> }]
          : [],
      );
  }

  /** What a path names inside a volume. The path of an image itself names its root; `-` is standard input. */
  enter(path: string, options?: ResolveOptions): { image: Mounted<Choice>; node: VolumeNode } {
    return this.#enter(path, options, false);
  }

  /**
   * Like `enter`, but a file inside a volume is entered too, if it holds one. `towards` is a path that will be looked
   * up there, so that `disk.sit Member` opens the volume that `disk.sit/Member` does. @internal
   */
  enterInnermost(
    path: string,
    options?: ResolveOptions,
    towards?: string,
  ): { image: Mounted<Choice>; node: VolumeNode } {
    return this.#enter(path, options, true, towards);
  }

  /** The absolute path that a volume is mounted on, if it is. @internal */
  mountPointOf(image: OpenVolume): string | undefined {
    return this.mounts.mountOf(image) && absoluteNameOfDirectory(this, image.root);
  }

  /** Changes the working directory, into an image if the path names one. */
  chdir(path: string): void {
    this.#cwd = about(path, () => {
      const node = resolve(this, path);
      return node.kind === 'directory' ? node : resolve(this, `${path}/`);
    });
  }

  /** The file that a path names, on the host or inside a volume, for work on an image as a whole. @internal */
  openFile(path: string): ImageFile {
    const node = path === STANDARD_INPUT ? undefined : resolve(this, withoutTrailingSlash(path));
    if (!(node?.fs instanceof OpenVolume)) return about(path, () => openHostFile(node ? this.#hostPathOf(node) : path));
    const holder = node === node.fs.root ? node.fs.holder : { image: node.fs, node: node as VolumeNode };
    if (!holder) return about(path, () => openHostFile(this.#hostPathOf(node)));
    return about(path, () => imageFileIn(holder));
  }

  /** A path that the host can open, with every symbolic link followed. Throws EINVAL for a file inside a volume. @internal */
  hostPath(path: string): string {
    if (path === STANDARD_INPUT) return path;
    const node = resolve(this, withoutTrailingSlash(path));
    return about(path, () => this.#hostPathOf(node));
  }

  realpath(path: string, options?: { mustExist?: boolean }): string {
    return realpath(this, path, options);
  }

  /** Unmounts everything. */
  close(): void {
    for (const { fs } of this.mounts.list().reverse()) this.mounts.unmount(fs, { force: true });
  }

  #enter(
    path: string,
    options: ResolveOptions | undefined,
    entersFiles: boolean,
    towards?: string,
  ): { image: Mounted<Choice>; node: VolumeNode } {
    const node = path === STANDARD_INPUT ? undefined : resolve(this, path, options);
    if (node?.kind === 'symlink') throw new MfsError('ELOOP', 'is a symbolic link, not an image', { subject: path });
    if (node?.fs instanceof OpenVolume) {
      const inner = entersFiles && node.kind === 'file' ? this.#mount(path, towards) : undefined;
      return inner
        ? { image: inner, node: inner.root }
        : { image: node.fs as Mounted<Choice>, node: node as VolumeNode };
    }
    // A folder has no place to be mounted on. Unless it holds a capture, opening it says what to do instead.
    const mounted = node && node.kind !== 'directory' ? this.#mount(path, towards) : undefined;
    const image = mounted ?? (about(path, () => openInHostFile(path, path, this.#options, towards)) as Mounted<Choice>);
    return { image, node: image.root };
  }

  /** Undefined for a file inside a volume that is in no known format. */
  #mount(path: string, towards?: string): Mounted<Choice> | undefined {
    const place = resolveMountPoint(this, path);
    const { node } = place.covered;
    const mounted = this.mounts.mountedOn(node)?.fs ?? (node === node.fs.root ? node.fs : undefined);
    if (mounted instanceof OpenVolume) return mounted as Mounted<Choice>;
    const image = about(path, () =>
      node.fs === this.root.fs
        ? openInHostFile(this.#hostPathOf(node), path, this.#options, towards)
        : automountInVolume(place.covered, towards),
    );
    if (image) this.mounts.mount({ fs: image, ...place });
    return image as Mounted<Choice> | undefined;
  }

  #hostPathOf(node: FsNode): string {
    const hostNode = node === node.fs.root ? (this.mounts.mountOf(node.fs)?.covered.node ?? node) : node;
    if (hostNode.fs !== this.root.fs) refuseInnerFile();
    const { path } = hostNode as HostNode;
    return path === STANDARD_INPUT ? `./${path}` : path;
  }
}

function refuseInnerFile(): never {
  throw new MfsError('EINVAL', 'is inside a volume, and this needs the image itself');
}

function withoutTrailingSlash(path: string): string {
  return path.slice(0, withSlashes(path).replace(/(?<=[^/])\/+$/, '').length);
}
