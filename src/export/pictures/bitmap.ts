import { u8 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { grouped } from '../../base/phrases.js';

/** One bit a pixel, in rows of whole bytes, with 1 for black as on a Mac. */
export interface Bitmap {
  width: number;
  height: number;
  bits: Uint8Array;
}

/** More than MacDraw's largest sheet, of eight feet by four. */
const MAX_PIXELS = 25_000_000;

/** Throws EFBIG for a size that is over the limit. Call before allocating. */
export function requireSize(width: number, height: number): void {
  if (width * height <= MAX_PIXELS) return;
  const size = `${grouped(width)} × ${grouped(height)}`;
  throw new MfsError('EFBIG', `a picture of ${size} is over the limit of ${grouped(MAX_PIXELS)} pixels`);
}

function rowBytesOf(width: number): number {
  return (width + 7) >> 3;
}

export function blankBitmap(width: number, height: number): Bitmap {
  return { width, height, bits: new Uint8Array(rowBytesOf(width) * height) };
}

/** All is white outside the bitmap. */
export function isBlack({ width, bits }: Bitmap, x: number, y: number): boolean {
  return x >= 0 && x < width && y >= 0 && (u8(bits, y * rowBytesOf(width) + (x >> 3)) & (0x80 >> (x & 7))) !== 0;
}

export function blacken({ width, height, bits }: Bitmap, x: number, y: number): void {
  if (x < 0 || x >= width || y < 0 || y >= height) return;
  const at = y * rowBytesOf(width) + (x >> 3);
  bits[at] = u8(bits, at) | (0x80 >> (x & 7));
}

export function bitmapFrom(width: number, height: number, isSet: (x: number, y: number) => boolean): Bitmap {
  const bitmap = blankBitmap(width, height);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) if (isSet(x, y)) blacken(bitmap, x, y);
  return bitmap;
}

/** Adds the black of `source` to `target`, with its corner at `left`, `top`. */
export function stamp(target: Bitmap, source: Bitmap, left: number, top: number): void {
  for (let y = 0; y < source.height; y++) {
    for (let x = 0; x < source.width; x++) if (isBlack(source, x, y)) blacken(target, left + x, top + y);
  }
}
