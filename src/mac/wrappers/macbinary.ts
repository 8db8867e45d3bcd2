import {
  concat,
  fromLatin1,
  hasSignature,
  isZero,
  NO_BYTES,
  pascalString,
  resized,
  roundUp,
} from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import { counted } from '../../base/phrases.js';
import { type ByteSource, inSequence, type Pieces, sliceSource } from '../../base/source.js';
import { crc16, crc16Arc } from '../../codecs/crc.js';
import { FINDER_INFO_SIZE } from '../finder-info.js';
import type { StreamedFile } from '../mac-file.js';
import type { Unwrapped } from './names.js';

const RECORD_SIZE = 128;
const MAX_NAME_LENGTH = 63;
const FINDER_INFO_OFFSET = 65;
const LOW_FLAGS_IN_FINDER_INFO = 9;
const VERSION_II_FIELDS_OFFSET = 101;
const CRC_OFFSET = 124;
const VERSION_II = 129;
const VERSION_III = 130;
/** XMODEM fills its last block, of 128 or 1,024 bytes, with this or with zeros. Some senders add a whole block. */
const XMODEM_FILLER = 0x1a;
const MAX_PADDING = 2048;

/** A name too long for the header travels in the file's comment, behind this mark. */
const LONG_NAME_MARK = 'Full name: ';

const HEADER = layout({
  zeroBeforeName: [0, 'u8'],
  nameLength: [1, 'u8'],
  zeroInFlags: [74, 'u8'],
  locked: [81, 'u8'],
  zeroAfterLocked: [82, 'u8'],
  dataSize: [83, 'u32'],
  rsrcSize: [87, 'u32'],
  created: [91, 'u32'],
  modified: [95, 'u32'],
  commentSize: [99, 'u16'],
  lowFinderFlags: [VERSION_II_FIELDS_OFFSET, 'u8'],
  secondHeaderSize: [120, 'u16'],
  writerVersion: [122, 'u8'],
  readerVersion: [123, 'u8'],
  crc: [CRC_OFFSET, 'u16'],
});

type Header = ReturnType<typeof HEADER.read>;

function claimsCrc(header: Header): boolean {
  return header.writerVersion === VERSION_II || header.writerVersion === VERSION_III;
}

/** The standard asks for XMODEM's CRC. Some programs wrote CRC-16/USB. */
function crcMatches(bytes: Uint8Array, header: Header): boolean {
  const covered = bytes.subarray(0, CRC_OFFSET);
  return header.crc === crc16(covered) || header.crc === (crc16Arc(covered, 0xffff) ^ 0xffff);
}

/** Some programs wrote the later fields and the CRC, but no version. */
function hasLaterFields(bytes: Uint8Array, header: Header): boolean {
  return claimsCrc(header) || (header.crc !== 0 && crcMatches(bytes, header));
}

function endsInPadding(source: ByteSource, end: number): boolean {
  if (source.size > end + MAX_PADDING || source.size % RECORD_SIZE !== 0) return false;
  const padding = source.read(end, MAX_PADDING);
  return padding.every((byte) => byte === XMODEM_FILLER || (byte === 0 && end > RECORD_SIZE));
}

function offsetsOf(
  bytes: Uint8Array,
  header: Header,
): { data: number; rsrc: number; comment: number; forksEnd: number } {
  const data = RECORD_SIZE + (hasLaterFields(bytes, header) ? roundUp(header.secondHeaderSize, RECORD_SIZE) : 0);
  const rsrc = data + roundUp(header.dataSize, RECORD_SIZE);
  const forksEnd = header.rsrcSize > 0 ? rsrc + header.rsrcSize : data + header.dataSize;
  return { data, rsrc, comment: rsrc + roundUp(header.rsrcSize, RECORD_SIZE), forksEnd };
}

/**
 * MacBinary I has no signature, so this weighs the header: `certain` if it has a version, a right CRC or lengths that
 * account for the whole file, and `possible` if it could be MacBinary I, cut short or with something after it.
 */
