import { MfsError } from '../base/errors.js';
import { counted } from '../base/phrases.js';
import { type DirEntry, type FileSystem, type FsNode, isSameNode } from './file-system.js';

export interface Mount {
  fs: FileSystem;
  /** The file or directory that the mount hides. */
  covered: DirEntry;
  /** The directory that holds it. An image is a file, and a file has no `..` to look up. */
  parent: FsNode;
}

export class MountTable {
  readonly #mounts: Mount[] = [];

  /** In the order of mounting. */
  list(): Mount[] {
    return [...this.#mounts];
  }

  /** Throws EBUSY if the file system is mounted already, or something else is mounted there. */
  mount(mount: Mount): void {
    if (this.mountOf(mount.fs) || this.mountedOn(mount.covered.node)) {
      throw new MfsError('EBUSY', 'already mounted', { subject: mount.covered.name });
    }
    this.#mounts.push(mount);
  }

  /** Throws EBUSY while a file is open or mounted on, unless forced. Open files then fail with EBADF. */
  unmount(fs: FileSystem, { force = false } = {}): void {
    const mount = this.mountOf(fs);
    if (!mount) throw new MfsError('EINVAL', 'not mounted');
    if (fs.openFiles && !force) {
      throw new MfsError('EBUSY', `busy, with ${counted(fs.openFiles, 'open file')}`, { subject: mount.covered.name });
    }
    for (const inner of this.#mounts.filter(({ covered }) => covered.node.fs === fs)) {
      if (!force)
        throw new MfsError('EBUSY', `busy, with "${inner.covered.name}" mounted inside`, {
          subject: mount.covered.name,
        });
      this.unmount(inner.fs, { force });
    }
    this.#mounts.splice(this.#mounts.indexOf(mount), 1);
    fs.close?.();
  }

  mountOf(fs: FileSystem): Mount | undefined {
    return this.#mounts.find((mount) => mount.fs === fs);
  }

  mountedOn(node: FsNode): Mount | undefined {
    return this.#mounts.find(({ covered }) => isSameNode(covered.node, node));
  }
}

/** What a process needs in order to give a path a meaning. */
export interface ProcessContext {
  root: FsNode;
  cwd: FsNode;
  mounts: MountTable;
  /** Asked when a path goes on past a file, to the name `next`. A file system returned is mounted there. */
  automount?(entry: DirEntry, next?: string): FileSystem | undefined;
}
