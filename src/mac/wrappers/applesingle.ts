// AppleSingle holds a whole file. AppleDouble is the same layout without the data fork, kept beside it as `._NAME`.

import {
  concat,
  fromLatin1,
  hasSignature,
  integerBytes,
  isZero,
  NO_BYTES,
  resized,
  u16le,
  u32,
} from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import {
  type ByteSource,
  bytesSource,
  inSequence,
  joined,
  type Pieces,
  type SizedPieces,
  sliceSource,
} from '../../base/source.js';
import { FINDER_INFO_SIZE, fullFinderInfo } from '../finder-info.js';
import type { MacFile, MacFileInfo, StreamedFile } from '../mac-file.js';
import { attributesOf, decodeAttributeBlock, encodeAttributeBlock, infoFromAttributes } from './attributes.js';
import type { Unwrapped } from './names.js';

const SINGLE_MAGIC = 0x0005_1600;
const DOUBLE_MAGIC = 0x0005_1607;
const VERSION_1 = 0x0001_0000;
const VERSION_2 = 0x0002_0000;

const HEADER_SIZE = 26;
const HOME_SYSTEM_OFFSET = 8;
const ENTRY_COUNT_OFFSET = 24;
const HEADER = layout({ magic: [0, 'u32'], version: [4, 'u32'], entryCount: [ENTRY_COUNT_OFFSET, 'u16'] });
const DESCRIPTOR_SIZE = 12;
const DESCRIPTOR = layout({ id: [0, 'u32'], offset: [4, 'u32'], length: [8, 'u32'] });

const ENTRY = { data: 1, rsrc: 2, name: 3, version1Info: 7, dates: 8, finderInfo: 9, macInfo: 10 } as const;
const LOCKED_ATTRIBUTE = 1;
const FULL_FINDER_INFO_SIZE = 32;

/** macOS merges only a sidecar of two entries: the Finder info, with any attributes after it, then the fork. */
const MACOS_HOME_SYSTEM = 'Mac OS X        ';
const ATTRIBUTES_OFFSET = HEADER_SIZE + 2 * DESCRIPTOR_SIZE + FULL_FINDER_INFO_SIZE;
/** For a file with no resource fork, macOS writes an empty one with this text, and fills a block with the sidecar. */
const PLACEHOLDER_TEXT = 'This resource fork intentionally left blank';
const PLACEHOLDER_TEXT_OFFSET = 16;
const PLACEHOLDER_SIZE = 286;
const MACOS_BLOCK_SIZE = 4096;

// The dates entry counts signed seconds from 2000, so it starts in 1931, and a Mac whose clock battery had died says
// 1904. Such a date is marked unknown there, and kept exactly in the version 1 entry, which counts from 1904.
const YEAR_2000_AS_MAC_DATE = 3_029_529_600;
const UNKNOWN_DATE = 0x8000_0000;

function fitsDatesEntry(macDate: number): boolean {
  return macDate - YEAR_2000_AS_MAC_DATE > -UNKNOWN_DATE;
}

function words(...values: number[]): Uint8Array {
  return concat(values.map((value) => integerBytes(4, value)));
}

/** `applesingle` on Intel Macs wrote the header and the descriptors little-endian, but not what they describe. */
function isLittleEndian(source: ByteSource): boolean {
  return hasSignature(source.read(1, 3), 0, '\x16\x05\0');
}

function withWordsReversed(bytes: Uint8Array): Uint8Array {
  return bytes.map((_, at) => bytes[at ^ 3] ?? 0);
}

function readHeader(source: ByteSource): ReturnType<typeof HEADER.read> {
  const bytes = source.read(0, HEADER_SIZE);
  if (!isLittleEndian(source)) return HEADER.read(bytes);
  return { ...HEADER.read(withWordsReversed(bytes)), entryCount: u16le(bytes, ENTRY_COUNT_OFFSET) };
}

function hasMagic(source: ByteSource, magic: number): boolean {
  const header = readHeader(source);
  return header.magic === magic && (header.version === VERSION_1 || header.version === VERSION_2);
}

export function isAppleSingle(source: ByteSource): boolean {
  return hasMagic(source, SINGLE_MAGIC);
}

export function isAppleDouble(source: ByteSource): boolean {
  return hasMagic(source, DOUBLE_MAGIC);
}

function readEntries(source: ByteSource, count: number): Map<number, ByteSource> {
  const stored = source.read(HEADER_SIZE, count * DESCRIPTOR_SIZE);
  const table = isLittleEndian(source) ? withWordsReversed(stored) : stored;
  if (source.size < HEADER_SIZE || table.length < count * DESCRIPTOR_SIZE) {
    throw new MfsError('EIO', 'truncated inside its table of entries');
  }
  const entries = new Map<number, ByteSource>();
  for (let index = 0; index < count; index++) {
    const { id, offset, length } = DESCRIPTOR.read(table, index * DESCRIPTOR_SIZE);
    if (length > 0 && offset + length > source.size) {
      throw new MfsError('EIO', `truncated: entry ${id} ends at byte ${offset + length} of ${source.size}`);
    }
    entries.set(id, sliceSource(source, offset, length));
  }
  return entries;
}

/** The two halves of the 32-byte form. The second is left out if it is blank, as for any file of an MFS disk. */
export function splitFinderInfo(full: Uint8Array): Pick<MacFileInfo, 'finderInfo' | 'extendedFinderInfo'> {
  const extendedFinderInfo = resized(full.subarray(FINDER_INFO_SIZE), FINDER_INFO_SIZE);
  return { finderInfo: resized(full, FINDER_INFO_SIZE), ...(!isZero(extendedFinderInfo) && { extendedFinderInfo }) };
}

