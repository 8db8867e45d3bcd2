// MacWrite's page number, date and time are icons, dragged to a point in the header or footer. Writers left a gap in
// the text under them, so each is put into the nearest gap.

import type { Context } from '../conversion.js';
import { type Point, pointAt } from '../pictures/geometry.js';
import { PLAIN_TEXT, sliceRuns, textOf } from './blocks.js';
import { type Block, FIELDS, type Field, type Paragraph, type TextRun } from './document.js';
import { cellsOf, widthOfRuns } from './tab-stops.js';

const STORED_ORDER: readonly Field[] = ['page number', 'date', 'time'];
const LINE_HEIGHT = 4 / 3;
/** How far from a gap, or from the end of the text, a field may be and still belong there. */
const REACH = 30;
const MAX_LINE_LENGTH = 300;

/** Each place between words, with how many characters come before it and where it is on the line. */
function gapsOf({ runs, ruler }: Paragraph, context: Context): { index: number; length: number; x: number }[] {
  const spare = ruler.rightMargin - ruler.firstLineMargin - widthOfRuns(runs, context);
  const shift = { left: 0, justify: 0, center: spare / 2, right: spare }[ruler.alignment];
  let before = 0;
  return cellsOf(runs, ruler, ruler.firstLineMargin + shift, context).flatMap((cell) => {
    const text = textOf(cell.runs);
    const gaps = [...text.matchAll(/ +|^|$/g)].map(({ index, 0: { length } }) => {
      const x = cell.x + widthOfRuns(sliceRuns(cell.runs, 0, index + (length >> 1)), context);
      return { index: before + index, length, x };
    });
    before += text.length + 1;
    return gaps;
  });
}

function withField(paragraph: Paragraph, field: Field, x: number, context: Context): Paragraph {
  const { runs, ruler } = paragraph;
  const format = { ...PLAIN_TEXT, family: 'Geneva', ...runs[0], field: undefined };
  const run = (text: string): TextRun => ({ ...format, text });
  const mark = { ...run(FIELDS[field]), field };
  const text = textOf(runs);
  if (text.trim() === '')
    return { ...paragraph, runs: [mark], ruler: { ...ruler, alignment: 'left', firstLineMargin: x } };

  const gaps = gapsOf({ ...paragraph, runs: sliceRuns(runs, 0, MAX_LINE_LENGTH) }, context);
  if (ruler.alignment === 'left' && gaps.every((gap) => gap.x < x - REACH)) {
    const end = Math.max(...gaps.map((gap) => gap.x));
    const tabs = [...ruler.tabs.filter(({ position }) => position <= end), { position: x, alignment: 'left' } as const];
    return { ...paragraph, runs: [...runs, run('\t'), mark], ruler: { ...ruler, tabs } };
  }
  const cost = (gap: { length: number; x: number }): number => Math.abs(gap.x - x) - (gap.length > 1 ? REACH : 0);
  const { index, length } = gaps.reduce((best, gap) => (cost(gap) < cost(best) ? gap : best));
  const space = (neighbour = ''): TextRun[] => (neighbour.trim() ? [run(' ')] : []);
  const inserted = [...space(text[index - 1]), mark, ...space(text[index + length])];
  return { ...paragraph, runs: [...sliceRuns(runs, 0, index), ...inserted, ...sliceRuns(runs, index + length)] };
}

/** The paragraph whose line starts nearest to `y`, or -1 if there is none. */
function paragraphAt(blocks: readonly Block[], { y }: Point): number {
  let [top, nearest, least] = [0, -1, Infinity];
  for (const [index, block] of blocks.entries()) {
    if (block.kind === 'picture') top += block.height;
    if (block.kind !== 'paragraph') continue;
    if (Math.abs(top - y) < least) [nearest, least] = [index, Math.abs(top - y)];
    top += LINE_HEIGHT * (block.runs[0] ?? PLAIN_TEXT).size;
  }
  return nearest;
}

/** A header or footer with its fields marked. An icon that is not in use lies above the text. */
export function withFields(blocks: readonly Block[], places: Uint8Array, context: Context): Block[] {
  const placed = STORED_ORDER.map((field, index) => ({ field, at: pointAt(places, 4 * index) }))
    .filter(({ at }) => at.y >= 0 && at.x >= 0 && at.x + at.y > 0)
    .sort((a, b) => a.at.x - b.at.x);
  const result = [...blocks];
  for (const { field, at } of placed) {
    const index = paragraphAt(blocks, at);
    const block = result[index];
    if (block?.kind === 'paragraph') result[index] = withField(block, field, at.x, context);
  }
  return result;
}
