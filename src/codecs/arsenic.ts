// StuffIt's method 15. Like bzip2 it codes runs, sorts blocks and moves to front, but it ends in arithmetic coding.

import { u8 } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { ByteSource } from '../base/source.js';
import { ArithmeticDecoder, type CoderState, Model } from './arithmetic-decoder.js';
import { SPAN_SIZE, type SpanDecoder } from './by-range.js';
import { Output } from './output.js';

const SIGNATURE = 0x7341;
const MIN_BLOCK_BITS = 9;
const HEADER_SIZE = 64;
const MAX_SPAN_SIZE = 256 * 1024 * 1024;
/** A selector and a rank take ten bits each at the most. */
const MAX_PACKED_RATIO = 3;

// Selectors 0 and 1 are digits of a run's length, 2 is rank 1, and each of 3 to 9 stands for twice as many ranks.
const RANK_ONE = 2;
const END_OF_BLOCK = 10;
const RANK_INCREMENTS = [8, 4, 4, 4, 2, 2, 1];
const MAX_TOTAL = 1024;

/** After this many equal bytes comes a count of more. */
const RUN_START = 4;
const WORST_RUN_RATIO = (RUN_START + 1) / RUN_START;

/** The steps between the bytes whose low bit is flipped, in a block that was too regular to sort quickly. */
export const FLIP_STEPS = [
  238, 86, 248, 195, 157, 159, 174, 44, 173, 205, 36, 157, 166, 257, 24, 185, 161, 130, 117, 233, 159, 85, 102, 106,
  134, 113, 220, 132, 86, 150, 86, 161, 132, 120, 183, 50, 106, 3, 227, 2, 17, 257, 8, 68, 131, 256, 67, 227, 28, 240,
  134, 106, 107, 15, 3, 45, 134, 23, 123, 16, 246, 128, 120, 122, 161, 225, 239, 140, 246, 135, 75, 167, 226, 119, 250,
  184, 129, 238, 119, 192, 157, 41, 32, 39, 113, 18, 224, 107, 209, 124, 10, 137, 125, 135, 196, 257, 193, 49, 175, 56,
  3, 104, 27, 118, 121, 63, 219, 199, 27, 54, 123, 226, 99, 129, 238, 12, 99, 139, 120, 56, 151, 155, 215, 143, 221,
  242, 163, 119, 140, 195, 57, 32, 179, 18, 17, 14, 23, 66, 128, 44, 196, 146, 89, 200, 219, 64, 118, 100, 180, 85, 26,
  158, 254, 95, 6, 60, 65, 239, 212, 170, 152, 41, 205, 31, 2, 168, 135, 210, 160, 147, 152, 239, 12, 67, 237, 157, 194,
  235, 129, 233, 100, 35, 104, 30, 37, 87, 222, 154, 207, 127, 229, 186, 65, 234, 234, 54, 26, 40, 121, 32, 94, 24, 78,
  124, 142, 88, 122, 239, 145, 2, 147, 187, 86, 161, 73, 27, 121, 146, 243, 88, 79, 82, 156, 2, 119, 175, 42, 143, 73,
  208, 153, 77, 152, 257, 96, 147, 256, 117, 49, 206, 73, 32, 86, 87, 226, 245, 38, 43, 138, 191, 222, 208, 131, 52,
  244, 23,
];

/** Takes the byte of that rank to the front, and gives it. Four ranks share a word, the first in its low byte. */
function moveToFront(words: Int32Array, rank: number): number {
  const last = rank >> 2;
  const shift = 8 * (rank & 3);
  const lastWord = words[last] as number;
  const byte = (lastWord >> shift) & 0xff;
  let carry = byte;
  for (let at = 0; at < last; at++) {
    const word = words[at] as number;
    words[at] = (word << 8) | carry;
    carry = word >>> 24;
  }
  const unmoved = -256 << shift;
  words[last] = (lastWord & unmoved) | (((lastWord << 8) | carry) & ~unmoved);
  return byte;
}

