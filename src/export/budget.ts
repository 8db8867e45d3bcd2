import { MfsError } from '../base/errors.js';

const STEPS_FOR_ANY_FILE = 100_000_000;
/** Packed bitmaps reach 512 pixels a byte. */
const STEPS_PER_BYTE = 1024;

/** The work that one file may ask for, in steps of about a pixel. One byte of a picture can repaint all of it. */
export class Budget {
  #steps: number;

  constructor(fileSize: number) {
    this.#steps = STEPS_FOR_ANY_FILE + STEPS_PER_BYTE * fileSize;
  }

  /** Call before the work. Throws EFBIG once the budget is used up. */
  spend(steps: number): void {
    this.#steps -= Math.max(0, steps);
    if (this.#steps < 0) throw new MfsError('EFBIG', 'it asks for more drawing than the limit for a file of its size');
  }
}
