import { isZero } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { Volume } from '../formats/mfs/volume.js';
import { extendedFinderInfo } from '../mac/finder-info.js';
import type { VolumeNode } from '../path/volume-tree.js';

const FINDER_INFO_XATTR = 'com.apple.FinderInfo';
const RESOURCE_FORK_XATTR = 'com.apple.ResourceFork';

/** The attributes that a node has, each with a way to read it. Throws EPERM for a resource fork. */
export function xattrsOf({ entry, fork }: VolumeNode, volume: Volume): Map<string, () => Uint8Array> {
  if (fork) throw new MfsError('EPERM', 'a resource fork has no extended attributes');
  const xattrs = new Map<string, () => Uint8Array>();
  if (entry && !isZero(entry.finderInfo)) xattrs.set(FINDER_INFO_XATTR, () => extendedFinderInfo(entry.finderInfo));
  if (entry && entry.rsrc.length > 0) xattrs.set(RESOURCE_FORK_XATTR, () => volume.fork(entry, 'rsrc').read());
  return xattrs;
}
