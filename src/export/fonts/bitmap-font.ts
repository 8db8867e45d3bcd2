// A FONT or NFNT resource: a header, all glyphs side by side in one image, their columns, then their offsets and widths.

import { u8, u16 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import { type Bitmap, bitmapFrom, isBlack } from '../pictures/bitmap.js';

export interface Glyph {
  /** As high as the font. */
  image: Bitmap;
  /** From the pen to the image. */
  left: number;
  advance: number;
}

export interface BitmapFont {
  /** The rows of a glyph's image above the baseline, and below it. */
  ascent: number;
  descent: number;
  leading: number;
  glyphs: ReadonlyMap<number, Glyph>;
  /** Drawn for a character that the font lacks. */
  missing?: Glyph;
}

const HEADER_SIZE = 26;
const HEADER = layout({
  flags: [0, 'u16'],
  firstCode: [2, 'u16'],
  lastCode: [4, 'u16'],
  kerning: [8, 'i16'],
  height: [14, 'u16'],
  wordsToWidths: [16, 'u16'],
  ascent: [18, 'i16'],
  leading: [22, 'i16'],
  rowWords: [24, 'u16'],
});
const WORDS_TO_WIDTHS_OFFSET = 16;
const DEPTH_FLAGS = 0x000c;
const NO_GLYPH = 0xffff;
const MAX_GLYPH_SIDE = 255;

/** Not every FONT resource is one: some only hold a family's name, and MacWrite leaves others in its documents. */
export function looksLikeFont(data: Uint8Array): boolean {
  const { firstCode, lastCode, height } = HEADER.read(data);
  return (
    data.length >= HEADER_SIZE && firstCode <= lastCode && lastCode <= 0xff && height > 0 && height <= MAX_GLYPH_SIDE
  );
}

/** `lost` counts the glyphs that had to be left out. Throws EIO if that is all of them, and ENOTSUP for colour. */
export function parseBitmapFont(data: Uint8Array): BitmapFont & { lost: number } {
  if (!looksLikeFont(data)) throw new MfsError('EIO', 'damaged or not a font: its header is impossible');
  const { flags, firstCode, lastCode, kerning, height, wordsToWidths, ascent, leading, rowWords } = HEADER.read(data);
  if (flags & DEPTH_FLAGS) throw new MfsError('ENOTSUP', 'a font in colour');
  if (Math.abs(kerning) > MAX_GLYPH_SIDE || ascent < 0 || ascent > MAX_GLYPH_SIDE) {
    throw new MfsError('EIO', 'the font has impossible measurements');
  }
  const count = lastCode - firstCode + 1;
  const strike = { width: 16 * rowWords, height, bits: data.subarray(HEADER_SIZE) };
  const columnsAt = HEADER_SIZE + 2 * rowWords * height;
  const statedWidthsAt = WORDS_TO_WIDTHS_OFFSET + 2 * wordsToWidths;
  // The stated place overflows in a font of more than 128K.
  const widthsAt = statedWidthsAt > columnsAt ? statedWidthsAt : columnsAt + 2 * (count + 2);

  let usedColumns = 0;
  const glyphAt = (index: number): Glyph | 'absent' | 'lost' => {
    const entry = widthsAt + 2 * index;
    if (entry + 2 > data.length) return 'lost';
    if (u16(data, entry) === NO_GLYPH) return 'absent';
    const [from, to] = [u16(data, columnsAt + 2 * index), u16(data, columnsAt + 2 * index + 2)];
    if (to < from || to > strike.width || to - from > MAX_GLYPH_SIDE) return 'lost';
    // Real glyphs never share columns, so together they cannot be wider than the image.
    usedColumns += to - from;
    if (usedColumns > strike.width) return 'lost';
    const image = bitmapFrom(to - from, height, (x, y) => isBlack(strike, from + x, y));
    return { image, left: kerning + u8(data, entry), advance: u8(data, entry + 1) };
  };
  const found = range(0, count).map(glyphAt);
  const glyphs = new Map(
    found.flatMap((glyph, index) => (typeof glyph === 'string' ? [] : [[firstCode + index, glyph]])),
  );
  const lost = found.filter((glyph) => glyph === 'lost').length;
  if (glyphs.size === 0)
    throw lost > 0
      ? new MfsError('EIO', 'the font is cut short or garbled')
      : new MfsError('ENOTSUP', 'a font with no glyphs');
  const missing = glyphAt(count);
  return {
    ascent,
    descent: height - ascent,
    leading: Math.max(0, Math.min(leading, height)),
    glyphs,
    missing: typeof missing === 'string' ? undefined : missing,
    lost,
  };
}
