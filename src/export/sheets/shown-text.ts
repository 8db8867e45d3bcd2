// What Excel 1 showed in a cell. numfmt formats the numbers and dates, and this adds where Excel 1 differs from today.

import { format } from 'numfmt';
import type { FormatPiece, FormatSection, NumberFormat } from './excel-formats.js';
import { type Cell, type Formula, type Value, wordFor } from './sheet.js';

const SIGNIFICANT_DIGITS = 14;
const LONGEST_TYPED = 21;
const SECONDS_IN_DAY = 86_400;
/** numfmt counts days from 1900, and Excel for the Mac from 1 January 1904. */
const DAYS_TO_1904 = 1462;
/** 1 January 10000. */
export const END_OF_DATES = 2_957_004;
/** Stands for the place that a fill character takes, until the length of the rest is known. */
const FILL_MARK = '\0';

export interface Shown {
  text: string;
  colour?: string;
}

export function sectionFor(value: number, { positive, negative, zero }: NumberFormat): FormatSection {
  return (value < 0 ? negative : value === 0 ? zero : undefined) ?? positive;
}

export function showsDate({ pieces }: FormatSection): boolean {
  return pieces.some(({ kind }) => kind === 'date');
}

export function showsTime({ pieces }: FormatSection): boolean {
  return pieces.some(({ kind }) => kind === 'time' || kind === 'minutes' || kind === 'hours of 12');
}

function formatted(code: string, value: number | string): string {
  return code && format(code, value, { nbsp: false, throws: false, invalid: String(value) });
}

/** `days` are from 1904. */
function formattedDate(code: string, days: number): string {
  return formatted(code, days + DAYS_TO_1904);
}

function withoutExponent(number: number, digits: number): string {
  const [mantissa = '', power = ''] = number.toExponential(digits - 1).split('e');
  const [figures, exponent] = [mantissa.replace('.', '').replace(/0+$/, ''), Number(power)];
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${figures}`;
  const fraction = figures.slice(exponent + 1);
  return figures.slice(0, exponent + 1).padEnd(exponent + 1, '0') + (fraction && `.${fraction}`);
}

function withExponent(number: number, digits: number): string {
  return number
    .toExponential(digits - 1)
    .replace(/\.?0*e/, 'E')
    .replace(/([+-])(\d)$/, '$10$2');
}

/** As many digits as fit the column, where today's General has eleven characters whatever the width. */
function general(magnitude: number, width: number): string {
  const leastDigits = Math.min(SIGNIFICANT_DIGITS, Math.floor(Math.log10(magnitude)) + 1);
  for (let digits = SIGNIFICANT_DIGITS; digits > 0; digits--) {
    const [plain, scientific] = [withoutExponent(magnitude, digits), withExponent(magnitude, digits)];
    if (plain.length <= width && digits >= leastDigits) return plain;
    if (scientific.length <= width) return scientific;
  }
  // Excel showed "###". The number is of more use.
  return general(magnitude, width + 1);
}

function clockText({ code, kind }: FormatPiece, days: number): string {
  if (kind === 'minutes') return formattedDate(`${code}:ss`, days).slice(0, -3);
  if (kind === 'hours of 12') return formattedDate(`${code} A/P`, days).slice(0, -2);
  if (kind === 'half of day') return code.split('/')[days % 1 < 0.5 ? 0 : 1] ?? '';
  return kind === 'date' || kind === 'time' ? formattedDate(code, days) : formatted(code, days);
}

function codeOf(pieces: readonly FormatPiece[]): string {
  return pieces.map(({ code }) => code).join('');
}

/** Excel 1 fills every digit before the point, where today's "##0.0E+0" keeps the exponent to multiples of three. */
function scientificText(pieces: readonly FormatPiece[], at: number, magnitude: number): string {
  const mantissa = codeOf(pieces.slice(0, at));
  const [whole = '', fraction = ''] = mantissa.replace(/"[^"]*"|[^0#.]/g, '').split('.');
  const digits = Math.max(1, Math.min(SIGNIFICANT_DIGITS, whole.length + fraction.length));
  const [figures, power] = magnitude.toExponential(digits - 1).split('e');
  const exponent = magnitude === 0 ? 0 : Number(power) - (whole.length - 1);
  const [letter, plus] = pieces[at]?.code ?? '';
  return [
    formatted(magnitude === 0 ? mantissa.replaceAll('#', '0') : mantissa, Number(`${figures}e${whole.length - 1}`)),
    letter,
    exponent < 0 ? '-' : plus === '+' ? '+' : '',
    formatted(codeOf(pieces.slice(at + 1)), Math.abs(exponent)),
  ].join('');
}

function magnitudeText(section: FormatSection, magnitude: number, width: number): string {
  if (showsDate(section) || showsTime(section)) {
    const days = Math.round(magnitude * SECONDS_IN_DAY) / SECONDS_IN_DAY;
    return days < END_OF_DATES ? section.pieces.map((piece) => clockText(piece, days)).join('') : String(magnitude);
  }
  const { pieces } = section;
  if (pieces.some(({ kind }) => kind === 'general')) {
    return pieces
      .map(({ code, kind }) => (kind === 'general' ? general(magnitude, width) : formatted(code, magnitude)))
      .join('');
  }
  const exponentAt = pieces.findIndex(({ kind }) => kind === 'exponent');
  return exponentAt < 0 ? formatted(codeOf(pieces), magnitude) : scientificText(pieces, exponentAt, magnitude);
}

function sectionText(section: FormatSection, value: number | string, sign: string, width: number): Shown {
  const fill = section.pieces.find(({ kind }) => kind === 'fill');
  const pieces = fill
    ? section.pieces.map((piece) => (piece === fill ? { code: `"${FILL_MARK}"` } : piece))
    : section.pieces;
  const text =
    typeof value === 'string'
      ? formatted(`;;;${codeOf(pieces)}`, value)
      : sign + magnitudeText({ pieces }, Math.abs(value), width - sign.length);
  const filling = fill?.code.slice(1).repeat(Math.max(0, width + 1 - text.length));
  return { text: filling === undefined ? text : text.replace(FILL_MARK, () => filling), colour: section.colour };
}

function shownValue(value: Value, format: NumberFormat, characters: number): Shown {
  const width = Math.floor(characters);
  if (typeof value === 'string') return format.text ? sectionText(format.text, value, '', width) : { text: value };
  if (typeof value !== 'number') return { text: wordFor(value) };
  return sectionText(sectionFor(value, format), value, value < 0 && !format.negative ? '-' : '', width);
}

export function shownFormula({ text }: Formula): string {
  return `=${text}`;
}

/** `characters` is the width of the cell's column. */
export function shownCell({ value, formula, style }: Cell, characters: number, showsFormulas: boolean): Shown {
  if (formula && showsFormulas) return { text: shownFormula(formula) };
  // Among formulas, a number shows as it was typed.
  if (typeof value === 'number' && showsFormulas)
    return { text: (value < 0 ? '-' : '') + general(Math.abs(value), LONGEST_TYPED) };
  return value === undefined ? { text: '' } : shownValue(value, style.format, characters);
}
