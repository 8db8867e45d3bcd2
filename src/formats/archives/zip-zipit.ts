// ZipIt, the usual zip program of classic Macs, keeps a file as MacBinary, or keeps just its type and creator.

import { hasSignature, resized, u8 } from '../../base/bytes.js';
import { ifPossible } from '../../base/errors.js';
import { MAC_ROMAN } from '../../mac/encodings.js';
import { FINDER_INFO_SIZE } from '../../mac/finder-info.js';
import { decodeMacBinary, probeMacBinary } from '../../mac/wrappers/macbinary.js';
import { type FileDetails, type StoredFile, type StoredFork, wrappedDetails } from './listing.js';
import { extraField, type ZipEntry } from './zip-directory.js';
import { forkWithin, onDemand } from './zip-fork.js';

const MAC_BINARY_EXTRA_ID = 0x2605;
const CODES_EXTRA_ID = 0x2705;
const SIGNATURE = 'ZPIT';
const CODES_SIZE = 8;
const FLAGS_SIZE = 2;

function zipItField({ extra }: ZipEntry, id: number): Uint8Array | undefined {
  const field = extraField(extra, id);
  return field && hasSignature(field, 0, SIGNATURE) ? field.subarray(SIGNATURE.length) : undefined;
}

/** The short field has the type, the creator and perhaps the flags. The long one has the two codes after a name. */
export function zipItFinderInfo(entry: ZipEntry): Uint8Array | undefined {
  const long = zipItField(entry, MAC_BINARY_EXTRA_ID);
  const known =
    zipItField(entry, CODES_EXTRA_ID)?.subarray(0, CODES_SIZE + FLAGS_SIZE) ??
    long?.subarray(1 + u8(long, 0)).subarray(0, CODES_SIZE);
  return known && resized(known, FINDER_INFO_SIZE);
}

/**
 * The file inside a member that ZipIt marks as MacBinary. Undefined if it is not marked, or cannot be unwrapped. It is
 * then listed as it is, and reading it tells what is wrong.
 */
export function unwrapZipIt(entry: ZipEntry, path: readonly string[], member: StoredFork): StoredFile | undefined {
  if (!zipItField(entry, MAC_BINARY_EXTRA_ID)) return undefined;
  const file = ifPossible(() => {
    const source = onDemand(member);
    return probeMacBinary(source) === 'certain' ? decodeMacBinary(source) : undefined;
  });
  if (!file) return undefined;
  const data = forkWithin(member, file.data, (whole) => decodeMacBinary(whole).data);
  const rsrc = forkWithin(member, file.rsrc, (whole) => decodeMacBinary(whole).rsrc);
  const details = wrappedDetails(file, rsrc, entry.modified);
  // The zip's own name for it may be cut down to suit MS-DOS.
  const ownPath = file.nameBytes?.length ? [...path.slice(0, -1), MAC_ROMAN.decode(file.nameBytes)] : path;
  return { kind: 'file', path: ownPath, modified: entry.modified, data, details: (): FileDetails => details };
}
