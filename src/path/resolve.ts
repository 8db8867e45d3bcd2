// Path resolution, over any file system and across mounts.

import { utf8Length } from '../base/bytes.js';
import { about, attempt, errno, MfsError } from '../base/errors.js';
import { MAX_SYMLINKS } from '../base/limits.js';
import { absoluteNameOfDirectory, parentOfDirectory } from './directory-names.js';
import { type DirEntry, type FsNode, type NodeAttributes, syntaxAt } from './file-system.js';
import type { ProcessContext } from './mount-table.js';

export interface ResolveOptions {
  /** Follow a symbolic link in the last component. Default: true. */
  follow?: boolean;
}

/** One lookup in progress: a directory to start from, and the steps taken down from it. */
class Walk {
  /** Set if the path's last component does not exist. */
  missing: { name: string; error: MfsError } | undefined;
  readonly #context: ProcessContext;
  /** Undefined for the working directory, which an absolute path must not need. */
  #start: FsNode | undefined;
  #steps: DirEntry[] = [];
  #pending: string[] = [];
  #links = 0;

  constructor(context: ProcessContext, path: string, follow: boolean) {
    this.#context = context;
    if (utf8Length(path) >= context.root.fs.pathMax) throw errno('ENAMETOOLONG');
    this.#splice(path);
    while (this.#pending.length > 0) this.#advance(follow);
  }

  get #base(): FsNode {
    return this.#start ?? this.#context.cwd;
  }

  get node(): FsNode {
    return this.#steps.at(-1)?.node ?? this.#base;
  }

  /** Only this asks for the working directory's name, which is slow to find on a host. */
  get path(): string {
    const names = [...this.#steps, ...(this.missing ? [this.missing] : [])].map(({ name }) => name);
    const base = absoluteNameOfDirectory(this.#context, this.#base);
    const { separator } = syntaxAt(this.#context.root);
    // A step of several components has slashes in its name.
    const below = names.join('/').replaceAll('/', separator);
    const path = below === '' || base.endsWith(separator) ? base + below : base + separator + below;
    if (utf8Length(path) >= this.#context.root.fs.pathMax) throw errno('ENAMETOOLONG');
    return path;
  }

  /** The last step and the directory that it was taken from. */
  get lastStep(): { covered: DirEntry; parent: FsNode } | undefined {
    const covered = this.#steps.at(-1);
    return covered && { covered, parent: this.#steps.at(-2)?.node ?? this.#base };
  }

  #splice(path: string): void {
    if (path === '') throw errno('ENOENT');
    const { root, components } = syntaxAt(this.#context.root).split(path);
    if (root) [this.#start, this.#steps] = [root, []];
    // A trailing slash leaves an empty component, which like any other demands a directory before it.
    this.#pending.unshift(...components);
  }

  #advance(follow: boolean): void {
    const route = this.node.fs.route?.(this.node, this.#pending);
    if (route) {
      this.#pending.splice(0, route.consumed);
      this.#steps.push(...route.entries);
      return;
    }
    if (this.node.kind !== 'directory') {
      this.#enterFile();
      return;
    }
    const name = this.#pending.shift() ?? '';
    if (name === '..' && !this.#steps.pop()) this.#start = parentOfDirectory(this.#context, this.#base);
    if (name === '' || name === '.' || name === '..') return;

    const entry = attempt(() => this.node.fs.lookup(this.node, name));
    if (entry instanceof MfsError) {
      if (entry.code !== 'ENOENT' || this.#pending.some((later) => later !== '')) throw entry;
      this.missing = { name, error: entry };
      this.#pending = [];
    } else if (entry.node.kind === 'symlink' && (follow || this.#pending.length > 0)) {
      if (++this.#links > MAX_SYMLINKS) throw errno('ELOOP');
      this.#splice(entry.node.fs.readlink(entry.node));
    } else {
      const mount = entry.node.kind === 'directory' ? this.#context.mounts.mountedOn(entry.node) : undefined;
      this.#steps.push({ name: entry.name, node: mount?.fs.root ?? entry.node });
    }
  }

  /** A path that goes on past a file enters the volume in it, if there is one. */
  #enterFile(): void {
    const { mounts, automount } = this.#context;
    const last = this.lastStep;
    const mounted = mounts.mountedOn(this.node)?.fs;
    const fs =
      mounted ??
      (last &&
        automount?.(
          last.covered,
          this.#pending.find((name) => name !== '' && name !== '.'),
        ));
    if (!fs || !last) throw errno('ENOTDIR');
    if (!mounted) mounts.mount({ fs, ...last });
    this.#steps[this.#steps.length - 1] = { name: last.covered.name, node: fs.root };
  }
}

function walkToExisting(context: ProcessContext, path: string, follow: boolean): Walk {
  const walk = new Walk(context, path, follow);
  if (walk.missing) throw walk.missing.error;
  return walk;
}

/** The node that a path names. Throws ENOENT, ENOTDIR, ELOOP or ENAMETOOLONG. */
export function resolve(context: ProcessContext, path: string, { follow = true }: ResolveOptions = {}): FsNode {
  return about(path, () => walkToExisting(context, path, follow).node);
}

/** Where a file system would be mounted to cover `path`. */
export function resolveMountPoint(context: ProcessContext, path: string): { covered: DirEntry; parent: FsNode } {
  const place = about(path, () => walkToExisting(context, path, true).lastStep);
  if (!place) throw new MfsError('EINVAL', 'a mount point must be given by its name', { subject: path });
  return place;
}

/** The absolute path with no link, `.` or `..` in it. Its last component need not exist, unless `mustExist`. */
export function realpath(context: ProcessContext, path: string, { mustExist = false } = {}): string {
  return about(path, () => (mustExist ? walkToExisting(context, path, true) : new Walk(context, path, true)).path);
}

/** The attributes of what a path names, and of the link itself if it ends in one. */
export function lstat(context: ProcessContext, path: string): NodeAttributes {
  const node = resolve(context, path, { follow: false });
  return node.fs.getattr(node);
}

/** A symbolic link's target. Throws EINVAL for anything else. */
export function readlink(context: ProcessContext, path: string): string {
  const node = resolve(context, path, { follow: false });
  if (node.kind !== 'symlink') throw new MfsError('EINVAL', 'not a symbolic link', { subject: path });
  return node.fs.readlink(node);
}
