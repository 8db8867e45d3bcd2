import type { Encoding } from '../../mac/encodings.js';
import type { BitmapFont, Glyph } from './bitmap-font.js';
import { APPLE, decodeInFont, PRIVATE_APPLE } from './characters.js';
import { type FontResource, faceName } from './font-resources.js';

export interface MappedGlyph extends Glyph {
  /** Its byte in Mac text. */
  code: number;
  /** In Unicode. No two glyphs share one. */
  codePoints: number[];
}

/** A font with all that the writers of font files need. */
export interface NamedFont extends BitmapFont {
  family: string;
  size: number;
  face: number;
  /** "Geneva 12", "Times 14 Bold". */
  fullName: string;
  mapped: MappedGlyph[];
}

/** Where a glyph goes that has no character, or whose character another has taken. */
const PRIVATE_BASE = 0xf000;

function mapGlyphs({ glyphs }: BitmapFont, family: string, encoding: Encoding): MappedGlyph[] {
  const taken = new Set<string>();
  return [...glyphs].map(([code, glyph]) => {
    const character = decodeInFont(Uint8Array.of(code), family, encoding);
    const isFree = !taken.has(character) && !/[\0-\x1f\x7f\ufffd]/.test(character);
    taken.add(character);
    const characters = character === APPLE ? [PRIVATE_APPLE, APPLE] : [character];
    const codePoints = isFree ? characters.map((each) => each.codePointAt(0) ?? 0) : [PRIVATE_BASE + code];
    return { ...glyph, code, codePoints };
  });
}

export function nameFont(font: BitmapFont, resource: FontResource, encoding: Encoding): NamedFont {
  const { face, size = font.ascent + font.descent } = resource;
  // A leading control character or period hides a font from the menus.
  const family = resource.family.replace(/[\0-\x1f\x7f]|^\.+/g, '').trim() || 'Untitled';
  const fullName = `${family} ${size} ${faceName(face)}`.trim();
  return { ...font, family, size, face, fullName, mapped: mapGlyphs(font, family, encoding) };
}

/** For the fields of a font file that take only ASCII letters, digits and spaces. */
export function asciiName(name: string): string {
  // Letters of other scripts become their numbers, so that two such names still differ.
  const numbered = name.normalize('NFD').replace(/(?!\w)\p{L}/gu, (letter) => letter.charCodeAt(0).toString(16));
  const letters = numbered.replace(/[^\w ]/g, '');
  return letters.trim() || 'Untitled';
}

/** The name from which font tools work out the code point. */
export function glyphName(codePoint: number): string {
  return `${codePoint > 0xffff ? 'u' : 'uni'}${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
}
