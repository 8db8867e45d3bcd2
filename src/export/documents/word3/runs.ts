// The characters of a paragraph, among which control codes stand for pictures, footnote numbers and fields.

import { pascalString, u8, u16, u32 } from '../../../base/bytes.js';
import { type Context, type Conversion, merged } from '../../conversion.js';
import { heightOf, isEmpty, rectAt, widthOf } from '../../pictures/geometry.js';
import { pictureBlock, textRun } from '../blocks.js';
import { FIELDS, type Field, type Picture, type TextRun } from '../document.js';
import { type CharacterFormat, runFormatOf } from './characters.js';
import { type Span, spanAt, spansIn, type WordFile } from './file.js';
import type { Formats } from './formats.js';
import { TEXT_MISSING, type WordText } from './pieces.js';

const [PICTURE, FOOTNOTE_NUMBER, TAB, SPACE] = [0x01, 0x05, 0x09, 0x20];
/** A formula's command, a new line, a hyphen that does not break, and one that shows only where it does. */
const SUBSTITUTES: Record<number, string> = { 6: '\\', 11: '\n', 30: '-', 31: '' };
/** From 0x10 up these are fields only in special characters, since Chicago has signs there. */
const FIELD_CODES: readonly (readonly [codes: string, field: Field])[] = [
  ['\x02', 'page number'],
  ['\x03\x1d', 'date'],
  ['\x04\x18\x19', 'time'],
  ['\x10\x16\x17', 'day'],
  ['\x13\x1a\x1b', 'month'],
  ['\x15', 'year'],
];
const FIRST_SIGN = 0x10;
const [FRAME_HEADER_SIZE, PART_HEADER_SIZE] = [14, 16];
const STEPS_PER_BYTE = 16;
const MIN_LOST_TEXT = 4;

/** A count, then for each font two spare bytes, its number and its name. */
function readFontNames(table: Uint8Array, { encoding }: Context): Map<number, string> {
  const names = new Map<number, string>();
  for (let at = 2; at + 5 <= table.length; at += 5 + u8(table, at + 4)) {
    if (u8(table, at + 4) > 0) names.set(u16(table, at + 2), encoding.decode(pascalString(table, at + 4)));
  }
  return names;
}

/** The places of the references and then of the notes' texts, each with its number. A mark of the writer's own has none. */
function numberedNotes(
  { tables, firstNoteNumber }: WordFile,
  { bytes, lengths }: WordText,
): (Span & { number: number })[] {
  const texts = spansIn(tables.noteTexts, 0);
  const notes = spansIn(tables.noteReferences, 2)
    .map(({ start }, index) => ({ reference: start, text: texts[index] }))
    .filter(({ reference }) => bytes[reference] === FOOTNOTE_NUMBER);
  const spans = notes.flatMap(({ reference, text = { start: 0, end: 0 } }, index) => [
    { start: reference, end: reference + 1, number: firstNoteNumber + index },
    { start: lengths.body + text.start, end: lengths.body + text.end, number: firstNoteNumber + index },
  ]);
  return spans.sort((a, b) => a.end - b.end);
}

function undrawn(why: Partial<Conversion>): Picture {
  return { kind: 'picture', width: 0, height: 0, drawn: merged([why]) };
}

/** A frame has its length, a count and a rectangle. Then each picture in it has a length, a rectangle and a PICT. */
function readFrame(data: Uint8Array, offset: number, context: Context): Picture[] {
  const size = u32(data, offset);
  const frame = data.subarray(offset, offset + size);
  const unknown = (): Picture[] => [undrawn({ omissions: ['it is stored in an unknown way'] })];
  if (offset === 0) return unknown();
  if (frame.length < Math.max(size, FRAME_HEADER_SIZE)) return [undrawn({ problems: ['it is missing'] })];
  const pictures: Picture[] = [];
  for (let at = FRAME_HEADER_SIZE; at < size; at += u32(frame, at)) {
    const part = frame.subarray(at, at + u32(frame, at));
    if (part.length < Math.max(u32(frame, at), PART_HEADER_SIZE)) return unknown();
    context.budget.keep();
    context.budget.spend(STEPS_PER_BYTE * part.length);
    if (part.length === PART_HEADER_SIZE) continue;
    const shown = rectAt(part, 8);
    const picture = pictureBlock(part.subarray(PART_HEADER_SIZE), context);
    pictures.push(isEmpty(shown) ? picture : { ...picture, width: widthOf(shown), height: heightOf(shown) });
  }
  return pictures;
}

/** Gives the runs of a span of the text, in a paragraph whose style has the format `style`. */
export function runReader(
  file: WordFile,
  text: WordText,
  formats: Formats,
  context: Context,
): (span: Span, style: CharacterFormat) => TextRun[] {
  const fontNames = readFontNames(file.tables.fontNames, context);
  const notes = numberedNotes(file, text);

  /** What a control code adds to the run that it would be as text. */
  const meaningOf = (position: number, run: TextRun, format: CharacterFormat): Partial<TextRun>[] => {
    const code = u8(text.bytes, position);
    if (code === FOOTNOTE_NUMBER) return [{ text: `[${spanAt(notes, position)?.number ?? '*'}]` }];
    if (code === PICTURE) {
      const pictures = readFrame(file.data, format.pictureOffset ?? 0, context);
      // Forms use an empty frame with an outline as a box to tick.
      if (pictures.length === 0) return [{ text: run.styles.includes('outline') ? '☐' : ' ', styles: [] }];
      return pictures.map((picture) => ({ text: '[picture]', picture }));
    }
    const field = FIELD_CODES.find(([codes]) => codes.includes(String.fromCharCode(code)))?.[1];
    if (field && (code < FIRST_SIGN || format.isSpecial)) return [{ text: FIELDS[field], field }];
    const isUnknown = format.isSpecial && code > 0 && !run.text && !(code in SUBSTITUTES);
    if (isUnknown) file.omissions.add('a field of an unknown kind');
    return [{ text: SUBSTITUTES[code] ?? run.text }];
  };

  return ({ start, end }, style): TextRun[] => {
    const runs: TextRun[] = [];
    for (let at = start; at < end; ) {
      context.budget.keep();
      const { format, end: formatEnd } = formats.charactersAt(at, style);
      const rest = text.bytes.subarray(at, Math.min(end, formatEnd));
      const isControl = (byte: number): boolean => byte < SPACE && byte !== TAB;
      const first = u8(rest, 0);
      const stop = first === 0 ? rest.findIndex(Boolean) : isControl(first) ? 1 : rest.findIndex(isControl);
      const bytes = stop < 0 ? rest : rest.subarray(0, stop);
      const runFormat = { ...runFormatOf(format), fontName: fontNames.get(format.fontNumber) };
      const run = textRun(first === 0 ? bytes.subarray(0, 1) : bytes, runFormat, context);
      if (first === 0 && bytes.length >= MIN_LOST_TEXT) {
        file.problems.add(TEXT_MISSING);
        runs.push({ ...run, text: '[unreadable]' });
      } else if (!isControl(first)) runs.push(run);
      else for (const meaning of meaningOf(at, run, format)) runs.push({ ...run, ...meaning });
      at += bytes.length;
    }
    return runs.filter((run) => run.text !== '');
  };
}
