// StuffIt 5 to 7: for each item a header, a second one of Macintosh facts, and the forks. An item names its folder by
// the offset of that folder's header.

import { hasSignature, latin1, NO_BYTES, resized, u16, u32 } from '../../base/bytes.js';
import type { Finding } from '../../base/findings.js';
import { layout } from '../../base/layout.js';
import { type ByteSource, sliceSource } from '../../base/source.js';
import { crc16Arc } from '../../codecs/crc.js';
import { type Likelihood, possibleIf } from '../../disk/disk-format.js';
import { FINDER_INFO_SIZE } from '../../mac/finder-info.js';
import type { Archive, ArchiveFormat } from '../../volume/volume-format.js';
import { archiveOf } from './archive.js';
import { archiveHeaderFailsCrc, cutShort, damagedHeader, doubtfulHeader } from './findings.js';
import { type FileDetails, type Listing, NO_FORK, pathIn, type StoredItem } from './listing.js';
import { findArchiveStart, scan } from './scan.js';
import { stuffItFork } from './stuffit-fork.js';

const NAME = 'StuffIt 5';
const BANNER = 'StuffIt (c)1997-';
const VERSION_OFFSET = 80;
const VERSION = '\x1a\0\x05';
const HEADER_SIZE = 100;
const MAX_HEADER_SIZE = 1024 * 1024;
const HEADER_CRC_OFFSET = 98;
const HEADER = layout({ size: [84, 'u32'], topCount: [92, 'u16'], firstEntry: [94, 'u32'] });

const ENTRY_MAGIC = 0xa5a5_a5a5;
const ENTRY_SIZE = 48;
const MAX_ENTRY_SIZE = 4096;
const ENTRY_CRC_OFFSET = 32;
const DATA_FIELDS_OFFSET = 34;
const ENTRY = layout({
  version: [4, 'u8'],
  length: [6, 'u16'],
  flags: [9, 'u8'],
  created: [10, 'u32'],
  modified: [14, 'u32'],
  parent: [26, 'u32'],
  nameLength: [30, 'u16'],
  childCount: [46, 'u16'],
});
const FOLDER_FLAG = 0x40;
const ENCRYPTED_FLAG = 0x20;
/** In place of a size, in the nameless entry that ends each folder's list. */
const END_MARK = 0xffff_ffff;

const FORK_FIELDS_SIZE = 14;
const FORK = layout({
  size: [0, 'u32'],
  packedSize: [4, 'u32'],
  crc: [8, 'u16'],
  method: [12, 'u8'],
  keyLength: [13, 'u8'],
});

// The second header is flags, a CRC and 32 bytes of Finder info. Where Windows wrote it, it is shorter.
const MAC_VERSION = 1;
const [MAC_FACTS_SIZE, OTHER_FACTS_SIZE] = [36, 32];
const FACTS_CRC_OFFSET = 2;
const FINDER_INFO_OFFSET = 4;
const HAS_RSRC_FLAG = 1;
const MAX_FACTS_SIZE = MAC_FACTS_SIZE + FORK_FIELDS_SIZE + 255;

interface Entry {
  /** Unset for an end mark. */
  item?: StoredItem;
  childCount: number;
  /** True if the second header fails its CRC. The forks still have their own. */
  isDoubtful?: boolean;
  end: number;
}

/** Each header holds its own CRC, which was taken with zeros in its place. */
function passesCrc(header: Uint8Array, crcOffset: number): boolean {
  return crc16Arc(resized(header, header.length).fill(0, crcOffset, crcOffset + 2)) === u16(header, crcOffset);
}

function hasMagic(bytes: Uint8Array, at: number): boolean {
  return u32(bytes, at) === ENTRY_MAGIC;
}

function isSound(bytes: Uint8Array, at: number): boolean {
  if (!hasMagic(bytes, at)) return false;
  const { length } = ENTRY.read(bytes, at);
  return (
    length >= ENTRY_SIZE && at + length <= bytes.length && passesCrc(bytes.subarray(at, at + length), ENTRY_CRC_OFFSET)
  );
}

/** A comment has its length and two more bytes before it. */
function commentIn(afterName: Uint8Array): Uint8Array | undefined {
  return afterName.length > 4 ? afterName.subarray(4, 4 + u16(afterName, 0)) : undefined;
}

