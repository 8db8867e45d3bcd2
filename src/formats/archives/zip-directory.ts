// The zip libraries are asynchronous, Node-only, or inflate without a limit or a CRC. So the directory is read here,
// and only the inflating is borrowed.

import { hasSignature, latin1, u16le, u32le } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { MAX_ZIP_ENTRIES, type UnpackBudget } from '../../base/limits.js';
import { grouped } from '../../base/phrases.js';
import type { ByteSource } from '../../base/source.js';

export interface ZipEntry {
  name: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  headerOffset: number;
}

const END_SIZE = 22;
const MAX_COMMENT_SIZE = 0xffff;
const ZIP64_LOCATOR_SIZE = 20;
const ZIP64_END_SIZE = 56;
const ZIP64_EXTRA_ID = 1;
const SEE_ZIP64 = 0xffff_ffff;
const ENTRY_SIZE = 46;

function u64le(bytes: Uint8Array, at: number): number {
  return u32le(bytes, at) + u32le(bytes, at + 4) * 2 ** 32;
}

function locateDirectory(source: ByteSource): { count: number; size: number; offset: number } {
  const tailSize = ZIP64_LOCATOR_SIZE + END_SIZE + MAX_COMMENT_SIZE;
  const tail = source.read(Math.max(0, source.size - tailSize), tailSize);
  let end = tail.length - END_SIZE;
  while (end >= 0 && !(tail[end] === 0x50 && hasSignature(tail, end, 'PK\x05\x06'))) end--;
  if (end < 0) throw new MfsError('EIO', 'truncated: the directory at the end of the archive is missing');
  const locator = end - ZIP64_LOCATOR_SIZE;
  if (locator < 0 || !hasSignature(tail, locator, 'PK\x06\x07')) {
    return { count: u16le(tail, end + 10), size: u32le(tail, end + 12), offset: u32le(tail, end + 16) };
  }
  const zip64 = source.read(u64le(tail, locator + 8), ZIP64_END_SIZE);
  if (!hasSignature(zip64, 0, 'PK\x06\x06')) throw new MfsError('EIO', 'the Zip64 directory is damaged');
  return { count: u64le(zip64, 32), size: u64le(zip64, 40), offset: u64le(zip64, 48) };
}

/** Fields too large for 32 bits are stored in an extra field, in this order. */
function applyZip64(entry: ZipEntry, extra: Uint8Array): void {
  for (let at = 0; at + 4 <= extra.length; at += 4 + u16le(extra, at + 2)) {
    if (u16le(extra, at) !== ZIP64_EXTRA_ID) continue;
    const wide = (['size', 'packedSize', 'headerOffset'] as const).filter((field) => entry[field] === SEE_ZIP64);
    for (const [index, field] of wide.entries()) entry[field] = u64le(extra, at + 4 + 8 * index);
  }
}

function decodeName(bytes: Uint8Array): string {
  const name = new TextDecoder().decode(bytes);
  return name.includes('\ufffd') ? latin1(bytes) : name;
}

function tooManyEntries(): MfsError {
  return new MfsError('EFBIG', `over the limit of ${grouped(MAX_ZIP_ENTRIES)} entries in a zip`);
}

/** The entries in a zip's central directory. Throws EIO or EFBIG. */
export function readZipDirectory(source: ByteSource, budget: UnpackBudget): ZipEntry[] {
  const { count, size, offset } = locateDirectory(source);
  if (count > MAX_ZIP_ENTRIES) throw tooManyEntries();
  if (offset + size > source.size) throw new MfsError('EIO', 'the directory lies outside the archive');
  budget.require(size);
  const directory = source.read(offset, size);
  const entries: ZipEntry[] = [];
  // Some writers let the count wrap round, so the directory's size decides where it ends.
  for (let at = 0; hasSignature(directory, at, 'PK\x01\x02'); ) {
    if (entries.length === MAX_ZIP_ENTRIES) throw tooManyEntries();
    const extraAt = at + ENTRY_SIZE + u16le(directory, at + 28);
    const commentAt = extraAt + u16le(directory, at + 30);
    const entry: ZipEntry = {
      name: decodeName(directory.subarray(at + ENTRY_SIZE, extraAt)),
      encrypted: (u16le(directory, at + 8) & 1) !== 0,
      method: u16le(directory, at + 10),
      crc: u32le(directory, at + 16),
      packedSize: u32le(directory, at + 20),
      size: u32le(directory, at + 24),
      headerOffset: u32le(directory, at + 42),
    };
    applyZip64(entry, directory.subarray(extraAt, commentAt));
    entries.push(entry);
    at = commentAt + u16le(directory, at + 32);
  }
  if (entries.length < count)
    throw new MfsError('EIO', `the directory is damaged after ${entries.length} of ${count} entries`);
  return entries;
}
