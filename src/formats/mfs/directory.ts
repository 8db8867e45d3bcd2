import { pascalString, roundUp, u8 } from '../../base/bytes.js';
import { layout } from '../../base/layout.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import { FINDER_INFO_SIZE } from '../../mac/finder-info.js';
import type { ForkName, MacFileInfo } from '../../mac/mac-file.js';

export const IN_USE_FLAG = 0x80;
export const MAX_NAME_LENGTH = 255;

const LOCKED_FLAG = 0x01;
const FINDER_INFO_OFFSET = 2;
const NAME_LENGTH_OFFSET = 50;
const NAME_OFFSET = 51;

const ENTRY = layout({
  flags: [0, 'u8'],
  version: [1, 'u8'],
  fileNumber: [18, 'u32'],
  created: [42, 'u32'],
  modified: [46, 'u32'],
  nameLength: [NAME_LENGTH_OFFSET, 'u8'],
});
const FORK = layout({ firstBlock: [0, 'u16'], length: [2, 'u32'], physicalLength: [6, 'u32'] });
const FORK_OFFSETS: Record<ForkName, number> = { data: 22, rsrc: 32 };

export type ForkRecord = ReturnType<typeof FORK.read>;

export interface EntryFields extends MacFileInfo {
  flags: number;
  version: number;
  fileNumber: number;
  data: ForkRecord;
  rsrc: ForkRecord;
}

export interface DirectorySector {
  entries: EntryFields[];
  /** The offset after the last entry in use. */
  end: number;
  /** True if an entry is marked in use there but runs off the sector. */
  isMalformed: boolean;
}

/** The bytes that an entry takes, with its padding to an even offset. */
export function entrySize(nameLength: number): number {
  return roundUp(NAME_OFFSET + nameLength, 2);
}

function parseFork(sector: Uint8Array, at: number): ForkRecord {
  const { firstBlock, length, physicalLength } = FORK.readers;
  return { firstBlock: firstBlock(sector, at), length: length(sector, at), physicalLength: physicalLength(sector, at) };
}

/** The entry at `offset`, in use or not, or undefined if it would cross the end of the sector. */
export function parseEntry(sector: Uint8Array, offset: number): EntryFields | undefined {
  if (offset + NAME_OFFSET + u8(sector, offset + NAME_LENGTH_OFFSET) > SECTOR_SIZE) return undefined;
  const { readers } = ENTRY;
  const flags = readers.flags(sector, offset);
  const finderInfoAt = offset + FINDER_INFO_OFFSET;
  return {
    flags,
    version: readers.version(sector, offset),
    fileNumber: readers.fileNumber(sector, offset),
    created: readers.created(sector, offset),
    modified: readers.modified(sector, offset),
    locked: (flags & LOCKED_FLAG) !== 0,
    nameBytes: pascalString(sector, offset + NAME_LENGTH_OFFSET),
    finderInfo: sector.subarray(finderInfoAt, finderInfoAt + FINDER_INFO_SIZE),
    data: parseFork(sector, offset + FORK_OFFSETS.data),
    rsrc: parseFork(sector, offset + FORK_OFFSETS.rsrc),
  };
}

export function isEntryAt(bytes: Uint8Array, offset: number): boolean {
  return (u8(bytes, offset) & IN_USE_FLAG) !== 0;
}

/** An entry that is not in use ends its own sector only. Later sectors may hold more files. */
export function parseDirectorySector(sector: Uint8Array): DirectorySector {
  const entries: EntryFields[] = [];
  let end = 0;
  while (isEntryAt(sector, end)) {
    const entry = parseEntry(sector, end);
    if (!entry) return { entries, end, isMalformed: true };
    entries.push(entry);
    end += entrySize(entry.nameBytes.length);
  }
  return { entries, end, isMalformed: false };
}

export function encodeEntry(entry: EntryFields): Uint8Array {
  const bytes = new Uint8Array(entrySize(entry.nameBytes.length));
  const flags = (entry.flags & ~LOCKED_FLAG) | (entry.locked ? LOCKED_FLAG : 0);
  ENTRY.write(bytes, { ...entry, flags, nameLength: entry.nameBytes.length });
  FORK.write(bytes, entry.data, FORK_OFFSETS.data);
  FORK.write(bytes, entry.rsrc, FORK_OFFSETS.rsrc);
  bytes.set(entry.finderInfo.subarray(0, FINDER_INFO_SIZE), FINDER_INFO_OFFSET);
  bytes.set(entry.nameBytes, NAME_OFFSET);
  return bytes;
}
