import { type Disk, SECTOR_SIZE } from '../../disk/disk.js';
import type { ForkName } from '../../mac/mac-file.js';
import { Fork, type SalvagedParts } from '../../volume/fork.js';
import type { Piece } from './candidate.js';

/** A recovered fork. Its gaps are zeros and no holes, since the recovery has told of them. */
export class PiecedFork extends Fork {
  readonly #disk: Disk;
  readonly #pieces: readonly Piece[];
  readonly #start: number;

  /** `start` is the index of the sector that its bytes begin with. */
  constructor(name: ForkName, length: number, disk: Disk, pieces: readonly Piece[], start = 0) {
    super(name, { length, physicalLength: length });
    this.#disk = disk;
    this.#pieces = pieces;
    this.#start = start;
  }

  protected readRange(offset: number, end: number): SalvagedParts {
    const [from, to] = [Math.floor(offset / SECTOR_SIZE) + this.#start, Math.ceil(end / SECTOR_SIZE) + this.#start];
    const bytes = new Uint8Array((to - from) * SECTOR_SIZE);
    for (const { index, first, count } of this.#pieces) {
      const [low, high] = [Math.max(from, index), Math.min(to, index + count)];
      if (low < high) bytes.set(this.#disk.read(first + low - index, high - low).bytes, (low - from) * SECTOR_SIZE);
    }
    return { parts: [bytes.subarray(offset % SECTOR_SIZE, (offset % SECTOR_SIZE) + end - offset)], holes: [] };
  }
}
