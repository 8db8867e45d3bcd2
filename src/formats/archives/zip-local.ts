// A zip describes each member twice: in the directory, and in a local header before its data. No CRC covers either, so
// their agreement is the only check that they have.

import { areEqual, hasSignature, latin1, u16le, u32le } from '../../base/bytes.js';
import { ifPossible } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import type { ByteSource } from '../../base/source.js';
import { detailsDiffer, localHeadersWrong, namesDiffer } from './findings.js';
import { Unpacker } from './member-fork.js';
import { decodeZipName, SEE_ZIP64, type ZipEntry } from './zip-directory.js';
import { LOCAL_HEADER_SIZE, LOCAL_SIGNATURE, zipFork } from './zip-fork.js';

const HAS_DESCRIPTOR = 0x0008;
const IS_UTF8 = 0x0800;
const DESCRIPTOR_SIGNATURE = 'PK\x07\x08';

/** The facts that both places give, and where a local header has them. */
const FIELDS = [
  ['crc', 14],
  ['packedSize', 18],
  ['size', 22],
] as const;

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

/** The entry as its local header has it. Undefined if it agrees, or leaves those facts to a descriptor or to Zip64. */
function localVersionOf(entry: ZipEntry, header: Uint8Array): ZipEntry | undefined {
  const defers = (u16le(header, 6) & HAS_DESCRIPTOR) !== 0;
  const method = u16le(header, 8);
  let local = method === entry.method || entry.size === 0 ? undefined : { ...entry, method };
  for (const [field, at] of defers ? [] : FIELDS) {
    const value = u32le(header, at);
    if (value !== entry[field] && value !== 0 && value !== SEE_ZIP64) local = { ...(local ?? entry), [field]: value };
  }
  return local;
}

/** No CRC vouches for a member being empty, so there the descriptor after its data is asked too. */
function descriptorDeniesEmpty(source: ByteSource, entry: ZipEntry, header: Uint8Array): boolean {
  if (entry.size > 0 || entry.crc !== 0 || !(u16le(header, 6) & HAS_DESCRIPTOR)) return false;
  const after = ifPossible(() =>
    source.read(entry.headerOffset + header.length + u16le(header, 28) + entry.packedSize, 8),
  );
  if (!after) return false;
  if (hasSignature(after, 0, DESCRIPTOR_SIGNATURE)) return u32le(after, 4) !== 0;
  // Some writers promise a descriptor for a folder, and go straight on to the next header.
  return !hasSignature(after, 0, 'PK') && u32le(after, 0) !== 0;
}

/**
 * Compares each entry with its local header, at the cost of one small read. Where the two differ about the data, the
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
    const local = localVersionOf(entry, header);
    if (!local && !descriptorDeniesEmpty(source, entry, header)) return entry;
    if (isBorneOut(entry) || (local?.size === 0 && local.crc === 0 && entry.crc === 0)) {
      harmless.push(entry.name);
      return entry;
    }
    const isMended = local !== undefined && isBorneOut(local);
    findings.push(detailsDiffer(entry.name, isMended));
    return isMended ? local : entry;
  };
  const entries = directory.map(check);
  return { entries, findings: harmless.length > 0 ? [...findings, localHeadersWrong(harmless)] : findings };
}
