// The frames of a CD's data track (ECMA-130): a sync pattern, an address, 2,048 bytes of data and a CRC, called the EDC.

import { hasSignature, isZero, u8, u32le } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { attempt, MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import type { ByteSource } from '../../base/source.js';
import { cdEdc } from '../../codecs/crc.js';

export const FRAME_SIZE = 2352;
export const BLOCK_SIZE = 2048;
export const FRAMES_PER_SECOND = 75;
/** The blank frames before a track. The first track's data has this address. */
export const PREGAP_FRAMES: number = 2 * FRAMES_PER_SECOND;

export const SYNC: string = `\0${'\xff'.repeat(10)}\0`;
const ADDRESS_OFFSET = 12;
const MODE_OFFSET = 15;
const HEADER_SIZE = 16;
const MODE_2_DATA_OFFSET = 24;
const ADDRESS_COUNT = 100 * 60 * FRAMES_PER_SECOND;
/** Rippers fill a frame that they could not read with 0x55. */
const FILLER_EDC = 0x5555_5555;
const SAMPLE_FRAMES = 32;
const SCAN_SIZE = 256 * FRAME_SIZE;

function hasSync(bytes: Uint8Array, at = 0): boolean {
  return hasSignature(bytes, at, SYNC);
}

export function startsFrame(file: ByteSource, index: number): boolean {
  return hasSync(file.read(index * FRAME_SIZE, SYNC.length));
}

/** Minutes, seconds and frames, in binary-coded decimal. */
function addressOf(bytes: Uint8Array, at = 0): number {
  const part = (index: number): number => {
    const byte = u8(bytes, at + ADDRESS_OFFSET + index);
    return 10 * (byte >> 4) + (byte & 15);
  };
  return (part(0) * 60 + part(1)) * FRAMES_PER_SECOND + part(2);
}

function isMode1(frame: Uint8Array): boolean {
  return u8(frame, MODE_OFFSET) === 1;
}

export function isDataFrame(frame: Uint8Array): boolean {
  return frame.length === FRAME_SIZE && hasSync(frame) && (isMode1(frame) || u8(frame, MODE_OFFSET) === 2);
}

function dataEndOf(frame: Uint8Array): number {
  return (isMode1(frame) ? HEADER_SIZE : MODE_2_DATA_OFFSET) + BLOCK_SIZE;
}

function dataOf(frame: Uint8Array): Uint8Array {
  return frame.subarray(dataEndOf(frame) - BLOCK_SIZE, dataEndOf(frame));
}

export function isBlankFrame(frame: Uint8Array): boolean {
  return !isDataFrame(frame) || isZero(dataOf(frame));
}

function statedEdcOf(frame: Uint8Array): number {
  return u32le(frame, dataEndOf(frame));
}

/** In mode 2, the EDC leaves out the address. */
function passesEdc(frame: Uint8Array): boolean {
  return cdEdc(frame.subarray(isMode1(frame) ? 0 : HEADER_SIZE, dataEndOf(frame))) === statedEdcOf(frame);
}

/** The blocks of a track. Each is looked for in its place, and by its address if it is not there. */
export class FrameReader {
  readonly blockCount: number;
  readonly #file: ByteSource;
  readonly #frameCount: number;
  /** That of block 0. Unset if the frames' addresses were never filled in. */
  readonly #firstAddress: number | undefined;
  readonly #offsets = lazy(() => this.#scan());
  readonly #endsInAudio = lazy(() => {
    const tail = this.#bytesAt(Math.max(0, this.#file.size - SCAN_SIZE), SCAN_SIZE);
    return tail !== undefined && !tail.some((byte, at) => byte === 0 && hasSync(tail, at));
  });

  /** Programs that make a `.bin` from an `.iso` often leave the EDC blank. One right one shows that this did not. */
  readonly hasEdc: () => boolean = lazy(() => {
    const spread = range(0, SAMPLE_FRAMES).map((step) => Math.floor((step * this.#frameCount) / SAMPLE_FRAMES));
    return [...range(0, SAMPLE_FRAMES), ...spread].some((index) => {
      const frame = this.#frameAt(index * FRAME_SIZE);
      return frame !== undefined && statedEdcOf(frame) !== 0 && passesEdc(frame);
    });
  });

  constructor(file: ByteSource) {
    this.#file = file;
    this.#frameCount = Math.floor(file.size / FRAME_SIZE);
    this.#firstAddress = this.#findFirstAddress();
    this.blockCount = this.#countBlocks();
  }

  /** Each block's data, or else words that complete "sector N …". */
  read(firstBlock: number, count: number): (Uint8Array | string)[] {
    const stored = this.#bytesAt(firstBlock * FRAME_SIZE, count * FRAME_SIZE);
    return range(firstBlock, count).map((block, index) => {
      const frame = stored?.subarray(index * FRAME_SIZE, (index + 1) * FRAME_SIZE) ?? this.#frameAt(block * FRAME_SIZE);
      const isInPlace = frame !== undefined && isDataFrame(frame) && (this.#blockOf(frame) ?? block) === block;
      if (isInPlace && this.#isSound(frame)) return dataOf(frame);
      const moved = this.#findElsewhere(block);
      if (moved && this.#isSound(moved)) return dataOf(moved);
      return `is in a frame of the CD that ${isInPlace || moved ? 'fails its checksum' : 'is missing'}`;
    });
  }

  /** Undefined where the device or volume that holds the image has damage. */
  #bytesAt(offset: number, length: number): Uint8Array | undefined {
    const bytes = attempt(() => this.#file.read(offset, length));
    if (bytes instanceof MfsError && bytes.code !== 'EIO') throw bytes;
    return bytes instanceof MfsError ? undefined : bytes;
  }

  #frameAt(offset: number): Uint8Array | undefined {
    const frame = offset < 0 ? undefined : this.#bytesAt(offset, FRAME_SIZE);
    return frame && isDataFrame(frame) ? frame : undefined;
  }

  #blockOf(frame: Uint8Array): number | undefined {
    return this.#firstAddress === undefined ? undefined : addressOf(frame) - this.#firstAddress;
  }

  #isSound(frame: Uint8Array): boolean {
    return this.hasEdc() ? passesEdc(frame) : statedEdcOf(frame) !== FILLER_EDC;
  }

  /** The address of a frame, if its EDC or a frame beside it bears that out. */
  #sureAddressAt(offset: number): number | undefined {
    const frame = this.#frameAt(offset);
    if (!frame) return undefined;
    const address = addressOf(frame);
    const isInOrder = [1, -1].some((step) => {
      const beside = this.#frameAt(offset + step * FRAME_SIZE);
      return beside !== undefined && addressOf(beside) === address + step;
    });
    return isInOrder || (address > 0 && isMode1(frame) && passesEdc(frame)) ? address : undefined;
  }

  #findFirstAddress(): number | undefined {
    for (let index = 0; index < SAMPLE_FRAMES; index++) {
      const address = this.#sureAddressAt(index * FRAME_SIZE);
      if (address === undefined) continue;
      // No later track can start this early, so the first frames were dropped or repeated.
      const isFirstTrack = Math.abs(address - index - PREGAP_FRAMES) <= FRAMES_PER_SECOND;
      return isFirstTrack ? PREGAP_FRAMES : address - index;
    }
    return undefined;
  }

  /** Dropped and repeated frames make the file's size a poor guide, so the last address counts. */
  #countBlocks(): number {
    for (let back = 1; this.#firstAddress !== undefined && back <= SAMPLE_FRAMES; back++) {
      const address = this.#sureAddressAt(this.#file.size - back * FRAME_SIZE);
      const count = (address ?? Number.NaN) - this.#firstAddress + back;
      if (Math.abs(count - this.#frameCount) <= this.#frameCount / 2) return count;
    }
    return this.#frameCount;
  }

  #findElsewhere(block: number): Uint8Array | undefined {
    if (this.#firstAddress === undefined || this.#isAmidAudio(block)) return undefined;
    const offset = (this.#offsets()[this.#firstAddress + block] ?? 0) - 1;
    return this.#sureAddressAt(offset) === undefined ? undefined : this.#frameAt(offset);
  }

  /** The search for a volume looks at a disk's end. Where that is audio, it must not cost a scan of the whole CD. */
  #isAmidAudio(block: number): boolean {
    return block >= this.#frameCount - SAMPLE_FRAMES && this.#endsInAudio();
  }

  /** By address: one more than the frame's offset. Only of two frames with one address is either verified. */
  #scan(): Float64Array {
    const offsets = new Float64Array(ADDRESS_COUNT);
    const isGood = (offset: number): boolean =>
      this.#sureAddressAt(offset) !== undefined && this.#isSound(this.#frameAt(offset) as Uint8Array);
    for (let start = 0; start < this.#file.size; start += SCAN_SIZE) {
      const bytes = this.#bytesAt(start, SCAN_SIZE + FRAME_SIZE + HEADER_SIZE);
      for (let at = 0; bytes && at < Math.min(SCAN_SIZE, bytes.length); at++) {
        if (bytes[at + 1] !== 0xff || !hasSync(bytes, at)) continue;
        const address = addressOf(bytes, at);
        const earlier = offsets[address];
        if (earlier === 0 || (earlier && !isGood(earlier - 1))) offsets[address] = start + at + 1;
        // A frame that is cut short has the next one's start within it.
        if (hasSync(bytes, at + FRAME_SIZE)) at += FRAME_SIZE - 1;
      }
    }
    return offsets;
  }
}
