import { groupBy, runsOf } from '../base/collections.js';
import { MfsError } from '../base/errors.js';
import { type BadSector, type Disk, partOf, SECTOR_SIZE, scanSectors } from '../disk/disk.js';
import type { ForkName } from '../mac/mac-file.js';
import { describeForkDamage, Fork, type ForkSize, type ForkSurvey, type Hole, type SalvagedParts } from './fork.js';

/** A stretch of a fork that lies in consecutive sectors. */
export interface Extent {
  /** In bytes, within the fork. */
  offset: number;
  length: number;
  firstBlock: number;
  blockCount: number;
  firstSector: number;
}

/** A truncated image still gets its missing end filled with zeros, up to the size of any floppy. */
const MIN_SALVAGE_LIMIT = 2 * 1024 * 1024;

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

/** A fork that lies in the sectors of a disk. A file system says which. */
export abstract class ExtentFork extends Fork {
  protected readonly disk: Disk;
  readonly #limit: number;

  /** `capacity` is how many bytes the volume may be believed to hold, where that is more than the disk has. */
  constructor(name: ForkName, size: ForkSize, disk: Disk, capacity = MIN_SALVAGE_LIMIT) {
    super(name, size);
    this.disk = disk;
    this.#limit = Math.max(disk.sectorCount * SECTOR_SIZE, capacity);
  }

  /** Covers every block that can be found, so the last one may reach past the end of the fork. */
  abstract extents(): Extent[];

  /** How many of the fork's bytes its extents account for. */
  abstract get locatedSize(): number;

  /** Why the extents end before the fork does. */
  abstract whyUnlocated(): string;

  /** The sector that holds `offset`, and how many bytes follow on the disk without a jump. Throws EINVAL or EIO. */
  locate(offset: number): { sector: number; contiguousBytes: number } {
    if (!(offset >= 0 && offset < this.size)) throw new MfsError('EINVAL', `offset ${offset} is outside the fork`);
    const extent = this.extents().find((candidate) => offset < candidate.offset + candidate.length);
    if (!extent)
      throw new MfsError('EIO', describeForkDamage(this.name, [{ offset, length: 1, reason: this.whyUnlocated() }]));
    const inside = offset - extent.offset;
    return { sector: extent.firstSector + Math.floor(inside / SECTOR_SIZE), contiguousBytes: extent.length - inside };
  }

  /** The sectors that hold the fork's bytes, in order, leaving out any past the end of the disk. */
  *sectors(): Generator<{ sector: number; index: number }> {
    for (const { offset, length, firstSector } of this.extents()) {
      const count = Math.min(Math.min(length, this.size - offset) / SECTOR_SIZE, this.disk.sectorCount - firstSector);
      for (let step = 0; step < count; step++) yield { sector: firstSector + step, index: offset / SECTOR_SIZE + step };
    }
  }

  protected readRange(offset: number, end: number): SalvagedParts {
    const locatedEnd = Math.max(offset, Math.min(end, this.locatedSize, this.#limit));
    const parts: Uint8Array[] = [];
    const holes: Hole[] = [];
    for (const extent of this.extents()) {
      const from = Math.max(offset, extent.offset);
      const to = Math.min(locatedEnd, extent.offset + extent.length);
      if (from < to) parts.push(this.#readExtent(extent, from, to, holes));
    }
    if (locatedEnd < end) {
      holes.push(this.#unlocated(locatedEnd, end));
      if (this.size <= this.#limit) parts.push(new Uint8Array(end - locatedEnd));
    }
    return { parts, holes };
  }

  /** Goes by extents, so that a run of bad sectors is one hole however long it is. @internal */
  override survey(): ForkSurvey {
    const locatedEnd = Math.min(this.size, this.locatedSize, this.#limit);
    const holes = this.extents().flatMap(({ offset, length, firstSector }) => {
      const end = Math.min(locatedEnd, offset + length);
      const count = Math.max(0, Math.ceil((end - offset) / SECTOR_SIZE));
      const unreadable = scanSectors(partOf(this.disk, firstSector, count), count);
      for (const bad of unreadable) bad.sector += firstSector;
      return holesAt(unreadable, offset - firstSector * SECTOR_SIZE, offset, end);
    });
    if (locatedEnd < this.size) holes.push(this.#unlocated(locatedEnd, this.size));
    return { length: this.size <= this.#limit ? this.size : locatedEnd, holes };
  }

  #unlocated(offset: number, end: number): Hole {
    const reason = this.size <= this.#limit ? this.whyUnlocated() : 'its length is more than the disk can hold';
    return { offset, length: end - offset, reason };
  }

  #readExtent(extent: Extent, from: number, to: number, holes: Hole[]): Uint8Array {
    const skipped = Math.floor((from - extent.offset) / SECTOR_SIZE);
    const runOffset = extent.offset + skipped * SECTOR_SIZE;
    const firstSector = extent.firstSector + skipped;
    const { bytes, unreadable } = this.disk.read(firstSector, Math.ceil((to - runOffset) / SECTOR_SIZE));
    if (unreadable.length > 0) holes.push(...holesAt(unreadable, runOffset - firstSector * SECTOR_SIZE, from, to));
    return bytes.subarray(from - runOffset, to - runOffset);
  }
}
