// Where a MacWrite document says that its paragraphs are. Format 3 keeps them in a row; format 6 has a table.

import { u16, u32 } from '../base/bytes.js';

export type MacWriteSection = 'body' | 'header' | 'footer';

export const V6_HEADER_SIZE = 298;
export const V6_ENTRY_SIZE = 16;

const V3_HEADER_SIZE = 242;
const V3_ENTRY_SIZE = 8;
const V3_COUNT_OFFSETS: Record<MacWriteSection, number> = { body: 4, header: 6, footer: 8 };
const V6_BODY_COUNT_OFFSET = 2;
const V6_TABLE_OFFSETS: Record<MacWriteSection, number> = { footer: 172, header: 218, body: 264 };

export function macWriteVersion(data: Uint8Array): number {
  return u16(data, 0);
}

export function version3Start(data: Uint8Array): number {
  return u16(data, 2);
}

export function version3Count(data: Uint8Array, section: MacWriteSection): number {
  return u16(data, V3_COUNT_OFFSETS[section]);
}

export function version6Table(data: Uint8Array, section: MacWriteSection): { offset: number; length: number } {
  return { offset: u32(data, V6_TABLE_OFFSETS[section]), length: u16(data, V6_TABLE_OFFSETS[section] + 4) };
}

/** A version word, then counts that must agree with the offset or length of a table of paragraphs. */
export function looksLikeMacWrite(data: Uint8Array): boolean {
  if (macWriteVersion(data) === 3) {
    const paragraphs = version3Count(data, 'body') + version3Count(data, 'header') + version3Count(data, 'footer');
    return paragraphs > 0 && version3Start(data) === V3_HEADER_SIZE + V3_ENTRY_SIZE * paragraphs;
  }
  const paragraphs = u16(data, V6_BODY_COUNT_OFFSET);
  const { offset, length } = version6Table(data, 'body');
  const isTableSound = length === V6_ENTRY_SIZE * paragraphs && offset >= V6_HEADER_SIZE;
  return macWriteVersion(data) === 6 && paragraphs > 0 && isTableSound;
}
