// PICT version 1: a size, a frame, then the calls that a program made to QuickDraw, each behind a one-byte opcode.

import { concat, fromHex, hasSignature, pascalString, u16 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { MAC_ROMAN } from '../../mac/encodings.js';
import { unpackBits } from '../../mac/macpaint.js';
import { requireUncompressed } from '../../mac/resource-fork.js';
import type { Budget } from '../budget.js';
import type { TextStyle } from '../fonts/text-style.js';
import { type Bitmap, blankBitmap, requireSize } from './bitmap.js';
import { Cursor } from './cursor.js';
import {
  type Area,
  arcIn,
  BLACK,
  COPY_MODE,
  type Colour,
  type Drawing,
  inkOf,
  type Mark,
  OR_MODE,
  ovalIn,
  type Placement,
  problemsIn,
  type Shape,
  type TextMark,
  WHITE,
  XOR_MODE,
} from './drawing.js';
import { heightOf, isEmpty, moved, ORIGIN, type Point, pointAt, type Rect, rectAt, widthOf } from './geometry.js';
import { readRegion } from './region.js';

/** A PICT file starts with a header that belongs to the program that wrote it. */
export const PICT_FILE_HEADER_SIZE = 512;

const FRAME_OFFSET = 2;
const OPCODES_OFFSET = 10;
const END_OPCODE = 0xff;
/** A shape's opcode is its kind, this bit if it reuses the last rectangle, and a verb. */
const SAME_RECT = 0x08;
const VERBS = ['frame', 'paint', 'erase', 'invert', 'fill'] as const;
/** Programs hide from the screen what is meant for a PostScript printer by drawing it in a mode past this one. */
const LAST_PEN_MODE = 15;
const MIN_PACKED_ROW = 8;
const MAX_ROW_WITH_BYTE_COUNT = 250;
const PIXEL_MAP_FLAG = 0x8000;
const BLACK_PLANE = 0x20;
const [TEXT_BEGIN, TEXT_END] = [150, 151];
const [MIN_PIECE, MAX_LINE] = [12, 255];

type Verb = (typeof VERBS)[number];

/** 1 or 2, or undefined if `bytes` do not start with a picture. */
export function pictVersion(bytes: Uint8Array): number | undefined {
  let at = OPCODES_OFFSET;
  // Some writers put a word of no-operations first.
  if (u16(bytes, at) === 0) at += 2;
  if (hasSignature(bytes, at, '\x11\x01')) return 1;
  return hasSignature(bytes, at, '\0\x11\x02\xff') ? 2 : undefined;
}

export function pictFrame(bytes: Uint8Array): Rect {
  return rectAt(bytes, FRAME_OFFSET);
}

/** A colour names the printing planes that it marks: black, then yellow, magenta and cyan. */
function colourOf(planes: number): Colour {
  return planes & BLACK_PLANE ? BLACK : (planes >> 6) & BLACK;
}

/** MacDraw cuts a long line into pieces, even in a word. In any font but the true one, they would gape or overlap. */
function continues(last: TextMark, next: TextMark): boolean {
  const isAlike = (['fontNumber', 'size', 'face'] as const).every((key) => last.style[key] === next.style[key]);
  const isLong = last.bytes.length >= MIN_PIECE && last.bytes.length <= MAX_LINE;
  const isPlacedAlike = last.clip === next.clip && last.origin === next.origin && last.scale === next.scale;
  const isInkedAlike = last.ink.one === next.ink.one && last.ink.zero === next.ink.zero;
  return isAlike && isLong && isPlacedAlike && isInkedAlike && last.at.y === next.at.y && last.at.x < next.at.x;
}

/** MacDraw may erase the ground of each piece just before it. That touches none of the line's earlier pieces. */
function isGroundOf(piece: TextMark, mark: Mark): boolean {
  const isBox = mark.kind === 'shape' && mark.origin === piece.origin && mark.shape.kind === 'box';
  return isBox && 'rect' in mark.shape && mark.shape.rect.left >= piece.at.x;
}

class PictReader {
  readonly marks: Mark[] = [];
  readonly #input: Cursor;
  readonly #budget: Budget;
  readonly #solid = fromHex('ffffffffffffffff');
  readonly #patterns: Record<'pen' | 'fill' | 'background', Uint8Array>;
  readonly #fontNames = new Map<number, string>();
  #clip: Area | undefined;
  #origin = ORIGIN;
  #colours = { foreground: BLACK, background: WHITE };
  #pen = { at: ORIGIN, size: { x: 1, y: 1 }, mode: COPY_MODE };
  #text = { at: ORIGIN, scale: { x: 1, y: 1 }, mode: OR_MODE };
  #style: TextStyle = { fontNumber: 0, size: 0, face: 0 };
  #rect: Rect = { top: 0, left: 0, bottom: 0, right: 0 };
  #corner = ORIGIN;
  /** Set between the comments that enclose one text object. */
  #textObject: { last?: TextMark } | undefined;

  constructor(bytes: Uint8Array, budget: Budget) {
    this.#input = new Cursor(bytes, OPCODES_OFFSET);
    this.#budget = budget;
    this.#patterns = { pen: this.#solid, fill: this.#solid, background: new Uint8Array(8) };
  }

  read(): void {
    const input = this.#input;
    const opcodes = this.#opcodes();
    for (let opcode = input.u8(); opcode !== END_OPCODE; opcode = input.u8()) {
      const verb = VERBS[opcode & 7];
      const action = opcodes[opcode];
      if (action) action();
      else if (opcode >= 0x30 && opcode < 0x90 && verb) this.#drawShape(verb, this.#readShape(opcode));
      else {
        const code = opcode.toString(16).padStart(2, '0');
        throw new MfsError('EIO', `the picture has an unknown opcode, 0x${code}, at byte ${input.position - 1}`);
      }
    }
  }

  /** All but the shapes. */
  #opcodes(): Record<number, () => unknown> {
    const input = this.#input;
    const step = (from: Point): Point => ({ x: from.x + input.i8(), y: from.y + input.i8() });
    const shortLine = (from: Point): void => this.#drawLine(from, step(from));
    const nextText = (x: number, y: number): void => this.#drawText({ x: this.#text.at.x + x, y: this.#text.at.y + y });
    const setStyle = (change: Partial<TextStyle>): void => {
      this.#style = { ...this.#style, ...change };
    };
    const skipData = (): unknown => input.take(input.u16());
    return Object.fromEntries<() => unknown>([
      [0x00, (): void => {}],
      [0x01, (): unknown => (this.#clip = this.#readRegion())],
      [0x02, (): unknown => (this.#patterns.background = input.take(8))],
      [0x03, (): void => setStyle({ fontNumber: input.u16() })],
      [0x04, (): void => setStyle({ face: input.u8() })],
      [0x05, (): unknown => (this.#text.mode = input.u16())],
      [0x06, (): void => setStyle({ spaceExtra: input.fixed() })],
      [0x07, (): unknown => (this.#pen.size = input.point())],
      [0x08, (): unknown => (this.#pen.mode = input.u16())],
      [0x09, (): unknown => (this.#patterns.pen = input.take(8))],
      [0x0a, (): unknown => (this.#patterns.fill = input.take(8))],
      [0x0b, (): unknown => (this.#corner = input.point())],
      [0x0c, (): unknown => (this.#origin = { x: this.#origin.x + input.i16(), y: this.#origin.y + input.i16() })],
      [0x0d, (): void => setStyle({ size: input.i16() })],
      [0x0e, (): unknown => (this.#colours.foreground = colourOf(input.u32()))],
      [0x0f, (): unknown => (this.#colours.background = colourOf(input.u32()))],
      [0x10, (): void => this.#scaleText(input.point(), input.point())],
      [0x11, (): unknown => input.u8()], // the version
      [0x20, (): void => this.#drawLine(input.point(), input.point())],
      [0x21, (): void => this.#drawLine(this.#pen.at, input.point())],
      [0x22, (): void => shortLine(input.point())],
      [0x23, (): void => shortLine(this.#pen.at)],
      [0x28, (): void => this.#drawText(input.point())],
      [0x29, (): void => nextText(input.u8(), 0)],
      [0x2a, (): void => nextText(0, input.u8())],
      [0x2b, (): void => nextText(input.u8(), input.u8())],
      // Later systems put these three in pictures of either version: a font's name, and hints for printing text.
      [0x2c, (): void => this.#nameFont(input.take(input.u16()))],
      [0x2d, skipData],
      [0x2e, skipData],
      [0x90, (): void => this.#drawBits({})],
      [0x91, (): void => this.#drawBits({ isMasked: true })],
      [0x98, (): void => this.#drawBits({ isPacked: true })],
      [0x99, (): void => this.#drawBits({ isPacked: true, isMasked: true })],
      // Comments, of a kind alone or with data.
      [0xa0, (): void => this.#comment(input.u16())],
      [0xa1, (): unknown => [this.#comment(input.u16()), skipData()]],
    ]);
  }

  #placement(mode: number): Placement {
    this.#budget.keep();
    const { foreground, background } = this.#colours;
    return { ink: inkOf(mode, foreground, background), origin: this.#origin, clip: this.#clip };
  }

  /** A region or a polygon, whose length counts itself. */
  #readSized(): Uint8Array {
    return this.#input.take(this.#input.u16() - 2);
  }

  #readRegion(): Area {
    return readRegion(this.#readSized(), this.#budget);
  }

  #readShape(opcode: number): Shape {
    const kind = opcode & 0xf0;
    if (kind === 0x80) return { kind: 'region', area: this.#readRegion() };
    if (kind === 0x70) {
      const afterBounds = this.#readSized().subarray(8);
      this.#budget.keep(afterBounds.length >> 2);
      const points = range(0, afterBounds.length >> 2).map((index) => pointAt(afterBounds, 4 * index));
      return { kind: 'polygon', points };
    }
    if (!(opcode & SAME_RECT)) this.#rect = this.#input.rect();
    if (kind === 0x60) return arcIn(this.#rect, this.#input.i16(), this.#input.i16());
    if (kind === 0x50) return ovalIn(this.#rect);
    return { kind: 'box', rect: this.#rect, corner: kind === 0x40 ? this.#corner : ORIGIN };
  }

  #drawShape(verb: Verb, shape: Shape): void {
    const { pen: penPattern, fill, background } = this.#patterns;
    const { mode, pattern } = {
      frame: { mode: this.#pen.mode, pattern: penPattern },
      paint: { mode: this.#pen.mode, pattern: penPattern },
      erase: { mode: COPY_MODE, pattern: background },
      invert: { mode: XOR_MODE, pattern: this.#solid },
      fill: { mode: COPY_MODE, pattern: fill },
    }[verb];
    const pen = verb === 'frame' ? this.#pen.size : undefined;
    const isHidden = mode > LAST_PEN_MODE || (pen && (pen.x <= 0 || pen.y <= 0));
    if (isHidden || ('rect' in shape && isEmpty(shape.rect))) return;
    this.marks.push({ kind: 'shape', shape, pattern, pen, ...this.#placement(mode) });
  }

  #drawLine(from: Point, to: Point): void {
    this.#pen.at = to;
    this.#drawShape('frame', { kind: 'polygon', points: [from, to] });
  }

  #scaleText(numerator: Point, denominator: Point): void {
    const ratio = (above: number, below: number): number => (above > 0 && below > 0 ? above / below : 1);
    this.#text.scale = { x: ratio(numerator.x, denominator.x), y: ratio(numerator.y, denominator.y) };
  }

  #nameFont(record: Uint8Array): void {
    this.#fontNames.set(u16(record, 0), MAC_ROMAN.decode(pascalString(record, 2)));
  }

  #drawText(at: Point): void {
    this.#text.at = at;
    const bytes = this.#input.take(this.#input.u8());
    const style = { ...this.#style, fontName: this.#fontNames.get(this.#style.fontNumber) };
    const mark: TextMark = {
      kind: 'text',
      bytes,
      style,
      at,
      scale: this.#text.scale,
      ...this.#placement(this.#text.mode),
    };
    const last = this.#textObject?.last;
    if (last && continues(last, mark)) {
      const index = this.marks.lastIndexOf(last);
      // The joined line is drawn when its last piece was, so nothing in between may lie over the earlier ones.
      if (this.marks.slice(index + 1).every((between) => isGroundOf(mark, between))) {
        this.marks.splice(index, 1);
        mark.bytes = concat([last.bytes, bytes]);
        mark.at = last.at;
      }
    }
    this.marks.push(mark);
    if (this.#textObject) this.#textObject.last = mark;
  }

  #comment(kind: number): void {
    if (kind === TEXT_BEGIN || kind === TEXT_END) this.#textObject = kind === TEXT_BEGIN ? {} : undefined;
  }

  #drawBits({ isPacked = false, isMasked = false }): void {
    const input = this.#input;
    const rowBytes = input.u16();
    if (rowBytes & PIXEL_MAP_FLAG) throw new MfsError('EIO', 'the picture has colour pixels, which version 1 cannot');
    const [bounds, from, target, mode] = [input.rect(), input.rect(), input.rect(), input.u16()];
    const mask = isMasked ? this.#readRegion() : undefined;
    const [width, height] = [8 * rowBytes, Math.max(0, heightOf(bounds))];
    requireSize(width, height);
    this.#budget.spend(rowBytes * height + height);
    const bitmap = blankBitmap(width, height);
    const source = moved(from, -bounds.left, -bounds.top);
    // The mark comes first, so that a picture that is cut short keeps the rows that it has.
    if (!isEmpty(source) && !isEmpty(target) && bitmap.bits.length > 0 && widthOf(bounds) > 0) {
      this.marks.push({ kind: 'bits', bitmap, source, target, mask, ...this.#placement(mode) });
    }
    this.#readRows(bitmap, rowBytes, isPacked && rowBytes >= MIN_PACKED_ROW);
  }

  #readRows({ bits, height }: Bitmap, rowBytes: number, isPacked: boolean): void {
    const input = this.#input;
    for (let y = 0; y < height; y++) {
      const row = bits.subarray(y * rowBytes, (y + 1) * rowBytes);
      if (!isPacked) row.set(input.take(rowBytes));
      else if (unpackBits(input.take(rowBytes > MAX_ROW_WITH_BYTE_COUNT ? input.u16() : input.u8()), row) < rowBytes) {
        throw new MfsError('EIO', `the picture has a broken row of pixels before byte ${input.position}`);
      }
    }
  }
}

/** Reads up to the first fault. Throws ENOTSUP for version 2, EFBIG if it is too large, and EIO if it is no picture. */
export function parsePict(bytes: Uint8Array, budget: Budget): Drawing {
  const version = pictVersion(bytes);
  if (version === 2) throw new MfsError('ENOTSUP', 'PICT version 2, and only version 1 is drawn');
  if (!version) requireUncompressed(bytes);
  if (version !== 1) throw new MfsError('EIO', 'damaged or not a picture: it has no PICT version');
  const frame = pictFrame(bytes);
  if (isEmpty(frame)) throw new MfsError('EIO', 'the picture has an empty frame');
  requireSize(widthOf(frame), heightOf(frame));
  const reader = new PictReader(bytes, budget);
  const problems = problemsIn(() => reader.read());
  return { frame, marks: reader.marks, problems };
}