export function probeMacBinary(source: ByteSource): 'certain' | 'possible' | undefined {
  const bytes = source.read(0, RECORD_SIZE);
  const header = HEADER.read(bytes);
  if (bytes.length < RECORD_SIZE || header.zeroBeforeName !== 0 || header.nameLength > MAX_NAME_LENGTH) return;
  if (header.zeroInFlags !== 0 || header.zeroAfterLocked !== 0) return;
  if (claimsCrc(header) && (header.readerVersion === VERSION_II || crcMatches(bytes, header))) return 'certain';
  const name = pascalString(bytes, 1);
  if (name.length === 0 || name.includes(0)) return;
  if (header.crc !== 0 && crcMatches(bytes, header)) return 'certain';
  const { comment, forksEnd } = offsetsOf(bytes, header);
  const end = comment + roundUp(header.commentSize, RECORD_SIZE);
  const fits = source.size >= forksEnd && (source.size <= end || endsInPadding(source, end));
  const restIsBlank = isZero(bytes.subarray(VERSION_II_FIELDS_OFFSET, CRC_OFFSET + 2));
  if (fits && restIsBlank) return 'certain';
  return fits || (restIsBlank && header.dataSize > 0) ? 'possible' : undefined;
}

/** Reads MacBinary I, II or III. Throws EIO if it is cut short or its header fails its CRC. */
export function decodeMacBinary(source: ByteSource): Unwrapped {
  const bytes = source.read(0, RECORD_SIZE);
  const header = HEADER.read(bytes);
  if (claimsCrc(header) && !crcMatches(bytes, header)) throw new MfsError('EIO', 'the header fails its CRC');
  const at = offsetsOf(bytes, header);
  if (source.size < at.forksEnd) {
    const promised = counted(at.forksEnd, 'byte');
    throw new MfsError('EIO', `truncated: the header promises ${promised} and there are ${source.size}`);
  }
  const finderInfo = resized(bytes.subarray(FINDER_INFO_OFFSET), FINDER_INFO_SIZE);
  if (hasLaterFields(bytes, header)) finderInfo[LOW_FLAGS_IN_FINDER_INFO] = header.lowFinderFlags;
  const comment = source.read(at.comment, header.commentSize);
  const hasLongName = hasSignature(comment, 0, LONG_NAME_MARK);
  return {
    mayHaveUtf8Name: !hasLongName,
    nameBytes: hasLongName ? comment.subarray(LONG_NAME_MARK.length) : pascalString(bytes, 1, MAX_NAME_LENGTH),
    finderInfo,
    locked: (header.locked & 1) !== 0,
    created: header.created,
    modified: header.modified,
    data: sliceSource(source, at.data, header.dataSize),
    rsrc: sliceSource(source, at.rsrc, header.rsrcSize),
  };
}

/** Writes MacBinary II. */
export function streamMacBinary(file: StreamedFile): Pieces {
  const name = file.nameBytes.subarray(0, MAX_NAME_LENGTH);
  const comment = name.length < file.nameBytes.length ? concat([fromLatin1(LONG_NAME_MARK), file.nameBytes]) : NO_BYTES;
  const header = new Uint8Array(RECORD_SIZE);
  header.set(name, 2);
  header.set(file.finderInfo, FINDER_INFO_OFFSET);
  HEADER.write(header, {
    nameLength: name.length,
    zeroInFlags: 0,
    locked: Number(file.locked),
    dataSize: file.data.length,
    rsrcSize: file.rsrc.length,
    created: file.created,
    modified: file.modified,
    commentSize: comment.length,
    lowFinderFlags: file.finderInfo[LOW_FLAGS_IN_FINDER_INFO],
    writerVersion: VERSION_II,
    readerVersion: VERSION_II,
  });
  HEADER.write(header, { crc: crc16(header.subarray(0, CRC_OFFSET)) });
  const padding = ({ length }: { length: number }): Uint8Array => new Uint8Array(roundUp(length, RECORD_SIZE) - length);
  return inSequence([header, file.data, file.rsrc, comment].flatMap((part) => [part, padding(part)]));
}
