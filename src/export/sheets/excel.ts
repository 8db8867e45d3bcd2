// Reads a worksheet or macro sheet of Excel 1.0 to 1.5. The file is a dump of memory, so unused bytes hold anything.

import { u8, u16, u32 } from '../../base/bytes.js';
import { cached, range } from '../../base/collections.js';
import { attempt, ifPossible, MfsError } from '../../base/errors.js';
import { abridged, grouped } from '../../base/phrases.js';
import type { Context } from '../conversion.js';
import { decodeInFont } from '../fonts/characters.js';
import { builtInFormats, formatCode, type NumberFormat, takeFormat } from './excel-formats.js';
import { MAX_COLUMNS, MAX_ROWS, readFormula, type Scope } from './excel-formulas.js';
import { type Names, readLinks, readNames } from './excel-names.js';
import { errorCoded, malformed, numberIn, SheetCursor } from './excel-values.js';
import {
  ALIGNMENTS,
  type Cell,
  type CellStyle,
  type Column,
  cellName,
  type Formula,
  type Place,
  type Sheet,
  SIDES,
  type Value,
} from './sheet.js';

/** Excel 1 could use a megabyte of memory, which holds fewer of both. */
const MAX_CELLS = 250_000;
const MAX_CHARACTERS = 10_000_000;

const HEADER = { version: 3, sheetRecord: 0x16 };
const VERSION = { first: 0x11, withTextFormats: 0x12 };
/** Offsets in the sheet record. */
const RECORD = {
  rows: 0x16,
  widths: 0x44,
  fontNumber: 0x246,
  fontSize: 0x248,
  padding: 0x24a,
  digitWidth: 0x256,
  columns: 0x276,
  kind: 0x278,
  parts: 0x279,
  size: 0x299,
};
const PARTS = ['formats', 'links', 'cells', 'linkedNames', 'names', 'heap', 'windows', 'end'] as const;
const WINDOW = { showsFormulas: 35, showsGridlines: 36 };
const [MACRO_SHEET, PAGE_SIZE, CELL_SIZE] = [0x40, 512, 6];
const KIND = { empty: 0, integer: 1, number: 2, text: 3, logicalOrError: 4, numberFormula: 5, otherFormula: 6 };
const RESULT = { text: 0, logical: 1, error: 2 };
const [ARRAY_TOKEN, TABLE_TOKEN, FIRST_OF_ARRAY] = [0x01, 0x02, 0x40];
const GENEVA_10 = { size: 10, digitWidth: 7 };
/** In characters. */
const WIDEST_COLUMN = 255;
const UNREADABLE = '[unreadable]';
const NOT_UNDERSTOOD: Formula = { text: UNREADABLE, modernText: '', obstacle: 'unknown' };
const NO_NAMES: Sheet['names'] = { carried: [], leftOut: [] };

type Part = (typeof PARTS)[number];

class SheetReader {
  readonly #data: Uint8Array;
  readonly #record: Uint8Array;
  readonly #context: Context;
  readonly #font: Sheet['font'];
  readonly #problems: string[] = [];
  /** The cells that are damaged, under what they have lost. */
  readonly #losses = new Map<string, string[]>();
  readonly #styles = new Map<number, CellStyle>();
  readonly #arrays = new Map<string, Formula>();
  readonly #formats = builtInFormats();
  readonly #general = this.#formats[0] as NumberFormat;
  readonly #formatCodes = new Map<NumberFormat, string>();
  #characters = 0;

