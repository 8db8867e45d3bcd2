import { findDisksIn, imageOn, type OpenOptions, pickDisk } from '../../api/open.js';
import { MfsImage } from '../../api/open-volume.js';
import { about, attempt, MfsError } from '../../base/errors.js';
import { isDisk } from '../../open/search.js';
import { absoluteNameOfDirectory } from '../../path/directory-names.js';
import type { DirEntry, FsNode } from '../../path/file-system.js';
import { MountTable, type ProcessContext } from '../../path/mount-table.js';
import { type ResolveOptions, realpath, resolve, resolveMountPoint } from '../../path/resolve.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { type HostFile, openHostFile, STANDARD_INPUT, withHostFile } from '../files/host-file.js';
import { HostFs, type HostNode } from './host-fs.js';

const SOURCES = new WeakMap<MfsImage, HostFile>();

/** Opens the image at a host path, or on standard input for `-`. Close it when done. Throws like `openImage`. */
export function openImageFile(path: string, options: OpenOptions = {}): MfsImage {
  return about(path, () => imageIn(openHostFile(path), path, options));
}

function imageIn(file: HostFile, label: string, options: OpenOptions): MfsImage {
  try {
    const image = imageOn(pickDisk(file, 'volume', options).found, { ...options, label, onClose: file.close });
    SOURCES.set(image, file);
    return image;
  } catch (error) {
    file.close();
    throw error;
  }
}

/** The host file under an image, so that nothing is ever written over it. */
export function sourceOf(image: MfsImage): HostFile | undefined {
  return SOURCES.get(image);
}

/** The host's files with images mounted among them. An image is mounted on its own path when a path enters it. */
export class Namespace implements ProcessContext {
  readonly root: FsNode;
  readonly mounts: MountTable = new MountTable();
  readonly #host = new HostFs();
  readonly #options: OpenOptions;
  #cwd: FsNode | undefined;

  constructor(options: OpenOptions = {}) {
    this.root = this.#host.root;
    this.#options = options;
  }

  /** Found on first use: absolute paths must work from a directory that cannot be entered. */
  get cwd(): FsNode {
    this.#cwd ??= this.#host.nodeAt('.');
    return this.#cwd;
  }

  /** A file in no known format is simply not a directory. Any other refusal is worth hearing. */
  readonly automount = ({ node }: DirEntry): MfsImage | undefined => {
    if (node.fs !== this.root.fs || node.kind !== 'file') return undefined;
    const path = this.#hostPathOf(node);
    const image = attempt(() => imageIn(openHostFile(path), path, this.#options));
    if (!(image instanceof MfsError)) return image;
    const isOrdinary = (file: HostFile): boolean =>
      findDisksIn(file).every((find) => find.isGuess && find.containers.length === Number(isDisk(find)));
    if (image.code === 'EFTYPE' && withHostFile(path, isOrdinary)) return undefined;
    throw image;
  };

  /** The volume in the image at `path`, mounted there if it is not yet. */
  mount(path: string): MfsImage {
    const place = resolveMountPoint(this, path);
    const { node } = place.covered;
    const mounted = this.mounts.mountedOn(node)?.fs ?? (node === node.fs.root ? node.fs : undefined);
    if (mounted instanceof MfsImage) return mounted;
    const image = about(path, () => imageIn(openHostFile(this.#hostPathOf(node)), path, this.#options));
    this.mounts.mount({ fs: image, ...place });
    return image;
  }

  /** Throws EBUSY while files are open or the working directory is inside, unless forced. */
  unmount(image: MfsImage, { force = false } = {}): void {
    const isInside = this.#cwd?.fs === image;
    if (isInside && !force) throw new MfsError('EBUSY', 'the working directory is inside', { subject: image.name });
    const parent = this.mounts.mountOf(image)?.parent;
    this.mounts.unmount(image, { force });
    if (isInside && parent) this.#cwd = parent;
  }

  /** The mounted images, each with its absolute host path. */
  mountList(): { path: string; image: MfsImage }[] {
    return this.mounts
      .list()
      .flatMap(({ fs }) =>
        fs instanceof MfsImage ? [{ path: absoluteNameOfDirectory(this, fs.root), image: fs }] : [],
      );
  }

  /** What a path names inside a volume. The path of an image itself names its root; `-` is standard input. */
  enter(path: string, options?: ResolveOptions): { image: MfsImage; node: VolumeNode } {
    const node = path === STANDARD_INPUT ? openImageFile(path, this.#options).root : resolve(this, path, options);
    if (node.fs instanceof MfsImage) return { image: node.fs, node: node as VolumeNode };
    if (node.kind === 'symlink') throw new MfsError('ELOOP', 'is a symbolic link, not an image', { subject: path });
    // Opening a directory gives the error that says what to do instead.
    const image = node.kind === 'directory' ? openImageFile(path) : this.mount(path);
    return { image, node: image.root };
  }

  /** Changes the working directory, into an image if the path names one. */
  chdir(path: string): void {
    this.#cwd = about(path, () => {
      const node = resolve(this, path);
      return node.kind === 'directory' ? node : resolve(this, `${path}/`);
    });
  }

  /** The host file that a path names, for work on the image as a whole. Close it when done. @internal */
  openFile(path: string): HostFile {
    return about(path, () => openHostFile(this.hostPath(path)));
  }

  /** A path that the host can open, with every symbolic link followed. Throws EINVAL for a file inside a volume. @internal */
  hostPath(path: string): string {
    if (path === STANDARD_INPUT) return path;
    const node = resolve(this, path.replace(/(?<=[^/])\/+$/, ''));
    return about(path, () => this.#hostPathOf(node));
  }

  realpath(path: string, options?: { mustExist?: boolean }): string {
    return realpath(this, path, options);
  }

  /** Unmounts everything. */
  close(): void {
    for (const { fs } of this.mounts.list()) this.mounts.unmount(fs, { force: true });
  }

  #hostPathOf(node: FsNode): string {
    const hostNode = node === node.fs.root ? (this.mounts.mountOf(node.fs)?.covered.node ?? node) : node;
    if (hostNode.fs !== this.root.fs)
      throw new MfsError('EINVAL', 'is inside a volume, and this needs the image itself');
    const { path } = hostNode as HostNode;
    return path === STANDARD_INPUT ? `./${path}` : path;
  }
}
