import { resized } from '../base/bytes.js';
import { lazy } from '../base/lazy.js';

/** The low `width` bits of `value`, in the opposite order. */
function reversed(value: number, width: number): number {
  let result = 0;
  for (let bit = 0; bit < width; bit++) result = (result << 1) | ((value >> bit) & 1);
  return result;
}

const reversedBytes = lazy(() => Uint8Array.from({ length: 256 }, (_, byte) => reversed(byte, 8)));

/** Reads each byte, and each field, from its lowest bit up. Past the end there are zeros. */
export class BitReader {
  /** Counted in bits. */
  position = 0;
  readonly #size: number;
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    this.#size = bytes.length;
    this.#view = new DataView(resized(bytes, bytes.length + 3).buffer);
  }

  /** True once a bit has been taken that the input does not have. */
  get isOverrun(): boolean {
    return this.position > 8 * this.#size;
  }

  /** The next `width` bits, up to 25, with the first of them lowest. */
  peek(width: number): number {
    const at = this.position >>> 3;
    return at < this.#size ? (this.#view.getInt32(at, true) >> (this.position & 7)) & ((1 << width) - 1) : 0;
  }

  read(width: number): number {
    const value = this.peek(width);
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
