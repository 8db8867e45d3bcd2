import { isZero } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import { fullFinderInfo } from '../mac/finder-info.js';
import { entryOf, type VolumeNode } from '../path/volume-tree.js';

const FINDER_INFO_XATTR = 'com.apple.FinderInfo';
const RESOURCE_FORK_XATTR = 'com.apple.ResourceFork';

/** The attributes that a node has, each with a way to read it. Throws EPERM for a resource fork. */
export function xattrsOf(node: VolumeNode, readResourceFork: () => Uint8Array): Map<string, () => Uint8Array> {
  if (node.fork) throw new MfsError('EPERM', 'a resource fork has no extended attributes');
  const entry = entryOf(node);
  const finderInfo = fullFinderInfo(entry);
  const xattrs = new Map<string, () => Uint8Array>();
  if (!isZero(finderInfo)) xattrs.set(FINDER_INFO_XATTR, () => finderInfo);
  if (entry.kind === 'file' && entry.rsrc.length > 0) xattrs.set(RESOURCE_FORK_XATTR, readResourceFork);
  return xattrs;
}
