import type { Context } from '../conversion.js';
import { setLine } from '../fonts/set-line.js';
import { type BitsMark, inkOf, type TextMark, XOR_MODE } from './drawing.js';
import { isEmpty } from './geometry.js';

/** Text as pixels, in the nearest font that there is. */
export function textAsBits(mark: TextMark, { fonts, budget }: Context): BitsMark[] {
  const { at, origin, clip } = mark;
  const { font, scale } = fonts.choose(mark.style, mark.scale);
  const { bitmap, hollow, pen, advance } = setLine(mark.bytes, font, mark.style, budget);
  // Where the zeros paint too, they may not reach into the text before or after.
  const [left, right] = mark.ink.zero === undefined ? [0, bitmap.width] : [pen.x, pen.x + advance];
  const source = { top: 0, left, bottom: bitmap.height, right };
  const shift = { start: 0, middle: advance / 2, end: advance }[mark.layout?.anchor ?? 'start'];
  const target = {
    top: Math.round(at.y - pen.y * scale.y),
    left: Math.round(at.x + (left - pen.x - shift) * scale.x),
    bottom: Math.round(at.y + (bitmap.height - pen.y) * scale.y),
    right: Math.round(at.x + (right - pen.x - shift) * scale.x),
  };
  if (isEmpty(source) || isEmpty(target)) return [];
  const bits: BitsMark = { kind: 'bits', bitmap, source, target, ink: mark.ink, origin, clip };
  return hollow ? [bits, { ...bits, bitmap: hollow, ink: inkOf(XOR_MODE) }] : [bits];
}
