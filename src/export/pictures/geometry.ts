import { i16 } from '../../base/bytes.js';

export interface Point {
  x: number;
  y: number;
}

/** `bottom` and `right` lie just outside it. */
export interface Rect {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export const ORIGIN: Point = { x: 0, y: 0 };

/** QuickDraw stores the vertical coordinate first. */
export function pointAt(bytes: Uint8Array, at: number): Point {
  return { y: i16(bytes, at), x: i16(bytes, at + 2) };
}

export function rectAt(bytes: Uint8Array, at: number): Rect {
  return { top: i16(bytes, at), left: i16(bytes, at + 2), bottom: i16(bytes, at + 4), right: i16(bytes, at + 6) };
}

export function widthOf({ left, right }: Rect): number {
  return right - left;
}

export function heightOf({ top, bottom }: Rect): number {
  return bottom - top;
}

export function isEmpty(rect: Rect): boolean {
  return widthOf(rect) <= 0 || heightOf(rect) <= 0;
}

export function areaOf(rect: Rect): number {
  return isEmpty(rect) ? 0 : widthOf(rect) * heightOf(rect);
}

export function centreOf({ top, left, bottom, right }: Rect): Point {
  return { x: (left + right) / 2, y: (top + bottom) / 2 };
}

export function moved({ top, left, bottom, right }: Rect, x: number, y: number): Rect {
  return { top: top + y, left: left + x, bottom: bottom + y, right: right + x };
}

export function inset({ top, left, bottom, right }: Rect, x: number, y = x): Rect {
  return { top: top + y, left: left + x, bottom: bottom - y, right: right - x };
}

export function intersection(a: Rect, b: Rect): Rect {
  return {
    top: Math.max(a.top, b.top),
    left: Math.max(a.left, b.left),
    bottom: Math.min(a.bottom, b.bottom),
    right: Math.min(a.right, b.right),
  };
}

export function cornersOf({ top, left, bottom, right }: Rect): [Point, Point] {
  return [
    { x: left, y: top },
    { x: right, y: bottom },
  ];
}

export function boundsOf(points: readonly Point[]): Rect {
  const { x, y } = points[0] ?? ORIGIN;
  const bounds = { top: y, left: x, bottom: y, right: x };
  for (const point of points) {
    bounds.top = Math.min(bounds.top, point.y);
    bounds.left = Math.min(bounds.left, point.x);
    bounds.bottom = Math.max(bounds.bottom, point.y);
    bounds.right = Math.max(bounds.right, point.x);
  }
  return bounds;
}

/** Angles run clockwise from the top, and are stretched with the oval: 45° always points at the corner of `rect`. */
export function pointOnOval(rect: Rect, degrees: number): Point {
  const [{ x, y }, angle] = [centreOf(rect), (degrees * Math.PI) / 180];
  return { x: x + (Math.sin(angle) * widthOf(rect)) / 2, y: y - (Math.cos(angle) * heightOf(rect)) / 2 };
}
