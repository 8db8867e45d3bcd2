// The two codings under BinHex 4: runs of a byte, then six bits to a printable character.

import { latin1, u8, u24 } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import { expandRle90, RUN_MARK } from './rle90.js';

const ALPHABET = '!"#$%&\'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr';
const COLON = 0x3a;
const MAX_RUN = 255;
const WHITE_SPACE = -1;
const FOREIGN = -2;

const sextets = lazy(() => {
  const table = new Int8Array(256).fill(FOREIGN);
  for (const space of ' \t\r\n') table[space.charCodeAt(0)] = WHITE_SPACE;
  for (let value = 0; value < ALPHABET.length; value++) table[ALPHABET.charCodeAt(value)] = value;
  return table;
});

/** Posts were split into parts, with mail headers between "--- end of part N ---" and the next "---". */
function skipPartBreak(text: Uint8Array, at: number): number {
  if (text[at] !== 0x2d || text[at + 1] !== 0x2d || text[at + 3] !== 0x20) return at;
  const partBreak = /^--- end of part[\s\S]*?[\r\n]---[ \t]*[\r\n]/.exec(latin1(text.subarray(at, at + 8192)));
  return at + (partBreak ? partBreak[0].length - 1 : 0);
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

export function encodeSextets(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 3) {
    const group = u24(bytes, at);
    const characters = Math.min(3, bytes.length - at) + 1;
    for (let index = 0; index < characters; index++) text += ALPHABET[(group >> (18 - 6 * index)) & 0x3f];
  }
  return text;
}

/** The first `length` bytes that `packed` stands for. Throws EIO if there are fewer. */
export function expandRuns(packed: Uint8Array, length: number): Uint8Array {
  const bytes = expandRle90(packed, length);
  if (bytes.length < length)
    throw new MfsError('EIO', `truncated or garbled: ${bytes.length} of ${length} bytes decode`);
  return bytes;
}

export function packRuns(bytes: Uint8Array): Uint8Array {
  const packed: number[] = [];
  for (let at = 0; at < bytes.length; ) {
    const byte = u8(bytes, at);
    let count = 1;
    // Decoders disagree on what follows an escaped mark, so marks are never written as a run.
    while (byte !== RUN_MARK && count < MAX_RUN && bytes[at + count] === byte) count++;
    packed.push(byte);
    if (byte === RUN_MARK) packed.push(0);
    if (count > 3) packed.push(RUN_MARK, count);
    at += count > 3 ? count : 1;
  }
  return Uint8Array.from(packed);
}
