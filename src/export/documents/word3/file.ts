// The header of Word 3, 4 and 5. It has the lengths of the text's three parts, and the places of the tables about it.

import { i16, NO_BYTES, u8, u16, u32 } from '../../../base/bytes.js';
import { range } from '../../../base/collections.js';
import { MfsError } from '../../../base/errors.js';
import { counted } from '../../../base/phrases.js';
import { leastWordLength, WORD_3_HEADER_SIZE, wordVersion } from '../../../mac/word-header.js';
import { TWIPS_PER_POINT } from '../word-formats.js';

/** Each table's place in the header's list. */
const TABLES = {
  styles: 1,
  noteReferences: 2,
  noteTexts: 3,
  sections: 4,
  runningHeads: 8,
  characterPages: 9,
  paragraphPages: 10,
} as const;

export interface WordFile {
  data: Uint8Array;
  version: 3 | 4 | 5;
  /** The offsets between which a full save puts the text. */
  textStart: number;
  textEnd: number;
  /** In characters. The three parts follow each other in this order. */
  lengths: { body: number; notes: number; runningHeads: number };
  isFastSaved: boolean;
  /** Empty where the document has none, or has lost it. */
  tables: Record<keyof typeof TABLES | 'pieces' | 'fontNames', Uint8Array>;
  /** The width between the page's margins, in points. */
  measure: number;
  firstNoteNumber: number;
  /** What could not be read. The readers of the tables add to it. */
  problems: Set<string>;
  /** What is sound, and not kept. */
  omissions: Set<string>;
}

const OFFSETS_3 = { textStart: 120, textEnd: 14, lengths: 124, tables: 30, pieces: 114 };
const OFFSETS_4 = { textStart: 20, textEnd: 24, lengths: 36, tables: 64, pieces: 172 };
const PAGE_SETUP_OF_3 = 172;
const [FLAGS, PAGE_SETUP, FONT_NAMES] = [10, 154, 194];
const FAST_SAVED = 0x20;
const PLACE_SIZE = 6;
const SETUP = { width: 2, leftMargin: 6, rightMargin: 10, firstNoteNumber: 18 };
const DEFAULT_MEASURE = 432;

/** Throws EIO if the header is not whole. */
export function openWordFile(data: Uint8Array): WordFile {
  const version = wordVersion(data);
  if (!version || version === 1 || data.length < WORD_3_HEADER_SIZE)
    throw new MfsError('EIO', 'the Word document is cut short in its header');
  const offsets = version === 3 ? OFFSETS_3 : OFFSETS_4;
  const problems = new Set<string>();
  const missing = version === 3 ? 0 : leastWordLength(data) - data.length;
  if (missing > 0) problems.add(`it is cut short by ${counted(missing, 'byte')}`);
  const tableAt = (at: number): Uint8Array => {
    const [start, size] = [u32(data, at), u16(data, at + 4)];
    if (size === 0 || start + size <= data.length) return data.subarray(start, start + size);
    if (missing <= 0) problems.add('some of its tables lie outside the file');
    return NO_BYTES;
  };
  const listed = Object.entries(TABLES).map(([name, place]) => [name, tableAt(offsets.tables + PLACE_SIZE * place)]);
  const setup = version === 3 ? data.subarray(PAGE_SETUP_OF_3) : tableAt(PAGE_SETUP);
  const margins = Math.abs(i16(setup, SETUP.leftMargin)) + Math.abs(i16(setup, SETUP.rightMargin));
  const [body = 0, notes = 0, runningHeads = 0] = range(0, 3).map((index) => u32(data, offsets.lengths + 4 * index));
  return {
    data,
    version,
    textStart: version === 3 ? WORD_3_HEADER_SIZE : u32(data, offsets.textStart),
    textEnd: u32(data, offsets.textEnd),
    lengths: { body, notes, runningHeads },
    isFastSaved: u16(data, offsets.pieces + 4) > 0 || (version > 3 && (u8(data, FLAGS) & FAST_SAVED) !== 0),
    tables: {
      ...Object.fromEntries(listed),
      pieces: tableAt(offsets.pieces),
      fontNames: version === 5 ? tableAt(FONT_NAMES) : NO_BYTES,
    },
    measure: Math.max(0, u16(setup, SETUP.width) - margins) / TWIPS_PER_POINT || DEFAULT_MEASURE,
    firstNoteNumber: u16(setup, SETUP.firstNoteNumber) & 0x3fff || 1,
    problems,
    omissions: new Set(),
  };
}

/** From `start` up to `end`, counted in characters or in bytes of the file. */
export interface Span {
  start: number;
  end: number;
}

/** Most tables are a row of rising positions, then a record for each span between two of them. */
export function spansIn(table: Uint8Array, recordSize: number): (Span & { record: Uint8Array })[] {
  const count = Math.max(0, Math.floor((table.length - 4) / (4 + recordSize)));
  return range(0, count).map((index) => {
    const at = 4 * (count + 1) + index * recordSize;
    return {
      start: u32(table, 4 * index),
      end: u32(table, 4 * index + 4),
      record: table.subarray(at, at + recordSize),
    };
  });
}

/** `spans` are in order. */
export function spanAt<Found extends Span>(spans: readonly Found[], position: number): Found | undefined {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle] as Found).end <= position) low = middle + 1;
    else high = middle;
  }
  const span = spans[low];
  return span && span.start <= position ? span : undefined;
}
