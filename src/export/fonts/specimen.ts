import { fromLatin1 } from '../../base/bytes.js';
import type { Budget } from '../budget.js';
import { blankBitmap, requireSize, stamp } from '../pictures/bitmap.js';
import { bitmapToPng } from '../pictures/png.js';
import type { NamedFont } from './named-font.js';
import { setLine } from './set-line.js';

const SAMPLES = ['The quick brown fox jumps', 'over the lazy dog.'];
const GLYPHS_PER_ROW = 16;
const MARGIN = 8;
const GAP = 3;

/** A PNG of a sentence, if the font has its letters, above every glyph that shows. */
export function fontSpecimen(font: NamedFont, budget: Budget): Uint8Array {
  const samples = SAMPLES.map(fromLatin1);
  const canSpell = samples.every((codes) => codes.every((code) => font.glyphs.has(code)));
  const lines = canSpell ? samples.map((codes) => setLine(codes, font, { face: 0 }, budget).bitmap) : [];
  const images = font.mapped.map(({ image }) => image).filter(({ bits }) => bits.some((byte) => byte !== 0));
  const cell = {
    width: Math.max(1, ...images.map(({ width }) => width)) + GAP,
    height: font.ascent + font.descent + GAP,
  };
  const rows = Math.ceil(images.length / GLYPHS_PER_ROW);
  const gridTop = MARGIN + lines.length * cell.height + (canSpell ? MARGIN : 0);
  const gridWidth = Math.min(images.length, GLYPHS_PER_ROW) * cell.width;
  const width = Math.max(gridWidth, ...lines.map((line) => line.width)) + 2 * MARGIN;
  const height = gridTop + rows * cell.height + MARGIN;
  requireSize(width, height);
  budget.spend(width * height);

  const sheet = blankBitmap(width, height);
  for (const [index, line] of lines.entries()) stamp(sheet, line, MARGIN, MARGIN + index * cell.height);
  for (const [index, image] of images.entries()) {
    const left = MARGIN + (index % GLYPHS_PER_ROW) * cell.width + ((cell.width - image.width) >> 1);
    stamp(sheet, image, left, gridTop + Math.floor(index / GLYPHS_PER_ROW) * cell.height);
  }
  return bitmapToPng(sheet);
}
