// Sets a line of text in a bitmap font, and makes bold, italic and the other faces from the plain one as a Mac does.

import type { Budget } from '../budget.js';
import { type Bitmap, bitmapFrom, blankBitmap, isBlack, requireSize, stamp } from '../pictures/bitmap.js';
import type { Point } from '../pictures/geometry.js';
import type { BitmapFont, Glyph } from './bitmap-font.js';
import { FACE, type TextStyle } from './text-style.js';

export interface SetLine {
  bitmap: Bitmap;
  /** For outlined and shadowed text: the letters themselves, to be inverted in `bitmap`. */
  hollow?: Bitmap;
  /** Where in the bitmap the baseline starts. */
  pen: Point;
  advance: number;
}

type Spacing = Pick<TextStyle, 'face' | 'spaceExtra'>;

const SPACE = 0x20;
/** What a face adds to the width of each character. */
const EXTRA_WIDTHS = [
  [FACE.bold, 1],
  [FACE.outline, 1],
  [FACE.shadow, 2],
  [FACE.condensed, -1],
  [FACE.extended, 1],
] as const;
const MAX_SHADOW = 3;

function placeGlyphs(
  codes: Iterable<number>,
  font: BitmapFont,
  { face, spaceExtra = 0 }: Spacing,
): { placed: [Glyph, number][]; advance: number } {
  const extra = EXTRA_WIDTHS.reduce((sum, [bit, width]) => sum + (face & bit ? width : 0), 0);
  const placed: [Glyph, number][] = [];
  let x = 0;
  for (const code of codes) {
    const glyph = font.glyphs.get(code) ?? font.missing;
    if (!glyph) continue;
    placed.push([glyph, Math.round(x) + glyph.left]);
    x += glyph.advance + (glyph.advance > 0 ? extra : 0) + (code === SPACE ? spaceExtra : 0);
  }
  return { placed, advance: Math.round(x) };
}

export function advanceOf(codes: Iterable<number>, font: BitmapFont, spacing: Spacing): number {
  return placeGlyphs(codes, font, spacing).advance;
}

function isBlackWithin(bitmap: Bitmap, left: number, top: number, right: number, bottom: number): boolean {
  for (let y = top; y <= bottom; y++) for (let x = left; x <= right; x++) if (isBlack(bitmap, x, y)) return true;
  return false;
}

export function setLine(codes: Iterable<number>, font: BitmapFont, spacing: Spacing, budget: Budget): SetLine {
  const { face } = spacing;
  const { placed, advance } = placeGlyphs(codes, font, spacing);
  const shadow = (face & FACE.outline ? 1 : 0) + (face & FACE.shadow ? 2 : 0);
  const border = shadow > 0 ? 1 : 0;
  const fontHeight = font.ascent + font.descent;
  const first = placed.reduce((least, [, x]) => Math.min(least, x), 0);
  const last = placed.reduce((most, [{ image }, x]) => Math.max(most, x + image.width), advance);
  const pen = { x: border - first, y: border + font.ascent };
  const slant = face & FACE.italic ? fontHeight >> 1 : 0;
  const [width, height] = [pen.x + last + slant + 1 + MAX_SHADOW * border, fontHeight + border + shadow];
  requireSize(width, height);
  budget.spend(16 * placed.reduce((sum, [{ image }]) => sum + image.width, width) * height);

  let bitmap = blankBitmap(width, height);
  const redraw = (isSet: (old: Bitmap, x: number, y: number) => boolean): void => {
    const old = bitmap;
    bitmap = bitmapFrom(width, height, (x, y) => isSet(old, x, y));
  };
  for (const [{ image }, x] of placed) stamp(bitmap, image, pen.x + x, border);
  if (face & FACE.bold) redraw((old, x, y) => isBlackWithin(old, x - 1, y, x, y));
  if (face & FACE.italic) redraw((old, x, y) => isBlack(old, x - ((border + fontHeight - 1 - y) >> 1), y));
  if (face & FACE.underline) {
    // The line keeps a pixel away from descenders.
    const isLine = (x: number, y: number): boolean => y === pen.y + 1 && x >= pen.x && x < pen.x + advance;
    redraw((old, x, y) => isBlack(old, x, y) || (isLine(x, y) && !isBlackWithin(old, x - 1, y - 1, x + 1, y + 1)));
  }
  if (shadow === 0) return { bitmap, pen, advance };
  const hollow = bitmap;
  redraw((old, x, y) => isBlackWithin(old, x - shadow, y - shadow, x + 1, y + 1));
  return { bitmap, hollow, pen, advance };
}
