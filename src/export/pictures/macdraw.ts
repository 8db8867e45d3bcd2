// MacDraw 1: a header of 512 bytes, then the objects from the back to the front. Coordinates are fixed-point.

import { fromHex, hasSignature, u16 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import type { Context } from '../conversion.js';
import { Cursor } from './cursor.js';
import {
  arcIn,
  COPY_MODE,
  type Drawing,
  inkOf,
  type Mark,
  OR_MODE,
  ovalIn,
  problemsIn,
  type Shape,
} from './drawing.js';
import { boundsOf, cornersOf, heightOf, inset, isEmpty, moved, ORIGIN, type Point, type Rect } from './geometry.js';
import { readMacDrawText } from './macdraw-text.js';

const HEADER_SIZE = 512;
const FONT_MENU = { offset: 0xe6, count: 32 };
const OBJECT_HEADER_SIZE = 8;
const KINDS = [
  'group-end',
  'text',
  'line',
  'line',
  'box',
  'box',
  'oval',
  'arc',
  'freehand',
  'polygon',
  'group',
  'bitmap',
] as const;
const GROUP_SIZE = 32;
const PEN_WIDTHS = [0, 0, 1, 2, 3.5, 5];
const [ARROW_AT_END, ARROW_AT_START] = [1, 2];
const MARGIN = 12;
const EARLY_VERSION = 4;

// A document names a pattern by its place in MacDraw's menu, which changed after the pre-release versions.
const PATTERNS = `
0000000000000000 ffffffffffffffff 77dd77dd77dd77dd aa55aa55aa55aa55 8822882288228822 8800220088002200
8000080080000800 8000000008000000 8080413e080814e3 ff808080ff080808 8142241881422418 8040201008040201
e070381c0e0783c1 77bbddee77bbddee 8844221188442211 99cc663399cc6633 2040800008040200 ff00ff00ff00ff00
ff000000ff000000 cc00000033000000 f0f0f0f00f0f0f0f ff888888ff888888 aa44aa11aa44aa11 0102040810204080
83070e1c3870e0c1 eeddbb77eeddbb77 1122448811224488 3366cc993366cc99 40a00000040a0000 aaaaaaaaaaaaaaaa
8888888888888888 0101101001011010 0008142a552a1408 ff80808080808080 8244281028448201`;

const EARLY_PATTERNS = `
0000000000000000 ffffffffffffffff bbeebbeebbeebbee 55aa55aa55aa55aa 8822882288228822 8800220088002200
8000080080000800 0800000080000000 8080413e080814e3 081c224180010204 ff808080ff080808 0180402010080402
81c06030180c0603 1188440011884400 1188442211884422 3399cc663399cc66 0180400002040800 6600000099000000
ff000000ff000000 5020202050882788 849f80800404e784 010101ff010101ff 5588552255885522 8001020408102040
c08103060c183060 8811220088112200 8811224488112244 cc993366cc993366 2050000002050000 0808080808080808
0404404004044040 038448300c020101 0a11a04000b14a4a 404040ff40404040 4122140814224180`;

/** Number 1 is no pattern, and so is any that the menu lacks. */
const FIRST_PATTERN = 2;

/** What every object starts with. `option` is a line's arrows or a box's corners. */
interface Look {
  penWidth: number;
  penPattern?: Uint8Array;
  fillPattern?: Uint8Array;
  option: number;
}

/** MacDraw puts the same header on the pictures that it saves as PICT. */
export function hasMacDrawHeader(data: Uint8Array): boolean {
  return hasSignature(data, 0, 'DRWGMD') || (hasSignature(data, 0, 'MD') && u16(data, 2) === EARLY_VERSION);
}

/** Empty if the header has none. The pre-release header is laid out otherwise. */
function fontMenuOf(data: Uint8Array): number[] {
  const numbers = range(0, FONT_MENU.count).map((index) => u16(data, FONT_MENU.offset + 2 * index));
  return hasSignature(data, 0, 'DRWG') && numbers.some(Boolean) ? numbers : [];
}

function arrowhead(tip: Point, from: Point, penWidth: number): Shape {
  const [direction, length] = [Math.atan2(from.y - tip.y, from.x - tip.x), 9 + 2 * penWidth];
  const barb = (turn: number): Point => ({
    x: tip.x + length * Math.cos(direction + turn),
    y: tip.y + length * Math.sin(direction + turn),
  });
  return { kind: 'polygon', points: [tip, barb(0.4), barb(-0.4)] };
}

/** MacDraw centres its pen on a shape's edge, which QuickDraw does not. */
function underPen(shape: Shape, width: number): Shape {
  const half = width / 2;
  if (shape.kind === 'polygon')
    return { ...shape, points: shape.points.map(({ x, y }) => ({ x: x - half, y: y - half })) };
  if (shape.kind === 'arc') return { ...shape, rect: inset(shape.rect, -half) };
  if (shape.kind === 'region') return shape;
  const { x, y } = shape.corner;
  return { ...shape, rect: inset(shape.rect, -half), corner: x > 0 ? { x: x + width, y: y + width } : ORIGIN };
}

class MacDrawReader {
  readonly marks: Mark[] = [];
  /** The corners of all that was read. */
  readonly extent: Point[] = [];
  readonly #input: Cursor;
  readonly #patterns: Uint8Array[];
  readonly #fontMenu: number[];
  readonly #context: Context;

  constructor(data: Uint8Array, context: Context) {
    this.#input = new Cursor(data, HEADER_SIZE);
    this.#patterns = (hasSignature(data, 0, 'MD') ? EARLY_PATTERNS : PATTERNS).trim().split(/\s/).map(fromHex);
    this.#fontMenu = fontMenuOf(data);
    this.#context = context;
  }

  /** A group ends with a mark, and so does the document. */
  read(): void {
    const input = this.#input;
    const patternOf = (number: number): Uint8Array | undefined => this.#patterns[number - FIRST_PATTERN];
    for (let depth = 0; depth >= 0; ) {
      const [number = 0, , , , pen = 0, penPattern = 0, fillPattern = 0, option = 0] = input.take(OBJECT_HEADER_SIZE);
      const kind = KINDS[number];
      if (!kind) {
        const at = input.position - OBJECT_HEADER_SIZE;
        throw new MfsError('EIO', `the drawing has an unknown kind of object, ${number}, at byte ${at}`);
      }
      if (kind === 'group-end') depth--;
      else if (kind === 'group') {
        input.take(GROUP_SIZE);
        depth++;
      } else {
        const patterns = { penPattern: patternOf(penPattern), fillPattern: patternOf(fillPattern) };
        this.#readObject(kind, { penWidth: PEN_WIDTHS[pen] ?? 1, option, ...patterns });
      }
    }
  }

  #readObject(kind: Exclude<(typeof KINDS)[number], 'group' | 'group-end'>, look: Look): void {
    const input = this.#input;
    if (kind === 'text') this.#readText(look);
    else if (kind === 'line') this.#readLine(look);
    else if (kind === 'bitmap') this.#readBitmap();
    else if (kind === 'oval') this.#add(ovalIn(this.#readRect()), look);
    else if (kind === 'arc') this.#add(arcIn(this.#readRect(), input.i16(), input.i16()), look);
    else if (kind === 'box') {
      // The menu's radii run from an eighth of an inch in sixteenths.
      const diameter = look.option > 0 ? 9 * (look.option + 1) : 0;
      this.#add({ kind, rect: this.#readRect(), corner: { x: diameter, y: diameter } }, look);
    } else this.#readPolygon(kind === 'freehand', look);
  }

  #readRect(): Rect {
    return boundsOf([fixedPoint(this.#input), fixedPoint(this.#input)]);
  }

  #add(shape: Shape, { penWidth, penPattern, fillPattern }: Partial<Look>): void {
    this.#context.budget.keep(shape.kind === 'polygon' ? shape.points.length : 1);
    const placement = { kind: 'shape', ink: inkOf(COPY_MODE), origin: ORIGIN } as const;
    if (fillPattern) this.marks.push({ ...placement, shape, pattern: fillPattern });
    if (penPattern && penWidth) {
      const pen = { x: penWidth, y: penWidth };
      this.marks.push({ ...placement, shape: underPen(shape, penWidth), pattern: penPattern, pen });
    }
    if (shape.kind !== 'region') this.extent.push(...cornersOf('rect' in shape ? shape.rect : boundsOf(shape.points)));
  }

  #readLine({ penWidth, penPattern, option }: Look): void {
    const [start, end] = [fixedPoint(this.#input), fixedPoint(this.#input)];
    this.#add({ kind: 'polygon', points: [start, end] }, { penWidth, penPattern });
    if (option & ARROW_AT_START) this.#add(arrowhead(start, end, penWidth), { fillPattern: penPattern });
    if (option & ARROW_AT_END) this.#add(arrowhead(end, start, penWidth), { fillPattern: penPattern });
  }

  /** A freehand shape has its first point, and then a step of a byte each way for each of the others. */
  #readPolygon(isFreehand: boolean, look: Look): void {
    const input = new Cursor(this.#input.take(this.#input.u32()), 0);
    const count = input.u16();
    input.take(18);
    let last = ORIGIN;
    const points = range(0, count).map((index) => {
      last = isFreehand && index > 0 ? { x: last.x + input.i8(), y: last.y + input.i8() } : fixedPoint(input);
      return last;
    });
    this.#add({ kind: 'polygon', points }, look);
  }

  #readText({ fillPattern }: Look): void {
    const { rect, lines } = readMacDrawText(this.#input, this.#fontMenu, this.#context);
    this.#add({ kind: 'box', rect, corner: ORIGIN }, { fillPattern });
    this.#context.budget.keep(lines.length);
    for (const line of lines) this.marks.push(line);
  }

  #readBitmap(): void {
    const input = this.#input;
    const [, from, target, , rowBytes, bounds] = [
      input.u32(),
      input.rect(),
      this.#readRect(),
      input.u32(),
      input.u16(),
      input.rect(),
    ];
    const bitmap = { width: 8 * rowBytes, height: heightOf(bounds), bits: input.take(rowBytes * heightOf(bounds)) };
    const source = moved(from, -bounds.left, -bounds.top);
    if (isEmpty(source) || isEmpty(target)) return;
    this.marks.push({ kind: 'bits', bitmap, source, target, ink: inkOf(OR_MODE), origin: ORIGIN });
    this.extent.push(...cornersOf(target));
  }
}

function fixedPoint(input: Cursor): Point {
  return { y: input.fixed(), x: input.fixed() };
}

/** Reads up to the first fault. The frame is what the objects take, not the paper. */
export function parseMacDraw(data: Uint8Array, context: Context): Drawing {
  if (!hasMacDrawHeader(data)) throw new MfsError('EIO', 'damaged or not a MacDraw document: its signature is missing');
  const reader = new MacDrawReader(data, context);
  const problems = problemsIn(() => reader.read());
  const { top, left, bottom, right } = inset(boundsOf(reader.extent), -MARGIN);
  const frame = { top: Math.floor(top), left: Math.floor(left), bottom: Math.ceil(bottom), right: Math.ceil(right) };
  return { frame, marks: reader.marks, problems };
}
