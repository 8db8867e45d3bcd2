// A `.dmg` ends in a trailer that points to an index, in XML or as a resource fork. That has a `blkx` table of chunks
// for each partition.

import { fromLatin1, hasSignature, latin1, NO_BYTES, u32 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import type { ByteSource } from '../../base/source.js';
import { crc32 } from '../../codecs/crc.js';
import { readableResources } from '../../mac/resource-fork.js';
import type { DiskContent, DiskFormat, Likelihood } from '../disk-format.js';
import { type ChunksCrc, doubtsFrom, suspectZeros, unreadCoding } from './chunk-findings.js';
import { type Chunk, type ChunkCoding, ChunkedDisk } from './chunked-disk.js';

const TRAILER_SIZE = 512;
const TRAILER_START = 'koly\0\0\0\x04\0\0\x02\0';
const TRAILER = {
  dataOffset: 24,
  dataLength: 32,
  rsrcPlace: 40,
  segmentCount: 60,
  xmlPlace: 216,
  sectorCount: 492,
} as const;
const TABLE_SIZE = 204;
const TABLE = { firstSector: 8, dataOffset: 24, checksumType: 64, checksum: 72, rowCount: 200 } as const;
const ROW_SIZE = 40;
const ROW = { firstSector: 8, sectorCount: 16, offset: 24, length: 32 } as const;
const CRC32_TYPE = 2;

/** Free space, which reads as zeros and is left out of the checksum. */
const SKIPPED_TYPE = 2;
/** A comment, and the end of a table. */
const EMPTY_TYPES = [0x7fff_fffe, 0xffff_ffff];
const CODINGS: readonly (readonly [type: number, coding: ChunkCoding])[] = [
  [0, 'zeros'],
  [1, 'raw'],
  [SKIPPED_TYPE, 'zeros'],
  [0x8000_0004, 'adc'],
  [0x8000_0005, 'zlib'],
];
/** By the type's low bits. */
const UNREAD_CODINGS: Record<number, string> = { 1: 'KenCode', 2: 'RLE', 3: 'LZH', 6: 'bzip2', 7: 'LZFSE', 8: 'LZMA' };
const CONVERT_HINT = 'convert it to raw with dmg2img, 7-Zip or "hdiutil convert -format UDTO"';

interface Partition {
  chunks: (Chunk & { isSkipped: boolean })[];
  crc?: number;
}

function u64(bytes: Uint8Array, at: number): number {
  return u32(bytes, at) * 2 ** 32 + u32(bytes, at + 4);
}

function trailerOf(file: ByteSource): Uint8Array {
  return file.read(Math.max(0, file.size - TRAILER_SIZE), TRAILER_SIZE);
}

function fromBase64(text: string): Uint8Array {
  const digits = text.replace(/[^A-Za-z0-9+/]/g, '');
  return digits.length % 4 === 1 ? NO_BYTES : fromLatin1(atob(digits));
}

/** Only the tables are wanted of the XML, and they are known by their own signature. */
function tablesIn(index: Uint8Array, isXml: boolean): Uint8Array[] {
  const blobs = isXml
    ? Array.from(latin1(index).matchAll(/<data>([^<]*)/g), ([, text = '']) => fromBase64(text))
    : readableResources(index).map(({ data }) => data);
  return blobs.filter((blob) => hasSignature(blob, 0, 'mish'));
}

function readPartition(table: Uint8Array, dataOffset: number): Partition {
  const rowCount = u32(table, TABLE.rowCount);
  if (TABLE_SIZE + rowCount * ROW_SIZE > table.length) throw new MfsError('EIO', 'a table of chunks is cut short');
  const chunks = range(0, rowCount).flatMap((index) => {
    const row = table.subarray(TABLE_SIZE + index * ROW_SIZE);
    const type = u32(row, 0);
    if (EMPTY_TYPES.includes(type)) return [];
    const [, coding] = CODINGS.find(([known]) => known === type) ?? [];
    if (!coding) throw unreadCoding(UNREAD_CODINGS[type - 0x8000_0000], type, CONVERT_HINT);
    return {
      firstSector: u64(table, TABLE.firstSector) + u64(row, ROW.firstSector),
      sectorCount: u64(row, ROW.sectorCount),
      coding,
      offset: dataOffset + u64(table, TABLE.dataOffset) + u64(row, ROW.offset),
      length: u64(row, ROW.length),
      isSkipped: type === SKIPPED_TYPE,
    };
  });
  return { chunks, crc: u32(table, TABLE.checksumType) === CRC32_TYPE ? u32(table, TABLE.checksum) : undefined };
}

function crcOf(disk: ChunkedDisk, { chunks, crc: stated }: Partition, suspects: ReadonlySet<Chunk>): ChunksCrc[] {
  const covered = chunks.filter(({ isSkipped }) => !isSkipped);
  const compute = (): number | undefined => disk.crcOf(covered, crc32, 0);
  const isRedundant = chunks.every(({ coding }) => coding === 'zlib' || coding === 'zeros');
  const isSuspect = chunks.some((chunk) => suspects.has(chunk));
  return stated === undefined ? [] : [{ stated, compute, isRedundant, isSuspect }];
}

export const UDIF: DiskFormat = {
  name: 'UDIF',
  probe: (file): Likelihood | undefined => (hasSignature(trailerOf(file), 0, TRAILER_START) ? 'certain' : undefined),
  open(file, { budget }): DiskContent | undefined {
    const trailer = trailerOf(file);
    if (u32(trailer, TRAILER.segmentCount) > 1) {
      throw new MfsError('EFTYPE', 'one part of a split image', { hint: 'join the parts with "hdiutil convert"' });
    }
    const isXml = u64(trailer, TRAILER.xmlPlace + 8) > 0;
    const place = isXml ? TRAILER.xmlPlace : TRAILER.rsrcPlace;
    const [offset, length] = [u64(trailer, place), u64(trailer, place + 8)];
    if (offset + length > file.size) throw new MfsError('EIO', 'the index lies outside the file');
    budget.spend(length);
    const index = file.read(offset, length);
    // A wrapper or an archive that holds a `.dmg` as it is may end in its trailer, and then every offset is short.
    const isShifted = isXml ? !hasSignature(index, 0, '<?xml') : readableResources(index).length === 0;
    if (isShifted && length > 0 && offset + length + TRAILER_SIZE < file.size) return undefined;
    const dataOffset = u64(trailer, TRAILER.dataOffset);
    const partitions = tablesIn(index, isXml).map((table) => readPartition(table, dataOffset));
    if (partitions.length === 0) throw new MfsError('EIO', 'the index has no table of chunks');
    const chunks = partitions
      .flatMap((partition) => partition.chunks)
      .sort((one, other) => one.firstSector - other.firstSector);
    const last = chunks.at(-1);
    // Early images leave the count out of the trailer.
    const sectorCount = u64(trailer, TRAILER.sectorCount) || (last ? last.firstSector + last.sectorCount : 0);
    const disk = new ChunkedDisk(file, chunks, sectorCount);
    budget.require(disk.missingBytes);
    const suspects = suspectZeros(chunks, dataOffset, dataOffset + u64(trailer, TRAILER.dataLength));
    const crcs = partitions.flatMap((partition) => crcOf(disk, partition, suspects));
    return { disk, doubts: doubtsFrom(crcs, disk) };
  },
};
