import { type BigIntStats, lstatSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt, ifPossible, MfsError } from '../../base/errors.js';
import type { DirEntry, FileSystem, FsNode, NodeAttributes, NodeKind } from '../../path/file-system.js';
import { onHost } from '../files/host-errors.js';

export interface HostNode extends FsNode {
  /** A host path with no symbolic link in it, for opening the node. It may be relative. */
  readonly path: string;
  readonly stats: BigIntStats;
}

export function kindOf(stats: BigIntStats): NodeKind {
  if (stats.isDirectory()) return 'directory';
  if (stats.isSymbolicLink()) return 'symlink';
  return stats.isFile() || stats.isBlockDevice() ? 'file' : 'other';
}

/** Linux shows an open pipe or deleted file as a link to nowhere that only the kernel can follow: `<(…)` gives one. */
function isDescriptorLink(path: string): boolean {
  return /^\/proc\/\d+\/fd\/\d+$/.test(path) && /^\w+:\[|\(deleted\)$/.test(readlinkSync(path));
}

export function attributesOf(node: FsNode): NodeAttributes {
  const { ino, mode, size, mtime } = (node as HostNode).stats;
  return { kind: node.kind, inode: Number(ino), mode: Number(mode) & 0o7777, size: Number(size), modified: mtime };
}

/** The host's own file system, a component at a time. */
export interface HostFs extends FileSystem {
  workingDirectory(): HostNode;
}

export class PosixFs implements HostFs {
  readonly root: HostNode = this.nodeAt('/');
  readonly pathMax: number = process.platform === 'linux' ? 4096 : 1024;

  nodeAt(path: string): HostNode {
    return onHost(undefined, () => {
      let stats = lstatSync(path, { bigint: true });
      if (stats.isSymbolicLink() && isDescriptorLink(path)) stats = statSync(path, { bigint: true });
      return { fs: this, kind: kindOf(stats), id: `${stats.dev}:${stats.ino}`, path, stats };
    });
  }

  workingDirectory(): HostNode {
    return this.nodeAt('.');
  }

  lookup(directory: FsNode, name: string): DirEntry<HostNode> {
    return { name, node: this.nodeAt(join((directory as HostNode).path, name)) };
  }

  *readdir(directory: FsNode): Generator<DirEntry<HostNode>> {
    const { path } = directory as HostNode;
    const names = attempt(() => onHost(undefined, () => readdirSync(path)));
    for (const name of names instanceof MfsError ? nameTowardsCwd(path, names) : names) {
      // An entry may vanish, or be a dead mount.
      const entry = ifPossible(() => this.lookup(directory, name));
      if (entry) yield entry;
    }
  }

  getattr(node: FsNode): NodeAttributes {
    return attributesOf(node);
  }

  readlink(node: FsNode): string {
    return onHost(undefined, () => readlinkSync((node as HostNode).path));
  }
}

/** A directory that can be entered but not listed, as many homes are, still has one known entry if we are below it. */
function nameTowardsCwd(path: string, failure: MfsError): string[] {
  const directory = resolve(path);
  for (let below = process.cwd(); below !== dirname(below); below = dirname(below)) {
    if (dirname(below) === directory) return [basename(below)];
  }
  throw failure;
}
