// The body of a line: text, in which keywords, numbers and from version 3.0 names are tokens. A zero ends it.

import { hasSignature, latin1, u8, u16, u24 } from '../../base/bytes.js';
import { keywords } from './keywords.js';
import { type Arithmetic, listedReal } from './numbers.js';

export interface Dialect {
  arithmetic: Arithmetic;
  /** Version 1.0 has none: its names are plain text. */
  nameOf?(index: number): string;
}

export interface Statements {
  /** A character for each byte, in the Mac's encoding. */
  text: string;
  /** After the closing zero. Past the end of the bytes if there is none. */
  end: number;
  /** False if a token was unknown. */
  isSound: boolean;
}

/** `text` is undefined for an unknown token. */
type Token = readonly [size: number, text: string | undefined];

export const UNREADABLE = '[unreadable]';

const [TAB, SPACE, QUOTE, COLON, DELETE] = [0x09, 0x20, 0x22, 0x3a, 0x7f];
const [FIRST_DIGIT, LAST_DIGIT] = [0x11, 0x1a];
const FIRST_PREFIX = 0xf8;

/** BASIC stores these with more than it lists: an apostrophe as `:REM'`, ELSE as `:ELSE`, and WHILE as `WHILE+`. */
const SHORTHANDS = [
  ['\x3a\xaf\xe8', "'"],
  ['\x3a\x8e', 'ELSE'],
  ['\xbe\xec', 'WHILE'],
] as const;

function operandToken(bytes: Uint8Array, at: number, { arithmetic, nameOf }: Dialect): Token {
  const code = u8(bytes, at);
  const real = (size: number): Token => {
    const stored = bytes.subarray(at + 1, at + 1 + size);
    return [1 + size, stored.length === size ? listedReal(stored, arithmetic) : undefined];
  };
  switch (code) {
    case 0x01: // a variable or a subprogram
    case 0x02: // a label, where it is defined
      return nameOf ? [3, nameOf(u16(bytes, at + 1))] : [1, undefined];
    case 0x03: // a label, where it is used
      return nameOf ? [4, nameOf(u24(bytes, at + 1))] : [1, undefined];
    case 0x08: // where a block's branch ends
      return nameOf ? [4, ''] : [1, undefined];
    case 0x0b:
      return [3, `&O${u16(bytes, at + 1).toString(8)}`];
    case 0x0c:
      return [
        3,
        `&H${u16(bytes, at + 1)
          .toString(16)
          .toUpperCase()}`,
      ];
    case 0x0e: // a line's number
      return [4, String(u24(bytes, at + 1))];
    case 0x0f:
      return [2, String(u8(bytes, at + 1))];
    case 0x1c:
      return [3, String(u16(bytes, at + 1))];
    case 0x1d:
      return real(4);
    case 0x1f:
      return real(8);
    default:
      return [1, code >= FIRST_DIGIT && code <= LAST_DIGIT ? String(code - FIRST_DIGIT) : undefined];
  }
}

/** How many bytes from `at` are a string, a remark or data, in which nothing is a token. */
function verbatimLength(bytes: Uint8Array, at: number, after: string | undefined): number {
  if (after !== '"' && after !== 'DATA' && after !== 'REM' && after !== "'") return 0;
  let isQuoted = false;
  for (let end = at; ; end++) {
    const byte = u8(bytes, end);
    if (byte === 0 || (after === 'DATA' && byte === COLON && !isQuoted)) return end - at;
    if (byte === QUOTE && after === '"') return end + 1 - at;
    if (byte === QUOTE) isQuoted = !isQuoted;
  }
}

function tokenAt(bytes: Uint8Array, at: number, dialect: Dialect): Token {
  const shorthand = SHORTHANDS.find(([stored]) => hasSignature(bytes, at, stored));
  if (shorthand) return [shorthand[0].length, shorthand[1]];
  const code = u8(bytes, at);
  if (code >= FIRST_PREFIX && u8(bytes, at + 1) > DELETE) return [2, keywords().get(u16(bytes, at))];
  if (code >= DELETE) return [1, keywords().get(code)];
  return code >= SPACE || code === TAB ? [1, String.fromCharCode(code)] : operandToken(bytes, at, dialect);
}

export function listStatements(bytes: Uint8Array, start: number, dialect: Dialect): Statements {
  let [text, at, isSound] = ['', start, true];
  while (u8(bytes, at) !== 0) {
    const [size, listed] = tokenAt(bytes, at, dialect);
    at += size;
    const token = at > bytes.length ? undefined : listed;
    const verbatim = bytes.subarray(at, at + verbatimLength(bytes, at, token));
    text += (token ?? UNREADABLE) + latin1(verbatim);
    at += verbatim.length;
    isSound &&= token !== undefined;
  }
  return { text, end: at + 1, isSound };
}
