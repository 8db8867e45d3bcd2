// Tells from bytes alone that a fork starts there, and how far it goes.

import { hasSignature, i16, roundUp, u16 } from '../../base/bytes.js';
import { ifPossible } from '../../base/errors.js';
import type { ByteSource } from '../../base/source.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import type { ForkName } from '../../mac/mac-file.js';
import { looksLikeMacPaint, MAX_MACPAINT_SIZE, macPaintLength } from '../../mac/macpaint.js';
import { hasBrokenMacWriteTable, looksLikeMacWrite, macWriteLength } from '../../mac/macwrite-header.js';
import { isResourceForkWhole, resourceForkLength } from '../../mac/resource-fork.js';
import { leastWordLength, looksLikeWord, wordVersion } from '../../mac/word-header.js';
import { decodeMacBinary, probeMacBinary } from '../../mac/wrappers/macbinary.js';
import { compactProLength } from '../archives/compact-pro.js';
import { stuffItLength } from '../archives/stuffit.js';
import { stuffIt5Length } from '../archives/stuffit5.js';

export interface Codes {
  type: string;
  creator: string;
}

export interface Recognised {
  /** Like "a MacPaint picture". */
  what: string;
  fork: ForkName;
  codes?: Codes;
  /** It is at least this long. */
  length: number;
  /**
   * `verified`: its parts agree up to that length, and it ends there. `stated`: only its header says that it ends
   * there. `open`: it may go on.
   */
  end: 'verified' | 'stated' | 'open';
  /** Whether it would be `verified`, had the right bytes followed. */
  canVerify?: boolean;
}

/** `head` is the first sector of `source`. */
type Recogniser = (head: Uint8Array, source: ByteSource) => Recognised | undefined;

export const TEXT_CODES: Codes = { type: 'TEXT', creator: 'ttxt' };

/** The longest resource fork that a header can describe. */
export const MAX_VERIFIED_SIZE = 17 * 1024 * 1024;

/** More than a MacWrite document can be. */
const MAX_DOCUMENT_SIZE = 1024 * 1024;
const PICT_VERSION_OFFSET = 10;
/** Version 1 is followed by a comment or the clipping region. */
const PICT_VERSIONS = ['\x11\x01\xa0', '\x11\x01\x01', '\x00\x11\x02\xff'];
const MACBINARY_RECORD_SIZE = 128;

function dataFork(what: string, codes: string | undefined, length: number, end: Recognised['end']): Recognised {
  return {
    what,
    fork: 'data',
    codes: codes ? { type: codes.slice(0, 4), creator: codes.slice(4) } : undefined,
    length,
    end,
  };
}

const resourceFork: Recogniser = (head, source) => {
  const length = resourceForkLength(head);
  if (length === undefined) return undefined;
  const isWhole = length <= source.size && isResourceForkWhole(source.read(0, length));
  return { what: 'a resource fork', fork: 'rsrc', length, end: isWhole ? 'verified' : 'open', canVerify: true };
};

const macPaint: Recogniser = (head, source) => {
  // Blank space passes for the header, so a short look comes before the long one.
  if (u16(head, 0) !== 0 || !looksLikeMacPaint(source.read(0, 6 * SECTOR_SIZE))) return undefined;
  const length = macPaintLength(source.read(0, MAX_MACPAINT_SIZE));
  return {
    ...dataFork('a MacPaint picture', 'PNTGMPNT', length ?? SECTOR_SIZE, length ? 'verified' : 'open'),
    canVerify: true,
  };
};

const macWrite: Recogniser = (head, source) => {
  if (!looksLikeMacWrite(head)) return undefined;
  const bytes = source.read(0, MAX_DOCUMENT_SIZE);
  const length = hasBrokenMacWriteTable(bytes) ? SECTOR_SIZE : macWriteLength(bytes);
  return dataFork('a MacWrite document', 'WORDMACA', length, 'open');
};

/** Its header is free for any use, so only the version after its size and frame shows it. */
const pict: Recogniser = (_, source) => {
  const start = source.read(SECTOR_SIZE, PICT_VERSION_OFFSET + 4);
  const hasFrame = i16(start, 2) < i16(start, 6) && i16(start, 4) < i16(start, 8);
  const isPict = hasFrame && PICT_VERSIONS.some((version) => hasSignature(start, PICT_VERSION_OFFSET, version));
  return isPict ? dataFork('a PICT picture', 'PICTttxt', 2 * SECTOR_SIZE, 'open') : undefined;
};

const word: Recogniser = (head) => {
  if (!looksLikeWord(head)) return undefined;
  const version = wordVersion(head);
  return dataFork(`a Word ${version} document`, version === 1 ? 'WDBNWORD' : 'WDBNMSWD', leastWordLength(head), 'open');
};

const macBinary: Recogniser = (head, source) => {
  // The oldest kind has no signature and no CRC, and only the length of a file that holds it would bear it out.
  if (head[0] !== 0 || head[1] === 0 || u16(head, MACBINARY_RECORD_SIZE - 4) === 0) return undefined;
  const file = probeMacBinary(source) === 'certain' ? ifPossible(() => decodeMacBinary(source)) : undefined;
  const length = file && MACBINARY_RECORD_SIZE + roundUp(file.data.size, MACBINARY_RECORD_SIZE) + file.rsrc.size;
  return length ? dataFork('a MacBinary file', undefined, length, 'stated') : undefined;
};

const archive: Recogniser = (head, source) => {
  const classic = stuffItLength(head);
  if (classic) return dataFork('a StuffIt archive', 'SIT!SIT!', classic, 'stated');
  const later = stuffIt5Length(head);
  if (later) return dataFork('a StuffIt archive', 'SIT5SIT!', later, 'stated');
  const compact = compactProLength(head, source);
  return compact ? dataFork('a Compact Pro archive', 'PACTCPCT', compact, 'stated') : undefined;
};

/** What only a signature shows. */
const SIGNED: readonly (readonly [signature: string, what: string, codes?: string])[] = [
  ['DRWGMD', 'a MacDraw drawing', 'DRWGMDRW'],
  ['PMag', 'a PackIt archive', 'PIT PIT '],
  ['PMa4', 'a PackIt archive', 'PIT PIT '],
  ['PK\x03\x04', 'a zip archive'],
  ['\x1f\x8b\x08', 'a gzip file'],
  ['GIF87a', 'a GIF picture', 'GIFf????'],
  ['GIF89a', 'a GIF picture', 'GIFf????'],
];

const signed: Recogniser = (head) => {
  const [, what, codes] = SIGNED.find(([signature]) => hasSignature(head, 0, signature)) ?? [];
  return what === undefined ? undefined : dataFork(what, codes, SECTOR_SIZE, 'open');
};

const RECOGNISERS = [resourceFork, macPaint, macWrite, pict, word, archive, macBinary, signed];

/** The fork that starts where `source` does, if it is of a kind that shows its start. Text does not. */
export function recognise(source: ByteSource): Recognised | undefined {
  const head = source.read(0, SECTOR_SIZE);
  for (const recogniser of RECOGNISERS) {
    const found = recogniser(head, source);
    // A length that is not there came from bytes that only look like a header, or from a fork that is cut off.
    if (found) return found.length <= source.size ? found : { ...found, length: SECTOR_SIZE, end: 'open' };
  }
  return undefined;
}
