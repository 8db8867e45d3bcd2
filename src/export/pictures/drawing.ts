// A picture as a list of marks. PICT and MacDraw are read into it, and PNG and SVG are written from it.

import { attempt, MfsError } from '../../base/errors.js';
import type { TextStyle } from '../fonts/text-style.js';
import type { Bitmap } from './bitmap.js';
import type { Point, Rect } from './geometry.js';

export interface Drawing {
  frame: Rect;
  /** From the back to the front. */
  marks: Mark[];
  /** One phrase for each part that could not be read. */
  problems: string[];
}

/** Runs `work` up to its first fault, and gives that as a list of problems. What it did until then is kept. */
export function problemsIn(work: () => void): string[] {
  const fault = attempt(work);
  return fault instanceof MfsError ? [fault.reason] : [];
}

/** One of QuickDraw's eight colours, as inks: cyan 4, magenta 2, yellow 1. */
export type Colour = number;

export const WHITE: Colour = 0;
export const BLACK: Colour = 7;

export function rgbOf(colour: Colour): number[] {
  return [4, 2, 1].map((ink) => (colour & ink ? 0 : 255));
}

/** What a pixel becomes. Undefined leaves it as it is. */
export type Effect = Colour | 'invert' | undefined;

/** What the ones and the zeros of a pattern, a bitmap or text do to the pixels under them. */
export interface Ink {
  one: Effect;
  zero: Effect;
}

/** QuickDraw's transfer modes are copy, or, xor and clear, and then the same four with the source inverted. */
export function inkOf(mode: number, foreground = BLACK, background = WHITE): Ink {
  const set = ([foreground, foreground, 'invert', background] as const)[mode & 3];
  const unset = (mode & 3) === 0 ? background : undefined;
  return mode & 4 ? { one: unset, zero: set } : { one: set, zero: unset };
}

export const COPY_MODE = 0;
export const OR_MODE = 1;
export const XOR_MODE = 2;

/** The pixels of one row, as ascending pairs of a first column and the column after the last. */
export type Spans = readonly number[];

/** Any set of pixels. */
export interface Area {
  bounds: Rect;
  /** For a row within `bounds`. */
  row(y: number): Spans;
}

/** A rectangle whose corners are the quarters of an oval of the size `corner`. That covers ovals too. */
export interface Box {
  kind: 'box';
  rect: Rect;
  corner: Point;
}

/** `sweep` is from 0 to 360. Filled, it is a wedge. */
export interface Arc {
  kind: 'arc';
  rect: Rect;
  start: number;
  sweep: number;
}

/** Its outline is not closed, so a line is a polygon of two points. */
export interface Polygon {
  kind: 'polygon';
  points: Point[];
}

export type Shape = Box | Arc | Polygon | { kind: 'region'; area: Area };

export interface Placement {
  ink: Ink;
  /** Subtracted from all of the mark's coordinates, its clip's and its pattern's too. */
  origin: Point;
  clip?: Area;
}

export interface ShapeMark extends Placement {
  kind: 'shape';
  shape: Shape;
  /** Eight rows of eight bits. */
  pattern: Uint8Array;
  /** Draws the outline with a pen of this size: inside the shape, but below and right of a polygon's points. */
  pen?: Point;
}

export interface BitsMark extends Placement {
  kind: 'bits';
  bitmap: Bitmap;
  /** The part of `bitmap` that is stretched over `target`. */
  source: Rect;
  target: Rect;
  mask?: Area;
}

export interface TextMark extends Placement {
  kind: 'text';
  bytes: Uint8Array;
  style: TextStyle;
  /** On the baseline. */
  at: Point;
  scale: Point;
  /** Only MacDraw aligns, turns and mirrors text, and only SVG shows it. */
  layout?: { anchor: 'start' | 'middle' | 'end'; pivot: Point; degrees: number; isMirrored: boolean };
}

export type Mark = ShapeMark | BitsMark | TextMark;

export function ovalIn(rect: Rect): Box {
  return { kind: 'box', rect, corner: { x: rect.right - rect.left, y: rect.bottom - rect.top } };
}

/** Takes a negative sweep, and one of more than a turn. */
export function arcIn(rect: Rect, start: number, sweep: number): Arc {
  return { kind: 'arc', rect, start: Math.min(start, start + sweep), sweep: Math.min(360, Math.abs(sweep)) };
}
