import { lazy } from '../base/lazy.js';

/** The low `width` bits of `value`, in the opposite order. */
function reversed(value: number, width: number): number {
  let result = 0;
  for (let bit = 0; bit < width; bit++) result = (result << 1) | ((value >> bit) & 1);
  return result;
}

const reversedBytes = lazy(() => Uint8Array.from({ length: 256 }, (_, byte) => reversed(byte, 8)));

/** The `width` bits from `position`, up to 17, with the first of them lowest. Past the end there are zeros. */
export function fieldAt(bytes: Uint8Array, position: number, width: number): number {
  const at = position >>> 3;
  const window = (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8) | ((bytes[at + 2] ?? 0) << 16);
  return (window >> (position & 7)) & ((1 << width) - 1);
}

/** Reads each byte, and each field, from its lowest bit up. */
export class BitReader {
  readonly bytes: Uint8Array;
  /** Counted in bits. */
  position = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** True once a bit has been taken that the input does not have. */
  get isOverrun(): boolean {
    return this.position > 8 * this.bytes.length;
  }

  read(width: number): number {
    const value = fieldAt(this.bytes, this.position, width);
    this.position += width;
    return value;
  }
}

/** Reads each byte, and each field, from its highest bit down. */
export class HighBitFirstReader extends BitReader {
  constructor(bytes: Uint8Array) {
    const table = reversedBytes();
    super(bytes.map((byte) => table[byte] as number));
  }

  override read(width: number): number {
    return reversed(super.read(width), width);
  }
}
