// A track's bit cells, and the bytes ("nibbles") that a disk controller makes of them.

export interface Bits {
  /** Most significant bit first. */
  bytes: Uint8Array;
  count: number;
}

/** The eight bits from `position`. Those outside the bytes are zeros. */
export function byteAt(bytes: Uint8Array, position: number): number {
  const at = position >> 3;
  return ((((bytes[at] ?? 0) << 8) | (bytes[at + 1] ?? 0)) >> (8 - (position & 7))) & 0xff;
}

/**
 * Fills `nibbles` as a controller does: each starts at the next 1 bit, which is how the zeros after sync bytes bring
 * it into step. Returns the position after the last, which is past `count` if the bits ran out.
 */
export function latch({ bytes, count }: Bits, from: number, nibbles: Uint8Array): number {
  let position = from;
  for (let index = 0; index < nibbles.length; position += 8) {
    let nibble = byteAt(bytes, position);
    while (nibble < 0x80 && position < count) nibble = byteAt(bytes, ++position);
    nibbles[index++] = nibble;
  }
  return position;
}

export interface BitRange {
  bytes: Uint8Array;
  start: number;
  end: number;
}

export function joinBits(ranges: readonly BitRange[]): Bits {
  const bytes = new Uint8Array(2 + (ranges.reduce((sum, { start, end }) => sum + end - start, 0) >> 3));
  let count = 0;
  for (const range of ranges) {
    for (let position = range.start; position < range.end; position += 8) {
      const taken = Math.min(8, range.end - position);
      const word = (byteAt(range.bytes, position) >> (8 - taken)) << (16 - taken - (count & 7));
      bytes[count >> 3] = (bytes[count >> 3] as number) | (word >> 8);
      bytes[(count >> 3) + 1] = word;
      count += taken;
    }
  }
  return { bytes, count };
}

/** The last `most` of the bits, followed at once by the first. */
export function acrossSeam({ bytes, count }: Bits, most: number): Bits {
  const length = Math.min(count, most);
  return joinBits([
    { bytes, start: count - length, end: count },
    { bytes, start: 0, end: length },
  ]);
}
