// The attributes of a node and of a whole volume.

import { toHex } from '../base/bytes.js';
import { isBootable } from '../formats/mfs/boot-blocks.js';
import { MAX_NAME_LENGTH } from '../formats/mfs/directory.js';
import { isVolumeLocked } from '../formats/mfs/mdb.js';
import type { Volume } from '../formats/mfs/volume.js';
import { isoFromMac } from '../mac/dates.js';
import { creatorOf, FINDER_INFO_SIZE, typeOf } from '../mac/finder-info.js';
import type { ForkName } from '../mac/mac-file.js';
import { ROOT_PARENT_INODE, type VolumeNode } from '../path/volume-tree.js';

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
}

export const PATHCONF = {
  linkMax: 1,
  nameMax: MAX_NAME_LENGTH,
  pathMax: 1024,
  casePreserving: true,
  caseSensitive: false,
} as const;

export interface VolumeInfo {
  name: string;
  filesystem: 'MFS';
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
  bootable: boolean;
  pathconf: typeof PATHCONF;
}

export interface StatFs {
  filesystem: 'MFS';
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
/** MFSLives' estimate: the shortest entries fit nine to a sector. */
const ENTRIES_PER_SECTOR = 9;

export function modeOf(node: VolumeNode): number {
  return node.kind === 'directory' ? 0o555 : 0o444;
}

export function sizeOf(node: VolumeNode): number {
  return node.entry?.[node.fork ?? 'data'].length ?? 0;
}

export function datesOf(node: VolumeNode, volume: Volume): { created: number; modified: number } {
  const { created } = volume.header.mdb;
  return node.entry ?? node.folder ?? { created, modified: created };
}

export function statNode(node: VolumeNode, path: string, volume: Volume): FileStat {
  const { entry } = node;
  const { created, modified } = datesOf(node, volume);
  const stat: FileStat = {
    name: node.name,
    path,
    inode: node.inode,
    kind: node.kind,
    type: entry ? typeOf(entry.finderInfo) : '',
    creator: entry ? creatorOf(entry.finderInfo) : '',
    finderInfo: entry ? toHex(entry.finderInfo) : BLANK_FINDER_INFO,
    locked: entry?.locked ?? false,
    created: isoFromMac(created),
    modified: isoFromMac(modified),
    dataSize: entry?.data.length ?? 0,
    rsrcSize: entry?.rsrc.length ?? 0,
    size: sizeOf(node),
    dataAllocated: entry?.data.physicalLength ?? 0,
    rsrcAllocated: entry?.rsrc.physicalLength ?? 0,
    mode: modeOf(node),
    links: entry ? 1 : 2 + node.children.length,
    parentInode: node.parent?.inode ?? ROOT_PARENT_INODE,
  };
  if (node.fork) stat.fork = node.fork;
  return stat;
}

export function describeVolume(volume: Volume, place: { containers: string[]; members: string[] }): VolumeInfo {
  const { mdb, geometry } = volume.header;
  return {
    name: volume.name,
    filesystem: 'MFS',
    containers: place.containers,
    members: place.members,
    created: isoFromMac(mdb.created),
    lastBackup: isoFromMac(mdb.lastBackup),
    blockSize: geometry.blockSize,
    blocks: geometry.blockCount,
    freeBlocks: mdb.freeBlocks,
    fileCount: volume.files.length,
    sectors: volume.disk.sectorCount,
    locked: isVolumeLocked(mdb),
    bootable: isBootable(volume.disk.read(0, 1).bytes),
    pathconf: PATHCONF,
  };
}

export function statVolume({ header: { mdb, geometry }, files }: Volume, mountedFrom: string): StatFs {
  const freeBlocks = Math.min(mdb.freeBlocks, geometry.blockCount);
  return {
    filesystem: 'MFS',
    mountedFrom,
    mountedOn: mountedFrom,
    fsid: mdb.created,
    blockSize: geometry.blockSize,
    blocks: geometry.blockCount,
    usedBlocks: geometry.blockCount - freeBlocks,
    freeBlocks,
    files: files.length,
    freeFiles: ENTRIES_PER_SECTOR * geometry.directorySectors + 1 - files.length,
    flags: MOUNT_FLAGS,
  };
}
