// Integers are big-endian unless named `le`. Bytes past the end read as zero, so parsers check lengths, not each field.

import { range } from './collections.js';

const MAX_ARGUMENTS = 8192;
/** A plain array becomes arguments far more quickly than a typed one, so names and codes are copied to one. */
const MAX_COPIED = 64;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function u8(bytes: Uint8Array, at: number): number {
  return bytes[at] ?? 0;
}

// These two call no helper: they are most of all the calls made in reading a directory.

export function u16(bytes: Uint8Array, at: number): number {
  return ((bytes[at] ?? 0) << 8) | (bytes[at + 1] ?? 0);
}

export function u32(bytes: Uint8Array, at: number): number {
  return (
    (((bytes[at] ?? 0) << 24) | ((bytes[at + 1] ?? 0) << 16) | ((bytes[at + 2] ?? 0) << 8) | (bytes[at + 3] ?? 0)) >>> 0
  );
}

export function i16(bytes: Uint8Array, at: number): number {
  return (u16(bytes, at) << 16) >> 16;
}

export function u24(bytes: Uint8Array, at: number): number {
  return (u8(bytes, at) << 16) | u16(bytes, at + 1);
}

export function u16le(bytes: Uint8Array, at: number): number {
  return u8(bytes, at) | (u8(bytes, at + 1) << 8);
}

export function u32le(bytes: Uint8Array, at: number): number {
  return (u16le(bytes, at) | (u16le(bytes, at + 2) << 16)) >>> 0;
}

/** Stores the low `size` bytes of `value`, for sizes up to 4. */
export function putInteger(bytes: Uint8Array, at: number, size: number, value: number): void {
  for (let index = 0; index < size; index++) bytes[at + index] = value >>> (8 * (size - 1 - index));
}

export function integerBytes(size: number, value: number): Uint8Array {
  const bytes = new Uint8Array(size);
  putInteger(bytes, 0, size, value);
  return bytes;
}

/** The bytes of the Pascal string at `at`, cut to `maxLength` and to the end of `bytes`. */
export function pascalString(bytes: Uint8Array, at: number, maxLength = 255): Uint8Array {
  return bytes.subarray(at + 1, at + 1 + Math.min(u8(bytes, at), maxLength));
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

/** Like `concat`, but a lone part is not copied. */
export function asOnePiece(parts: readonly Uint8Array[]): Uint8Array {
  return parts.length > 1 ? concat(parts) : (parts[0] ?? NO_BYTES);
}

/** A copy of `bytes`, cut or zero-padded to `length`. */
export function resized(bytes: Uint8Array, length: number): Uint8Array {
  const copy = new Uint8Array(length);
  copy.set(bytes.subarray(0, length));
  return copy;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function isZero(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}

/** One character per byte: for signatures and ASCII, never for names. */
export function latin1(bytes: Uint8Array | Uint16Array): string {
  if (bytes.length <= MAX_COPIED) {
    const codes = new Array<number>(bytes.length);
    for (let at = 0; at < bytes.length; at++) codes[at] = bytes[at] as number;
    return String.fromCharCode(...codes);
  }
  // In one call, not a character at a time: that builds a chain of fragments, which is slow to flatten later.
  if (bytes.length <= MAX_ARGUMENTS) return Reflect.apply(String.fromCharCode, undefined, bytes);
  return range(0, Math.ceil(bytes.length / MAX_ARGUMENTS))
    .map((index) => latin1(bytes.subarray(index * MAX_ARGUMENTS, (index + 1) * MAX_ARGUMENTS)))
    .join('');
}

export function fromLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function utf8Length(text: string): number {
  return /[^\0-\x7f]/.test(text) ? utf8(text).length : text.length;
}

export function hasSignature(bytes: Uint8Array, at: number, signature: string): boolean {
  for (let index = 0; index < signature.length; index++) {
    if (bytes[at + index] !== signature.charCodeAt(index)) return false;
  }
  return true;
}

const HEX_DIGITS = Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0));

export function toHex(bytes: Uint8Array): string {
  const digits = bytes.length > MAX_COPIED ? new Uint8Array(2 * bytes.length) : new Array<number>(2 * bytes.length);
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    digits[2 * at] = HEX_DIGITS[byte >> 4] as number;
    digits[2 * at + 1] = HEX_DIGITS[byte & 15] as number;
  }
  return Array.isArray(digits) ? String.fromCharCode(...digits) : latin1(digits);
}

export function fromHex(text: string): Uint8Array {
  return Uint8Array.from(text.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
}

export function areEqual(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}
