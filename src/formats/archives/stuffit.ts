// StuffIt 1 to 4: a header and the forks for each file in turn, with marks where a folder starts and ends.

import { hasSignature, latin1, pascalString, resized, u8, u16 } from '../../base/bytes.js';
import type { Finding } from '../../base/findings.js';
import { layout } from '../../base/layout.js';
import { type ByteSource, sliceSource } from '../../base/source.js';
import { crc16Arc } from '../../codecs/crc.js';
import { type Likelihood, possibleIf } from '../../disk/disk-format.js';
import { FINDER_INFO_SIZE } from '../../mac/finder-info.js';
import type { Archive, ArchiveFormat } from '../../volume/volume-format.js';
import { archiveOf } from './archive.js';
import { cutShort, damagedHeader } from './findings.js';
import {
  type FileDetails,
  type Listing,
  pathIn,
  type StoredFile,
  type StoredFork,
  type StoredItem,
} from './listing.js';
import { findArchiveStart, scan } from './scan.js';
import { stuffItFork } from './stuffit-fork.js';

const NAME = 'StuffIt';
const HEADER_SIZE = 22;
const HEADER = layout({ topCount: [4, 'u16'], size: [6, 'u32'] });

const ENTRY_SIZE = 112;
const NAME_OFFSET = 2;
const MAX_NAME_LENGTH = 63;
const FINDER_INFO_OFFSET = 66;
const FINDER_BYTES = 10;
const CRC_OFFSET = 110;
const DATES = layout({ created: [76, 'u32'], modified: [80, 'u32'] });
const RSRC = layout({ method: [0, 'u8'], size: [84, 'u32'], packedSize: [92, 'u32'], crc: [100, 'u16'] });
const DATA = layout({ method: [1, 'u8'], size: [88, 'u32'], packedSize: [96, 'u32'], crc: [102, 'u16'] });

/** Versions differ in which of these bits of a method they set. */
const ENCRYPTION_BITS = 0x90;
const FOLDER_START = 0x20;
const FOLDER_END = 0x21;

/** Installers have "STin", "ST65" and the like where archives have "SIT!". */
function isHeader(bytes: Uint8Array, at: number): boolean {
  return hasSignature(bytes, at + 10, 'rLau') && (hasSignature(bytes, at, 'SIT!') || hasSignature(bytes, at, 'ST'));
}

function isMark(bytes: Uint8Array, at: number, mark: number): boolean {
  return (u8(bytes, at) & ~ENCRYPTION_BITS) === mark || (u8(bytes, at + 1) & ~ENCRYPTION_BITS) === mark;
}

function isPlausible(bytes: Uint8Array, at: number): boolean {
  const nameLength = u8(bytes, at + NAME_OFFSET);
  const isNamed = nameLength > 0 && nameLength <= MAX_NAME_LENGTH;
  return at + ENTRY_SIZE <= bytes.length && (isNamed || isMark(bytes, at, FOLDER_END));
}

function isSound(bytes: Uint8Array, at: number): boolean {
  return isPlausible(bytes, at) && crc16Arc(bytes.subarray(at, at + CRC_OFFSET)) === u16(bytes, at + CRC_OFFSET);
}

/** In the midst of other data a CRC of 16 bits is too little, so the methods must be known too. */
function isLikelyEntry(bytes: Uint8Array, at: number): boolean {
  return (
    Math.max(u8(bytes, at) & ~ENCRYPTION_BITS, u8(bytes, at + 1) & ~ENCRYPTION_BITS) <= FOLDER_END &&
    (u8(bytes, at + NAME_OFFSET + 1) > 0 || isMark(bytes, at, FOLDER_END)) &&
    isSound(bytes, at)
  );
}

function fileAt(source: ByteSource, forksAt: number, entry: Uint8Array, path: readonly string[]): StoredFile {
  const forkAt = (offset: number, fields: ReturnType<typeof DATA.read>): StoredFork =>
    stuffItFork(source, offset, fields, (fields.method & ENCRYPTION_BITS) !== 0);
  const { created, modified } = DATES.read(entry);
  const rsrc = RSRC.read(entry);
  const details = {
    finderInfo: resized(entry.subarray(FINDER_INFO_OFFSET, FINDER_INFO_OFFSET + FINDER_BYTES), FINDER_INFO_SIZE),
    locked: false,
    created,
    rsrc: forkAt(forksAt, rsrc),
  };
  const data = forkAt(forksAt + rsrc.packedSize, DATA.read(entry));
  return { kind: 'file', path, modified, data, details: (): FileDetails => details };
}

function readListing(source: ByteSource): Listing {
  const { topCount, size } = HEADER.read(source.read(0, HEADER_SIZE));
  const items: StoredItem[] = [];
  const findings: Finding[] = [];
  const folders: string[] = [];
  let topSeen = 0;
  let at = HEADER_SIZE;
  // No CRC covers the size or the count, so it takes both to end the walk.
  while (at < source.size && (at < size || topSeen < topCount)) {
    const entry = source.read(at, ENTRY_SIZE);
    if (!isSound(entry, 0)) {
      if (at >= size || entry.length < ENTRY_SIZE) break;
      const next = scan(source, at + 1, ENTRY_SIZE, isLikelyEntry);
      findings.push(damagedHeader(at, next));
      at = next ?? source.size;
      continue;
    }
    at += ENTRY_SIZE;
    const name = latin1(pascalString(entry, NAME_OFFSET));
    if (isMark(entry, 0, FOLDER_END)) {
      folders.pop();
    } else if (isMark(entry, 0, FOLDER_START)) {
      items.push({ kind: 'directory', path: pathIn(folders, name), ...DATES.read(entry) });
      folders.push(name);
    } else {
      items.push(fileAt(source, at, entry, pathIn(folders, name)));
      at += RSRC.read(entry).packedSize + DATA.read(entry).packedSize;
    }
    if (folders.length === 0) topSeen++;
  }
  const isComplete = topSeen >= topCount && at <= source.size && items.length > 0;
  if (Math.max(at, size) > source.size && !isComplete) findings.push(cutShort(Math.max(at, size) - source.size));
  return { format: NAME, names: 'bytes', items, findings };
}

/** A program that extracts StuffIt has the signature in its own code too. */
function findStart(source: ByteSource): number | undefined {
  return findArchiveStart(
    source,
    HEADER_SIZE + ENTRY_SIZE,
    (bytes, at) => isHeader(bytes, at) && (at === 0 || isSound(bytes, at + HEADER_SIZE)),
  );
}

/** The length of the archive that starts with these bytes, if one does. */
export function stuffItLength(head: Uint8Array): number | undefined {
  return isHeader(head, 0) ? HEADER.read(head).size : undefined;
}

export const STUFFIT: ArchiveFormat = {
  name: NAME,
  probe: (file): Likelihood | undefined => possibleIf(findStart(file) !== undefined),
  open: (file, context): Archive =>
    archiveOf(readListing(sliceSource(file, findStart(file) ?? 0, file.size)), file, context),
};
