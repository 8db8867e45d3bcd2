// PackIt, from 1985. Each file is a mark, a header, both forks and their CRC. There are no folders and no directory.

import { hasSignature, latin1, NO_BYTES, pascalString, resized, u8, u16 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import { layout } from '../../base/layout.js';
import type { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, readAll, sliceSource } from '../../base/source.js';
import { crc16 } from '../../codecs/crc.js';
import { readStuffItHuffman } from '../../codecs/stuffit-huffman.js';
import { type ImageFile, type Likelihood, possibleIf } from '../../disk/disk-format.js';
import { FINDER_INFO_SIZE, typeOf } from '../../mac/finder-info.js';
import type { Archive, ArchiveFormat } from '../../volume/volume-format.js';
import { archiveOf } from './archive.js';
import { cutShort, damagedHeader, encryptedHeader } from './findings.js';
import {
  ENCRYPTED,
  type FileDetails,
  judged,
  type Listing,
  NO_FORK,
  type StoredFile,
  type StoredFork,
  type Unpacked,
} from './listing.js';
import { scan } from './scan.js';

const NAME = 'PackIt';
const MARK_SIZE = 4;
const [STORED, HUFFMAN, END] = ['PMag', 'PMa4', 'PEnd'];
/** The second of each pair is Huffman-coded too. The header is encrypted with the rest, so not even a name shows. */
const CIPHERS = new Map([
  ['PMa1', 'XOR'],
  ['PMa5', 'XOR'],
  ['PMa2', 'DES'],
  ['PMa6', 'DES'],
]);

const HEADER_SIZE = 94;
const CRC_SIZE = 2;
const MAX_NAME_LENGTH = 63;
const FINDER_INFO_OFFSET = 64;
const HEADER = layout({
  locked: [74, 'u16'],
  dataSize: [76, 'u32'],
  rsrcSize: [80, 'u32'],
  created: [84, 'u32'],
  modified: [88, 'u32'],
  crc: [92, 'u16'],
});
const FINDER_BYTES = 10;

/** A Huffman tree takes up to 320 bytes, and a real one has no codeword of over 32 bits. */
const MAX_TREE_SIZE = 400;
const MAX_CODEWORD_SIZE = 4;
/** XMODEM pads a file after its last mark. */
const MAX_PADDING = 2048;

function markAt(source: ByteSource, at: number): string {
  return latin1(source.read(at, MARK_SIZE));
}

/** Up to `length` bytes of what follows the mark at `at`, and where in the archive they end. */
function expand(source: ByteSource, at: number, length: number): { bytes: Uint8Array; end: number } {
  const start = at + MARK_SIZE;
  if (markAt(source, at) === STORED) return { bytes: readAll(sliceSource(source, start, length)), end: start + length };
  const packed = sliceSource(source, start, MAX_TREE_SIZE + MAX_CODEWORD_SIZE * length);
  const { bytes, packedSize } = readStuffItHuffman(readAll(packed), length);
  return { bytes, end: start + packedSize };
}

/** Undefined unless a file with a sound header starts at `at`. */
function headerAt(source: ByteSource, at: number): Uint8Array | undefined {
  if (![STORED, HUFFMAN].includes(markAt(source, at))) return undefined;
  const { bytes } = expand(source, at, HEADER_SIZE);
  const isNamed = bytes.length === HEADER_SIZE && u8(bytes, 0) > 0 && u8(bytes, 0) <= MAX_NAME_LENGTH;
  return isNamed && crc16(bytes.subarray(0, -CRC_SIZE)) === HEADER.read(bytes).crc ? bytes : undefined;
}

function nextHeader(source: ByteSource, start: number): number | undefined {
  const isHeader = (bytes: Uint8Array, at: number, offset: number): boolean =>
    hasSignature(bytes, at, 'PMa') && headerAt(source, offset) !== undefined;
  return scan(source, start, MARK_SIZE, isHeader);
}

/** Nothing states the length of a Huffman-coded file, so it is decoded to find its `end`. */
function readFile(
  source: ByteSource,
  at: number,
  header: Uint8Array,
  listingBudget: UnpackBudget,
): { file: StoredFile; end: number } {
  const { locked, dataSize, rsrcSize, created, modified } = HEADER.read(header);
  const forksEnd = HEADER_SIZE + dataSize + rsrcSize;
  const length = forksEnd + CRC_SIZE;
  const expandAll = (budget: UnpackBudget): ReturnType<typeof expand> => {
    budget.spend(length);
    return expand(source, at, length);
  };
  const end = markAt(source, at) === STORED ? at + MARK_SIZE + length : expandAll(listingBudget).end;
  const forkAt = (start: number, size: number): StoredFork => ({
    size,
    packedSize: Math.round(((end - at) * size) / (MARK_SIZE + length)),
    unpack(budget): Unpacked {
      const { bytes } = expandAll(budget);
      // One CRC covers both forks.
      const passesCrc = (): boolean =>
        bytes.length === length && crc16(bytes.subarray(HEADER_SIZE, forksEnd)) === u16(bytes, forksEnd);
      return judged(bytes.subarray(start, start + size), size, end > source.size, passesCrc);
    },
    head: (wanted): Uint8Array =>
      start > HEADER_SIZE ? NO_BYTES : expand(source, at, start + Math.min(size, wanted)).bytes.subarray(start),
  });
  const details = {
    finderInfo: resized(header.subarray(FINDER_INFO_OFFSET, FINDER_INFO_OFFSET + FINDER_BYTES), FINDER_INFO_SIZE),
    locked: locked !== 0,
    created,
    rsrc: rsrcSize > 0 ? forkAt(HEADER_SIZE + dataSize, rsrcSize) : NO_FORK,
  };
  const [path, data] = [[latin1(pascalString(header, 0))], dataSize > 0 ? forkAt(HEADER_SIZE, dataSize) : NO_FORK];
  return { file: { kind: 'file', path, modified, data, details: (): FileDetails => details }, end };
}

function readListing(source: ByteSource, budget: UnpackBudget): Listing {
  const items: StoredFile[] = [];
  const findings: Finding[] = [];
  let searchFrom = 1;
  for (let at: number | undefined = 0; at !== undefined && markAt(source, at) !== END; ) {
    const header = headerAt(source, at);
    if (header) {
      const { file, end } = readFile(source, at, header, budget);
      items.push(file);
      // Damage moves the end of a Huffman-coded file, perhaps past the start of the next.
      searchFrom = markAt(source, at) === HUFFMAN ? at + 1 : end;
      at = end;
      continue;
    }
    const [cipher, next]: [string?, number?] = [CIPHERS.get(markAt(source, at)), nextHeader(source, searchFrom)];
    if (cipher && at === 0 && next === undefined) {
      const hint = 'unpack it first with "unar -p PASSWORD"';
      throw new MfsError('EFTYPE', `${ENCRYPTED} with ${cipher}`, { hint });
    }
    const isCut = next === undefined && at + MARK_SIZE + HEADER_SIZE > source.size;
    findings.push(cipher ? encryptedHeader(at, cipher) : isCut ? cutShort(0) : damagedHeader(at, next));
    at = next;
  }
  return { format: NAME, names: 'bytes', items, findings };
}

/** Where the first header is damaged or encrypted, four letters are too little to go by. */
function isPackIt(file: ImageFile): boolean {
  const mark = markAt(file, 0);
  if (mark !== STORED && mark !== HUFFMAN && !CIPHERS.has(mark)) return false;
  return (
    headerAt(file, 0) !== undefined ||
    /\.pit$/i.test(file.name ?? '') ||
    typeOf(file.finderInfo?.() ?? NO_BYTES) === 'PIT ' ||
    latin1(file.read(Math.max(0, file.size - MAX_PADDING), MAX_PADDING)).includes(END)
  );
}

export const PACK_IT: ArchiveFormat = {
  name: NAME,
  probe: (file): Likelihood | undefined => possibleIf(isPackIt(file)),
  open: (file, context): Archive => archiveOf(readListing(file, context.budget), file, context),
};
