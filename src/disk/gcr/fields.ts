// Finds the sectors in a track's bits. Each is an address field, a short gap and a data field.

import { type Bits, byteAt, latch } from '../tracks/bits.js';
import { type Content, NO_ADDRESS, type Pass } from '../tracks/recording.js';
import { DATA_NIBBLES, decodeDataField, decodeNibbles, ILLEGAL, sixBitValues } from './data-field.js';
import { trackNumber } from './geometry.js';

/** The sector's number, then its data. No checksum covers the number. */
export const FIELD_NIBBLES = 1 + DATA_NIBBLES;
export const FIELD_BITS = 8 * FIELD_NIBBLES;

const ADDRESS_MARK = 0xd5aa96;
const DATA_MARK = 0xd5aaad;
const ADDRESS_NIBBLES = 5;
/** From the end of an address to the data field's number. */
const USUAL_GAP_BITS = 100;
const MAX_GAP_BITS = 1000;

/**
 * The position after the next mark, or -1. A mark starts with D5 AA, a pair that no data contains. A controller starts
 * each nibble at a 1 bit, and so strides 8 bits from one to the next.
 */
function findMark({ bytes, count }: Bits, from: number, stride: number): number {
  let last = 0;
  for (let position = from; position < count - 16; ) {
    const word = ((bytes[position >> 3] as number) << 8) | (bytes[(position >> 3) + 1] as number);
    const nibble = (word >> (8 - (position & 7))) & 0xff;
    if (nibble < 0x80) {
      position++;
      continue;
    }
    last =
      stride === 8
        ? ((last & 0xffff) << 8) | nibble
        : (byteAt(bytes, position - 16) << 16) | (byteAt(bytes, position - 8) << 8) | nibble;
    if (last === ADDRESS_MARK || last === DATA_MARK) return position + 8;
    position += stride;
  }
  return -1;
}

/** Whether the two nibbles that follow each field, DE AA, are at `position`. */
export function isTrailerAt(bytes: Uint8Array, position: number): boolean {
  return byteAt(bytes, position) === 0xde && byteAt(bytes, position + 8) === 0xaa;
}

function readAddress(bits: Bits, from: number, values: Uint8Array, nibbles: Uint8Array): Pass | undefined {
  const end = latch(bits, from, nibbles);
  const low = values[nibbles[0] as number] as number;
  const sector = values[nibbles[1] as number] as number;
  const high = values[nibbles[2] as number] as number;
  const format = values[nibbles[3] as number] as number;
  const isLegal = (low | sector | high | format) < ILLEGAL && end <= bits.count;
  if (!isLegal || (low ^ sector ^ high ^ format) !== values[nibbles[4] as number]) return undefined;
  const track = trackNumber(((high & 0x1f) << 6) | low, high >> 5);
  return { sector, track, format, start: end + USUAL_GAP_BITS, hasDataField: false };
}

function findPasses(bits: Bits, stride: number): Pass[] {
  const values = sixBitValues();
  const [address, number] = [new Uint8Array(ADDRESS_NIBBLES), new Uint8Array(1)];
  const passes: Pass[] = [];
  let waiting: Pass | undefined;
  for (let position = findMark(bits, 0, stride); position >= 0; position = findMark(bits, position, stride)) {
    if (byteAt(bits.bytes, position - 8) === (ADDRESS_MARK & 0xff)) {
      waiting = readAddress(bits, position, values, address);
      if (waiting) passes.push(waiting);
      continue;
    }
    const start = latch(bits, position, number) - 8;
    const sector = values[number[0] as number] as number;
    if (waiting && position - waiting.start < MAX_GAP_BITS) {
      waiting.start = start;
      waiting.hasDataField = sector === waiting.sector;
      // Data holds no mark, so if it ends where it should, the search goes on from there.
      if (isTrailerAt(bits.bytes, start + FIELD_BITS)) position = start + FIELD_BITS;
    } else {
      passes.push({ sector, track: NO_ADDRESS, format: 0, start, hasDataField: true });
    }
    waiting = undefined;
  }
  return passes;
}

/** The passes that a Macintosh would see, in the order met. */
export function readPasses(bits: Bits): Pass[] {
  return findPasses(bits, 8);
}

/** Every pass that leaves a trace, even where noise has a controller out of step. */
export function locatePasses(bits: Bits): Pass[] {
  return findPasses(bits, 1);
}

/** Decodes passes over `bits`, like `decodeDataField`. */
export function contentReader(bits: Bits): (pass: Pass) => Content | undefined {
  const view = new DataView(bits.bytes.buffer, bits.bytes.byteOffset, bits.bytes.length);
  return ({ hasDataField, start }): Content | undefined => {
    if (!hasDataField) return undefined;
    const content = start + FIELD_BITS + 16 <= bits.count ? decodeDataField(view, start + 8) : undefined;
    if (content) return content;
    // A controller does not mind zeros between nibbles.
    const nibbles = new Uint8Array(DATA_NIBBLES);
    return latch(bits, start + 8, nibbles) <= bits.count ? decodeNibbles(nibbles) : undefined;
  };
}