/** Reads the last column of a block's sorted rotations. False if it is cut off, or reaches its limit. */
function readColumn(decoder: ArithmeticDecoder, column: Output): boolean {
  const selectors = new Model(END_OF_BLOCK + 1, 8, MAX_TOTAL);
  const rankModels = RANK_INCREMENTS.map((increment, index) => new Model(2 << index, increment, MAX_TOTAL));
  const recent = Int32Array.from({ length: 64 }, (_, word) => 0x0302_0100 + word * 0x0404_0404);
  for (let digitValue = 1; !decoder.isOverrun && column.length < column.limit; ) {
    const selector = decoder.decode(selectors);
    if (selector === END_OF_BLOCK) return true;
    if (selector < RANK_ONE) {
      column.copy(1, digitValue << selector);
      digitValue *= 2;
      continue;
    }
    digitValue = 1;
    const group = selector - RANK_ONE;
    const rank = (1 << group) + (group === 0 ? 0 : decoder.decode(rankModels[group - 1] as Model));
    column.push(moveToFront(recent, rank));
  }
  return false;
}

// Undoing the Burrows-Wheeler transform takes three passes. In one function, each would be compiled before the next
// had run, and so be compiled again.

function countBytes(column: Uint8Array): Int32Array {
  const counts = new Int32Array(256);
  for (let row = 0; row < column.length; row++) (counts[column[row] as number] as number)++;
  return counts;
}

/** A link holds the next row and its byte, so that each step misses the cache once. */
function linkRows(column: Uint8Array, counts: Int32Array): Int32Array {
  const nextRows = new Int32Array(256);
  for (let byte = 1; byte < 256; byte++) nextRows[byte] = (nextRows[byte - 1] as number) + (counts[byte - 1] as number);
  const links = new Int32Array(column.length);
  for (let row = 0; row < column.length; row++) {
    const byte = column[row] as number;
    links[(nextRows[byte] as number)++] = (row << 8) | byte;
  }
  return links;
}

function followLinks(links: Int32Array, firstRow: number, block: Uint8Array): void {
  for (let at = 0, link = firstRow << 8; at < block.length; at++) {
    link = links[link >>> 8] as number;
    block[at] = link;
  }
}

function unflip(block: Uint8Array): void {
  for (let at = 0, step = 0; ; step++) {
    at += FLIP_STEPS[step % FLIP_STEPS.length] as number;
    if (at >= block.length) return;
    (block[at] as number) ^= 1;
  }
}

/** Where the next count is, or else the end of the block. */
function endOfLiterals(block: Uint8Array, start: number): number {
  let at = start + 1;
  for (let runLength = 1; at < block.length && runLength < RUN_START; at++) {
    runLength = block[at] === block[at - 1] ? runLength + 1 : 1;
  }
  return at;
}

function expandRuns(block: Uint8Array, output: Output): void {
  for (let at = 0; at < block.length; ) {
    const end = endOfLiterals(block, at);
    output.append(block, at, end);
    output.copy(1, u8(block, end));
    at = end + 1;
  }
}

interface Stop {
  isDone: boolean;
  /** Set if the stream reached its proper end. */
  statedCrc?: number;
}

/** The blocks of a stream, and the fields of plain bits between them. */
class BlockReader {
  readonly decoder: ArithmeticDecoder;
  readonly bits: Model;

  constructor(decoder: ArithmeticDecoder, bits = new Model(2, 1, 256)) {
    this.decoder = decoder;
    this.bits = bits;
  }

  field(width: number): number {
    let value = 0;
    for (let bit = 0; bit < width; bit++) value += this.decoder.decode(this.bits) * 2 ** bit;
    return value;
  }

  /** How many bits a place in a block takes. Undefined if the stream is not of this method. */
  header(): number | undefined {
    return this.field(16) === SIGNATURE ? MIN_BLOCK_BITS + this.field(4) : undefined;
  }

