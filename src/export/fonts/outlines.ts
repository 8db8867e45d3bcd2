import { type Bitmap, isBlack } from '../pictures/bitmap.js';
import type { Point } from '../pictures/geometry.js';

/** Down, right, up and left, each a left turn from the last. `pixel` is the one on the left of a step from a corner. */
const HEADINGS = [
  { step: { x: 0, y: 1 }, pixel: { x: 0, y: 0 } },
  { step: { x: 1, y: 0 }, pixel: { x: 0, y: -1 } },
  { step: { x: 0, y: -1 }, pixel: { x: -1, y: -1 } },
  { step: { x: -1, y: 0 }, pixel: { x: -1, y: 0 } },
] as const;

/** The corners of each contour round the black of `image`: anticlockwise outside, and clockwise in holes. */
export function outlinesOf(image: Bitmap): Point[][] {
  const headingOf = (turns: number): (typeof HEADINGS)[number] => HEADINGS[turns & 3] ?? HEADINGS[0];
  const isBlackOnLeft = (x: number, y: number, turns: number): boolean =>
    isBlack(image, x + headingOf(turns).pixel.x, y + headingOf(turns).pixel.y);
  // What is on the right of a step would be on its left after a right turn.
  const isEdge = (x: number, y: number, turns: number): boolean =>
    isBlackOnLeft(x, y, turns) && !isBlackOnLeft(x, y, turns + 3);

  const walkedDown = new Set<number>();
  const keyOf = (x: number, y: number): number => y * (image.width + 1) + x;
  const walk = (start: Point): Point[] => {
    const corners: Point[] = [];
    let [{ x, y }, turns] = [start, 0];
    do {
      if (turns === 0) walkedDown.add(keyOf(x, y));
      x += headingOf(turns).step.x;
      y += headingOf(turns).step.y;
      // Turning left first keeps apart two pixels that touch only at a corner.
      const turn = isEdge(x, y, turns + 1) ? 1 : isEdge(x, y, turns) ? 0 : 3;
      if (turn !== 0) corners.push({ x, y });
      turns = (turns + turn) & 3;
    } while (x !== start.x || y !== start.y || turns !== 0);
    return corners;
  };

  const contours: Point[][] = [];
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) {
      if (isEdge(x, y, 0) && !walkedDown.has(keyOf(x, y))) contours.push(walk({ x, y }));
    }
  }
  return contours;
}
