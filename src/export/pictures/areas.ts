// Which pixels a shape covers.

import type { Budget } from '../budget.js';
import { type Arc, type Area, type Box, ovalIn, type Shape, type Spans } from './drawing.js';
import { boundsOf, centreOf, heightOf, inset, type Point, pointOnOval, type Rect, widthOf } from './geometry.js';

/** A step of the budget is a pixel, and an edge costs more. */
export const STEPS_PER_EDGE = 16;

/** The spans where `keep` holds, given whether a pixel is in `a` and whether it is in `b`. */
export function combined(a: Spans, b: Spans, keep: (inA: boolean, inB: boolean) => boolean): Spans {
  const edges: number[] = [];
  for (let [nextA, nextB] = [0, 0]; nextA < a.length || nextB < b.length; ) {
    const x = Math.min(a[nextA] ?? Infinity, b[nextB] ?? Infinity);
    while (a[nextA] === x) nextA++;
    while (b[nextB] === x) nextB++;
    if (keep(nextA % 2 === 1, nextB % 2 === 1) !== (edges.length % 2 === 1)) edges.push(x);
  }
  return edges;
}

export function shared(a: Spans, b: Spans): Spans {
  return combined(a, b, (inA, inB) => inA && inB);
}

export function rowOf({ bounds, row }: Area, y: number): Spans {
  return y >= bounds.top && y < bounds.bottom ? row(y) : [];
}

function span(left: number, right: number): Spans {
  return left < right ? [left, right] : [];
}

export function rectArea(bounds: Rect): Area {
  const spans = span(bounds.left, bounds.right);
  return { bounds, row: (): Spans => spans };
}

function without(outer: Area, inner: Area): Area {
  return { ...outer, row: (y): Spans => combined(outer.row(y), rowOf(inner, y), (inA, inB) => inA && !inB) };
}

/** The radii of a box's corners, which cannot be more than half of the box. */
export function radiiOf({ rect, corner }: Box): Point {
  const radius = (diameter: number, room: number): number => Math.max(0, Math.min(diameter, room)) / 2;
  return { x: radius(corner.x, widthOf(rect)), y: radius(corner.y, heightOf(rect)) };
}

export function insetBox({ rect, corner }: Box, x: number, y: number): Box {
  return { kind: 'box', rect: inset(rect, x, y), corner: { x: corner.x - 2 * x, y: corner.y - 2 * y } };
}

function boxArea(box: Box, pen?: Point): Area {
  if (pen) return without(boxArea(box), boxArea(insetBox(box, pen.x, pen.y)));
  const [{ rect }, radii] = [box, radiiOf(box)];
  return {
    bounds: rect,
    row(y): Spans {
      const intoCorner = Math.max(0, rect.top + radii.y - (y + 0.5), y + 0.5 - (rect.bottom - radii.y));
      const indent = intoCorner && Math.round(radii.x * (1 - Math.sqrt(1 - (intoCorner / radii.y) ** 2)));
      return span(rect.left + indent, rect.right - indent);
    },
  };
}

function arcArea({ rect, start, sweep }: Arc, pen?: Point): Area {
  const [oval, centre] = [boxArea(ovalIn(rect), pen), centreOf(rect)];
  const ends = [pointOnOval(rect, start), pointOnOval(rect, start + sweep)];
  const isInWedge = (x: number, y: number): boolean => {
    const degrees = (Math.atan2((x - centre.x) / widthOf(rect), (centre.y - y) / heightOf(rect)) * 180) / Math.PI;
    return (((degrees - start) % 360) + 360) % 360 < sweep;
  };
  return {
    bounds: rect,
    row(y): Spans {
      // Between the places where the wedge's two sides cross this row, a stretch is all in it or all out.
      const crossings = ends.map((end) => centre.x + ((end.x - centre.x) * (y + 0.5 - centre.y)) / (end.y - centre.y));
      const inner = [...crossings, centre.x].filter((x) => x > rect.left && x < rect.right).map(Math.round);
      const cuts = [rect.left, ...inner.sort((a, b) => a - b), rect.right];
      const wedge = cuts.flatMap((left, index) => {
        const right = cuts[index + 1] ?? left;
        return isInWedge((left + right) / 2, y + 0.5) ? span(left, right) : [];
      });
      return shared(oval.row(y), wedge);
    },
  };
}

/** Where the outline crosses itself, inside and outside alternate. */
function polygonArea(points: readonly Point[], budget: Budget): Area {
  return {
    bounds: boundsOf(points),
    row(y): Spans {
      budget.spend(STEPS_PER_EDGE * points.length);
      const crossings: number[] = [];
      for (const [index, to] of points.entries()) {
        const from = points.at(index - 1) ?? to;
        if (from.y <= y === to.y <= y) continue;
        crossings.push(Math.round(from.x + ((to.x - from.x) * (y + 0.5 - from.y)) / (to.y - from.y)));
      }
      return crossings.sort((a, b) => a - b);
    },
  };
}

/** As in QuickDraw, a pen of one pixel gives a steep line one pixel in each row, and a flat one one in each column. */
function lineArea(a: Point, b: Point, pen: Point): Area {
  const ends = boundsOf([a, b]);
  const bounds = { ...ends, right: ends.right + pen.x, bottom: ends.bottom + pen.y };
  if (a.x === b.x || a.y === b.y) return rectArea(bounds);
  // In QuickDraw's fixed point, which makes all that follows exact.
  const slope = Math.trunc((0x10000 * (b.x - a.x)) / (b.y - a.y)) / 0x10000;
  const start = a.y < b.y ? a : b;
  const isFlat = slope >= 1 || slope < -1;
  const trail = -slope * (isFlat ? pen.y : pen.y - 1);
  const overlap = isFlat ? 1 : 0;
  const [before, after] = slope > 0 ? [trail, pen.x - overlap] : [overlap, pen.x + trail];
  return {
    bounds,
    row(y): Spans {
      const x = start.x + 0.5 + slope * (y + 0.5 - start.y);
      return span(Math.max(bounds.left, Math.floor(x + before)), Math.min(bounds.right, Math.floor(x + after)));
    },
  };
}

/** The pixels of `area` that are within a pen's reach of its outside. */
export function rimOf(area: Area, pen: Point, budget: Budget): Area {
  const row = (y: number): Spans => {
    let core = area.row(y);
    for (let near = y - pen.y; near <= y + pen.y && core.length > 0; near++) {
      const other = rowOf(area, near);
      budget.spend(STEPS_PER_EDGE * (core.length + other.length));
      core = shared(core, other);
    }
    return core.flatMap((left, index) => (index % 2 === 0 ? span(left + pen.x, (core[index + 1] ?? 0) - pen.x) : []));
  };
  return without(area, { ...area, row });
}

/** Each pair of neighbours. */
export function segmentsOf(points: readonly Point[]): [Point, Point][] {
  return points.slice(1).map((to, index) => [points[index] ?? to, to]);
}

/** The areas to paint, in turn, for a shape or, with a pen, for its outline. */
export function areasOf(shape: Shape, pen: Point | undefined, budget: Budget): Area[] {
  switch (shape.kind) {
    case 'box':
      return [boxArea(shape, pen)];
    case 'arc':
      return [arcArea(shape, pen)];
    case 'polygon':
      return pen ? segmentsOf(shape.points).map(([a, b]) => lineArea(a, b, pen)) : [polygonArea(shape.points, budget)];
    case 'region':
      return [pen ? rimOf(shape.area, pen, budget) : shape.area];
  }
}
