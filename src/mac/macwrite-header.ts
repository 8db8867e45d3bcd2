// Where a MacWrite document says that its paragraphs are. Format 3 keeps them in a row; format 6 has a table.

import { i16, u8, u16, u24, u32 } from '../base/bytes.js';
import { range } from '../base/collections.js';

export type MacWriteSection = 'body' | 'header' | 'footer';

export interface StoredParagraph {
  /** `unknown` if its entry is garbled or cut off. */
  kind: 'ruler' | 'text' | 'picture' | 'unknown';
  offset: number;
  length: number;
  isCompressed?: boolean;
  /** Overrides the ruler's. */
  alignment?: number;
}

export type StoredSections = Record<MacWriteSection, StoredParagraph[]>;

export const V6_HEADER_SIZE = 298;

const FIELDS_SIZE = 12;
const V3_HEADER_SIZE = 242;
const V3_ENTRY_SIZE = 8;
const V3_START_OFFSET = 2;
const V3_COUNT_OFFSETS: Record<MacWriteSection, number> = { body: 4, header: 6, footer: 8 };
const V3_FIELDS_OFFSETS: Record<MacWriteSection, number> = { footer: 152, header: 186, body: 220 };
const V3_KINDS = ['ruler', 'text', 'picture'] as const;
const V6_ENTRY_SIZE = 16;
const V6_BODY_COUNT_OFFSET = 2;
const V6_TABLE_OFFSETS: Record<MacWriteSection, number> = { footer: 172, header: 218, body: 264 };
const V6_TABLE_TO_FIELDS = 12;
const V6_COMPRESSED = 0x08;
const V6_OWN_ALIGNMENT = 0x40;

export function macWriteVersion(data: Uint8Array): number {
  return u16(data, 0);
}

function version3Count(data: Uint8Array, section: MacWriteSection): number {
  return u16(data, V3_COUNT_OFFSETS[section]);
}

function version6Table(data: Uint8Array, section: MacWriteSection): { offset: number; length: number } {
  return { offset: u32(data, V6_TABLE_OFFSETS[section]), length: u16(data, V6_TABLE_OFFSETS[section] + 4) };
}

function locateVersion3(data: Uint8Array): StoredSections {
  let at = u16(data, V3_START_OFFSET);
  const section = (name: MacWriteSection): StoredParagraph[] =>
    range(0, version3Count(data, name)).map(() => {
      const paragraph = {
        kind: V3_KINDS[u16(data, at) & 7] ?? 'unknown',
        offset: at + 4,
        length: u16(data, at + 2),
      } as const;
      at = paragraph.offset + paragraph.length;
      return paragraph;
    });
  return { body: section('body'), header: section('header'), footer: section('footer') };
}

function locateVersion6(data: Uint8Array): StoredSections {
  const section = (name: MacWriteSection): StoredParagraph[] => {
    const table = version6Table(data, name);
    return range(0, Math.floor(table.length / V6_ENTRY_SIZE)).map((index) => {
      const at = table.offset + index * V6_ENTRY_SIZE;
      const [height, status] = [i16(data, at), u8(data, at + 8)];
      const kind = height === 0 ? 'ruler' : height > 0 ? 'text' : 'picture';
      return {
        kind: at + V6_ENTRY_SIZE > data.length ? 'unknown' : kind,
        offset: u24(data, at + 9),
        length: u16(data, at + 12),
        isCompressed: (status & V6_COMPRESSED) !== 0,
        alignment: status & V6_OWN_ALIGNMENT ? status & 3 : undefined,
      };
    });
  };
  return { body: section('body'), header: section('header'), footer: section('footer') };
}

/** Where the page number, the date and the time stand in a header or footer, as three QuickDraw points. */
export function fieldPlaces(data: Uint8Array, section: MacWriteSection): Uint8Array {
  const at = macWriteVersion(data) === 3 ? V3_FIELDS_OFFSETS[section] : V6_TABLE_OFFSETS[section] + V6_TABLE_TO_FIELDS;
  return data.subarray(at, at + FIELDS_SIZE);
}

/** Undefined unless the format version is 3 or 6. */
export function locateParagraphs(data: Uint8Array): StoredSections | undefined {
  const version = macWriteVersion(data);
  return version === 3 ? locateVersion3(data) : version === 6 ? locateVersion6(data) : undefined;
}

/** For the data fork of a MacWrite document: whether it lists no paragraphs, or any that it does not hold. */
export function hasBrokenMacWriteTable(data: Uint8Array): boolean {
  const sections = locateParagraphs(data);
  if (!sections?.body.length) return true;
  return Object.values(sections)
    .flat()
    .some(({ kind, offset, length }) => kind === 'unknown' || length === 0 || offset + length > data.length);
}

/** A version word, then counts that must agree with the offset or length of a table of paragraphs. */
export function looksLikeMacWrite(data: Uint8Array): boolean {
  if (macWriteVersion(data) === 3) {
    const paragraphs = version3Count(data, 'body') + version3Count(data, 'header') + version3Count(data, 'footer');
    return paragraphs > 0 && u16(data, V3_START_OFFSET) === V3_HEADER_SIZE + V3_ENTRY_SIZE * paragraphs;
  }
  const paragraphs = u16(data, V6_BODY_COUNT_OFFSET);
  const { offset, length } = version6Table(data, 'body');
  const isTableSound = length === V6_ENTRY_SIZE * paragraphs && offset >= V6_HEADER_SIZE;
  return macWriteVersion(data) === 6 && paragraphs > 0 && isTableSound;
}

/** How far a document's paragraphs and their tables reach. More may follow them. */
export function macWriteLength(data: Uint8Array): number {
  const paragraphs = Object.values(locateParagraphs(data) ?? {}).flat();
  const sections = macWriteVersion(data) === 6 ? (Object.keys(V6_TABLE_OFFSETS) as MacWriteSection[]) : [];
  const parts = [...paragraphs, ...sections.map((section) => version6Table(data, section))];
  return parts.reduce((end, { offset, length }) => Math.max(end, offset + length), 0);
}
