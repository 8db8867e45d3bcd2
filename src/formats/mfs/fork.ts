import { asOnePiece } from '../../base/bytes.js';
import { groupBy, runsOf } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { abridged } from '../../base/phrases.js';
import { type BadSector, type Disk, SECTOR_SIZE } from '../../disk/disk.js';
import { FORK_LABELS, type ForkName } from '../../mac/mac-file.js';
import { type AllocationMap, type Chain, describeChainFault } from './allocation-map.js';
import type { ForkRecord } from './directory.js';
import { firstSectorOf, type Geometry, sectorsOfBlocks } from './mdb.js';

/** A stretch of a fork that lies in consecutive sectors. */
export interface Extent {
  /** In bytes, within the fork. */
  offset: number;
  length: number;
  firstBlock: number;
  blockCount: number;
  firstSector: number;
}

/** Bytes of a fork that cannot be read. */
export interface Hole {
  offset: number;
  length: number;
  reason: string;
}

export interface Salvaged {
  /** Zero where there is a hole. */
  bytes: Uint8Array;
  holes: Hole[];
}

/** Where a volume's blocks are. A volume whose header does not say has none. */
export interface BlockStore {
  geometry: Geometry;
  map: AllocationMap;
}

/** A truncated image still gets its missing end filled with zeros, up to the size of any floppy. */
const MIN_SALVAGE_LIMIT = 2 * 1024 * 1024;

export function describeHoles(holes: readonly Hole[], most?: number): string {
  const parts = holes.map(({ offset, length, reason }) => `bytes ${offset}-${offset + length - 1} (${reason})`);
  return abridged(parts, most);
}

export function describeForkDamage(fork: ForkName, holes: readonly Hole[], most?: number): string {
  return `the ${FORK_LABELS[fork]} is unreadable at ${describeHoles(holes, most)}`;
}

/** Salvage gives bytes, and is still a failure: this names every hole. */
export function salvageError(name: string, fork: ForkName, holes: readonly Hole[]): MfsError {
  const reason = `salvaged, but the ${FORK_LABELS[fork]} lacks ${describeHoles(holes, Infinity)}`;
  return new MfsError('EIO', reason, { subject: name });
}

/** A hole for each run of sectors that failed for one reason. `origin` is the fork offset that sector 0 would have. */
function holesAt(unreadable: readonly BadSector[], origin: number, from: number, to: number): Hole[] {
  return [...groupBy(unreadable, ({ reason }) => reason)]
    .flatMap(([reason, group]) =>
      runsOf(group.map(({ sector }) => sector)).map(({ first, count }) => {
        const offset = Math.max(from, origin + first * SECTOR_SIZE);
        const which = count === 1 ? `sector ${first}` : `each of sectors ${first}-${first + count - 1}`;
        return {
          offset,
          length: Math.min(to, origin + (first + count) * SECTOR_SIZE) - offset,
          reason: `${which} ${reason}`,
        };
      }),
    )
    .sort((one, other) => one.offset - other.offset);
}

export class Fork {
  readonly name: ForkName;
  readonly size: number;
  readonly physicalSize: number;
  readonly chain: Chain;
  readonly #disk: Disk;
  readonly #store: BlockStore | undefined;

  constructor(name: ForkName, record: ForkRecord, disk: Disk, store: BlockStore | undefined) {
    this.name = name;
    this.size = record.length;
    this.physicalSize = record.physicalLength;
    // A fork with no length of either kind owns nothing, whatever its first block says.
    const isUnused = record.length === 0 && record.physicalLength === 0;
    this.chain = store && !isUnused ? store.map.chainFrom(record.firstBlock) : { blocks: [] };
    this.#disk = disk;
    this.#store = store;
  }

