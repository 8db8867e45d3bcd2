import { MfsError } from './errors.js';

const MAX_UNPACKED_BYTES = 256 * 1024 * 1024;
/** A larger file in a zip or gzip is read by range, and not held. */
export const MAX_HELD_BYTES: number = 64 * 1024 * 1024;
const MAX_STREAMED_BYTES = 1024 * 1024 * 1024;
export const MAX_NESTING = 8;
export const MAX_ZIP_ENTRIES = 65_535;
export const MAX_SYMLINKS = 32;
/** Far beyond what a Mac could open, and shallow enough for recursion. */
export const MAX_FOLDER_DEPTH = 256;

/** What real files pack by. */
const PLAUSIBLE_RATIO = 8;
/** A CD or a hard disk may be mostly free space. */
const STREAMED_RATIO = 100;
/** The index of a file that is read by range takes about this much less memory than the file. */
const INDEX_RATIO = 25;
/** A nearly blank floppy packs as well as a bomb does. Deflate can do no better than this. */
const FLOPPY_RATIO = 1100;
const MAX_FLOPPY_BYTES = 4 * 1024 * 1024;

const NO_LIMIT_HINT = 'a plain image file has no size limit';

function requireStreamable(size: number): void {
  if (size > MAX_STREAMED_BYTES)
    throw new MfsError('EFBIG', 'over the limit of 1 GiB for one unpacked file', { hint: NO_LIMIT_HINT });
}

/** Counts the bytes unpacked or piped in for one image, across all its layers. */
export class UnpackBudget {
  /** All that was ever spent, whether or not it has been given back. */
  total = 0;
  #remaining = MAX_UNPACKED_BYTES;
  #inputLeft: number;
  #streamedLeft: number;
  #statedLeft = MAX_STREAMED_BYTES;

  /** `inputSize` is the size of the outermost file, whose bytes alone can earn anything back. */
  constructor(inputSize = 0) {
    this.#inputLeft = inputSize;
    this.#streamedLeft = STREAMED_RATIO * inputSize;
  }

  /** Throws EFBIG if `size` more bytes would pass the limit. */
  require(size: number): void {
    if (size > this.#remaining) {
      throw new MfsError('EFBIG', 'over the limit of 256 MiB unpacked or piped in per image', { hint: NO_LIMIT_HINT });
    }
  }

  spend(size: number): void {
    this.require(size);
    this.#remaining -= size;
    this.total += size;
  }

  /** Throws EFBIG if a file that is read by range, and unpacks to `size`, would pass a limit. */
  requireStream(size: number, packedSize: number): void {
    if (size > this.#statedLeft) this.require(size - Math.min(STREAMED_RATIO * packedSize, this.#streamedLeft));
    requireStreamable(size);
  }

  /**
   * Starts on a file that is read by range, and so costs time and little memory. Call the result with its sizes so far.
   * A nearly blank disk packs like a bomb, so stated sizes are granted up to that of one disk. Past that, only what a
   * real disk of that packed size could not give is spent.
   */
  startStream(statedSize: number): (size: number, packedSize: number) => void {
    const granted = statedSize <= this.#statedLeft ? statedSize : 0;
    let [earned, spent] = [0, 0];
    this.#statedLeft -= granted;
    this.total += granted / INDEX_RATIO;
    return (size, packedSize): void => {
      const owed = Math.max(0, size - granted) - earned - spent;
      const more = Math.min(owed, STREAMED_RATIO * packedSize - earned, this.#streamedLeft);
      this.#streamedLeft -= more;
      this.total += more / INDEX_RATIO;
      earned += more;
      spent += owed - more;
      this.spend(owed - more);
      requireStreamable(size);
    };
  }

  /**
   * Starts on an archive member. Calling the result, once the member is let go, gives back as much of its cost as a
   * real file of that packed size could have had. So a collection has no limit, and a bomb of many members has.
   */
  hold(packedSize: number): (heldVolume: boolean) => void {
    const before = this.#remaining;
    return (heldVolume): void => {
      const packed = Math.min(packedSize, this.#inputLeft);
      const asFloppy = heldVolume ? Math.min(FLOPPY_RATIO * packed, MAX_FLOPPY_BYTES) : 0;
      this.#inputLeft -= packed;
      this.#remaining = Math.min(before, this.#remaining + Math.max(PLAUSIBLE_RATIO * packed, asFloppy));
    };
  }
}
