import type { Run } from '../../base/collections.js';
import type { Disk } from '../../disk/disk.js';
import { inTurn, type Piece } from './candidate.js';

/** The sectors among a volume's blocks that nothing has claimed yet. */
export class UnclaimedSpace {
  readonly disk: Disk;
  readonly firstSector: number;
  readonly sectorsPerBlock: number;
  readonly #isOpen: Uint8Array;

  /** At first it has all sectors from `firstSector` up to `end`, as far as the disk goes. */
  constructor(disk: Disk, firstSector: number, end: number, sectorsPerBlock: number) {
    this.disk = disk;
    this.firstSector = firstSector;
    this.sectorsPerBlock = sectorsPerBlock;
    this.#isOpen = new Uint8Array(Math.min(end, disk.sectorCount)).fill(1, firstSector);
  }

  has(sector: number): boolean {
    return this.#isOpen[sector] === 1;
  }

  take(runs: readonly Run[]): void {
    for (const { first, count } of runs) this.#isOpen.fill(0, first, first + count);
  }

  /** Its sectors from `from` up to `to`, in ascending order. */
  *runs(from = 0, to = this.#isOpen.length): Generator<Run> {
    const part = this.#isOpen.subarray(0, to);
    for (let first = part.indexOf(1, from); first >= 0; ) {
      const taken = part.indexOf(0, first);
      const end = taken < 0 ? part.length : taken;
      yield { first, count: end - first };
      first = part.indexOf(1, end);
    }
  }

  *sectors(): Generator<number> {
    for (const { first, count } of this.runs()) for (let step = 0; step < count; step++) yield first + step;
  }

  /** The parts of the pieces that it has. */
  within(pieces: readonly Piece[]): Piece[] {
    return pieces.flatMap(({ index, first, count }) =>
      [...this.runs(first, first + count)].map((run) => ({ ...run, index: index + run.first - first })),
    );
  }

  /** Up to `count` sectors from `from` on, around what is claimed, as a Mac allocates. The first gets that `index`. */
  readOn(from: number, count: number, index = 0): Piece[] {
    const runs: Run[] = [];
    let wanted = count;
    for (const run of this.runs(from)) {
      if (wanted <= 0) break;
      runs.push({ first: run.first, count: Math.min(run.count, wanted) });
      wanted -= run.count;
    }
    return inTurn(runs, index);
  }

  /** The first sector from this one on that starts a block. */
  blockStartFrom(sector: number): number {
    return this.firstSector + Math.ceil((sector - this.firstSector) / this.sectorsPerBlock) * this.sectorsPerBlock;
  }
}
