import { MfsError } from '../base/errors.js';
import { grouped } from '../base/phrases.js';

const STEPS_FOR_ANY_FILE = 100_000_000;
/** Packed bitmaps reach 512 pixels a byte. */
const STEPS_PER_BYTE = 1024;
const MAX_PIECES = 500_000;

/** The work that one file may ask for, in steps of about a pixel. One byte of a picture can repaint all of it. */
export class Budget {
  #steps: number;
  #pieces = 0;

  constructor(fileSize: number) {
    this.#steps = STEPS_FOR_ANY_FILE + STEPS_PER_BYTE * fileSize;
  }

  /** Call before the work. Throws EFBIG once the budget is used up. */
  spend(steps: number): void {
    this.#steps -= Math.max(0, steps);
    if (this.#steps < 0) throw new MfsError('EFBIG', 'it asks for more drawing than the limit for a file of its size');
  }

  /** Call for each mark, point or run of text that is kept in memory. Throws EFBIG past the limit. */
  keep(pieces = 1): void {
    this.#pieces += pieces;
    if (this.#pieces <= MAX_PIECES) return;
    throw new MfsError('EFBIG', `it is over the limit of ${grouped(MAX_PIECES)} shapes and pieces of text`);
  }
}
