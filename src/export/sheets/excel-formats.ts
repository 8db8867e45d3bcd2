// Excel 1's number formats. It stores them compiled, and they are turned back into today's format codes.

import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { withoutControls } from '../fonts/characters.js';
import type { SheetCursor } from './excel-values.js';

export interface FormatPiece {
  /** As a format code has it. */
  code: string;
  /** A format code tells minutes from months, and 12 hours from 24, only by their neighbours. Excel 1 knows. */
  kind?: 'general' | 'exponent' | 'fill' | 'date' | 'time' | 'minutes' | 'hours of 12' | 'half of day';
}

export interface FormatSection {
  pieces: FormatPiece[];
  colour?: string;
}

export interface NumberFormat {
  positive: FormatSection;
  /** Absent where the positive section serves. A negative number then gets a minus sign. */
  negative?: FormatSection;
  zero?: FormatSection;
  text?: FormatSection;
}

const BUILT_IN = [
  ...['General', '0', '0.00', '#,##0', '#,##0.00', '"$"#,##0\\ ;\\("$"#,##0\\)', '"$"#,##0.00\\ ;\\("$"#,##0.00\\)'],
  ...['0%', '0.00%', '0.00|E+|00', 'm|\\/|d|\\/|yy', 'd|\\-|mmm|\\-|yy', 'd|\\-|mmm', 'mmm|\\-|yy'],
  ...['h|:|mm|\\ |AM/PM', 'h|:|mm|:|ss|\\ |AM/PM', 'h|:|mm', 'h|:|mm|:|ss', 'm|\\/|d|\\/|yy|\\ |h|:|mm'],
];

/** In the table above, "|" parts the pieces, and "mm" is always minutes. */
function builtInSection(pattern: string): FormatSection {
  const kinds: Record<string, FormatPiece['kind']> = {
    General: 'general',
    'E+': 'exponent',
    h: pattern.includes('AM/PM') ? 'hours of 12' : 'time',
    mm: 'minutes',
    ss: 'time',
    'AM/PM': 'half of day',
  };
  const kindOf = (code: string): FormatPiece['kind'] => kinds[code] ?? (/^[dmy]+$/.test(code) ? 'date' : undefined);
  return { pieces: pattern.split('|').map((code) => ({ code, kind: kindOf(code) })) };
}

export function builtInFormats(): NumberFormat[] {
  return BUILT_IN.map((pattern) => {
    const [positive = '', negative] = pattern.split(';');
    return { positive: builtInSection(positive), negative: negative ? builtInSection(negative) : undefined };
  });
}

const COLOURS = ['Black', 'White', 'Red', 'Green', 'Blue', 'Yellow', 'Magenta', 'Cyan'];
const CLOCK_CODES = 'd dd ddd dddd m mm mmm mmmm h hh mi mmi s ss yy yyyy';
const CODE = {
  general: 0x01,
  character: 0x02,
  plainNumber: 0x03,
  hashes: 0x04,
  point: 0x05,
  zeros: 0x06,
  commas: 0x07,
  text: 0x09,
  fill: 0x0a,
  firstClock: 0x0b,
  scientificNumber: 0x1c,
  exponentPlus: 0x1d,
  exponentMinus: 0x1e,
  hourOf12: 0x1f,
  paddedHourOf12: 0x20,
  halfOfDay: 0x21,
  currency: 0x22,
  cellText: 0x23,
  colour: 0x24,
} as const;

