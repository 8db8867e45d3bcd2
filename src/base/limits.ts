import { MfsError } from './errors.js';

const MAX_UNPACKED_BYTES = 256 * 1024 * 1024;
export const MAX_NESTING = 8;
export const MAX_ZIP_ENTRIES = 65_535;
export const MAX_SYMLINKS = 32;

/** Counts the bytes unpacked or piped in for one image, across all its layers. */
export class UnpackBudget {
  #remaining = MAX_UNPACKED_BYTES;

  /** Throws EFBIG if `size` more bytes would pass the limit. */
  require(size: number): void {
    if (size > this.#remaining) {
      throw new MfsError('EFBIG', 'over the limit of 256 MiB unpacked or piped in per image', {
        hint: 'a plain image file has no size limit',
      });
    }
  }

  spend(size: number): void {
    this.require(size);
    this.#remaining -= size;
  }
}
