// Finds the sectors in a track's bits. Each is an address field, a short gap and a data field.

import { lazy } from '../../base/lazy.js';
import { commonest } from '../../base/likeness.js';
import type { Bits } from './bits.js';
import { byteAt, latch } from './bits.js';
import { CONTENT_SIZE, DATA_NIBBLES, decodeDataField, ILLEGAL, sixBitValues } from './data-field.js';
import { trackNumber } from './geometry.js';

/** The sector's number, then its data. No checksum covers the number. */
export const FIELD_NIBBLES = 1 + DATA_NIBBLES;
export const FIELD_BITS = 8 * FIELD_NIBBLES;
export const NO_ADDRESS = -1;

const ADDRESS_MARK = 0x96;
const DATA_MARK = 0xad;
/** From the end of an address to the data field's number. */
const USUAL_GAP_BITS = 100;
const MAX_GAP_BITS = 1000;

/** One time that a sector went by the head. */
export interface Pass {
  /** By the address; without one, by the data field's own word. */
  sector: number;
  /** `NO_ADDRESS` if the address field is ruined. */
  track: number;
  format: number;
  /** Where the data field's number is, or would be. */
  start: number;
  hasDataField: boolean;
  /** The tag, then the data, if they are intact. */
  content: Uint8Array | undefined;
}

const scratch = lazy(() => ({
  mark: new Uint8Array(1),
  address: new Uint8Array(5),
  data: new Uint8Array(DATA_NIBBLES + 2),
}));

/** The position after the next D5 AA, a pair that no data contains, or -1. A controller's stride is a nibble. */
function findMark({ bytes, count }: Bits, from: number, stride: number): number {
  let previous = 0;
  for (let position = from; position < count - 16; ) {
    const word = ((bytes[position >> 3] as number) << 8) | (bytes[(position >> 3) + 1] as number);
    const nibble = (word >> (8 - (position & 7))) & 0xff;
    if (nibble < 0x80) {
      position++;
    } else {
      if (nibble === 0xaa && (stride === 8 ? previous : byteAt(bytes, position - 8)) === 0xd5) return position + 8;
      previous = nibble;
      position += stride;
    }
  }
  return -1;
}

function readAddress(bits: Bits, from: number): Pass | undefined {
  const values = sixBitValues();
  const { address } = scratch();
  const end = latch(bits, from, address);
  const low = values[address[0] as number] as number;
  const sector = values[address[1] as number] as number;
  const high = values[address[2] as number] as number;
  const format = values[address[3] as number] as number;
  const isSound =
    (low | sector | high | format) < ILLEGAL && (low ^ sector ^ high ^ format) === values[address[4] as number];
  if (!isSound || end > bits.count) return undefined;
  const track = trackNumber(((high & 0x1f) << 6) | low, high >> 5);
  return { sector, track, format, start: end + USUAL_GAP_BITS, hasDataField: false, content: undefined };
}

/** Gives the data field at `start` to the address before it, or else to a pass of its own. */
function placeDataField(bits: Bits, start: number, passes: Pass[]): Pass {
  const { mark } = scratch();
  const numberStart = latch(bits, start, mark) - 8;
  const sector = sixBitValues()[mark[0] as number] as number;
  const last = passes[passes.length - 1];
  if (last && !last.hasDataField && start - last.start < MAX_GAP_BITS) {
    last.start = numberStart;
    last.hasDataField = sector === last.sector;
    return last;
  }
  const pass = { sector, track: NO_ADDRESS, format: 0, start: numberStart, hasDataField: true, content: undefined };
  passes.push(pass);
  return pass;
}

/** `onData` says how many bits of a data field need no searching. */
function findPasses(bits: Bits, stride: number, onData: (pass: Pass) => number): Pass[] {
  const passes: Pass[] = [];
  const { mark } = scratch();
  for (let position = findMark(bits, 0, stride); position >= 0; position = findMark(bits, position, stride)) {
    const after = latch(bits, position, mark);
    if (mark[0] === DATA_MARK) {
      position = after + onData(placeDataField(bits, after, passes));
    } else if (mark[0] === ADDRESS_MARK) {
      const pass = readAddress(bits, after);
      if (pass) passes.push(pass);
    }
  }
  return passes;
}

function decodePass(bits: Bits, { start }: Pass, content: Uint8Array): boolean {
  if (start + FIELD_BITS > bits.count) return false;
  if (decodeDataField(bits.bytes, start + 8, content)) return true;
  // A controller does not mind zeros between nibbles.
  const { data } = scratch();
  return latch(bits, start + 8, data.subarray(0, DATA_NIBBLES)) <= bits.count && decodeDataField(data, 0, content);
}

/** What a Macintosh would read, in the order met. Only passes with an address get content. */
export function readPasses(bits: Bits): Pass[] {
  const space = new Uint8Array(Math.ceil(bits.count / FIELD_BITS) * CONTENT_SIZE);
  let used = 0;
  return findPasses(bits, 8, (pass) => {
    const content = space.subarray(used, used + CONTENT_SIZE);
    if (!pass.hasDataField || pass.track === NO_ADDRESS || !decodePass(bits, pass, content)) return 0;
    pass.content = content;
    used += CONTENT_SIZE;
    return FIELD_BITS;
  });
}

/** Every pass that leaves a trace, even where noise has a controller out of step. None gets content. */
export function locatePasses(bits: Bits): Pass[] {
  return findPasses(bits, 1, () => 0);
}

/** The track that most of the addresses name, or `NO_ADDRESS`. */
export function trackNamedBy(passes: readonly Pass[]): number {
  return commonest(passes.map(({ track }) => track).filter((track) => track !== NO_ADDRESS)) ?? NO_ADDRESS;
}
