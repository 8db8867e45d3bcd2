// A zip describes each member twice: in the directory, and in a local header before its data. No CRC covers either, so
// their agreement is the only check that they have.

import { areEqual, hasSignature, latin1, NO_BYTES, u16le, u32le } from '../../base/bytes.js';
import { ifPossible } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import type { ByteSource } from '../../base/source.js';
import { detailsDiffer, headersDisagree, namesDiffer } from './findings.js';
import { Unpacker } from './member-fork.js';
import { decodeZipName, ENTRY_SIGNATURE, SEE_ZIP64, type ZipEntry } from './zip-directory.js';
import { LOCAL_HEADER_SIZE, LOCAL_SIGNATURE, zipFork } from './zip-fork.js';

const HAS_DESCRIPTOR = 0x0008;
const IS_UTF8 = 0x0800;
const DESCRIPTOR_SIGNATURE = 'PK\x07\x08';

/** What a local header or a descriptor repeats of the directory, in its order. */
const FIELDS = ['crc', 'packedSize', 'size'] as const;
const FIELDS_OFFSET = 14;
const MAX_DESCRIPTOR_SIZE = 24;

export interface CheckedEntry extends ZipEntry {
  /** The name in the local header, if that is another. */
  otherName?: string;
}

/** With the whole of its name. Undefined if the bytes cannot be read, which reading the member will tell. */
function readLocalHeader(source: ByteSource, { headerOffset, nameBytes }: ZipEntry): Uint8Array | undefined {
  return ifPossible(() => {
    const header = source.read(headerOffset, LOCAL_HEADER_SIZE + nameBytes.length);
    const size = LOCAL_HEADER_SIZE + u16le(header, 26);
    return size <= header.length ? header.subarray(0, size) : source.read(headerOffset, size);
  });
}

/** Some writers mend the slashes in only one of the two places, or use another code page in each. */
function isSameName(entry: ZipEntry, local: Uint8Array, localFlags: number): boolean {
  if (local.length === 0 || areEqual(local, entry.nameBytes)) return true;
  const [one = '', other = ''] = [local, entry.nameBytes].map((name) =>
    latin1(name)
      .split(/[/\\]/)
      .filter((part) => part !== '' && part !== '.')
      .join('/'),
  );
  if (one === other || decodeZipName(local, entry.system) === entry.name) return true;
  if ((localFlags ^ entry.flags) & IS_UTF8) return /[\x80-\xff]/.test(one + other);
  const asciiOf = (name: string): string => name.replace(/[\x80-\xff]+/g, '\x80');
  return !(entry.flags & IS_UTF8) && asciiOf(one) === asciiOf(other);
}

/** A writer that cannot go back to the header puts the CRC and the sizes after the data, in a descriptor. */
function descriptorValues(source: ByteSource, entry: ZipEntry, header: Uint8Array): number[] {
  const at = entry.headerOffset + header.length + u16le(header, 28) + entry.packedSize;
  const after = ifPossible(() => source.read(at, MAX_DESCRIPTOR_SIZE)) ?? NO_BYTES;
  // Some writers promise one for a folder, and go straight on to the next header.
  if (hasSignature(after, 0, LOCAL_SIGNATURE) || hasSignature(after, 0, ENTRY_SIGNATURE)) return [];
  const fields = after.subarray(hasSignature(after, 0, DESCRIPTOR_SIGNATURE) ? DESCRIPTOR_SIGNATURE.length : 0);
  // Nothing says reliably whether the sizes have 32 bits or 64.
  const isWide = u32le(fields, 8) === 0 && entry.size > 0;
  return [u32le(fields, 0), u32le(fields, 4), u32le(fields, isWide ? 12 : 8)];
}

/** The entry as the member itself has it, if that differs. Zero, or the mark of Zip64, states nothing. */
function localVersionOf(source: ByteSource, entry: ZipEntry, header: Uint8Array): ZipEntry | undefined {
  const values =
    u16le(header, 6) & HAS_DESCRIPTOR
      ? descriptorValues(source, entry, header)
      : FIELDS.map((_, index) => u32le(header, FIELDS_OFFSET + 4 * index));
  const method = u16le(header, 8);
  let local = method === entry.method || entry.size === 0 ? undefined : { ...entry, method };
  for (const [index, field] of FIELDS.entries()) {
    const value = values[index];
    if (value && value !== entry[field] && value !== SEE_ZIP64 && entry[field] < SEE_ZIP64)
      local = { ...(local ?? entry), [field]: value };
  }
  return local;
}

/**
 * Compares each entry with its local header, which takes a small read or two. Where the two differ about the data, the
 * data decides, and the entry that comes back is the one that it bears out.
 */
export function checkLocalHeaders(
  source: ByteSource,
  directory: readonly ZipEntry[],
): { entries: CheckedEntry[]; findings: Finding[] } {
  const findings: Finding[] = [];
  const harmless: string[] = [];
  const unpacker = new Unpacker(source.size);
  const isBorneOut = (entry: ZipEntry): boolean =>
    entry.size > 0 && ifPossible(() => unpacker.unpack(zipFork(source, entry)).fault === undefined) === true;
  const check = (entry: ZipEntry): CheckedEntry => {
    const header = readLocalHeader(source, entry);
    if (!header || !hasSignature(header, 0, LOCAL_SIGNATURE)) {
      // A member with data is reported when that is read.
      if (entry.size === 0) harmless.push(entry.name);
      return entry;
    }
    const localName = header.subarray(LOCAL_HEADER_SIZE);
    if (!isSameName(entry, localName, u16le(header, 6))) {
      const otherName = decodeZipName(localName, entry.system);
      findings.push(namesDiffer(entry.name, otherName));
      return { ...entry, otherName };
    }
    const local = localVersionOf(source, entry, header);
    if (!local) return entry;
    const isEmptyInBoth = [entry, local].every(({ size, crc }) => size === 0 && crc === 0);
    // A member that cannot be unpacked either way is refused when it is read.
    const isRefused = [entry, local].every((version) => zipFork(source, version).refusal);
    if (isEmptyInBoth || isRefused || isBorneOut(entry)) {
      harmless.push(entry.name);
      return entry;
    }
    const isMended = isBorneOut(local);
    findings.push(detailsDiffer(entry.name, isMended));
    return isMended ? local : entry;
  };
  const entries = directory.map(check);
  return { entries, findings: harmless.length > 0 ? [...findings, headersDisagree(harmless)] : findings };
}