function isPlaceholder(rsrc: ByteSource): boolean {
  if (rsrc.size !== PLACEHOLDER_SIZE) return false;
  return hasSignature(rsrc.read(PLACEHOLDER_TEXT_OFFSET, PLACEHOLDER_TEXT.length), 0, PLACEHOLDER_TEXT);
}

/** Reads AppleSingle or AppleDouble, version 1 or 2. Throws EIO if an entry lies outside the file. */
export function decodeAppleSingle(source: ByteSource): Unwrapped {
  const headerBytes = source.read(0, HEADER_SIZE);
  const header = readHeader(source);
  const entries = readEntries(source, header.entryCount);
  const entry = (id: number): Uint8Array => entries.get(id)?.read(0, 255) ?? NO_BYTES;
  // Version 1 lays that entry out to suit the system that the header names.
  const fromMac = header.version === VERSION_2 || hasSignature(headerBytes, HOME_SYSTEM_OFFSET, 'Macintosh');
  const version1Info = fromMac ? entry(ENTRY.version1Info) : NO_BYTES;
  const dates = entry(ENTRY.dates);
  const dateAt = (at: number): number | undefined => {
    if (dates.length >= at + 4 && u32(dates, at) !== UNKNOWN_DATE)
      return (u32(dates, at) + YEAR_2000_AS_MAC_DATE) >>> 0;
    return version1Info.length >= at + 4 ? u32(version1Info, at) : undefined;
  };
  const empty = bytesSource(NO_BYTES);
  const block = sliceSource(entries.get(ENTRY.finderInfo) ?? empty, FULL_FINDER_INFO_SIZE, Infinity);
  const attributes = infoFromAttributes(decodeAttributeBlock(block, ATTRIBUTES_OFFSET));
  // Other programs write the name before the Finder info, or the resource fork before both.
  const isOurs = [...entries.keys()]
    .join()
    .startsWith([ENTRY.finderInfo, ENTRY.name, ENTRY.dates, ENTRY.macInfo].join());
  const hasName = isOurs || entry(ENTRY.name).length > 0;
  const rsrc = entries.get(ENTRY.rsrc) ?? empty;
  const isExact = isOurs || (attributes.nameBytes !== undefined && source.size < MACOS_BLOCK_SIZE);
  return {
    nameBytes: hasName ? entry(ENTRY.name) : undefined,
    mayHaveUtf8Name: hasName && !isOurs,
    ...splitFinderInfo(entry(ENTRY.finderInfo)),
    locked: ((u32(entry(ENTRY.macInfo), 0) | u32(version1Info, 12)) & LOCKED_ATTRIBUTE) !== 0,
    created: dateAt(0),
    modified: dateAt(4),
    ...attributes,
    data: entries.get(ENTRY.data) ?? empty,
    rsrc: !isExact && isPlaceholder(rsrc) ? empty : rsrc,
  };
}

/** The last entry may give a length alone, for content that the caller adds. */
type Entry = readonly [id: number, content: SizedPieces, length?: number];

function metadataEntries(file: MacFileInfo): Entry[] {
  const macDates = [file.created, file.modified];
  const dates = macDates.map((date) => (fitsDatesEntry(date) ? date - YEAR_2000_AS_MAC_DATE : UNKNOWN_DATE));
  const attributes = file.locked ? LOCKED_ATTRIBUTE : 0;
  const entries: Entry[] = [
    [ENTRY.finderInfo, fullFinderInfo(file)],
    [ENTRY.name, file.nameBytes],
    [ENTRY.dates, words(...dates, UNKNOWN_DATE, UNKNOWN_DATE)],
    [ENTRY.macInfo, words(attributes)],
  ];
  if (!macDates.every(fitsDatesEntry)) entries.push([ENTRY.version1Info, words(...macDates, 0, attributes)]);
  return entries;
}

function encodeEntries(magic: number, entries: readonly Entry[], homeSystem = ''): Pieces {
  const header = new Uint8Array(HEADER_SIZE + entries.length * DESCRIPTOR_SIZE);
  HEADER.write(header, { magic, version: VERSION_2, entryCount: entries.length });
  header.set(fromLatin1(homeSystem), HOME_SYSTEM_OFFSET);
  let offset = header.length;
  entries.forEach(([id, content, length = content.length], index) => {
    DESCRIPTOR.write(header, { id, offset, length }, HEADER_SIZE + index * DESCRIPTOR_SIZE);
    offset += length;
  });
  return inSequence([header, ...entries.map(([, content]) => content)]);
}

export function streamAppleSingle(file: StreamedFile): Pieces {
  return encodeEntries(SINGLE_MAGIC, [...metadataEntries(file), [ENTRY.rsrc, file.rsrc], [ENTRY.data, file.data]]);
}

/** Everything in a sidecar that comes before its resource fork. */
export function encodeAppleDoubleHeader(file: MacFileInfo, rsrcSize: number): Uint8Array {
  const info = concat([fullFinderInfo(file), encodeAttributeBlock(attributesOf(file), ATTRIBUTES_OFFSET)]);
  const entries: Entry[] = [
    [ENTRY.finderInfo, info],
    [ENTRY.rsrc, NO_BYTES, rsrcSize],
  ];
  return joined(encodeEntries(DOUBLE_MAGIC, entries, MACOS_HOME_SYSTEM));
}

export function streamAppleDouble(file: StreamedFile): Pieces {
  return inSequence([encodeAppleDoubleHeader(file, file.rsrc.length), file.rsrc]);
}

export function encodeAppleDouble(file: MacFile): Uint8Array {
  return joined(streamAppleDouble(file));
}
