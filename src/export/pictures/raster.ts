// Paints a drawing at its own pixels, as QuickDraw would.

import { u8 } from '../../base/bytes.js';
import { attempt, MfsError } from '../../base/errors.js';
import type { Context } from '../conversion.js';
import { areasOf, rectArea, rowOf, STEPS_PER_EDGE, shared } from './areas.js';
import { isBlack } from './bitmap.js';
import { type Area, type BitsMark, BLACK, type Drawing, type Mark, type Placement } from './drawing.js';
import { areaOf, heightOf, intersection, isEmpty, moved, type Rect, widthOf } from './geometry.js';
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

class Canvas {
  readonly pixels: Uint8Array;
  readonly #frame: Rect;
  readonly #context: Context;

  constructor(frame: Rect, context: Context) {
    context.budget.spend(areaOf(frame));
    this.pixels = new Uint8Array(areaOf(frame));
    this.#frame = frame;
    this.#context = context;
  }

  draw(mark: Mark): void {
    if (mark.kind === 'shape') {
      const source: Source = (x, y) => (u8(mark.pattern, y & 7) & (0x80 >> (x & 7))) !== 0;
      for (const area of areasOf(mark.shape, mark.pen, this.#context.budget)) this.#paint(area, source, mark);
      return;
    }
    for (const bits of mark.kind === 'text' ? textAsBits(mark, this.#context) : [mark]) {
      this.#paint(rectArea(bits.target), stretched(bits), bits, bits.mask);
    }
  }

  #paint(area: Area, source: Source, { ink, origin, clip }: Placement, mask?: Area): void {
    const frame = moved(this.#frame, origin.x, origin.y);
    const limits = [rectArea(frame), clip, mask].filter((limit) => limit !== undefined);
    const visible = limits.reduce((rect, { bounds }) => intersection(rect, bounds), area.bounds);
    if (isEmpty(visible)) return;
    for (let y = visible.top; y < visible.bottom; y++) {
      const rows = [area, ...limits].map((each) => rowOf(each, y));
      const spans = rows.reduce(shared);
      this.#context.budget.spend(rows.reduce((steps, { length }) => steps + STEPS_PER_EDGE * length, STEPS_PER_ROW));
      const rowStart = (y - frame.top) * widthOf(frame) - frame.left;
      for (let index = 0; index < spans.length; index += 2) {
        const [left = 0, right = 0] = [spans[index], spans[index + 1]];
        this.#context.budget.spend(right - left);
        for (let x = left; x < right; x++) {
          const effect = source(x, y) ? ink.one : ink.zero;
          if (effect === 'invert') this.pixels[rowStart + x] = u8(this.pixels, rowStart + x) ^ BLACK;
          else if (effect !== undefined) this.pixels[rowStart + x] = effect;
        }
      }
    }
  }
}

/** If the budget runs out, the PNG has what was painted until then, and `problems` says so. */
export function drawingToPng({ frame, marks }: Drawing, context: Context): { png: Uint8Array; problems: string[] } {
  const canvas = new Canvas(frame, context);
  const fault = attempt(() => {
    for (const mark of marks) canvas.draw(mark);
  });
  const png = coloursToPng(widthOf(frame), heightOf(frame), canvas.pixels);
  return { png, problems: fault instanceof MfsError ? [fault.reason] : [] };
}
