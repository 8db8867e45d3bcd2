// Adobe's Glyph Bitmap Distribution Format, 2.1. Glyphs keep their Mac codes, and their names give their Unicode.

import { toHex, utf8 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { capitalised } from '../../base/phrases.js';
import { bitmapFrom, isBlack } from '../pictures/bitmap.js';
import { boundsOf, cornersOf, heightOf, isEmpty, moved, type Point, type Rect, widthOf } from '../pictures/geometry.js';
import type { Glyph } from './bitmap-font.js';
import { SYMBOL } from './families.js';
import { asciiName, glyphName, type NamedFont } from './named-font.js';
import { FACE } from './text-style.js';

const DOTS_PER_INCH = 72;
const UNENCODED = -1;

/** The smallest rectangle round a glyph's black, from the pen on the baseline. */
function inkBounds({ image, left }: Glyph, ascent: number): Rect {
  const corners: Point[] = [];
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) if (isBlack(image, x, y)) corners.push({ x, y }, { x: x + 1, y: y + 1 });
  }
  return corners.length > 0 ? moved(boundsOf(corners), left, -ascent) : boundsOf([]);
}

function box(rect: Rect): string {
  return `${widthOf(rect)} ${heightOf(rect)} ${rect.left} ${0 - rect.bottom}`;
}

export function fontToBdf(font: NamedFont, encodingName: string): Uint8Array {
  const { size, face, ascent, descent, missing } = font;
  const named = font.mapped.map((glyph) => ({ ...glyph, name: glyphName(glyph.codePoints[0] ?? 0) }));
  const glyphs = [...named, ...(missing ? [{ ...missing, code: UNENCODED, name: '.notdef' }] : [])].map((glyph) => ({
    ...glyph,
    ink: inkBounds(glyph, ascent),
  }));
  const advances = font.mapped.map(({ advance }) => advance).filter((advance) => advance > 0);
  // In the order of the fields of an X font name.
  const nameFields = {
    FOUNDRY: 'Macintosh',
    FAMILY_NAME: asciiName(font.family),
    WEIGHT_NAME: face & FACE.bold ? 'Bold' : 'Medium',
    SLANT: face & FACE.italic ? 'I' : 'R',
    SETWIDTH_NAME: 'Normal',
    ADD_STYLE_NAME: '',
    PIXEL_SIZE: size,
    POINT_SIZE: 10 * size,
    RESOLUTION_X: DOTS_PER_INCH,
    RESOLUTION_Y: DOTS_PER_INCH,
    SPACING: new Set(advances).size === 1 ? 'M' : 'P',
    AVERAGE_WIDTH: Math.round((10 * advances.reduce((sum, advance) => sum + advance, 0)) / (advances.length || 1)),
    CHARSET_REGISTRY: 'Apple',
    CHARSET_ENCODING: font.family === SYMBOL ? SYMBOL : capitalised(asciiName(encodingName.replace(/^mac/, ''))),
  };
  const properties = Object.entries({ ...nameFields, FONT_ASCENT: ascent, FONT_DESCENT: descent });
  const lines = [
    'STARTFONT 2.1',
    `FONT -${Object.values(nameFields).join('-')}`,
    `SIZE ${size} ${DOTS_PER_INCH} ${DOTS_PER_INCH}`,
    `FONTBOUNDINGBOX ${box(boundsOf(glyphs.flatMap(({ ink }) => (isEmpty(ink) ? [] : cornersOf(ink)))))}`,
    `STARTPROPERTIES ${properties.length}`,
    ...properties.map(([name, value]) => `${name} ${JSON.stringify(value)}`),
    'ENDPROPERTIES',
    `CHARS ${glyphs.length}`,
    ...glyphs.flatMap(({ name, code, advance, image, left, ink }) => [
      `STARTCHAR ${name}`,
      `ENCODING ${code}`,
      `SWIDTH ${Math.round((1000 * advance) / size)} 0`,
      `DWIDTH ${advance} 0`,
      `BBX ${box(ink)}`,
      'BITMAP',
      ...range(ink.top + ascent, heightOf(ink)).map((y) =>
        toHex(bitmapFrom(widthOf(ink), 1, (x) => isBlack(image, ink.left - left + x, y)).bits).toUpperCase(),
      ),
      'ENDCHAR',
    ]),
    'ENDFONT\n',
  ];
  return utf8(lines.join('\n'));
}