  /** How many of the fork's bytes its chain accounts for. */
  get locatedSize(): number {
    return Math.min(this.size, this.chain.blocks.length * (this.#store?.geometry.blockSize ?? 0));
  }

  /** Covers the whole chain, so the last one may reach past the end of the fork. */
  extents(): Extent[] {
    const geometry = this.#store?.geometry;
    if (!geometry) return [];
    const extents: Extent[] = [];
    let last: Extent | undefined;
    for (const block of this.chain.blocks) {
      if (!last || block !== last.firstBlock + last.blockCount) {
        const offset = last ? last.offset + last.length : 0;
        last = { offset, length: 0, firstBlock: block, blockCount: 0, firstSector: firstSectorOf(geometry, block) };
        extents.push(last);
      }
      last.blockCount++;
      last.length += geometry.blockSize;
    }
    return extents;
  }

  /** The sector that holds `offset`, and how many bytes follow on the disk without a jump. Throws EINVAL or EIO. */
  locate(offset: number): { sector: number; contiguousBytes: number } {
    if (!(offset >= 0 && offset < this.size)) throw new MfsError('EINVAL', `offset ${offset} is outside the fork`);
    const extent = this.extents().find((candidate) => offset < candidate.offset + candidate.length);
    if (!extent) throw this.#damage([{ offset, length: 1, reason: this.#whyUnlocated() }]);
    const inside = offset - extent.offset;
    return { sector: extent.firstSector + Math.floor(inside / SECTOR_SIZE), contiguousBytes: extent.length - inside };
  }

  /** The sectors that hold the fork's bytes, in order, leaving out any past the end of the disk. */
  *sectors(): Generator<{ sector: number; index: number }> {
    if (!this.#store) return;
    const { geometry } = this.#store;
    for (const [position, block] of this.chain.blocks.entries()) {
      let index = (position * geometry.blockSize) / SECTOR_SIZE;
      for (const sector of sectorsOfBlocks(geometry, [block], this.#disk.sectorCount)) {
        if (index * SECTOR_SIZE >= this.size) return;
        yield { sector, index: index++ };
      }
    }
  }

  /** Exact bytes, fewer than `length` only at the end. Throws EIO if any of them is unreadable. */
  read(offset = 0, length = this.size): Uint8Array {
    const { bytes, holes } = this.salvage(offset, length);
    if (holes.length > 0) throw this.#damage(holes);
    return bytes;
  }

  /** What can be read, with the rest named. A length that the disk could never hold is not filled with zeros. */
  salvage(offset = 0, length = this.size): Salvaged {
    const { parts, holes } = this.salvageParts(offset, length);
    return { bytes: asOnePiece(parts), holes };
  }

  /** Like `salvage`, without joining the parts. */
  salvageParts(offset = 0, length = this.size): { parts: Uint8Array[]; holes: Hole[] } {
    if (!Number.isInteger(offset) || offset < 0 || !(length >= 0)) {
      throw new MfsError('EINVAL', `cannot read ${length} bytes at offset ${offset}`);
    }
    const end = Math.min(this.size, offset + Math.floor(length));
    const limit = Math.max(this.#disk.sectorCount * SECTOR_SIZE, MIN_SALVAGE_LIMIT);
    const locatedEnd = Math.max(offset, Math.min(end, this.locatedSize, limit));
    const parts: Uint8Array[] = [];
    const holes: Hole[] = [];
    for (const extent of this.extents()) {
      const from = Math.max(offset, extent.offset);
      const to = Math.min(locatedEnd, extent.offset + extent.length);
      if (from < to) parts.push(this.#readExtent(extent, from, to, holes));
    }
    if (locatedEnd < end) {
      const isBelievable = this.size <= limit;
      const reason = isBelievable ? this.#whyUnlocated() : 'its length is more than the disk can hold';
      holes.push({ offset: locatedEnd, length: end - locatedEnd, reason });
      if (isBelievable) parts.push(new Uint8Array(end - locatedEnd));
    }
    return { parts, holes };
  }

  #readExtent(extent: Extent, from: number, to: number, holes: Hole[]): Uint8Array {
    const skipped = Math.floor((from - extent.offset) / SECTOR_SIZE);
    const runOffset = extent.offset + skipped * SECTOR_SIZE;
    const firstSector = extent.firstSector + skipped;
    const { bytes, unreadable } = this.#disk.read(firstSector, Math.ceil((to - runOffset) / SECTOR_SIZE));
    if (unreadable.length > 0) holes.push(...holesAt(unreadable, runOffset - firstSector * SECTOR_SIZE, from, to));
    return bytes.subarray(from - runOffset, to - runOffset);
  }

  #whyUnlocated(): string {
    if (!this.#store) return 'the volume header does not say where the blocks are';
    return `its chain of blocks ${describeChainFault(this.chain.fault)}`;
  }

  #damage(holes: readonly Hole[]): MfsError {
    return new MfsError('EIO', describeForkDamage(this.name, holes, 3));
  }
}