  /**
   * Adds blocks to `output` while it wants more. No part of a block is known until all of it is, so it gives up on one
   * that must pass the output's limit.
   */
  expand(blockBits: number, output: Output, wantsMore: () => boolean): Stop {
    const column = new Output(
      this.decoder.size,
      1 + Math.min(1 << blockBits, Math.ceil(WORST_RUN_RATIO * output.limit)),
    );
    while (wantsMore()) {
      if (this.field(1) === 1) return { isDone: true, statedCrc: this.field(32) };
      if (output.length === output.limit) return { isDone: true };
      const isFlipped = this.field(1) === 1;
      const firstRow = this.field(blockBits);
      column.clear();
      if (!readColumn(this.decoder, column) || firstRow >= column.length) return { isDone: true };
      const block = column.bytes;
      followLinks(linkRows(block, countBytes(block)), firstRow, block);
      if (isFlipped) unflip(block);
      expandRuns(block, output);
    }
    return { isDone: false };
  }
}

/** Like a `Decoder`, but it also gives the CRC-32 that ends the stream, if it gets that far. */
export function expandArsenic(packed: Uint8Array, limit: number): { bytes: Uint8Array; statedCrc?: number } {
  const [reader, output] = [new BlockReader(new ArithmeticDecoder(packed)), new Output(packed.length, limit)];
  const blockBits = reader.header();
  const stop = blockBits === undefined ? undefined : reader.expand(blockBits, output, () => true);
  return { bytes: output.bytes, statedCrc: stop?.statedCrc };
}

interface ArsenicState extends Stop {
  /** The coder's position counts from here. */
  offset: number;
  coder: CoderState;
  bits: Model;
  /** How many bytes are still to come. */
  left: number;
}

/** What `expandArsenic` gives, in spans of whole blocks. */
export class ArsenicSpans implements SpanDecoder {
  readonly #packed: ByteSource;
  readonly #blockBits: number;
  #state: ArsenicState;

  private constructor(packed: ByteSource, blockBits: number, state: ArsenicState) {
    this.#packed = packed;
    this.#blockBits = blockBits;
    this.#state = state;
  }

  static of(packed: ByteSource, limit: number): ArsenicSpans {
    const reader = new BlockReader(new ArithmeticDecoder(packed.read(0, HEADER_SIZE)));
    const blockBits = reader.header();
    const start = { offset: 0, coder: reader.decoder.state, bits: reader.bits, left: limit };
    return new ArsenicSpans(packed, blockBits ?? 0, { isDone: blockBits === undefined, ...start });
  }

  get isDone(): boolean {
    return this.#state.isDone;
  }

  get statedCrc(): number | undefined {
    return this.#state.statedCrc;
  }

  get position(): number {
    return this.#state.offset + (this.#state.coder.bitPosition >> 3);
  }

  /** Throws EFBIG for a block that is too large to hold. */
  next(): Uint8Array {
    const [{ coder, bits, left }, offset] = [this.#state, this.position];
    const packed = this.#packed.read(offset, SPAN_SIZE + HEADER_SIZE + (MAX_PACKED_RATIO << this.#blockBits));
    const decoder = new ArithmeticDecoder(packed, { ...coder, bitPosition: coder.bitPosition & 7 });
    const [reader, output] = [
      new BlockReader(decoder, bits.copy()),
      new Output(SPAN_SIZE / 2, Math.min(left, MAX_SPAN_SIZE)),
    ];
    const wantsMore = (): boolean => Math.max(output.length, decoder.state.bitPosition >> 3) < SPAN_SIZE;
    const stop = reader.expand(this.#blockBits, output, wantsMore);
    if (output.length === MAX_SPAN_SIZE) throw new MfsError('EFBIG', 'over the limit of 256 MiB for one block');
    this.#state = { offset, coder: decoder.state, bits: reader.bits, left: left - output.length, ...stop };
    return output.bytes;
  }

  copy(): ArsenicSpans {
    return new ArsenicSpans(this.#packed, this.#blockBits, this.#state);
  }
}
