// Paints a drawing at its own pixels, as QuickDraw would.

import { u8 } from '../../base/bytes.js';
import type { Context } from '../conversion.js';
import { areasOf, rectArea, rowOf, STEPS_PER_EDGE, shared } from './areas.js';
import { isBlack } from './bitmap.js';
import { type Area, type BitsMark, BLACK, type Drawing, type Placement, problemsIn } from './drawing.js';
import { areaOf, heightOf, intersection, isEmpty, moved, widthOf } from './geometry.js';
import { coloursToPng } from './png.js';
import { textAsBits } from './text-marks.js';

type Source = (x: number, y: number) => boolean;

const STEPS_PER_ROW = 64;

/** Shrinking merges pixels and lets black win, so that thin lines survive. */
function stretched({ bitmap, source, target }: BitsMark): Source {
  const [across, down] = [widthOf(source) / widthOf(target), heightOf(source) / heightOf(target)];
  if (across === 1 && down === 1) {
    return (x, y): boolean => isBlack(bitmap, x - target.left + source.left, y - target.top + source.top);
  }
  const sourceX = (x: number): number => source.left + Math.floor((x - target.left) * across);
  const sourceY = (y: number): number => source.top + Math.floor((y - target.top) * down);
  return (x, y): boolean => {
    const [left, top] = [sourceX(x), sourceY(y)];
    const right = Math.min(bitmap.width, Math.max(left + 1, sourceX(x + 1)));
    const bottom = Math.min(bitmap.height, Math.max(top + 1, sourceY(y + 1)));
    for (let row = Math.max(0, top); row < bottom && right > 0; row++) {
      for (let column = Math.max(0, left); column < right; column++) if (isBlack(bitmap, column, row)) return true;
    }
    return false;
  };
}

/** If the budget runs out, the PNG has what was painted until then, and `problems` says so. */
export function drawingToPng(drawing: Drawing, context: Context): { png: Uint8Array; problems: string[] } {
  const { budget } = context;
  budget.spend(areaOf(drawing.frame));
  const pixels = new Uint8Array(areaOf(drawing.frame));

  const paint = (area: Area, source: Source, { ink, origin, clip }: Placement, mask?: Area): void => {
    const frame = moved(drawing.frame, origin.x, origin.y);
    const limits = [rectArea(frame), clip, mask].filter((limit) => limit !== undefined);
    const visible = limits.reduce((rect, { bounds }) => intersection(rect, bounds), area.bounds);
    if (isEmpty(visible)) return;
    for (let y = visible.top; y < visible.bottom; y++) {
      const rows = [area, ...limits].map((each) => rowOf(each, y));
      const spans = rows.reduce(shared);
      budget.spend(rows.reduce((steps, { length }) => steps + STEPS_PER_EDGE * length, STEPS_PER_ROW));
      const rowStart = (y - frame.top) * widthOf(frame) - frame.left;
      for (let index = 0; index < spans.length; index += 2) {
        const [left = 0, right = 0] = [spans[index], spans[index + 1]];
        budget.spend(right - left);
        for (let x = left; x < right; x++) {
          const effect = source(x, y) ? ink.one : ink.zero;
          if (effect === 'invert') pixels[rowStart + x] = u8(pixels, rowStart + x) ^ BLACK;
          else if (effect !== undefined) pixels[rowStart + x] = effect;
        }
      }
    }
  };

  const problems = problemsIn(() => {
    for (const mark of drawing.marks) {
      if (mark.kind === 'shape') {
        const source: Source = (x, y) => (u8(mark.pattern, y & 7) & (0x80 >> (x & 7))) !== 0;
        for (const area of areasOf(mark.shape, mark.pen, budget)) paint(area, source, mark);
        continue;
      }
      for (const bits of mark.kind === 'text' ? textAsBits(mark, context) : [mark]) {
        paint(rectArea(bits.target), stretched(bits), bits, bits.mask);
      }
    }
  });
  return { png: coloursToPng(widthOf(drawing.frame), heightOf(drawing.frame), pixels), problems };
}
