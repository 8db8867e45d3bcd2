import { bitmap } from './bytes.js';

const [WIDTH, HEIGHT, ROW_BYTES] = [576, 720, 72];
const DITHER = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

function packRow(row) {
  const packed = [];
  for (let at = 0; at < row.length; ) {
    let end = at + 1;
    while (row[end] === row[at]) end++;
    if (end - at > 1) packed.push(257 - (end - at), row[at]);
    else {
      while (end < row.length && row[end] !== row[end + 1]) end++;
      packed.push(end - at - 1, ...row.subarray(at, end));
    }
    at = end;
  }
  return Buffer.from(packed);
}

/** A MacPaint document from a function that gives each pixel's darkness, from 0 to 1. */
export function macPaint(darkness) {
  const bits = bitmap(WIDTH, HEIGHT, (x, y) => darkness(x, y) * 16 > DITHER[(y & 3) * 4 + (x & 3)] + 0.5);
  const rows = Array.from({ length: HEIGHT }, (_, y) => packRow(bits.subarray(y * ROW_BYTES, (y + 1) * ROW_BYTES)));
  return Buffer.concat([Buffer.alloc(512), ...rows]);
}

/** A triangle wave from -1 to 1. Math.sin may round differently from one engine to the next. */
const zigzag = (phase) => Math.abs(4 * (phase - Math.floor(phase)) - 2) - 1;

export function mountains(x, y) {
  const ridges = [
    [590 + 30 * zigzag(x / 410 + 0.1) + 6 * zigzag(x / 53), 1],
    [490 + 55 * zigzag(x / 330 + 0.6) + 10 * zigzag(x / 71), 0.69],
    [380 + 75 * zigzag(x / 270 + 0.2) + 12 * zigzag(x / 47), 0.38],
  ];
  const ridge = ridges.find(([top]) => y > top);
  if (ridge) return y - ridge[0] < 3 ? 1 : ridge[1];
  return (x - 390) ** 2 + (y - 200) ** 2 < 85 ** 2 ? 0 : 0.5 - y / 800;
}

export function sphere(x, y) {
  const [dx, dy] = [(x - 288) / 190, (y - 300) / 190];
  const depth = 1 - dx * dx - dy * dy;
  if (depth > 0) return depth < 0.03 ? 1 : 0.85 - 0.9 * (0.65 * Math.sqrt(depth) - 0.5 * dx - 0.55 * dy);
  if (y < 430) return 0;
  const distance = y - 330;
  return (Math.floor((3 * (x - 288)) / distance) + Math.floor(1400 / distance)) & 1;
}

/** A speech bubble, with its mask. */
export function greeterIcon() {
  const isInside = (x, y) =>
    ((x - 15.5) / 15) ** 2 + ((y - 12.5) / 11) ** 2 <= 1 || (y > 20 && y < 31 && x > 6 && x < 37 - y);
  const isEdge = (x, y) => !isInside(x - 1, y) || !isInside(x + 1, y) || !isInside(x, y - 1) || !isInside(x, y + 1);
  const isDot = (x, y) => y > 10 && y < 14 && [8, 14, 20].some((left) => x > left && x < left + 4);
  return Buffer.concat([
    bitmap(32, 32, (x, y) => isInside(x, y) && (isEdge(x, y) || isDot(x, y))),
    bitmap(32, 32, isInside),
  ]);
}
