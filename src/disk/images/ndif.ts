// Disk Copy 6 keeps its chunks in the data fork, and their table in a `bcem` resource.

import { u24 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { attempt, MfsError, refusalOf } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import { NDIF_CRC_START, ndifCrc } from '../../codecs/crc.js';
import { readableResources } from '../../mac/resource-fork.js';
import { SECTOR_SIZE } from '../disk.js';
import type { DiskContent, DiskFormat, ImageFile, Likelihood } from '../disk-format.js';
import { doubtsFrom, suspectZeros, unreadCoding } from './chunk-findings.js';
import { type Chunk, type ChunkCoding, ChunkedDisk } from './chunked-disk.js';
import { FORKLESS_NDIF, isForklessNdif } from './ndif-forkless.js';

/** A self-mounting image has its program in the same fork. */
const MAX_FORK_SIZE = 4 * 1024 * 1024;
const HEADER_SIZE = 128;
const HEADER = layout({
  sectorCount: [68, 'u32'],
  dataOffset: [76, 'u32'],
  crc: [80, 'u32'],
  isSegmented: [84, 'u32'],
  isEncrypted: [116, 'u32'],
  chunkCount: [124, 'u32'],
});
const ROW_SIZE = 12;
const ROW = layout({ type: [3, 'u8'], offset: [4, 'u32'], length: [8, 'u32'] });
const END_TYPE = 0xff;
const CODINGS: Record<number, ChunkCoding> = { 0: 'zeros', 2: 'raw', 131: 'adc' };
const UNREAD_CODINGS: Record<number, string> = { 128: 'KenCode', 129: 'RLE', 130: 'LZH', 240: 'StuffIt' };
const CONVERT_HINT = 'convert it to a read/write image with Disk Copy 6, in an emulator';

/** The header and the rows. Undefined if the file has no such resource, and an error if its fork is unreadable. */
function findTable(file: ImageFile): Uint8Array | MfsError | undefined {
  return attempt(() => {
    const fork = file.rsrc?.();
    const resources = fork ? readableResources(fork.read(0, MAX_FORK_SIZE)) : [];
    return (resources.find(({ type }) => type === 'bcem') ?? resources.find(({ type }) => type === 'bcm#'))?.data;
  });
}

function readChunks(table: Uint8Array): Chunk[] {
  const { sectorCount, dataOffset, chunkCount } = HEADER.read(table);
  if (HEADER_SIZE + chunkCount * ROW_SIZE > table.length) throw new MfsError('EIO', 'the table of chunks is cut short');
  return range(0, chunkCount).flatMap((index) => {
    const at = HEADER_SIZE + index * ROW_SIZE;
    const { type, offset, length } = ROW.read(table, at);
    if (type === END_TYPE) return [];
    const coding = CODINGS[type];
    if (!coding) throw unreadCoding(UNREAD_CODINGS[type], type, CONVERT_HINT);
    const [firstSector, end] = [u24(table, at), index + 1 < chunkCount ? u24(table, at + ROW_SIZE) : sectorCount];
    return { firstSector, sectorCount: end - firstSector, coding, offset: dataOffset + offset, length };
  });
}

/** A read/write image is the sectors as they are, with no CRC. As a raw image it can be changed too. */
function isPlain(
  file: ImageFile,
  chunks: readonly Chunk[],
  { sectorCount, crc }: ReturnType<typeof HEADER.read>,
): boolean {
  const isInPlace = ({ coding, firstSector, offset }: Chunk): boolean =>
    coding === 'raw' && offset === firstSector * SECTOR_SIZE;
  return crc === 0 && file.size === sectorCount * SECTOR_SIZE && chunks.every(isInPlace);
}

export const NDIF: DiskFormat = {
  name: 'Disk Copy 6',
  probe: (file): Likelihood | undefined =>
    findTable(file) instanceof Uint8Array || isForklessNdif(file) ? 'certain' : undefined,
  open(file, { budget }): DiskContent | undefined {
    const table = findTable(file) ?? refusalOf(FORKLESS_NDIF);
    if (table instanceof MfsError) throw table.code === 'EIO' ? table.within('resource fork') : table;
    const header = HEADER.read(table);
    // A later segment has only a short `bcm#` resource.
    if (header.isSegmented || table.length < HEADER_SIZE) {
      throw new MfsError('EFTYPE', 'one part of a split image', { hint: CONVERT_HINT });
    }
    if (header.isEncrypted)
      throw new MfsError('EFTYPE', 'encrypted', { hint: 'open it with ShrinkWrap, in an emulator' });
    const chunks = readChunks(table);
    if (isPlain(file, chunks, header)) return undefined;
    const { sectorCount, crc } = header;
    const disk = new ChunkedDisk(file, chunks, sectorCount);
    budget.require(disk.missingBytes);
    const compute = (): number | undefined => disk.crcOf(chunks, ndifCrc, NDIF_CRC_START);
    // A wrapper may pad the data fork, so bytes after the last chunk mean nothing.
    const isSuspect = suspectZeros(chunks, header.dataOffset, 0).size > 0;
    return { disk, doubts: doubtsFrom(crc === 0 ? [] : [{ stated: crc, compute, isSuspect }], disk) };
  },
};
