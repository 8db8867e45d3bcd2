// Shapes as SVG path data.

import type { Budget } from '../budget.js';
import { insetBox, radiiOf, rimOf, STEPS_PER_EDGE, segmentsOf } from './areas.js';
import type { Arc, Area, Box, Shape } from './drawing.js';
import {
  centreOf,
  heightOf,
  inset,
  intersection,
  isEmpty,
  type Point,
  pointOnOval,
  type Rect,
  widthOf,
} from './geometry.js';

/** Text takes more memory than a pixel does. */
const STEPS_PER_RECTANGLE = 256;

/** A path to fill or, if it has a width, to stroke. */
export interface Path {
  data: string;
  strokeWidth?: number;
}

/** A template whose numbers are rounded to what can be seen. */
export function rounded(parts: TemplateStringsArray, ...values: (number | string)[]): string {
  const shown = values.map((value) => (typeof value === 'number' ? Math.round(value * 1000) / 1000 : value));
  return String.raw({ raw: parts }, ...shown);
}

/** A rectangle for each span of each band of equal rows, within `visible`. */
export function areaPath(area: Area, visible: Rect, budget: Budget): string {
  const { top, bottom } = intersection(area.bounds, visible);
  const bands: { y: number; height: number; spans: readonly number[] }[] = [];
  for (let y = top; y < bottom; y++) {
    const [spans, band] = [area.row(y), bands.at(-1)];
    budget.spend(STEPS_PER_EDGE * (1 + spans.length));
    if (band?.spans.length === spans.length && band.spans.every((x, index) => x === spans[index])) band.height++;
    else {
      budget.spend(STEPS_PER_RECTANGLE * spans.length);
      bands.push({ y, height: 1, spans });
    }
  }
  return bands
    .flatMap(({ y, height, spans }) =>
      spans.map((x, index) => (index % 2 === 0 ? `M${x} ${y}v${height}` : `H${x}V${y}z`)),
    )
    .join('');
}

function boxPath(box: Box): string {
  const [{ top, left, bottom, right }, { x, y }] = [box.rect, radiiOf(box)];
  if (isEmpty(box.rect)) return '';
  if (x === 0 || y === 0) return rounded`M${left} ${top}H${right}V${bottom}H${left}z`;
  const turn = (across: number, down: number): string => rounded`a${x} ${y} 0 0 1 ${across} ${down}`;
  const upper = rounded`M${left} ${top + y}${turn(x, -y)}H${right - x}${turn(x, y)}`;
  return rounded`${upper}V${bottom - y}${turn(-x, y)}H${left + x}${turn(-x, -y)}z`;
}

/** In two halves, since one SVG arc cannot be a full turn. */
function arcPath({ start, sweep }: Arc, rect: Rect): string {
  const radii = rounded`A${widthOf(rect) / 2} ${heightOf(rect) / 2} 0 0 1 `;
  const points = [0, sweep / 2, sweep].map((turned) => pointOnOval(rect, start + turned));
  return `M${points.map(({ x, y }) => rounded`${x} ${y}`).join(radii)}`;
}

function linesPath(points: readonly Point[], shift = 0): string {
  return points.map(({ x, y }, index) => rounded`${index === 0 ? 'M' : 'L'}${x + shift} ${y + shift}`).join('');
}

/** The hexagon that a rectangular pen sweeps. */
function sweptPath(ends: [Point, Point], pen: Point): string {
  const [a, b] = ends[0].x <= ends[1].x ? ends : [ends[1], ends[0]];
  const [near, far] = a.y <= b.y ? [0, pen.y] : [pen.y, 0];
  const corner = ({ x, y }: Point, across: number, down: number): Point => ({ x: x + across, y: y + down });
  const start = [corner(a, 0, far), corner(a, 0, near), corner(a, pen.x, near)];
  return `${linesPath([...start, corner(b, pen.x, near), corner(b, pen.x, far), corner(b, 0, far)])}z`;
}

function outlinePaths(shape: Exclude<Shape, { kind: 'region' }>, pen: Point): Path[] {
  const strokeWidth = (pen.x + pen.y) / 2;
  if (shape.kind === 'polygon') {
    if (pen.x === pen.y) return [{ data: linesPath(shape.points, strokeWidth / 2), strokeWidth }];
    return segmentsOf(shape.points).map((ends) => ({ data: sweptPath(ends, pen) }));
  }
  if (isEmpty(inset(shape.rect, pen.x, pen.y))) return [{ data: filledPath(shape) }];
  if (shape.kind === 'arc') return [{ data: arcPath(shape, inset(shape.rect, pen.x / 2, pen.y / 2)), strokeWidth }];
  if (pen.x === pen.y) return [{ data: boxPath(insetBox(shape, pen.x / 2, pen.y / 2)), strokeWidth }];
  return [{ data: boxPath(shape) + boxPath(insetBox(shape, pen.x, pen.y)) }];
}

function filledPath(shape: Exclude<Shape, { kind: 'region' }>): string {
  if (shape.kind === 'box') return boxPath(shape);
  if (shape.kind === 'polygon') return shape.points.length > 0 ? `${linesPath(shape.points)}z` : '';
  const { x, y } = centreOf(shape.rect);
  return rounded`${arcPath(shape, shape.rect)}L${x} ${y}z`;
}

/** The paths of a shape or, with a pen, of its outline. They need the even-odd fill rule. */
export function pathsOf(shape: Shape, pen: Point | undefined, visible: Rect, budget: Budget): Path[] {
  if (shape.kind !== 'region') return pen ? outlinePaths(shape, pen) : [{ data: filledPath(shape) }];
  return [{ data: areaPath(pen ? rimOf(shape.area, pen, budget) : shape.area, visible, budget) }];
}
