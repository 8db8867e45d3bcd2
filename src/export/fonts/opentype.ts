// A bitmap font as outlines round its pixels, which any system can install. It is exact at its size and its multiples.

import opentype from 'opentype.js';
import { hasSignature, putInteger, u16, u32 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { blankBitmap } from '../pictures/bitmap.js';
import type { Glyph } from './bitmap-font.js';
import { faceName } from './font-resources.js';
import { asciiName, glyphName, type NamedFont } from './named-font.js';
import { outlinesOf } from './outlines.js';
import { FACE } from './text-style.js';

/** The widest glyph must stay within 16 bits. */
const UNITS_PER_PIXEL = 32;
const MAX_POSTSCRIPT_NAME = 63;
const [TABLE_COUNT_OFFSET, DIRECTORY_OFFSET, TABLE_RECORD_SIZE] = [4, 12, 16];
const HEAD = { adjustment: 8, created: 20, modified: 28, size: 54 };
const FILE_CHECKSUM = 0xb1b0afba;

function outlined({ image, left, advance }: Glyph, ascent: number, name: string, unicode?: number): opentype.Glyph {
  const path = new opentype.Path();
  for (const contour of outlinesOf(image)) {
    for (const [index, { x, y }] of contour.entries()) {
      path[index === 0 ? 'moveTo' : 'lineTo']((left + x) * UNITS_PER_PIXEL, (ascent - y) * UNITS_PER_PIXEL);
    }
    path.close();
  }
  const glyph = new opentype.Glyph({
    name,
    unicode,
    advanceWidth: advance * UNITS_PER_PIXEL,
    path,
  });
  glyph.leftSideBearing = glyph.getMetrics().xMin;
  return glyph;
}

function checksum(bytes: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 4) sum = (sum + u32(bytes, at)) >>> 0;
  return sum;
}

/** opentype.js dates a font by the clock. With the Mac file's date instead, one disk always gives the same bytes. */
function redate(file: Uint8Array, secondsSince1904: number): Uint8Array {
  const records = range(0, u16(file, TABLE_COUNT_OFFSET)).map((index) => DIRECTORY_OFFSET + index * TABLE_RECORD_SIZE);
  const record = records.find((at) => hasSignature(file, at, 'head')) ?? 0;
  const head = file.subarray(u32(file, record + 8)).subarray(0, HEAD.size);
  for (const date of [HEAD.created, HEAD.modified]) putInteger(head, date + 4, 4, secondsSince1904);
  putInteger(head, HEAD.adjustment, 4, 0);
  putInteger(file, record + 4, 4, checksum(head));
  putInteger(head, HEAD.adjustment, 4, FILE_CHECKSUM - checksum(file));
  return file;
}

/** Each size is a family of its own, such as "Geneva 12", so that all can be installed at once. */
export function fontToOpenType(font: NamedFont, modified: number): Uint8Array {
  const { size, face, ascent, descent, leading, mapped } = font;
  const missing = font.missing ?? { image: blankBitmap(0, 0), left: 0, advance: size >> 1 };
  const styleName = faceName(face) || 'Regular';
  const suffix = `${size}-${styleName}`.replaceAll(' ', '');
  const options = {
    familyName: `${font.family} ${size}`,
    styleName,
    fullName: font.fullName,
    postScriptName: (asciiName(font.family).replaceAll(' ', '') + suffix).slice(-MAX_POSTSCRIPT_NAME),
    weightClass: face & FACE.bold ? 700 : 400,
    italicAngle: face & FACE.italic ? -12 : 0,
    unitsPerEm: size * UNITS_PER_PIXEL,
    ascender: Math.max(1, ascent) * UNITS_PER_PIXEL,
    descender: -Math.max(0, descent + leading) * UNITS_PER_PIXEL,
    glyphs: [
      outlined(missing, ascent, '.notdef'),
      ...mapped.flatMap((glyph) => glyph.codePoints.map((point) => outlined(glyph, ascent, glyphName(point), point))),
    ],
  };
  // The published types are for version 1, which took the weight as a string.
  const written = new opentype.Font(options as unknown as opentype.FontConstructorOptions).toArrayBuffer();
  return redate(new Uint8Array(written), modified);
}
