import { i16, NO_BYTES, resized, u32 } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import { layout } from '../base/layout.js';
import { MAC_ROMAN } from './encodings.js';

export const FINDER_INFO_SIZE = 16;

/** What follows the type and the creator. */
export const FINDER_INFO = layout({ flags: [8, 'u16'], top: [10, 'i16'], left: [12, 'i16'], folder: [14, 'i16'] });

export const INVISIBLE_FLAG = 0x4000;

/** Four-character codes are MacRoman whatever the language of the disk, and nearly always ASCII. */
export function codeAt(bytes: Uint8Array, at: number): string {
  const code = u32(bytes, at);
  if (code & 0x8080_8080) return MAC_ROMAN.decode(bytes.subarray(at, at + 4));
  return String.fromCharCode(code >> 24, (code >> 16) & 0xff, (code >> 8) & 0xff, code & 0xff);
}

export function typeOf(finderInfo: Uint8Array): string {
  return codeAt(finderInfo, 0);
}

export function creatorOf(finderInfo: Uint8Array): string {
  return codeAt(finderInfo, 4);
}

export function folderOf(finderInfo: Uint8Array): number {
  return i16(finderInfo, 14);
}

/** A code as typed in a shell: padded with spaces, and with `\xNN` for any byte. Throws EUSAGE. */
export function parseCode(typed: string): string {
  const code = typed
    .normalize('NFC')
    .replace(/\\x([0-9a-f]{2})/gi, (_, hex: string) => MAC_ROMAN.decode(Uint8Array.of(Number.parseInt(hex, 16))));
  if (code.length < 1 || code.length > 4) {
    throw new MfsError('EUSAGE', 'a type or creator code has one to four characters', { subject: typed });
  }
  MAC_ROMAN.encode(code);
  return code.padEnd(4);
}

/** A copy of `finderInfo` with the codes that are given. */
export function withCodes(finderInfo: Uint8Array, codes: { type?: string; creator?: string }): Uint8Array {
  const copy = resized(finderInfo, FINDER_INFO_SIZE);
  if (codes.type !== undefined) copy.set(MAC_ROMAN.encode(parseCode(codes.type)), 0);
  if (codes.creator !== undefined) copy.set(MAC_ROMAN.encode(parseCode(codes.creator)), 4);
  return copy;
}

/** The 32-byte form of later systems, which macOS and AppleDouble use. */
export function fullFinderInfo(file: { finderInfo?: Uint8Array; extendedFinderInfo?: Uint8Array }): Uint8Array {
  const full = resized(file.finderInfo ?? NO_BYTES, 2 * FINDER_INFO_SIZE);
  if (file.extendedFinderInfo) full.set(file.extendedFinderInfo, FINDER_INFO_SIZE);
  return full;
}
