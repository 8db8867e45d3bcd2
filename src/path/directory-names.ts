// Names a directory from the inside, by climbing `..` and searching each parent, as a BSD kernel's getcwd does.

import { errno } from '../base/errors.js';
import { type FsNode, isSameNode, syntaxAt } from './file-system.js';
import type { Mount, ProcessContext } from './mount-table.js';

function mountRootedAt(context: ProcessContext, directory: FsNode): Mount | undefined {
  return isSameNode(directory, directory.fs.root) ? context.mounts.mountOf(directory.fs) : undefined;
}

/** The root is its own parent, and a mounted volume's root has the parent of what it covers. Throws ENOTDIR. */
export function parentOfDirectory(context: ProcessContext, directory: FsNode): FsNode {
  if (directory.kind !== 'directory') throw errno('ENOTDIR');
  if (isSameNode(directory, context.root)) return directory;
  return mountRootedAt(context, directory)?.parent ?? directory.fs.lookup(directory, '..').node;
}

/** The name that its parent has for it, or "" for the root. Throws ENOTDIR, or ENOENT if it is gone. */
export function nameOfDirectory(context: ProcessContext, directory: FsNode): string {
  const parent = parentOfDirectory(context, directory);
  if (isSameNode(parent, directory)) return '';
  const mount = mountRootedAt(context, directory);
  if (mount) return mount.covered.name;
  if (directory.fs.nameOf) return directory.fs.nameOf(directory);
  for (const { name, node } of parent.fs.readdir(parent)) {
    if (isSameNode(node, directory)) return name;
  }
  throw errno('ENOENT');
}

/** The path from the root. If that has more than `maxComponents`, only the last ones, without a leading slash. */
export function absoluteNameOfDirectory(context: ProcessContext, directory: FsNode, maxComponents = Infinity): string {
  const { separator, prefixOf } = syntaxAt(context.root);
  const names: string[] = [];
  for (let node = directory; ; ) {
    const parent = parentOfDirectory(context, node);
    if (isSameNode(parent, node)) return prefixOf(node) + names.join(separator);
    if (names.length >= maxComponents) return names.join(separator);
    names.unshift(nameOfDirectory(context, node));
    node = parent;
  }
}

export function getcwd(context: ProcessContext, maxComponents?: number): string {
  return absoluteNameOfDirectory(context, context.cwd, maxComponents);
}
