// What the start of a Microsoft Word document shows: its version, and how long it is.

import { hasSignature, u16, u32 } from '../base/bytes.js';

export type WordVersion = 1 | 3 | 4 | 5;

export const WORD_1_PAGE_SIZE = 128;
export const WORD_3_HEADER_SIZE = 256;

const SIGNATURES = [
  ['\xfe\x32\0\0', 1],
  ['\xfe\x34\0\0', 3],
  ['\xfe\x37\0\x1c', 4],
  ['\xfe\x37\0\x23', 5],
] as const;
/** The last is that of Word 6 and later. */
const LATER_SIGNATURES = ['\xfe\x34', '\xfe\x37', '\xd0\xcf\x11\xe0'];
const [WORD_1_TOOL, WORD_1_TOOL_OFFSET] = ['\xab\0', 4];
const [WORD_3_TEXT_START, WORD_4_TEXT_START] = [120, 20];
const [WORD_3_TEXT_END, END] = [14, 28];

export function wordVersion(data: Uint8Array): WordVersion | undefined {
  return SIGNATURES.find(([signature]) => hasSignature(data, 0, signature))?.[1];
}

export function isUnknownWord(data: Uint8Array): boolean {
  return !wordVersion(data) && LATER_SIGNATURES.some((signature) => hasSignature(data, 0, signature));
}

/** Whether more than its signature shows it, for bytes that have no type. */
export function looksLikeWord(data: Uint8Array): boolean {
  const version = wordVersion(data);
  if (version === 1) return hasSignature(data, WORD_1_TOOL_OFFSET, WORD_1_TOOL);
  return !!version && u32(data, version === 3 ? WORD_3_TEXT_START : WORD_4_TEXT_START) === WORD_3_HEADER_SIZE;
}

/** Word 1 states where its last table ends, Word 3 where its text does, and later ones their length. */
export function leastWordLength(data: Uint8Array): number {
  const version = wordVersion(data);
  return version === 1 ? u16(data, END) * WORD_1_PAGE_SIZE : u32(data, version === 3 ? WORD_3_TEXT_END : END);
}
