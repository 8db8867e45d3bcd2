import * as fastPng from 'fast-png';
import { type Bitmap, bitmapFrom, isBlack } from './bitmap.js';
import { BLACK, type Colour, rgbOf, WHITE } from './drawing.js';

/** A 1-bit PNG, or grey with alpha if there is a mask, which has 1 where the picture is opaque. */
export function bitmapToPng(bitmap: Bitmap, mask?: Uint8Array): Uint8Array {
  const { width, height, bits } = bitmap;
  if (!mask) return fastPng.encode({ width, height, depth: 1, channels: 1, data: bits.map((byte) => ~byte) });
  const opaque = { width, height, bits: mask };
  const data = new Uint8Array(2 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    // Black outside the mask inverts the screen, as all of the text cursor does. On white, that is black.
    data[2 * pixel] = isBlack(bitmap, x, y) ? 0 : 255;
    data[2 * pixel + 1] = isBlack(bitmap, x, y) || isBlack(opaque, x, y) ? 255 : 0;
  }
  return fastPng.encode({ width, height, depth: 8, channels: 2, data });
}

/** A bitmap with a colour for its ones and one for its zeros. No colour is transparent. */
export function tintedPng({ width, height, bits }: Bitmap, one?: Colour, zero?: Colour): Uint8Array {
  const entry = (colour?: Colour): number[] => [...rgbOf(colour ?? WHITE), colour === undefined ? 0 : 255];
  // The encoder lists the alphas of transparent entries only, so such an entry must come first.
  const isSwapped = one === undefined;
  const palette = isSwapped ? [entry(one), entry(zero)] : [entry(zero), entry(one)];
  const data = isSwapped ? bits.map((byte) => ~byte) : bits;
  return fastPng.encode({ width, height, depth: 1, channels: 1, data, palette });
}

/** `pixels` has a `Colour` in each byte. The PNG has one bit a pixel unless it needs more. */
export function coloursToPng(width: number, height: number, pixels: Uint8Array): Uint8Array {
  if (pixels.every((colour) => colour === WHITE || colour === BLACK)) {
    return bitmapToPng(bitmapFrom(width, height, (x, y) => pixels[y * width + x] === BLACK));
  }
  const palette = Array.from({ length: BLACK + 1 }, (_, colour) => rgbOf(colour));
  return fastPng.encode({ width, height, depth: 8, channels: 1, data: pixels, palette });
}
