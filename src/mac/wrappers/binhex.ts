import {
  concat,
  fromHex,
  fromLatin1,
  integerBytes,
  latin1,
  pascalString,
  resized,
  toHex,
  u8,
  u16,
} from '../../base/bytes.js';
import { ifPossible, MfsError } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, bytesSource, type Pieces, piecesOf, readAll, sliceSource } from '../../base/source.js';
import { decodeSextets, encodeSextets, expandRuns, packRuns } from '../../codecs/binhex-coding.js';
import { crc16 } from '../../codecs/crc.js';
import { FINDER_INFO_SIZE } from '../finder-info.js';
import type { MacFileInfo, StreamedFile } from '../mac-file.js';
import type { Unwrapped } from './names.js';

const BANNER = '(This file must be converted with BinHex 4.0)';
const MAX_NAME_LENGTH = 63;
const PREAMBLE_LIMIT = 64 * 1024;
const HEADER_TEXT_LIMIT = 1024;
const SCAN_STEP = 1024 * 1024;
/** Reaches back from a colon to the start of a banner. */
const BANNER_LIMIT = 200;
const COLON = 0x3a;
const CRC_SIZE = 2;

// The header is a Pascal name, a zero, then these: ten bytes of Finder info and two lengths.
const FINDER_BYTES = 10;
const FIXED_PART_SIZE = 18;
const FIXED_PART = layout({ dataSize: [FINDER_BYTES, 'u32'], rsrcSize: [FINDER_BYTES + 4, 'u32'] });

// BinHex has no room for dates, the lock, the folder or a long name. They follow the closing colon, where no decoder looks.
const TRAILER =
  /^:\s+\(Macintosh file info: created (\d+), modified (\d+), locked ([01]), Finder ([\da-f]{32}), name ((?:[\da-f]{2})*)\)/;

function formatTrailer({ created, modified, locked, finderInfo, nameBytes }: MacFileInfo): string {
  const state = `created ${created}, modified ${modified}, locked ${Number(locked)}`;
  return `(Macintosh file info: ${state}, Finder ${toHex(finderInfo)}, name ${toHex(nameBytes)})`;
}

function parseTrailer(text: string): MacFileInfo | undefined {
  const [, created, modified, locked, finderInfo, name] = TRAILER.exec(text) ?? [];
  if (finderInfo === undefined || name === undefined) return undefined;
  return {
    created: Number(created) >>> 0,
    modified: Number(modified) >>> 0,
    locked: locked === '1',
    finderInfo: fromHex(finderInfo),
    nameBytes: fromHex(name),
  };
}

function verified(bytes: Uint8Array, start: number, length: number, part: string): Uint8Array {
  const content = bytes.subarray(start, start + length);
  if (crc16(content) !== u16(bytes, start + length)) throw new MfsError('EIO', `the ${part} fails its CRC`);
  return content;
}

function readHeader(packed: Uint8Array): Uint8Array {
  const length = u8(expandRuns(packed, 1), 0) + 2 + FIXED_PART_SIZE;
  return verified(expandRuns(packed, length + CRC_SIZE), 0, length, 'header');
}

/** Whether the text from `start` decodes to a header that passes its CRC. */
function hasHeaderAt(text: Uint8Array, start: number): boolean {
  const header = ifPossible(() => readHeader(decodeSextets(text.subarray(0, start + HEADER_TEXT_LIMIT), start).bytes));
  return header?.some((byte) => byte !== 0) === true;
}