/** Undefined if a header is damaged or cut off. */
function readEntry(source: ByteSource, at: number, folders: ReadonlyMap<number, readonly string[]>): Entry | undefined {
  const { version, length, flags, created, modified, parent, nameLength, childCount } = ENTRY.read(
    source.read(at, ENTRY_SIZE),
  );
  const header = source.read(at, length);
  if (!isSound(header, 0)) return undefined;
  const data = FORK.read(header, DATA_FIELDS_OFFSET);
  if (data.size === END_MARK) return { childCount: 0, end: at + length };

  const facts = source.read(at + length, MAX_FACTS_SIZE);
  const fixedSize = version === MAC_VERSION ? MAC_FACTS_SIZE : OTHER_FACTS_SIZE;
  const rsrc = u16(facts, 0) & HAS_RSRC_FLAG ? FORK.read(facts, fixedSize) : undefined;
  const factsSize = fixedSize + (rsrc ? FORK_FIELDS_SIZE + rsrc.keyLength : 0);
  if (facts.length < factsSize) return undefined;
  const hasCrc = version === MAC_VERSION && u16(facts, FACTS_CRC_OFFSET) !== 0;
  const isDoubtful = hasCrc && !passesCrc(facts.subarray(0, factsSize), FACTS_CRC_OFFSET);

  const isFolder = (flags & FOLDER_FLAG) !== 0;
  const nameAt = ENTRY_SIZE + (isFolder ? 0 : data.keyLength);
  const path = pathIn(folders.get(parent) ?? [], latin1(header.subarray(nameAt, nameAt + nameLength)));
  const common = { path, modified, comment: commentIn(header.subarray(nameAt + nameLength)) };
  const rsrcAt = at + length + factsSize;
  if (isFolder) return { item: { kind: 'directory', ...common, created }, childCount, isDoubtful, end: rsrcAt };

  const isEncrypted = (flags & ENCRYPTED_FLAG) !== 0;
  const dataAt = rsrcAt + (rsrc?.packedSize ?? 0);
  const finderBytes = version === MAC_VERSION ? facts.subarray(FINDER_INFO_OFFSET) : NO_BYTES;
  const details = {
    finderInfo: resized(finderBytes, FINDER_INFO_SIZE),
    extendedFinderInfo: resized(finderBytes.subarray(FINDER_INFO_SIZE), FINDER_INFO_SIZE),
    locked: false,
    created,
    rsrc: rsrc ? stuffItFork(source, rsrcAt, rsrc, isEncrypted) : NO_FORK,
  };
  const forks = { data: stuffItFork(source, dataAt, data, isEncrypted), details: (): FileDetails => details };
  return { item: { kind: 'file', ...common, ...forks }, childCount: 0, isDoubtful, end: dataAt + data.packedSize };
}

function readListing(source: ByteSource): Listing {
  const { size, topCount, firstEntry } = HEADER.read(source.read(0, HEADER_SIZE));
  const header = source.read(0, Math.min(firstEntry, MAX_HEADER_SIZE));
  const isHeaderSound = header.length >= HEADER_SIZE && passesCrc(header, HEADER_CRC_OFFSET);
  const nextEntry = (from: number): number | undefined => scan(source, from, MAX_ENTRY_SIZE, isSound);
  const items: StoredItem[] = [];
  const findings: Finding[] = isHeaderSound ? [] : [archiveHeaderFailsCrc()];
  const folders = new Map<number, readonly string[]>();
  // After damage the counts say nothing, so the walk goes on to the end.
  let expected = isHeaderSound ? topCount : Infinity;
  let at = isHeaderSound ? firstEntry : (nextEntry(HEADER_SIZE) ?? source.size);
  if (at !== firstEntry) findings.push(damagedHeader(0, at < source.size ? at : undefined));
  const end = isHeaderSound ? Math.min(size, source.size) : source.size;
  while (items.length < expected && at < end) {
    const entry = readEntry(source, at, folders);
    const next = entry && !entry.isDoubtful ? entry.end : nextEntry(at + 1);
    if (entry?.isDoubtful) findings.push(doubtfulHeader(at));
    if (entry?.item) items.push(entry.item);
    if (entry?.item?.kind === 'directory') folders.set(at, entry.item.path);
    if (!entry && (next !== undefined || size <= source.size)) findings.push(damagedHeader(at, next));
    expected += entry?.childCount ?? Infinity;
    at = next ?? end;
  }
  const lacksItems = items.length < expected && (size > source.size || expected < Infinity || items.length === 0);
  if (lacksItems || at > source.size) findings.push(cutShort(size - source.size));
  return { format: NAME, names: 'bytes', items, findings };
}

/** A program that extracts StuffIt has the banner in its own text too. */
function findStart(source: ByteSource): number | undefined {
  const isHeader = (bytes: Uint8Array, at: number): boolean =>
    hasSignature(bytes, at, BANNER) &&
    (at === 0 || (hasSignature(bytes, at + VERSION_OFFSET, VERSION) && HEADER.read(bytes, at).topCount > 0));
  return findArchiveStart(source, HEADER_SIZE, isHeader);
}

/** The length of the archive that starts with these bytes, if one does. */
export function stuffIt5Length(head: Uint8Array): number | undefined {
  return hasSignature(head, 0, BANNER) ? HEADER.read(head).size : undefined;
}

export const STUFFIT_5: ArchiveFormat = {
  name: NAME,
  probe: (file): Likelihood | undefined => possibleIf(findStart(file) !== undefined),
  open: (file, context): Archive =>
    archiveOf(readListing(sliceSource(file, findStart(file) ?? 0, file.size)), file, context),
};
