// The format of characters, which is stored as its difference from the paragraph's style.

import { u8, u16, u24 } from '../../../base/bytes.js';
import { layout } from '../../../base/layout.js';
import type { RunFormat, Style } from '../document.js';
import { type Change, CODES } from './changes.js';

export interface CharacterFormat {
  /** A bit for each of `SWITCHES`. */
  switches: number;
  fontNumber: number;
  halfPoints: number;
  /** A signed byte. */
  rise: number;
  underline: number;
  /** Whether control characters stand for fields. */
  isSpecial?: boolean;
  pictureOffset?: number;
}

/** New York 12. */
export const PLAIN_CHARACTERS: CharacterFormat = { switches: 0, fontNumber: 2, halfPoints: 24, rise: 0, underline: 0 };

/** From the top bit down. */
const SWITCHES: readonly Style[] = [
  'bold',
  'italic',
  'struck',
  'outline',
  'shadow',
  'small-caps',
  'capitals',
  'hidden',
];
const DIFFERENCE = layout({
  switches: [0, 'u8'],
  given: [1, 'u8'],
  fontNumber: [2, 'u16'],
  halfPoints: [4, 'u8'],
  rise: [5, 'u8'],
  decoration: [7, 'u8'],
});
const GIVEN = { special: 0x40, font: 0x10, underline: 0x04, rise: 0x02 };
const PICTURE_OFFSET = 9;
/** An operand with this bit means "as the style has it", or with the low bit too, the opposite. */
const BY_STYLE = 0x80;

export function withDifference(base: CharacterFormat, stored: Uint8Array): CharacterFormat {
  const { switches, given, fontNumber, halfPoints, rise, decoration } = DIFFERENCE.read(stored);
  return {
    switches: base.switches ^ switches,
    fontNumber: given & GIVEN.font ? fontNumber : fontNumber || base.fontNumber,
    halfPoints: halfPoints || base.halfPoints,
    rise: given & GIVEN.rise ? rise : base.rise,
    underline: given & GIVEN.underline ? (decoration >> 1) & 7 : base.underline,
    isSpecial: (given & GIVEN.special) !== 0,
    pictureOffset: u24(stored, PICTURE_OFFSET),
  };
}

export function withCharacterChanges(
  before: CharacterFormat,
  changes: readonly Change[],
  style: CharacterFormat,
): CharacterFormat {
  const format = { ...before };
  for (const { code, operand } of changes) {
    const value = u8(operand, 0);
    if (code >= CODES.bold && code < CODES.bold + SWITCHES.length) {
      const bit = 0x80 >> (code - CODES.bold);
      const base = value & BY_STYLE ? style.switches & bit : 0;
      format.switches = (format.switches & ~bit) | (value & 1 ? base ^ bit : base);
    } else if (code === CODES.plain) {
      Object.assign(format, style, { isSpecial: before.isSpecial, pictureOffset: before.pictureOffset });
    } else if (code === CODES.font) format.fontNumber = u16(operand, 0);
    else if (code === CODES.underline) format.underline = value & BY_STYLE ? value & 1 : value;
    else if (code === CODES.size) format.halfPoints = value || format.halfPoints;
    else if (code === CODES.rise || code === CODES.adjustedRise) format.rise = value;
  }
  return format;
}

export function runFormatOf({ switches, fontNumber, halfPoints, rise, underline }: CharacterFormat): RunFormat {
  const styles = SWITCHES.filter((_, index) => switches & (0x80 >> index));
  if (underline) styles.push('underline');
  if (rise) styles.push(rise < 0x80 ? 'superscript' : 'subscript');
  return { size: halfPoints / 2, fontNumber, styles };
}
