export const words = (...values) => Buffer.from(values.flatMap((value) => [(value >> 8) & 0xff, value & 0xff]));

export const ascii = (text) => Buffer.from(text, 'latin1');

export const pascal = (text) => Buffer.concat([Buffer.of(text.length), ascii(text)]);

/** One bit a pixel, set where `isBlack(x, y)`. */
export function bitmap(width, height, isBlack) {
  const bits = Buffer.alloc((width * height) / 8);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) if (isBlack(x, y)) bits[(y * width + x) >> 3] |= 0x80 >> (x & 7);
  }
  return bits;
}
