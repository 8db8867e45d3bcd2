// The attributes of a node and of a whole volume.

import { toHex } from '../base/bytes.js';
import { isoFromMac } from '../mac/dates.js';
import { creatorOf, FINDER_INFO_SIZE, typeOf } from '../mac/finder-info.js';
import type { ForkName } from '../mac/mac-file.js';
import type { Place } from '../open/finds.js';
import { PATH_MAX } from '../path/volume-fs.js';
import { entryOf, modeOf, sizeOf, type VolumeNode } from '../path/volume-tree.js';
import { ROOT_PARENT_ID, type Volume } from '../volume/volume.js';
import { startupFacts } from './startup-disk.js';

export interface FileStat {
  name: string;
  /** From the volume's root. It leads to this file even if the name does not. */
  path: string;
  inode: number;
  kind: 'file' | 'directory';
  /** Four characters, or empty for a directory. */
  type: string;
  creator: string;
  /** 32 hex digits. */
  finderInfo: string;
  /** 32 more, where the volume keeps them. */
  extendedFinderInfo?: string;
  locked: boolean;
  /** Like `1984-01-24T09:00:00Z`: the time as stored, labelled UTC. */
  created: string;
  modified: string;
  dataSize: number;
  rsrcSize: number;
  /** The size of the fork that was named: the data fork, unless `fork` is set. */
  size: number;
  fork?: ForkName;
  dataAllocated: number;
  rsrcAllocated: number;
  mode: number;
  links: number;
  parentInode: number;
  /** The Finder's Get Info text, where there is one. */
  comment?: string;
}

export interface PathConf {
  linkMax: 1;
  nameMax: number;
  pathMax: number;
  casePreserving: true;
  caseSensitive: false;
}

export interface VolumeInfo {
  name: string;
  /** `MFS`, `HFS`, or an archive's format. */
  filesystem: string;
  /** Outermost first. */
  containers: string[];
  /** The archive members and partitions on the way in. */
  members: string[];
  created: string;
  lastBackup: string;
  blockSize: number;
  blocks: number;
  freeBlocks: number;
  fileCount: number;
  sectors: number;
  locked: boolean;
  /** It has boot blocks, and the System file that they name. */
  bootable: boolean;
  hasBootBlocks: boolean;
  pathconf: PathConf;
}

export interface StatFs {
  filesystem: string;
  mountedFrom: string;
  mountedOn: string;
  /** Made from the volume's creation date, so it is the same for every copy of a disk. */
  fsid: number;
  blockSize: number;
  blocks: number;
  usedBlocks: number;
  freeBlocks: number;
  files: number;
  freeFiles: number;
  flags: readonly string[];
}

export const MOUNT_FLAGS: readonly string[] = ['read-only', 'noexec', 'nosuid', 'nodev'];

const BLANK_FINDER_INFO = '00'.repeat(FINDER_INFO_SIZE);

export function statNode(node: VolumeNode, path: string, volume: Volume): FileStat {
  const entry = entryOf(node);
  const file = entry.kind === 'file' ? entry : undefined;
  const { created, modified, finderInfo, extendedFinderInfo } = entry;
  const stat: FileStat = {
    name: node.name,
    path,
    inode: node.inode,
    kind: node.kind,
    type: file ? typeOf(file.finderInfo) : '',
    creator: file ? creatorOf(file.finderInfo) : '',
    finderInfo: finderInfo ? toHex(finderInfo) : BLANK_FINDER_INFO,
    locked: file?.locked ?? false,
    created: isoFromMac(created),
    modified: isoFromMac(modified),
    dataSize: file?.data.length ?? 0,
    rsrcSize: file?.rsrc.length ?? 0,
    size: sizeOf(node),
    dataAllocated: file?.data.physicalLength ?? 0,
    rsrcAllocated: file?.rsrc.physicalLength ?? 0,
    mode: modeOf(node),
    links: file ? 1 : 2 + node.children.length,
    parentInode: node.parent?.inode ?? ROOT_PARENT_ID,
  };
  if (node.fork) stat.fork = node.fork;
  if (extendedFinderInfo) stat.extendedFinderInfo = toHex(extendedFinderInfo);
  const comment = volume.commentOf?.(entry);
  if (comment) stat.comment = comment;
  return stat;
}

export function describeVolume(volume: Volume, { containers, members }: Place): VolumeInfo {
  const { created, lastBackup, freeFiles: _, ...counts } = volume.facts();
  return {
    name: volume.name,
    filesystem: volume.filesystem,
    containers,
    members,
    created: isoFromMac(created),
    lastBackup: isoFromMac(lastBackup),
    ...counts,
    ...startupFacts(volume),
    pathconf: { linkMax: 1, nameMax: volume.nameMax, pathMax: PATH_MAX, casePreserving: true, caseSensitive: false },
  };
}

export function statVolume(volume: Volume, mountedFrom: string): StatFs {
  const { created, blockSize, blocks, fileCount, freeFiles, freeBlocks: stated } = volume.facts();
  const freeBlocks = Math.min(stated, blocks);
  return {
    filesystem: volume.filesystem,
    mountedFrom,
    mountedOn: mountedFrom,
    fsid: created,
    blockSize,
    blocks,
    usedBlocks: blocks - freeBlocks,
    freeBlocks,
    files: fileCount,
    freeFiles,
    flags: MOUNT_FLAGS,
  };
}
