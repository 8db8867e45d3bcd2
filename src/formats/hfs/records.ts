// The records of the catalog. A key is the parent's id and a name. A thread's key is an id alone, and leads back up.

import { pascalString, u8, u32 } from '../../base/bytes.js';
import type { Run } from '../../base/collections.js';
import { layout } from '../../base/layout.js';
import type { Encoding } from '../../mac/encodings.js';
import { FINDER_INFO_SIZE } from '../../mac/finder-info.js';
import type { ForkName, MacFileInfo } from '../../mac/mac-file.js';
import type { FileEntry, FolderEntry } from '../../volume/volume.js';
import { dataOffset } from './btree.js';
import { RUN_RECORD_SIZE, readRuns, type StoredFork } from './runs-fork.js';

export const MAX_HFS_NAME_LENGTH = 31;

const PARENT_OFFSET = 2;
const NAME_OFFSET = 6;
const LOCKED_FLAG = 0x01;

const KINDS = [undefined, 'folder', 'file', 'thread', 'fileThread'] as const;
const MIN_SIZES = { folder: 54, file: 98, thread: 15, fileThread: 15 } as const;
const ID_OFFSETS = { folder: 6, file: 20 } as const;

const FOLDER = layout({ itemCount: [4, 'u16'], created: [10, 'u32'], modified: [14, 'u32'] });
const FOLDER_INFO_OFFSETS = [22, 38] as const;
const FILE = layout({ flags: [2, 'u8'], created: [44, 'u32'], modified: [48, 'u32'] });
const FILE_INFO_OFFSETS = [4, 56] as const;
const FORK_OFFSETS = { data: { lengths: 26, runs: 74 }, rsrc: { lengths: 36, runs: 86 } } as const;
const PHYSICAL_LENGTH_OFFSET = 4;
const THREAD_OFFSETS = { parent: 10, name: 14 } as const;

export interface HfsFile extends FileEntry {
  /** As stored, which `id` is not if that was taken. */
  storedId: number;
  data: StoredFork;
  rsrc: StoredFork;
}

export interface HfsFolder extends FolderEntry {
  /** Unset if its record is lost. */
  itemCount?: number;
}

/** Undefined for a malformed record. */
export function kindOf(record: Uint8Array): (typeof KINDS)[number] {
  const at = dataOffset(record);
  const kind = KINDS[u8(record, at)];
  const holdsName = NAME_OFFSET + u8(record, NAME_OFFSET) <= u8(record, 0);
  return kind && holdsName && record.length >= at + MIN_SIZES[kind] ? kind : undefined;
}

/** The id in a record's key. */
export function parentIdOf(record: Uint8Array): number {
  return u32(record, PARENT_OFFSET);
}

export function nameBytesOf(record: Uint8Array): Uint8Array {
  return pascalString(record, NAME_OFFSET);
}

export function storedIdOf(record: Uint8Array, kind: keyof typeof ID_OFFSETS): number {
  return u32(record, dataOffset(record) + ID_OFFSETS[kind]);
}

export function itemCountOf(folderRecord: Uint8Array): number {
  return FOLDER.read(folderRecord, dataOffset(folderRecord)).itemCount;
}

/** What both forks take on the volume. */
export function physicalSizeOf(fileRecord: Uint8Array): number {
  const at = dataOffset(fileRecord) + PHYSICAL_LENGTH_OFFSET;
  return u32(fileRecord, at + FORK_OFFSETS.data.lengths) + u32(fileRecord, at + FORK_OFFSETS.rsrc.lengths);
}

/** The runs that a file's own record has, of both forks. */
export function firstRunsOf(fileRecord: Uint8Array): Run[] {
  const at = dataOffset(fileRecord);
  return readRuns(fileRecord, at + FORK_OFFSETS.data.runs).concat(readRuns(fileRecord, at + FORK_OFFSETS.rsrc.runs));
}

function finderInfoIn(
  data: Uint8Array,
  [basic, extended]: readonly [number, number],
): Required<Pick<MacFileInfo, 'finderInfo' | 'extendedFinderInfo'>> {
  return {
    finderInfo: data.subarray(basic, basic + FINDER_INFO_SIZE),
    extendedFinderInfo: data.subarray(extended, extended + FINDER_INFO_SIZE),
  };
}

function forkIn(data: Uint8Array, name: ForkName): StoredFork {
  const { lengths, runs } = FORK_OFFSETS[name];
  return {
    length: u32(data, lengths),
    physicalLength: u32(data, lengths + PHYSICAL_LENGTH_OFFSET),
    firstRuns: data.subarray(runs, runs + RUN_RECORD_SIZE),
  };
}

export function parseFile(record: Uint8Array, id: number, encoding: Encoding): HfsFile {
  const data = record.subarray(dataOffset(record));
  const { flags, created, modified } = FILE.read(data);
  const { finderInfo, extendedFinderInfo } = finderInfoIn(data, FILE_INFO_OFFSETS);
  const nameBytes = nameBytesOf(record);
  return {
    kind: 'file',
    id,
    storedId: storedIdOf(record, 'file'),
    name: encoding.decode(nameBytes),
    nameBytes,
    finderInfo,
    extendedFinderInfo,
    locked: (flags & LOCKED_FLAG) !== 0,
    created,
    modified,
    data: forkIn(data, 'data'),
    rsrc: forkIn(data, 'rsrc'),
  };
}

export function parseFolder(record: Uint8Array, id: number, encoding: Encoding): HfsFolder {
  const data = record.subarray(dataOffset(record));
  const name = encoding.decode(nameBytesOf(record));
  return { kind: 'directory', id, name, ...FOLDER.read(data), ...finderInfoIn(data, FOLDER_INFO_OFFSETS) };
}

export function parseThread(record: Uint8Array): { parentId: number; nameBytes: Uint8Array } {
  const data = record.subarray(dataOffset(record));
  return {
    parentId: u32(data, THREAD_OFFSETS.parent),
    nameBytes: pascalString(data, THREAD_OFFSETS.name, MAX_HFS_NAME_LENGTH),
  };
}