/** Where the encoded text starts. The banner's wording varies, so a header that passes its CRC counts for more. */
function findStart(source: ByteSource): number | undefined {
  const head = source.read(0, PREAMBLE_LIMIT);
  // Text has no NULs. A disk that merely holds a BinHex file has.
  const text = head.includes(0) ? head.subarray(0, head.indexOf(0)) : head;
  const preamble = latin1(text);
  for (const colon of preamble.matchAll(/^(?:\xef\xbb\xbf)?[ \t]*:/gm)) {
    const start = colon.index + colon[0].length;
    if (hasHeaderAt(text, start)) return start;
  }
  const banner = /^\(This file must be converted.{0,80}\s{1,80}:/m.exec(preamble);
  return banner ? banner.index + banner[0].length : undefined;
}

export function isBinHex(source: ByteSource): boolean {
  return findStart(source) !== undefined;
}

/** Where a file begins, if the colon at `at` opens one. After a banner it counts even if its header is damaged. */
function fileStartAt(text: Uint8Array, at: number): number | undefined {
  if (at > 0 && u8(text, at - 1) > 0x20 && text[at - 1] !== 0xbf) return undefined;
  const [before, after] = [text.subarray(Math.max(0, at - BANNER_LIMIT), at), text.subarray(at + 1, at + 25)];
  if (after.includes(COLON)) return undefined;
  const banner = /\(This file must be converted.{0,80}\s{1,80}$/.exec(latin1(before));
  if (banner && after.every((byte) => byte > 0x20)) return at - banner[0].length;
  return /(^|[\r\n])(\xef\xbb\xbf)?[ \t]*$/.test(latin1(before)) && hasHeaderAt(text, at + 1) ? at : undefined;
}

/** A mail may hold several files. This gives the text of each, or else just `source`, which need not be BinHex. */
export function splitBinHex(source: ByteSource): ByteSource[] {
  if (!isBinHex(source)) return [source];
  const starts: number[] = [];
  for (let step = 0; step < source.size; step += SCAN_STEP) {
    const base = Math.max(0, step - BANNER_LIMIT);
    const text = source.read(base, step - base + SCAN_STEP + HEADER_TEXT_LIMIT);
    const own = text.subarray(0, step - base + SCAN_STEP);
    for (let at = own.indexOf(COLON, step - base); at >= 0; at = own.indexOf(COLON, at + 1)) {
      const start = fileStartAt(text, at);
      if (start !== undefined) starts.push(base + start);
    }
  }
  if (starts.length < 2) return [source];
  return starts.map((start, index) => sliceSource(source, start, (starts[index + 1] ?? source.size) - start));
}

/** Reads BinHex 4. Throws EIO if it is cut short or fails a CRC, and EFBIG past the budget. */
export function decodeBinHex(source: ByteSource, budget = new UnpackBudget()): Unwrapped {
  const start = findStart(source);
  if (start === undefined) throw new MfsError('EIO', 'no encoded text found');
  budget.require(2 * source.size);
  const text = readAll(source);
  const { bytes: packed, end } = decodeSextets(text, start);
  const header = readHeader(packed);
  const fixedPart = header.subarray(-FIXED_PART_SIZE);
  const { dataSize, rsrcSize } = FIXED_PART.read(fixedPart);
  const dataStart = header.length + CRC_SIZE;
  const rsrcStart = dataStart + dataSize + CRC_SIZE;
  budget.spend(dataSize + rsrcSize);
  const bytes = expandRuns(packed, rsrcStart + rsrcSize + CRC_SIZE);
  return {
    nameBytes: pascalString(header, 0),
    finderInfo: resized(fixedPart.subarray(0, FINDER_BYTES), FINDER_INFO_SIZE),
    ...(parseTrailer(latin1(text.subarray(end, end + 1024))) ?? { mayHaveUtf8Name: true }),
    data: bytesSource(verified(bytes, dataStart, dataSize, 'data fork')),
    rsrc: bytesSource(verified(bytes, rsrcStart, rsrcSize, 'resource fork')),
  };
}

function* withCrcs(parts: readonly Pieces[]): Generator<Uint8Array> {
  for (const part of parts) {
    let crc = 0;
    for (const piece of piecesOf(part)) {
      crc = crc16(piece, crc);
      yield piece;
    }
    yield integerBytes(CRC_SIZE, crc);
  }
}

export function* streamBinHex(file: StreamedFile): Generator<Uint8Array> {
  const name = file.nameBytes.subarray(0, MAX_NAME_LENGTH);
  const fixedPart = resized(file.finderInfo.subarray(0, FINDER_BYTES), FIXED_PART_SIZE);
  FIXED_PART.write(fixedPart, { dataSize: file.data.length, rsrcSize: file.rsrc.length });
  const header = concat([Uint8Array.of(name.length), name, Uint8Array.of(0), fixedPart]);
  yield fromLatin1(`${BANNER}\n`);
  yield* encodeSextets(packRuns(withCrcs([header, file.data, file.rsrc])));
  yield fromLatin1(`\n\n${formatTrailer(file)}\n`);
}
