import { asOnePiece, hasSignature, u8 } from '../base/bytes.js';
import { about, MfsError } from '../base/errors.js';
import { type Pieces, piecesOf } from '../base/source.js';
import type { Encoding } from './encodings.js';

/** A Mac text file as a string with LF line ends. */
export function decodeMacText(bytes: Uint8Array, encoding: Encoding): string {
  return encoding.decode(bytes).replace(/\r\n?/g, '\n');
}

/** Decoding makes much garbage, which is cheap to collect only while it is young. */
const MAX_TEXT_PIECE = 8192;

function* inShortPieces(text: Pieces): Generator<Uint8Array> {
  for (const piece of piecesOf(text)) {
    for (let at = 0; at < piece.length; at += MAX_TEXT_PIECE) yield piece.subarray(at, at + MAX_TEXT_PIECE);
  }
}

/**
 * The same text in pieces that can each be decoded alone. In every encoding here a byte below 0x80 ends a character,
 * and a return is held back in case a line feed follows.
 */
export function* inWholeCharacters(text: Pieces): Generator<Uint8Array> {
  let held: Uint8Array[] = [];
  for (const piece of inShortPieces(text)) {
    let last = piece.length - 1;
    while (last >= 0 && u8(piece, last) >= 0x80) last--;
    const end = piece[last] === 0x0d ? last : last + 1;
    if (last >= 0) {
      yield asOnePiece([...held, piece.subarray(0, end)]);
      held = [];
    }
    if (end < piece.length) held.push(piece.subarray(end));
  }
  if (held.length > 0) yield asOnePiece(held);
}

const UNLIKELY_IN_TEXT = /[\0-\x08\x0e-\x19\x1c-\x1f]/;

export function decodeStrictly(bytes: Uint8Array, label: string): string | undefined {
  try {
    return new TextDecoder(label, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Real UTF-16 text has spaces, line ends or a small alphabet, and each shows which byte is the high one. */
function guessUtf16Order(bytes: Uint8Array): string | undefined {
  const countHighBytes = (parity: number): number =>
    bytes.reduce((sum, byte, at) => sum + (at % 2 === parity && (byte <= 0x04 || byte === 0x30) ? 1 : 0), 0);
  const [even, odd] = [countHighBytes(0), countHighBytes(1)];
  if (Math.abs(even - odd) < bytes.length / 8) return undefined;
  return even > odd ? 'utf-16be' : 'utf-16le';
}

function decodeUnicode(bytes: Uint8Array): string | undefined {
  if (hasSignature(bytes, 0, '\xff\xfe\0\0') || hasSignature(bytes, 0, '\0\0\xfe\xff')) return undefined;
  if (hasSignature(bytes, 0, '\xff\xfe')) return decodeStrictly(bytes, 'utf-16le');
  if (hasSignature(bytes, 0, '\xfe\xff')) return decodeStrictly(bytes, 'utf-16be');
  const asUtf8 = decodeStrictly(bytes, 'utf-8');
  if (asUtf8 !== undefined && !UNLIKELY_IN_TEXT.test(asUtf8)) return asUtf8;
  const order = guessUtf16Order(bytes);
  const asUtf16 = order && decodeStrictly(bytes, order);
  if (asUtf16 && !UNLIKELY_IN_TEXT.test(asUtf16)) return asUtf16;
  return asUtf8?.includes('\0') ? undefined : asUtf8;
}

/**
 * Turns UTF-8 or UTF-16, with or without a byte-order mark and with any line ends, into Mac text.
 * Throws EILSEQ rather than guess at a legacy code page or drop a character.
 */
export function encodeMacText(bytes: Uint8Array, encoding: Encoding): Uint8Array {
  const text = decodeUnicode(bytes);
  if (text === undefined) {
    throw new MfsError('EILSEQ', 'not UTF-8 or UTF-16 text', {
      hint: 'save it as UTF-8, or leave out --text to keep its bytes',
    });
  }
  const lines = text.replaceAll('\ufeff', '').split(/(?<!\r)\r*\n|[\r\u0085\u2028\u2029]/);
  const encoded = lines.map((line, index) => about(`line ${index + 1}`, () => [...encoding.encode(line), 0x0d]));
  return Uint8Array.from(encoded.flat()).subarray(0, -1);
}
