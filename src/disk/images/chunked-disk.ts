// NDIF and UDIF both cut a disk into runs of sectors, and pack each on its own. So they can be read by range.

import { asOnePiece } from '../../base/bytes.js';
import { ifPossible, MfsError } from '../../base/errors.js';
import { type ByteSource, bytesSource, readAll, sliceSource } from '../../base/source.js';
import { expandAdc } from '../../codecs/adc.js';
import { inflate } from '../../codecs/inflate.js';
import { type BadSector, type Disk, diskOver, MISSING_REASON, SECTOR_SIZE, type SectorRun } from '../disk.js';

export type ChunkCoding = 'zeros' | 'raw' | 'adc' | 'zlib';

export interface Chunk {
  firstSector: number;
  sectorCount: number;
  coding: ChunkCoding;
  /** In bytes, within the file. */
  offset: number;
  length: number;
}

/** Blank chunks cost nothing to state, and a checksum must still pass over them. */
const MAX_SECTORS = 2 ** 24;
/** Apple's programs pack 1 MiB at the most. */
const MAX_PACKED_CHUNK_SIZE = 64 * 1024 * 1024;
const MAX_KEPT_BYTES = 8 * 1024 * 1024;
const SECTORS_PER_STEP = 2048;

function inflateChunk(packed: ByteSource, size: number): ByteSource | undefined {
  let room = size;
  const spend = (count: number): void => {
    room -= count;
    if (room < 0) throw new MfsError('EIO', 'the chunk is too long');
  };
  return ifPossible(() => inflate(packed, 'zlib', { spend }, size));
}

export class ChunkedDisk implements Disk {
  readonly sectorCount: number;
  readonly #file: ByteSource;
  readonly #chunks: readonly Chunk[];
  /** The chunks unpacked lately, as sectors or as the reason why there are none. */
  readonly #kept = new Map<Chunk, ByteSource | string>();
  #keptBytes = 0;

  /** Throws EIO unless the chunks cover the disk in order, and EFBIG past a limit. */
  constructor(file: ByteSource, chunks: readonly Chunk[], sectorCount: number) {
    this.sectorCount = sectorCount;
    this.#file = file;
    this.#chunks = chunks.filter((chunk) => chunk.sectorCount !== 0);
    let end = 0;
    for (const chunk of this.#chunks) {
      end = chunk.firstSector === end && chunk.sectorCount > 0 ? end + chunk.sectorCount : Number.NaN;
    }
    if (end !== sectorCount) throw new MfsError('EIO', 'the table of chunks is damaged: it does not match the disk');
    if (sectorCount > MAX_SECTORS) throw new MfsError('EFBIG', 'over the limit of 8 GiB for a disk in chunks');
    const isOverlong = ({ coding, sectorCount, length }: Chunk): boolean =>
      (coding === 'adc' || coding === 'zlib') && Math.max(length, sectorCount * SECTOR_SIZE) > MAX_PACKED_CHUNK_SIZE;
    if (chunks.some(isOverlong)) throw new MfsError('EFBIG', 'over the limit of 64 MiB for a compressed chunk');
  }

  /** How many bytes of sectors the file should hold and does not. Salvage would make them up as zeros. */
  get missingBytes(): number {
    const lacks = ({ coding, sectorCount, offset, length }: Chunk): number => {
      const held = sliceSource(this.#file, offset, length).size;
      if (coding === 'raw') return Math.max(0, sectorCount * SECTOR_SIZE - held);
      return coding !== 'zeros' && (held < length || held === 0) ? sectorCount * SECTOR_SIZE : 0;
    };
    return this.#chunks.reduce((sum, chunk) => sum + lacks(chunk), 0);
  }

  tags(): undefined {
    return undefined;
  }

  read(firstSector: number, count: number): SectorRun {
    const parts: Uint8Array[] = [];
    const unreadable: BadSector[] = [];
    for (let sector = firstSector; sector < firstSector + count; ) {
      const chunk = this.#chunkAt(sector);
      const end = Math.min(firstSector + count, chunk ? chunk.firstSector + chunk.sectorCount : Infinity);
      const content = chunk ? this.#contentOf(chunk) : MISSING_REASON;
      if (chunk && typeof content === 'object') {
        const run = diskOver(content).read(sector - chunk.firstSector, end - sector);
        parts.push(run.bytes);
        for (const bad of run.unreadable) unreadable.push({ ...bad, sector: bad.sector + chunk.firstSector });
      } else {
        parts.push(new Uint8Array((end - sector) * SECTOR_SIZE));
        for (let bad = sector; typeof content === 'string' && bad < end; bad++)
          unreadable.push({ sector: bad, reason: content });
      }
      sector = end;
    }
    return { bytes: asOnePiece(parts), unreadable };
  }

  /** A CRC of the sectors in these chunks. Undefined if one is unreadable. */
  crcOf(
    chunks: readonly Chunk[],
    advance: (bytes: Uint8Array, previous: number) => number,
    start: number,
  ): number | undefined {
    let crc = start;
    for (const { firstSector, sectorCount } of chunks) {
      for (let done = 0; done < sectorCount; done += SECTORS_PER_STEP) {
        const { bytes, unreadable } = this.read(firstSector + done, Math.min(SECTORS_PER_STEP, sectorCount - done));
        if (unreadable.length > 0) return undefined;
        crc = advance(bytes, crc);
      }
    }
    return crc;
  }

  #chunkAt(sector: number): Chunk | undefined {
    if (sector < 0 || sector >= this.sectorCount) return undefined;
    let [low, high] = [0, this.#chunks.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.#chunks[middle] as Chunk).firstSector <= sector) low = middle;
      else high = middle - 1;
    }
    return this.#chunks[low];
  }

  /** Undefined for zeros. */
  #contentOf(chunk: Chunk): ByteSource | string | undefined {
    if (chunk.coding === 'zeros') return undefined;
    if (chunk.coding === 'raw') return sliceSource(this.#file, chunk.offset, chunk.length);
    let content = this.#kept.get(chunk);
    if (content !== undefined) return content;
    if (this.#keptBytes > MAX_KEPT_BYTES) {
      this.#kept.clear();
      this.#keptBytes = 0;
    }
    content = this.#unpack(chunk);
    this.#kept.set(chunk, content);
    this.#keptBytes += chunk.sectorCount * SECTOR_SIZE;
    return content;
  }

  #unpack({ coding, sectorCount, offset, length }: Chunk): ByteSource | string {
    const packed = sliceSource(this.#file, offset, length);
    if (packed.size < length) return MISSING_REASON;
    const size = sectorCount * SECTOR_SIZE;
    // One byte more is asked for, because a wrong length is the only sign of damage that ADC gives.
    const content =
      coding === 'zlib'
        ? inflateChunk(packed, size)
        : ifPossible(() => bytesSource(expandAdc(readAll(packed), size + 1)));
    return content?.size === size ? content : 'is in a chunk that does not decompress';
  }
}