function quotedInFormat(text: string): string {
  return withoutControls(text)
    .replace(/[\t\n]/g, ' ')
    .replace(/[^"]+|"/g, (run) => (run === '"' ? '\\"' : `"${run}"`));
}

function clockPiece(code: number): FormatPiece {
  const letters = CLOCK_CODES.split(' ')[code - CODE.firstClock];
  if (!letters) throw new MfsError('ENOTSUP', `a number format has the unknown code ${code}`);
  if (letters.endsWith('i')) return { code: letters.slice(0, -1), kind: 'minutes' };
  return { code: letters, kind: /[hs]/.test(letters) ? 'time' : 'date' };
}

class SectionReader {
  readonly #codes: SheetCursor;
  readonly #section: FormatSection = { pieces: [] };
  #isPercentage = false;
  /** The digits before the point that are still to come, and whether they are in groups of three. */
  #wholeDigits = 0;
  #isGrouped = false;
  /** A number of under four digits needs more before it, to have a place for its comma. */
  #padding = '';

  constructor(codes: SheetCursor) {
    this.#codes = codes;
  }

  read(): FormatSection {
    while (this.#codes.remaining > 0) {
      const piece = this.#piece(this.#codes.u8());
      if (piece) this.#section.pieces.push(piece);
    }
    return this.#section;
  }

  #piece(code: number): FormatPiece | undefined {
    const codes = this.#codes;
    switch (code) {
      case CODE.general:
        return { code: 'General', kind: 'general' };
      case CODE.character:
        return this.#character(codes.text(1));
      case CODE.plainNumber:
      case CODE.scientificNumber: {
        const [wholeDigits = 0, decimals, decimalsOfValue] = codes.take(3);
        this.#wholeDigits = wholeDigits;
        this.#isPercentage = decimals !== decimalsOfValue;
        return undefined;
      }
      case CODE.commas:
        this.#isGrouped = true;
        this.#padding = this.#wholeDigits > 3 ? '' : '#,'.padEnd(5 - this.#wholeDigits, '#');
        return undefined;
      case CODE.hashes:
      case CODE.zeros:
        return { code: range(0, codes.u8()).reduce((digits) => digits + this.#digit(code === CODE.zeros), '') };
      case CODE.point:
        return { code: '.' };
      case CODE.text:
        return { code: quotedInFormat(codes.text()) };
      case CODE.fill:
        return { code: `*${codes.text(1).replace(/[\0-\x1f]/, ' ')}`, kind: 'fill' };
      case CODE.hourOf12:
      case CODE.paddedHourOf12:
        return { code: code === CODE.hourOf12 ? 'h' : 'hh', kind: 'hours of 12' };
      case CODE.halfOfDay:
        return { code: [codes.u8(), codes.u8()].map((length) => codes.text(length)).join('/'), kind: 'half of day' };
      case CODE.currency:
        return { code: '"$"' };
      case CODE.cellText:
        return { code: '@' };
      case CODE.colour:
        this.#section.colour = COLOURS[codes.u8()];
        return undefined;
      default:
        return clockPiece(code);
    }
  }

  #digit(isZero: boolean): string {
    const endsGroup = --this.#wholeDigits > 0 && this.#wholeDigits % 3 === 0;
    const digit = this.#padding + (isZero ? '0' : '#') + (this.#isGrouped && endsGroup ? ',' : '');
    this.#padding = '';
    return digit;
  }

  /** The E of an exponent is stored as a character, and its sign follows. */
  #character(character: string): FormatPiece {
    const next = this.#codes.peek();
    if (next !== CODE.exponentPlus && next !== CODE.exponentMinus) {
      return { code: character === '%' && this.#isPercentage ? '%' : quotedInFormat(character) };
    }
    this.#codes.take(2);
    return { code: (character === 'e' ? 'e' : 'E') + (next === CODE.exponentPlus ? '+' : '-'), kind: 'exponent' };
  }
}

/** Takes one format from `cursor`. The function that it returns decodes it, so a bad format spoils no later one. */
export function takeFormat(cursor: SheetCursor, sectionCount: number): () => NumberFormat {
  const [offsets, lengths] = [[...cursor.take(sectionCount)], [...cursor.take(sectionCount)]];
  const addsMinus = cursor.u8() !== 0;
  const codes = cursor.part(Math.max(...offsets.map((offset, index) => offset + (lengths[index] ?? 0))));
  const [NEGATIVE, ZERO, POSITIVE, TEXT] = [0, 1, 2, 3];
  const section = (index: number): FormatSection =>
    new SectionReader(codes.at(offsets[index] ?? 0).part(lengths[index] ?? 0)).read();
  const isOwn = (index: number): boolean =>
    offsets[index] !== offsets[POSITIVE] || lengths[index] !== lengths[POSITIVE];
  return () => {
    const text = sectionCount > TEXT && isOwn(TEXT) ? section(TEXT) : undefined;
    const positive = section(POSITIVE);
    const showsText = positive.pieces.some(({ code }) => code === '@');
    return {
      positive: showsText ? builtInSection('General') : positive,
      negative: addsMinus ? undefined : section(NEGATIVE),
      zero: isOwn(ZERO) ? section(ZERO) : undefined,
      text: showsText ? positive : text?.pieces.some(({ kind }) => kind === 'general') ? undefined : text,
    };
  };
}

/** Today's Excel knows no other words for the halves of the day. */
function modernCode({ code, kind }: FormatPiece): string {
  return kind === 'half of day' && !/^(am\/pm|a\/p)$/i.test(code) ? 'AM/PM' : code;
}

export function formatCode({ positive, negative, zero, text }: NumberFormat): string {
  const codeOf = ({ colour, pieces }: FormatSection, sign = ''): string =>
    (colour ? `[${colour}]` : '') + sign + pieces.map(modernCode).join('');
  const sections = [codeOf(positive), negative ? codeOf(negative) : codeOf(positive, '\\-'), codeOf(zero ?? positive)];
  if (text) return [...sections, codeOf(text)].join(';');
  return sections.slice(0, zero ? 3 : negative ? 2 : 1).join(';') || ';;';
}
