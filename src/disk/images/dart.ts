import { u16 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import { expandLzh } from '../../codecs/lzh.js';
import { expandWordRuns } from '../../codecs/word-runs.js';
import { diskOver, FLOPPY_SECTOR_COUNTS, SECTOR_SIZE, TAG_SIZE } from '../disk.js';
import { type DiskContent, type DiskFormat, type Likelihood, possibleIf } from '../disk-format.js';

const HEADER = layout({ compression: [0, 'u8'], diskType: [1, 'u8'], kibibytes: [2, 'u16'] });
const LENGTHS_OFFSET = 4;
const [FAST, BEST, NONE] = [0, 1, 2];
const DISK_TYPES = [1, 2, 3, 16, 17, 18];

// A chunk is 40 sectors, then their 40 tags.
const SECTORS_PER_CHUNK = 40;
const CHUNK_DATA_SIZE = SECTORS_PER_CHUNK * SECTOR_SIZE;
const CHUNK_SIZE = CHUNK_DATA_SIZE + SECTORS_PER_CHUNK * TAG_SIZE;
const STORED_CHUNK = 0xffff;
const MIN_TABLE_ENTRIES = 40;

interface Chunk {
  offset: number;
  length: number;
  compression: number;
}

function readChunkTable(source: ByteSource): Chunk[] | undefined {
  const { compression, diskType, kibibytes } = HEADER.read(source.read(0, LENGTHS_OFFSET));
  if (compression > NONE || !DISK_TYPES.includes(diskType) || !FLOPPY_SECTOR_COUNTS.includes(2 * kibibytes)) return;
  const count = (2 * kibibytes) / SECTORS_PER_CHUNK;
  const lengths = source.read(LENGTHS_OFFSET, 2 * count);
  let end = LENGTHS_OFFSET + 2 * Math.max(count, MIN_TABLE_ENTRIES);
  const chunks = range(0, count).map((index) => {
    const entry = u16(lengths, 2 * index);
    const isStored = compression === NONE || entry === STORED_CHUNK;
    const length = isStored ? CHUNK_SIZE : entry * (compression === FAST ? 2 : 1);
    end += length;
    return { offset: end - length, length, compression: isStored ? NONE : compression };
  });
  return u16(lengths, 0) > 0 ? chunks : undefined;
}

function expand(packed: Uint8Array, compression: number): Uint8Array | undefined {
  if (compression === FAST) return expandWordRuns(packed, CHUNK_SIZE);
  return compression === BEST ? expandLzh(packed, CHUNK_SIZE) : packed;
}

export const DART: DiskFormat = {
  name: 'DART',
  probe: (source): Likelihood | undefined => possibleIf(readChunkTable(source) !== undefined),
  open(source, { budget }): DiskContent {
    const chunks = readChunkTable(source) ?? [];
    budget.spend(chunks.length * CHUNK_SIZE);
    const sectors = new Uint8Array(chunks.length * CHUNK_DATA_SIZE);
    const tags = new Uint8Array(chunks.length * SECTORS_PER_CHUNK * TAG_SIZE);
    const faults = new Map<number, string>();
    for (const [index, { offset, length, compression }] of chunks.entries()) {
      const packed = source.read(offset, length);
      const isWhole = packed.length === length;
      const chunk = isWhole ? expand(packed, compression) : undefined;
      const firstSector = index * SECTORS_PER_CHUNK;
      if (chunk) {
        sectors.set(chunk.subarray(0, CHUNK_DATA_SIZE), firstSector * SECTOR_SIZE);
        tags.set(chunk.subarray(CHUNK_DATA_SIZE), firstSector * TAG_SIZE);
        continue;
      }
      const fault = isWhole
        ? 'is in a DART chunk that does not decompress'
        : 'is past the end of the truncated DART file';
      if (index === 0) throw new MfsError('EIO', `the start of the disk ${fault}`);
      for (const sector of range(firstSector, SECTORS_PER_CHUNK)) faults.set(sector, fault);
    }
    return { disk: diskOver(bytesSource(sectors), { tags: (): Uint8Array => tags, faults }) };
  },
};
