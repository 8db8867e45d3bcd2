// The zip libraries are asynchronous, Node-only, or inflate without a limit or a CRC. So the directory is read here,
// and only the inflating is borrowed.

import { hasSignature, latin1, u8, u16le, u32le } from '../../base/bytes.js';
import { attempt, MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import { MAX_ZIP_ENTRIES, type UnpackBudget } from '../../base/limits.js';
import { grouped } from '../../base/phrases.js';
import type { ByteSource } from '../../base/source.js';
import { crc32 } from '../../codecs/crc.js';
import { macFromDate } from '../../mac/dates.js';
import { MAC_ROMAN } from '../../mac/encodings.js';
import { missingDirectory } from './listing.js';

export interface ZipEntry {
  name: string;
  nameBytes: Uint8Array;
  kind: 'file' | 'directory' | 'link';
  /** The operating system that made it. */
  system: number;
  flags: number;
  extra: Uint8Array;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  headerOffset: number;
  /** Seconds since 1904. */
  modified: number;
}

export const END_SIGNATURE = 'PK\x05\x06';
export const ENTRY_SIGNATURE = 'PK\x01\x02';
const SPLIT_SIGNATURE = 'PK\x07\x08';
const END_SIZE = 22;
const MAX_COMMENT_SIZE = 0xffff;
const ZIP64_LOCATOR_SIZE = 20;
const ZIP64_END_SIZE = 56;
const ZIP64_EXTRA_ID = 1;
const UNICODE_PATH_EXTRA_ID = 0x7075;
export const SEE_ZIP64 = 0xffff_ffff;
const ENTRY_SIZE = 46;

// The systems that may have made an entry.
const MS_DOS = 0;
const UNIX = 3;
const MACINTOSH = 7;
const MAC_OS_X = 19;

// An entry's attributes are those of MS-DOS in the lowest byte, and a Unix mode in the upper half.
const DOS_FOLDER = 0x10;
const UNIX_FOLDER = 0o04;
const UNIX_LINK = 0o12;

// The upper half of the IBM PC's character set, which TextDecoder lacks.
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

const utf8Decoder = lazy(() => new TextDecoder());

function u64le(bytes: Uint8Array, at: number): number {
  return u32le(bytes, at) + u32le(bytes, at + 4) * 2 ** 32;
}

function hasSignatureAt(source: ByteSource, offset: number, signature: string): boolean {
  return offset >= 0 && offset < source.size && hasSignature(source.read(offset, signature.length), 0, signature);
}

function splitArchive(): MfsError {
  return new MfsError('EFTYPE', 'one part of a split archive', {
    hint: 'join the parts with "zip -s 0 NAME.zip --out WHOLE.zip"',
  });
}

/** The last record of the archive, with the Zip64 locator's place before it, and where in the file it starts. */
function findEnd(source: ByteSource): { end: Uint8Array; locator: Uint8Array; offset: number } | undefined {
  const tailOffset = Math.max(0, source.size - (ZIP64_LOCATOR_SIZE + END_SIZE + MAX_COMMENT_SIZE));
  const tail = source.read(tailOffset, source.size - tailOffset);
  let at = tail.length - END_SIZE;
  while (at >= 0 && !(tail[at] === 0x50 && hasSignature(tail, at, END_SIGNATURE))) at--;
  if (at < 0) return undefined;
  return {
    end: tail.subarray(at),
    locator: tail.subarray(Math.max(0, at - ZIP64_LOCATOR_SIZE)),
    offset: tailOffset + at,
  };
}

/** `statedOffset` counts from the start of the archive, and `offset` from that of any program before it. */
function locateDirectory(source: ByteSource): { count: number; size: number; offset: number; statedOffset: number } {
  const found = findEnd(source);
  if (!found && hasSignatureAt(source, 0, SPLIT_SIGNATURE)) throw splitArchive();
  if (!found) throw missingDirectory();
  const { end, locator } = found;
  let [count, size, statedOffset, directoryEnd] = [u16le(end, 10), u32le(end, 12), u32le(end, 16), found.offset];
  let lastPart = u16le(end, 4);
  if (hasSignature(locator, 0, 'PK\x06\x07')) {
    const places = [u64le(locator, 8), found.offset - ZIP64_LOCATOR_SIZE - ZIP64_END_SIZE];
    const place = places.find((offset) => hasSignatureAt(source, offset, 'PK\x06\x06'));
    if (place === undefined) throw new MfsError('EIO', 'the Zip64 directory is damaged');
    const zip64 = source.read(place, ZIP64_END_SIZE);
    [count, size, statedOffset, directoryEnd] = [u64le(zip64, 32), u64le(zip64, 40), u64le(zip64, 48), place];
    lastPart = u32le(zip64, 16);
  }
  if (lastPart > 0) throw splitArchive();
  const isShifted = directoryEnd - size > statedOffset && hasSignatureAt(source, directoryEnd - size, ENTRY_SIGNATURE);
  return { count, size, statedOffset, offset: isShifted ? directoryEnd - size : statedOffset };
}

/** Whether a file that begins as something else is a zip, or the last part of one. */
export function endsInZipDirectory(source: ByteSource): boolean {
  const directory = attempt(() => locateDirectory(source));
  if (directory instanceof MfsError) return directory.code === 'EFTYPE';
  return hasSignatureAt(source, directory.offset, ENTRY_SIGNATURE);
}

export function extraField(extra: Uint8Array, id: number): Uint8Array | undefined {
  for (let at = 0; at + 4 <= extra.length; at += 4 + u16le(extra, at + 2)) {
    if (u16le(extra, at) === id) return extra.subarray(at + 4, at + 4 + u16le(extra, at + 2));
  }
  return undefined;
}

/** Fields too large for 32 bits are stored in an extra field, in this order. */
function applyZip64(entry: ZipEntry, values: Uint8Array | undefined): void {
  if (!values) return;
  const wide = (['size', 'packedSize', 'headerOffset'] as const).filter((field) => entry[field] === SEE_ZIP64);
  for (const [index, field] of wide.entries()) entry[field] = u64le(values, 8 * index);
}

/** Like a Mac's, an MS-DOS date is what the clock on the wall said. */
function macFromDosDate(date: number, time: number): number {
  const [year, month, day] = [1980 + (date >> 9), Math.max(1, (date >> 5) & 15), Math.max(1, date & 31)];
  return macFromDate(new Date(Date.UTC(year, month - 1, day, time >> 11, (time >> 5) & 63, 2 * (time & 31))));
}

function decodeText(bytes: Uint8Array, system: number): string {
  // Many programs write UTF-8 without saying so, and other text hardly ever passes for it.
  const asUtf8 = utf8Decoder().decode(bytes);
  if (!asUtf8.includes('\ufffd')) return asUtf8;
  if (system === MACINTOSH) return MAC_ROMAN.decode(bytes);
  return latin1(bytes).replace(/[\x80-\xff]/g, (character) => CP437.charAt(character.charCodeAt(0) - 0x80));
}

/**
 * An entry's path, with slashes. `unicodeField` is Info-ZIP's extra field: a version, the CRC of the name that it
 * stands for, and UTF-8.
 */
export function decodeZipName(bytes: Uint8Array, system: number, unicodeField?: Uint8Array): string {
  const isCurrent = unicodeField && unicodeField.length > 5 && u32le(unicodeField, 1) === crc32(bytes);
  const name = decodeText(isCurrent ? unicodeField.subarray(5) : bytes, system);
  return system === MS_DOS && !name.includes('/') ? name.replaceAll('\\', '/') : name;
}

/** An entry with data is a file whatever its attributes claim, or the data would be lost. */
function kindOf({ name, system, size }: ZipEntry, attributes: number): ZipEntry['kind'] {
  const unixKind = system === UNIX || system === MAC_OS_X ? attributes >>> 28 : 0;
  if (name.endsWith('/')) return 'directory';
  if (unixKind === UNIX_LINK) return 'link';
  return size === 0 && (attributes & DOS_FOLDER || unixKind === UNIX_FOLDER) ? 'directory' : 'file';
}

function tooManyEntries(): MfsError {
  return new MfsError('EFBIG', `over the limit of ${grouped(MAX_ZIP_ENTRIES)} entries in a zip`);
}

/** The entries in a zip's central directory. Throws EIO, EFTYPE or EFBIG. */
export function readZipDirectory(source: ByteSource, budget: UnpackBudget): ZipEntry[] {
  const { count, size, offset, statedOffset } = locateDirectory(source);
  if (count > MAX_ZIP_ENTRIES) throw tooManyEntries();
  if (offset + size > source.size) throw new MfsError('EIO', 'the directory lies outside the archive');
  budget.require(size);
  const directory = source.read(offset, size);
  const entries: ZipEntry[] = [];
  // Some writers let the count wrap round, so the directory's size decides where it ends.
  for (let at = 0; hasSignature(directory, at, ENTRY_SIGNATURE); ) {
    if (entries.length === MAX_ZIP_ENTRIES) throw tooManyEntries();
    const extraAt = at + ENTRY_SIZE + u16le(directory, at + 28);
    const commentAt = extraAt + u16le(directory, at + 30);
    const extra = directory.subarray(extraAt, commentAt);
    const name = directory.subarray(at + ENTRY_SIZE, extraAt);
    const [system, flags] = [u8(directory, at + 5), u16le(directory, at + 8)];
    const entry: ZipEntry = {
      name: decodeZipName(name, system, extraField(extra, UNICODE_PATH_EXTRA_ID)),
      nameBytes: name,
      kind: 'file',
      system,
      flags,
      extra,
      modified: macFromDosDate(u16le(directory, at + 14), u16le(directory, at + 12)),
      encrypted: (flags & 1) !== 0,
      method: u16le(directory, at + 10),
      crc: u32le(directory, at + 16),
      packedSize: u32le(directory, at + 20),
      size: u32le(directory, at + 24),
      headerOffset: u32le(directory, at + 42),
    };
    applyZip64(entry, extraField(extra, ZIP64_EXTRA_ID));
    entry.kind = kindOf(entry, u32le(directory, at + 38));
    entry.headerOffset += offset - statedOffset;
    entries.push(entry);
    at = commentAt + u16le(directory, at + 32);
  }
  if (entries.length < count)
    throw new MfsError('EIO', `the directory is damaged after ${entries.length} of ${count} entries`);
  return entries;
}
