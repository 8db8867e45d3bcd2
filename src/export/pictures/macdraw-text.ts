import { fromLatin1, latin1 } from '../../base/bytes.js';
import type { Context } from '../conversion.js';
import { advanceOf } from '../fonts/set-line.js';
import type { Cursor } from './cursor.js';
import { inkOf, OR_MODE, type TextMark } from './drawing.js';
import { centreOf, heightOf, ORIGIN, type Rect, widthOf } from './geometry.js';

// Each is stored as its place in a menu, from 1.
const SIZES = [9, 10, 12, 14, 18, 24, 36, 48];
const SPACINGS = [1, 1.5, 2];
const ANCHORS = ['start', 'middle', 'end'] as const;

const MIRRORED = 4;
const TURNS = [0, 90, 180, 270];
const MIRRORED_TURNS = [0, 180, 90, 270];
const LINE_HEIGHT = 4 / 3;

function quarterTurned(rect: Rect): Rect {
  const { x, y } = centreOf(rect);
  const [across, down] = [heightOf(rect) / 2, widthOf(rect) / 2];
  return { top: y - down, left: x - across, bottom: y + down, right: x + across };
}

function wrapped(paragraph: string, room: number, measure: (text: string) => number): string[] {
  const lines = [''];
  let used = 0;
  for (const word of paragraph.split(/(?<= )(?! )/)) {
    if (used > 0 && used + measure(word.trimEnd()) > room) {
      lines.push('');
      used = 0;
    }
    lines[lines.length - 1] += word;
    used += measure(word);
  }
  return lines;
}

/**
 * A text object, from after its header: the rectangle that it takes, and a mark for each line.
 * `fontMenu` has the font numbers of the Mac that saved it.
 */
export function readMacDrawText(
  input: Cursor,
  fontMenu: readonly number[],
  { fonts }: Context,
): { rect: Rect; lines: TextMark[] } {
  const [, , , , face = 0, fontItem = 0, sizeItem = 0, spacingItem = 0, anchorItem = 0, turn = 0] = input.take(10);
  const [length, rect] = [input.u16(), input.rect()];
  const paragraphs = latin1(input.take(length)).split('\r');
  const style = { fontNumber: fontMenu[fontItem - 1] ?? fontItem, face, size: SIZES[sizeItem - 1] ?? 12 };
  const isMirrored = (turn & MIRRORED) !== 0;
  const degrees = (isMirrored ? MIRRORED_TURNS : TURNS)[turn & 3] ?? 0;
  // The rectangle is stored as it was before the text was turned about its centre.
  const [width, height] = [widthOf(rect), heightOf(rect)];

  // A caption breaks only at its returns. A rectangle with room for more lines than those holds paragraphs.
  const usualPitch = style.size * LINE_HEIGHT * (SPACINGS[spacingItem - 1] ?? 1);
  const isCaption = Math.round(height / usualPitch) <= paragraphs.length;
  const { font, scale } = fonts.choose(style);
  const measure = (text: string): number => advanceOf(fromLatin1(text), font, style) * scale.x;
  const texts = isCaption ? paragraphs : paragraphs.flatMap((paragraph) => wrapped(paragraph, width, measure));
  const pitch = Math.min(usualPitch, height / texts.length);

  const [pivot, anchor] = [centreOf(rect), ANCHORS[anchorItem - 1] ?? 'start'];
  const x = pivot.x + ((ANCHORS.indexOf(anchor) - 1) * width) / 2;
  const firstBaseline = pivot.y - height / 2 + Math.min(style.size, 0.8 * pitch);
  const lines = texts.map(
    (text, index): TextMark => ({
      kind: 'text',
      bytes: fromLatin1(text),
      style,
      at: { x, y: firstBaseline + index * pitch },
      scale: { x: 1, y: 1 },
      layout: { anchor, pivot, degrees, isMirrored },
      ink: inkOf(OR_MODE),
      origin: ORIGIN,
    }),
  );
  return { rect: degrees % 180 === 0 ? rect : quarterTurned(rect), lines };
}