  constructor(data: Uint8Array, context: Context) {
    this.#data = data;
    this.#context = context;
    this.#record = data.subarray(u16(data, HEADER.sheetRecord));
    if (this.#record.length < RECORD.size) throw new MfsError('EIO', 'it is cut short before its cells');
    const size = u16(this.#record, RECORD.fontSize);
    const family = context.fonts.familyOf({ fontNumber: u16(this.#record, RECORD.fontNumber), size, face: 0 });
    this.#font = { family, size: size > 0 && size < 128 ? size : GENEVA_10.size };
  }

  read(): Sheet {
    const starts = PARTS.map((part) => this.#startOf(part));
    if (starts.some((start, index) => start < (starts[index - 1] ?? RECORD.size))) throw malformed('its header');
    if (this.#startOf('end') > this.#data.length) this.#problems.push('it is cut short');
    this.#readFormats();
    const { scope, names } = this.#readNames();
    const rows = this.#readRows(scope);
    const isMacroSheet = u8(this.#record, RECORD.kind) === MACRO_SHEET;
    const window = this.#bytesOf('windows');
    const losses = [...this.#losses].map(([what, cells]) => `cannot read the ${what} of ${abridged(cells)}`);
    return {
      isMacroSheet,
      rows,
      columns: this.#readColumns(),
      font: this.#font,
      shows: {
        formulas: isMacroSheet || window[WINDOW.showsFormulas] === 1,
        gridlines: window[WINDOW.showsGridlines] !== 0,
      },
      names: isMacroSheet ? NO_NAMES : names,
      problems: [...this.#problems, ...losses],
    };
  }

  #startOf(part: Part): number {
    const at = RECORD.parts + 4 * PARTS.indexOf(part);
    return u16(this.#record, at) * PAGE_SIZE + u16(this.#record, at + 2);
  }

  #endOf(part: Part): number {
    return this.#startOf(PARTS[PARTS.indexOf(part) + 1] ?? part);
  }

  #bytesOf(part: Part): Uint8Array {
    return this.#data.subarray(this.#startOf(part), this.#endOf(part));
  }

  #cursorOn(part: Part): SheetCursor {
    const decode = (bytes: Uint8Array): string => decodeInFont(bytes, this.#font.family, this.#context.encoding);
    return new SheetCursor(this.#bytesOf(part), 0, decode);
  }

  #lose(what: string, place: Place): void {
    cached(this.#losses, what, () => []).push(cellName(place));
  }

  /** Stops at the first that is cut short. The cells that use a format which is missing are reported. */
  #readFormats(): void {
    const cursor = this.#cursorOn('formats');
    const sectionCount = u8(this.#data, HEADER.version) === VERSION.withTextFormats ? 4 : 3;
    ifPossible(() => {
      const [first, count] = [cursor.u8(), cursor.u8()];
      if (first !== this.#formats.length) return;
      for (const number of range(first, count)) {
        const format = ifPossible(takeFormat(cursor, sectionCount));
        if (format) this.#formats[number] = format;
      }
    });
  }

  #readNames(): Names {
    const links = ifPossible(() => readLinks(this.#cursorOn('links'), this.#cursorOn('linkedNames')));
    const names = attempt(() => readNames(this.#cursorOn('names'), links ?? []));
    if (!(names instanceof MfsError)) return names;
    this.#problems.push(names.code === 'EFBIG' ? names.reason : 'cannot read its defined names');
    return { scope: { names: [], links: links ?? [] }, names: NO_NAMES };
  }

  #readColumns(): Column[] {
    const digitWidth = u16(this.#record, RECORD.digitWidth) || GENEVA_10.digitWidth;
    return range(0, MAX_COLUMNS).map((column) => {
      const pixels = u16(this.#record, RECORD.widths + 2 * column);
      const characters = (pixels - u16(this.#record, RECORD.padding)) / digitWidth;
      return {
        points: Math.min(pixels, (WIDEST_COLUMN + 1) * digitWidth),
        characters: Math.min(WIDEST_COLUMN, Math.max(0, characters)),
      };
    });
  }

  #readRows(scope: Scope): Cell[][] {
    const [rowCount, columnCount] = [u16(this.#record, RECORD.rows), u16(this.#record, RECORD.columns)];
    const stored = (this.#endOf('cells') - this.#startOf('cells')) / CELL_SIZE;
    // One more row and column hold the formats of whole columns and rows, if there are any.
    const spare = [0, 1].find((more) => stored === (rowCount + more) * (columnCount + more));
    if (spare === undefined || rowCount > MAX_ROWS || columnCount > MAX_COLUMNS) throw malformed('its table of cells');
    const [table, heap] = [this.#bytesOf('cells'), this.#cursorOn('heap')];
    const rowSize = (columnCount + spare) * CELL_SIZE;
    const rows: Cell[][] = [];
    for (let row = 0; row < rowCount && row * rowSize < table.length; row++) {
      const excess = this.#limitPassed((row + 1) * columnCount);
      if (excess) {
        this.#problems.push(`it is over the limit of ${excess}, so it ends before row ${row + 1}`);
        break;
      }
      const cellAt = (column: number): Cell => {
        const at = row * rowSize + column * CELL_SIZE;
        return this.#readCell(table.subarray(at, at + CELL_SIZE), { row, column }, heap, scope);
      };
      rows.push(range(0, columnCount).map(cellAt));
    }
    return rows;
  }

  #limitPassed(cells: number): string | undefined {
    if (cells > MAX_CELLS) return `${grouped(MAX_CELLS)} cells`;
    return this.#characters > MAX_CHARACTERS ? `${grouped(MAX_CHARACTERS)} characters` : undefined;
  }

  #readCell(entry: Uint8Array, place: Place, heap: SheetCursor, scope: Scope): Cell {
    const word = u32(entry, 0);
    const style = this.#styleOf(word & 0x1ff, u16(entry, 4) & 0x3f);
    const content = entry.length < CELL_SIZE ? undefined : ifPossible(() => this.#contentOf(word, place, heap, scope));
    if (!content) this.#lose('value', place);
    const { value, formula } = content ?? { value: UNREADABLE };
    if (value === undefined) return { style };
    if (!this.#formats[word & 0x3f]) this.#lose('number format', place);
    // Any number of cells can point at one long text, have one long format, or fill a wide column.
    const code = cached(this.#formatCodes, style.format, () => formatCode(style.format));
    const filling = style.alignment === 'fill' || code.includes('*') ? WIDEST_COLUMN : 0;
    this.#characters += String(value).length + (formula?.text.length ?? 0) + code.length + filling;
    return { value, formula, style };
  }

  #styleOf(layout: number, flags: number): CellStyle {
    return cached(this.#styles, (layout << 6) | flags, () => ({
      format: this.#formats[layout & 0x3f] ?? this.#general,
      alignment: ALIGNMENTS[layout >> 6] ?? 'general',
      isBold: (flags & 1) !== 0,
      isItalic: (flags & 2) !== 0,
      borders: SIDES.filter((_, index) => flags & (4 << index)),
    }));
  }

  #contentOf(word: number, place: Place, heap: SheetCursor, scope: Scope): Omit<Cell, 'style'> {
    const kind = (word >> 9) & 7;
    if (kind === KIND.empty) return {};
    if (kind === KIND.integer) return { value: word >>> 16 };
    if (kind === KIND.logicalOrError)
      return { value: logicalOrError(RESULT.logical + (word >>> 24), (word >> 16) & 0xff) };
    const stored = heap.at(word >>> 12);
    if (kind === KIND.number) return { value: stored.number() };
    if (kind === KIND.text) return { value: stored.text() };
    if (kind !== KIND.numberFormula && kind !== KIND.otherFormula) throw malformed('a cell');
    const result = stored.take(11);
    // A formula says which cell it is for, which proves that the pointer to it is right.
    if (stored.u8() !== place.column || stored.u16() !== place.row) throw malformed('a cell');
    const tokens = stored.part();
    const other = (type: number): Value => (type === RESULT.text ? stored.text() : logicalOrError(type, u8(result, 4)));
    const value = kind === KIND.numberFormula ? numberIn(result) : other(u8(result, 2));
    const formula = attempt(() => this.#formulaOf(tokens, stored, place, scope));
    if (!(formula instanceof MfsError)) return { value, formula };
    if (formula.code === 'EIO') this.#lose('formula', place);
    return { value, formula: NOT_UNDERSTOOD };
  }

  #formulaOf(tokens: SheetCursor, extras: SheetCursor, place: Place, scope: Scope): Formula {
    if (tokens.peek() === TABLE_TOKEN) return { text: 'TABLE()', modernText: '', obstacle: 'table' };
    if (tokens.peek() !== ARRAY_TOKEN) return readFormula(tokens, extras, scope);
    if (extras.peek() !== FIRST_OF_ARRAY) {
      const shared = this.#arrays.get(cellName({ row: extras.u16(), column: extras.u8() }));
      if (!shared) throw malformed('an array formula');
      return shared;
    }
    extras.take(3);
    const [top, bottom, left, right] = [extras.u16(), extras.u16(), extras.u8(), extras.u8()];
    const fits = bottom < u16(this.#record, RECORD.rows) && right < u16(this.#record, RECORD.columns);
    const startsHere = top === place.row && left === place.column && bottom >= top && right >= left;
    if (!fits || !startsHere) throw malformed('an array formula');
    extras.take(3);
    // The other cells of a formula that is not understood are not damaged.
    this.#arrays.set(cellName(place), NOT_UNDERSTOOD);
    const array = { first: place, last: { row: bottom, column: right } };
    const formula = { ...readFormula(extras.part(), extras, scope), array };
    this.#arrays.set(cellName(place), formula);
    return formula;
  }
}

function logicalOrError(type: number, code: number): Value {
  if (type !== RESULT.logical && type !== RESULT.error) throw malformed('a cell');
  return type === RESULT.logical ? code !== 0 : errorCoded(code);
}

/** Throws EIO if no cell can be found, and ENOTSUP for another version. Other damage goes into `problems`. */
export function parseExcel(data: Uint8Array, context: Context): Sheet {
  const version = u8(data, HEADER.version);
  if (version !== VERSION.first && version !== VERSION.withTextFormats) {
    throw new MfsError('ENOTSUP', `a sheet of an unknown version of Excel 1 (format ${version})`);
  }
  return new SheetReader(data, context).read();
}
