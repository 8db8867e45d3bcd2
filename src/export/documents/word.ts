// Microsoft Word 1: a header, the text in one piece with the footnotes at its end, then tables about it.

import { NO_BYTES, roundUp, u8, u16, u32 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import { counted } from '../../base/phrases.js';
import { wordVersion } from '../../mac/word-header.js';
import type { Context } from '../conversion.js';
import { pictVersion } from '../pictures/pict.js';
import { pictureBlock, textRun } from './blocks.js';
import { type Block, type Document, FIELDS, type TextRun } from './document.js';
import {
  characterFormat,
  PAGE_SIZE,
  paragraphFormat,
  readStretches,
  type Stretch,
  TWIPS_PER_POINT,
} from './word-formats.js';

/** `textEnd` is an offset. Each other field is the page at which a table starts, and so where the one before it ends. */
const HEADER = layout({
  textEnd: [14, 'u32'],
  paragraphs: [18, 'u16'],
  footnotes: [20, 'u16'],
  division: [22, 'u16'],
  divisions: [24, 'u16'],
});
const TEXT_START = PAGE_SIZE;
const MEASURE_OFFSET = 15;
const DEFAULT_MEASURE = 432;
const FOOTNOTE_SIZE = 8;
const MAX_PICTURE_HEADER = 64;
const [PAGE_NUMBER, FOOTNOTE_NUMBER, NEW_LINE, NEW_PAGE, RETURN, FIXED_HYPHEN] = [0x01, 0x05, 0x0b, 0x0c, 0x0d, 0x1e];
const SUBSTITUTES: Record<number, string> = {
  [NEW_LINE]: '\n',
  [FIXED_HYPHEN]: '-',
  [PAGE_NUMBER]: FIELDS['page number'],
};

/** Finds the stretch at each of a rising series of offsets. Past the last, all has the default format. */
function walker(stretches: readonly Stretch[]): (at: number) => Stretch {
  let index = 0;
  return (at): Stretch => {
    while ((stretches[index]?.end ?? Infinity) <= at) index++;
    return stretches[index] ?? { end: Infinity, format: NO_BYTES };
  };
}

/** The file offsets of each footnote's reference and text. The table's last entry only marks the end. */
function readFootnotes(table: Uint8Array, textEnd: number): { reference: number; start: number }[] {
  return range(0, Math.min(u16(table, 0), Math.floor(table.length / FOOTNOTE_SIZE)))
    .map((index) => 4 + index * FOOTNOTE_SIZE)
    .map((at) => ({ reference: TEXT_START + u32(table, at), start: TEXT_START + u32(table, at + 4) }))
    .filter(({ reference, start }) => reference < start && start < textEnd);
}

/** A picture is a paragraph of its own: a short header, then a PICT. */
function readPicture(bytes: Uint8Array, context: Context): Block {
  const start = range(0, MAX_PICTURE_HEADER).find((at) => at % 2 === 0 && pictVersion(bytes.subarray(at)));
  return pictureBlock(start === undefined ? NO_BYTES : bytes.subarray(start), context);
}

/** Gives the runs between two offsets, which must rise. `noteNumbers` is by the offsets of references and notes. */
function runReader(
  text: Uint8Array,
  formats: Stretch[],
  noteNumbers: ReadonlyMap<number, number>,
  context: Context,
): (start: number, end: number) => TextRun[] {
  const formatAt = walker(formats);
  const specialAt = (at: number): Partial<TextRun> | undefined => {
    const byte = u8(text, at);
    if (byte === FOOTNOTE_NUMBER) return { text: `[${noteNumbers.get(at) ?? '*'}]` };
    const substitute = SUBSTITUTES[byte];
    return substitute ? { text: substitute, field: byte === PAGE_NUMBER ? 'page number' : undefined } : undefined;
  };
  return (start, end): TextRun[] => {
    const runs: TextRun[] = [];
    for (let at = start; at < end; ) {
      context.budget.keep();
      const stretch = formatAt(at);
      const limit = Math.min(end, stretch.end);
      const special = specialAt(at);
      const length = special ? 1 : text.subarray(at, limit).findIndex((_, index) => !!specialAt(at + index));
      const next = length < 0 ? limit : at + length;
      runs.push({ ...textRun(text.subarray(at, next), characterFormat(stretch.format), context), ...special });
      at = next;
    }
    return runs.filter((run) => run.text !== '');
  };
}

/** Reads as much as is there, and lists the rest in `problems`. Throws EIO if the header is not Word 1's. */
export function parseWord(data: Uint8Array, context: Context): Document {
  const { textEnd, paragraphs, footnotes, division, divisions } = HEADER.read(data);
  if (wordVersion(data) !== 1 || textEnd < TEXT_START || data.length < TEXT_START) {
    throw new MfsError('EIO', 'damaged or not a Word document: its header is wrong');
  }
  const pages = (first: number, next: number): Uint8Array => data.subarray(first * PAGE_SIZE, next * PAGE_SIZE);
  const text = data.subarray(0, textEnd);
  const characterStretches = readStretches(pages(roundUp(textEnd, PAGE_SIZE) / PAGE_SIZE, paragraphs));
  const paragraphStretches = readStretches(pages(paragraphs, footnotes));
  const notes = readFootnotes(pages(footnotes, division), textEnd);
  const notesStart = notes.reduce((least, { start }) => Math.min(least, start), Infinity);
  const page = pages(division, divisions);
  const measure = (u8(page, 0) > MEASURE_OFFSET && u16(page, MEASURE_OFFSET) / TWIPS_PER_POINT) || DEFAULT_MEASURE;

  const noteNumbers = new Map(
    notes.flatMap(({ reference, start }, index) => [reference, start].map((at) => [at, index + 1])),
  );
  const readRuns = runReader(text, characterStretches, noteNumbers, context);
  const paragraphAt = walker(paragraphStretches);
  const document: Document = { header: [], body: [], footer: [], footnotes: [], problems: [] };
  for (let at = TEXT_START; at < text.length; ) {
    context.budget.keep();
    const stretch = paragraphAt(at);
    const { ruler, section, isPicture } = paragraphFormat(stretch.format, measure);
    const blocks = document[at >= notesStart ? 'footnotes' : section];
    if (isPicture) {
      blocks.push(readPicture(text.subarray(at, stretch.end), context));
      at = stretch.end;
      continue;
    }
    const length = text.subarray(at).findIndex((byte) => byte === RETURN || byte === NEW_PAGE);
    const end = length < 0 ? text.length : at + length;
    if (end > at || text[end] === RETURN) blocks.push({ kind: 'paragraph', runs: readRuns(at, end), ruler });
    if (text[end] === NEW_PAGE && end + 1 < text.length) blocks.push({ kind: 'page-break' });
    at = end + 1;
  }

  const covers = (stretches: Stretch[]): boolean => (stretches.at(-1)?.end ?? TEXT_START) >= textEnd;
  if (text.length < textEnd) {
    document.body.push({ kind: 'unreadable' });
    document.problems.push(
      `the last ${counted(textEnd - text.length, 'byte')} of its text and all its styles are missing`,
    );
  } else if (!covers(characterStretches) || !covers(paragraphStretches)) {
    document.problems.push('some of its styles could not be read');
  } else if (data.length < division * PAGE_SIZE) document.problems.push('its list of footnotes is missing');
  return document;
}
