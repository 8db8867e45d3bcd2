import * as fastPng from 'fast-png';
import { u8 } from '../../base/bytes.js';

/** One bit a pixel, in rows of whole bytes, with 1 for black as on a Mac. */
export interface Bitmap {
  width: number;
  height: number;
  bits: Uint8Array;
  /** 1 where the picture is opaque. */
  mask?: Uint8Array;
}

function bitAt(bits: Uint8Array, index: number): number {
  return (u8(bits, index >> 3) >> (7 - (index & 7))) & 1;
}

/** A 1-bit PNG, or grey with alpha if there is a mask. */
export function bitmapToPng({ width, height, bits, mask }: Bitmap): Uint8Array {
  if (!mask) return fastPng.encode({ width, height, depth: 1, channels: 1, data: bits.map((byte) => ~byte) });
  const data = new Uint8Array(2 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    // Black outside the mask inverts the screen, as all of the text cursor does. On white, that is black.
    const isBlack = bitAt(bits, pixel);
    data[2 * pixel] = isBlack ? 0 : 255;
    data[2 * pixel + 1] = isBlack || bitAt(mask, pixel) ? 255 : 0;
  }
  return fastPng.encode({ width, height, depth: 8, channels: 2, data });
}
