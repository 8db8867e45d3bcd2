import { u16 } from '../../base/bytes.js';
import type { Run } from '../../base/collections.js';
import { type Disk, SECTOR_SIZE } from '../../disk/disk.js';
import type { ForkName } from '../../mac/mac-file.js';
import { type Extent, ExtentFork } from '../../volume/extent-fork.js';
import type { ForkSize } from '../../volume/fork.js';

export const RUNS_PER_RECORD = 3;
export const RUN_RECORD_SIZE = 4 * RUNS_PER_RECORD;

export interface StoredFork extends ForkSize {
  /** The record that stands with the lengths. The extents overflow tree has any more. */
  firstRuns: Uint8Array;
}

/** A record's runs, up to the first empty one. */
export function readRuns(record: Uint8Array, start = 0): Run[] {
  const runs: Run[] = [];
  for (let at = start; at < start + RUN_RECORD_SIZE && u16(record, at + 2) > 0; at += 4) {
    runs.push({ first: u16(record, at), count: u16(record, at + 2) });
  }
  return runs;
}

export interface BlockGeometry {
  firstBlockSector: number;
  blockCount: number;
  blockSize: number;
}

export interface Blocks {
  disk: Disk;
  geometry: BlockGeometry;
}

/** The runs that follow once a fork has this many blocks, or none. */
export type MoreRuns = (blocksSoFar: number) => Run[];

/** A file that an image lacks the end of is filled with zeros up to this size, whatever the header claims. */
const MAX_MISSING_BYTES = 64 * 1024 * 1024;

/** A fork whose blocks are a list of runs. */
export class RunsFork extends ExtentFork {
  /** The run at which the list stops, because it is not on the volume. */
  readonly runOutside: Run | undefined;
  readonly #extents: Extent[] = [];

  constructor(name: ForkName, stored: StoredFork, { disk, geometry }: Blocks, moreRuns?: MoreRuns) {
    const { firstBlockSector, blockCount, blockSize } = geometry;
    super(name, stored, disk, Math.min(blockCount * blockSize, MAX_MISSING_BYTES));
    // No fork has more blocks than the volume, which bounds the work that a damaged length can ask for.
    const wanted = Math.min(blockCount, Math.ceil(Math.max(stored.length, stored.physicalLength) / blockSize));
    let blocks = 0;
    for (let runs = readRuns(stored.firstRuns); blocks < wanted; ) {
      if (runs.length === 0) runs = moreRuns?.(blocks) ?? [];
      const run = runs.shift();
      if (!run) break;
      if (run.first + run.count > blockCount) {
        this.runOutside = run;
        break;
      }
      const firstSector = firstBlockSector + (run.first * blockSize) / SECTOR_SIZE;
      this.#extents.push({
        offset: blocks * blockSize,
        length: run.count * blockSize,
        firstBlock: run.first,
        blockCount: run.count,
        firstSector,
      });
      blocks += run.count;
    }
  }

  /** How many bytes its blocks hold. */
  get allocatedSize(): number {
    const last = this.#extents.at(-1);
    return last ? last.offset + last.length : 0;
  }

  get locatedSize(): number {
    return Math.min(this.size, this.allocatedSize);
  }

  extents(): Extent[] {
    return this.#extents;
  }

  whyUnlocated(): string {
    return this.runOutside
      ? `its extent at block ${this.runOutside.first} leaves the volume`
      : 'its extents end too soon';
  }
}
