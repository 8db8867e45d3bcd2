// The two codings under BinHex 4: runs of a byte, then six bits to a printable character.

import { fromLatin1, hasSignature, u8 } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import { expandRle90, RUN_MARK } from './rle90.js';

const ALPHABET = '!"#$%&\'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr';
const COLON = 0x3a;
const LINE_FEED = 0x0a;
const LINE_LENGTH = 64;
const PART_END = '--- end of part';
const MAX_PART_BREAK_SIZE = 8192;
const MAX_RUN = 255;
/** A shorter run takes no more room as it is. */
const MIN_PACKED_RUN = 4;
const WHITE_SPACE = -1;
const FOREIGN = -2;

const sextets = lazy(() => {
  const table = new Int8Array(256).fill(FOREIGN);
  for (const space of ' \t\r\n') table[space.charCodeAt(0)] = WHITE_SPACE;
  for (let value = 0; value < ALPHABET.length; value++) table[ALPHABET.charCodeAt(value)] = value;
  return table;
});

function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === 0x0d;
}

/** Posts were split into parts, with mail headers between "--- end of part N ---" and the next line that is "---". */
function skipPartBreak(text: Uint8Array, start: number): number {
  if (text[start] !== 0x2d || !hasSignature(text, start, PART_END)) return start;
  const end = Math.min(text.length, start + MAX_PART_BREAK_SIZE);
  for (let at = start + PART_END.length; at < end; at++) {
    if (!isLineEnd(u8(text, at)) || !hasSignature(text, at + 1, '---')) continue;
    let after = at + 4;
    while (after < end && (text[after] === 0x20 || text[after] === 0x09)) after++;
    if (after < end && isLineEnd(u8(text, after))) return after;
  }
  return start;
}

/** Decodes from `start` to the closing colon, or to the first character that cannot be BinHex. */
export function decodeSextets(text: Uint8Array, start: number): { bytes: Uint8Array; end: number } {
  const table = sextets();
  const bytes = new Uint8Array(Math.ceil(((text.length - start) * 3) / 4));
  let [length, bits, bitCount] = [0, 0, 0];
  let at = start;
  for (; at < text.length && text[at] !== COLON; at++) {
    at = skipPartBreak(text, at);
    const value = table[u8(text, at)] ?? FOREIGN;
    if (value === FOREIGN) break;
    if (value === WHITE_SPACE) continue;
    bits = (bits << 6) | value;
    bitCount += 6;
    if (bitCount >= 8) {
      bitCount -= 8;
      bytes[length++] = bits >> bitCount;
    }
  }
  return { bytes: bytes.subarray(0, length), end: at };
}

const characters = lazy(() => fromLatin1(ALPHABET));

class SextetWriter {
  #bits = 0;
  #bitCount = 0;
  /** The opening colon is in the first line. */
  #column = 1;

  encode(bytes: Uint8Array): Uint8Array {
    const alphabet = characters();
    const text = new Uint8Array(Math.ceil(((bytes.length * 4) / 3 + 2) * (1 + 1 / LINE_LENGTH)) + 1);
    let [bits, bitCount, column, length] = [this.#bits, this.#bitCount, this.#column, 0];
    for (let at = 0; at < bytes.length; at++) {
      bits = (bits << 8) | (bytes[at] as number);
      for (bitCount += 8; bitCount >= 6; column++) {
        if (column === LINE_LENGTH) {
          text[length++] = LINE_FEED;
          column = 0;
        }
        bitCount -= 6;
        text[length++] = alphabet[(bits >> bitCount) & 0x3f] as number;
      }
    }
    [this.#bits, this.#bitCount, this.#column] = [bits, bitCount, column];
    return text.subarray(0, length);
  }

  /** The bits that are left over, made up to a character with zeros. */
  finish(): Uint8Array {
    const length = this.#bitCount === 0 ? 0 : this.#column === LINE_LENGTH ? 2 : 1;
    return this.encode(new Uint8Array(1)).subarray(0, length);
  }
}

/** The text in lines, from its opening colon to its closing one. */
export function* encodeSextets(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const writer = new SextetWriter();
  yield Uint8Array.of(COLON);
  for (const piece of pieces) yield writer.encode(piece);
  yield writer.finish();
  yield Uint8Array.of(COLON);
}

/** The first `length` bytes that `packed` stands for. Throws EIO if there are fewer. */
export function expandRuns(packed: Uint8Array, length: number): Uint8Array {
  const bytes = expandRle90(packed, length);
  if (bytes.length < length)
    throw new MfsError('EIO', `truncated or garbled: ${bytes.length} of ${length} bytes decode`);
  return bytes;
}

/** Writes `count` of `byte` at `at`, and returns where that ends. */
function putRun(packed: Uint8Array, at: number, byte: number, count: number): number {
  let end = at;
  for (let left = count < MIN_PACKED_RUN ? count : 1; left > 0; left--) packed[end++] = byte;
  if (byte === RUN_MARK) packed[end++] = 0;
  if (count < MIN_PACKED_RUN) return end;
  packed[end++] = RUN_MARK;
  packed[end++] = count;
  return end;
}

/** `run` is the one that the bytes before these ended in. It is not written until it ends. */
function packPiece(bytes: Uint8Array, run: { byte: number; count: number }): Uint8Array {
  const packed = new Uint8Array(2 * bytes.length + MIN_PACKED_RUN);
  let { byte, count } = run;
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const next = bytes[at] as number;
    // Decoders disagree on what follows an escaped mark, so marks are never written as a run.
    if (next === byte && byte !== RUN_MARK && count < MAX_RUN) count++;
    else {
      length = putRun(packed, length, byte, count);
      byte = next;
      count = 1;
    }
  }
  Object.assign(run, { byte, count });
  return packed.subarray(0, length);
}

export function* packRuns(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const run = { byte: 0, count: 0 };
  for (const piece of pieces) yield packPiece(piece, run);
  const last = new Uint8Array(MIN_PACKED_RUN);
  yield last.subarray(0, putRun(last, 0, run.byte, run.count));
}
