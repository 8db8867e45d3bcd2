// Windows' files: a root for each drive and share, two separators, and names in any case.

import { lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { type PlatformPath, win32 } from 'node:path';
import { ifPossible } from '../../base/errors.js';
import type { DirEntry, FsNode, NodeAttributes, PathSyntax } from '../../path/file-system.js';
import { ifHostAllows, onHost } from '../files/host-errors.js';
import { attributesOf, type HostFs, type HostNode, kindOf } from './host-fs.js';

/** What is asked of the system. */
interface Calls {
  lstatSync: typeof lstatSync;
  statSync: typeof statSync;
  readdirSync(path: string): string[];
  readlinkSync(path: string): string;
  realpath(path: string): string;
}

/** A host path with slashes for all of its separators. Its length stays the same. */
export function withSlashes(path: string): string {
  return process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
}

/** `\\?\C:\x` is `C:\x`, and `\\?\UNC\server\share` is `\\server\share`. Node puts the prefix back when it calls. */
export function withoutLongPrefix(path: string): string {
  return path.replace(/^[\\/]{2}[?.][\\/](?:(UNC)[\\/]|(?=[a-z]:[\\/]))/i, (_, unc) => (unc ? '\\\\' : ''));
}

/** A node's path is absolute, and is its identity: FAT and network drives have no file numbers to rely on. */
export class WindowsFs implements HostFs {
  readonly root: HostNode;
  readonly pathMax: number = 32_767;
  readonly syntax: PathSyntax = {
    separator: '\\',
    split: (path) => this.#split(path),
    prefixOf: (root) => (root as HostNode).path,
  };
  readonly #paths: PlatformPath;
  readonly #calls: Calls;

  constructor(
    paths: PlatformPath = win32,
    calls: Calls = { lstatSync, statSync, readdirSync, readlinkSync, realpath: realpathSync.native },
  ) {
    this.#paths = paths;
    this.#calls = calls;
    this.root = this.#directoryAt('\\');
  }

  workingDirectory(): HostNode {
    return this.#directoryAt('.');
  }

  lookup(directory: FsNode, name: string): DirEntry<HostNode> {
    const { join, basename } = this.#paths;
    const parent = (directory as HostNode).path;
    if (name === '..') return { name, node: this.#directoryAt(join(parent, name)) };
    const typed = join(parent, name);
    const stats = onHost(undefined, () => this.#calls.lstatSync(typed, { bigint: true }));
    // The real path has the name in its own case, and in full where a short 8.3 name was typed.
    const real = stats.isSymbolicLink() ? undefined : ifHostAllows(() => this.#calls.realpath(typed));
    const stored = basename(real ?? '') || name;
    return { name: stored, node: this.#node(join(parent, stored), stats) };
  }

  readdir(directory: FsNode): DirEntry<HostNode>[] {
    const names = onHost(undefined, () => this.#calls.readdirSync((directory as HostNode).path));
    return names.flatMap((name) => ifPossible(() => this.lookup(directory, name)) ?? []);
  }

  nameOf(directory: FsNode): string {
    return this.#paths.basename((directory as HostNode).path);
  }

  getattr(node: FsNode): NodeAttributes {
    return attributesOf(node);
  }

  readlink(node: FsNode): string {
    return onHost(undefined, () => this.#calls.readlinkSync((node as HostNode).path));
  }

  #split(typed: string): ReturnType<PathSyntax['split']> {
    const { parse, normalize, resolve } = this.#paths;
    const plain = withoutLongPrefix(typed);
    // Windows takes `..` off the text, before it looks at any link. `C:x` and `\x` depend on the working directory.
    const path = parse(plain).root === '' ? normalize(plain) : resolve(plain);
    const { root } = parse(path);
    const components = path.slice(root.length).split('\\');
    if (/[\\/]\.{0,2}$/.test(plain)) components.push('');
    return { root: root === '' ? undefined : this.#directoryAt(root), components };
  }

  /** A root, or a directory at or above the working one, which is a directory even if a junction leads to it. */
  #directoryAt(typed: string): HostNode {
    const path = withoutLongPrefix(this.#paths.resolve(typed)).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
    return this.#node(
      path,
      onHost(undefined, () => this.#calls.statSync(path, { bigint: true })),
    );
  }

  #node(path: string, stats: HostNode['stats']): HostNode {
    return { fs: this, kind: kindOf(stats), id: path.toUpperCase(), path, stats };
  }
}
