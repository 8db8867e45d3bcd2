// Which stop each tab goes to depends on how wide the text before it was on the Mac.

import { ifPossible } from '../../base/errors.js';
import type { Context } from '../conversion.js';
import { advanceOf } from '../fonts/set-line.js';
import { FACE } from '../fonts/text-style.js';
import { sliceRuns, splitRuns, textOf } from './blocks.js';
import type { Ruler, TabStop, TextRun } from './document.js';

/** The text after one tab, or at the start of the line. */
export interface Cell {
  runs: TextRun[];
  /** Where its text starts. */
  x: number;
  /** None for the first cell, and for those past the ruler's last stop. */
  stop?: TabStop;
}

const AVERAGE_LETTER = 0x6e;

/** Exact if the disk has the fonts, and an estimate if not. */
export function widthOfRuns(runs: readonly TextRun[], { fonts, encoding }: Context): number {
  const codeOf = (character: string): number => ifPossible(() => encoding.encode(character)[0]) ?? AVERAGE_LETTER;
  return runs.reduce((width, { text, size, fontNumber, fontName, styles, picture }) => {
    if (picture) return width + picture.width;
    const face = Object.entries(FACE).reduce(
      (bits, [name, bit]) => (styles.some((s) => s === name) ? bits | bit : bits),
      0,
    );
    const { font, scale } = fonts.choose({ fontNumber, fontName, size, face });
    return width + advanceOf(Array.from(text, codeOf), font, { face }) * scale.x;
  }, 0);
}

/** The part of a cell that stands before its stop, and the rest. A decimal tab aligns text with no point by its end. */
export function splitAtStop(runs: readonly TextRun[], { alignment }: TabStop): [TextRun[], TextRun[]] {
  const point = alignment === 'decimal' ? textOf(runs).indexOf('.') : -1;
  const at = alignment === 'left' ? 0 : point >= 0 ? point : Infinity;
  return [sliceRuns(runs, 0, at), sliceRuns(runs, at)];
}

/** Splits a line that starts at `x` at its tabs. */
export function cellsOf(runs: readonly TextRun[], { tabs }: Ruler, start: number, context: Context): Cell[] {
  const stops = tabs.toSorted((a, b) => a.position - b.position);
  let end = start;
  return splitRuns(runs, '\t').map((cell, index) => {
    const stop = index > 0 ? stops.find(({ position }) => position > end) : undefined;
    const lead = stop ? widthOfRuns(splitAtStop(cell, stop)[0], context) / (stop.alignment === 'center' ? 2 : 1) : 0;
    const x = Math.max(end, (stop?.position ?? 0) - lead);
    end = Math.max(x + widthOfRuns(cell, context), stop?.position ?? 0);
    return { runs: cell, x, stop };
  });
}
