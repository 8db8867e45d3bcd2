// The recording of 720K and 1440K disks, which is a PC's. Each bit takes two cells: a clock, then the bit itself. The
// clock is 1 only between two zeros. A field starts with three bytes A1 that lack a clock, and ends with a CRC.

import { lazy } from '../../base/lazy.js';
import { crc16 } from '../../codecs/crc.js';
import { SECTOR_SIZE, TAG_SIZE } from '../disk.js';
import { trackNumber } from '../gcr/geometry.js';
import { type Bits, byteAt } from '../tracks/bits.js';
import type { Content, Pass, Recording, RunLengths } from '../tracks/recording.js';
import type { TrackTally } from '../tracks/track-tally.js';

/** A track full of AA has few of the shortest intervals. */
export const MFM_RUNS: RunLengths = { shortest: 2, longest: 4, shortQuantiles: [0.03, 0.12, 0.3] };
/** An address's size code for 512 bytes. */
export const SECTOR_SIZE_CODE = 2;

const BYTE_CELLS = 16;
const TWO_SYNC_BYTES = 0x4489_4489;
/** The CRC starts at FFFF, and is this after the three sync bytes. */
const CRC_AFTER_SYNC = 0xcdb4;
const MARKS = { address: 0xfe, data: 0xfb, deletedData: 0xf8 } as const;
/** Each has its mark, its content and the CRC. An address holds the cylinder, side, sector and size code. */
const [ADDRESS_SIZE, DATA_SIZE] = [1 + 4 + 2, 1 + SECTOR_SIZE + 2];
const FIELD_BITS = BYTE_CELLS * (DATA_SIZE - 1);
/** From the end of an address to the end of the data's mark. A data field has no number, so it must be this near. */
const USUAL_GAP_BITS = 38 * BYTE_CELLS;
const MAX_GAP_BITS = 64 * BYTE_CELLS;
/** Noise passes a 16-bit CRC too often, but breaks many clocks. A mend may have this many wrong, a plain pass none. */
const MAX_MENDED_CLOCKS = 2;

/** Fills `into` from the cells at `start`, which follow a sync byte. Returns how many bytes have a wrong clock. */
function readBytes({ bytes }: Bits, start: number, into: Uint8Array): number {
  let wrongClocks = 0;
  let lastBit = 1;
  for (let index = 0, position = start; index < into.length; index++, position += BYTE_CELLS) {
    const cells = (byteAt(bytes, position) << 8) | byteAt(bytes, position + 8);
    let value = cells & 0x5555;
    const clocks = ~((value << 1) | (value >> 1) | (lastBit << 15)) & 0xaaaa;
    if ((cells & 0xaaaa) !== clocks) wrongClocks++;
    lastBit = value & 1;
    value = (value | (value >> 1)) & 0x3333;
    value = (value | (value >> 2)) & 0x0f0f;
    into[index] = value | (value >> 4);
  }
  return wrongClocks;
}

/** The position after the next two sync bytes, or -1. */
function findSync({ bytes, count }: Bits, from: number): number {
  let last = 0;
  for (let position = from; position < count; position++) {
    last = (last << 1) | (((bytes[position >> 3] as number) >> (7 - (position & 7))) & 1);
    if (last === TWO_SYNC_BYTES) return position + 1;
  }
  return -1;
}

/** The passes whose address has a right CRC, whatever their size. Sectors are numbered from 1 on the disk. */
export function findMfmPasses(bits: Bits): Pass[] {
  const field = new Uint8Array(ADDRESS_SIZE);
  const passes: Pass[] = [];
  let waiting: Pass | undefined;
  for (let position = findSync(bits, 0), next = 0; position >= 0; position = findSync(bits, next)) {
    readBytes(bits, position, field);
    const [mark, cylinder = 0, side = 0, number = 0, format = 0] = field;
    // This may have been the second sync byte of three.
    next = position - BYTE_CELLS;
    if (mark === MARKS.address) {
      const end = position + BYTE_CELLS * ADDRESS_SIZE;
      const isIntact = end <= bits.count && side < 2 && number > 0 && crc16(field, CRC_AFTER_SYNC) === 0;
      const [track, start] = [trackNumber(cylinder, side), end + USUAL_GAP_BITS];
      waiting = isIntact ? { sector: number - 1, track, format, start, hasDataField: false } : undefined;
      if (waiting) passes.push(waiting);
    } else if (mark === MARKS.data || mark === MARKS.deletedData) {
      const start = position + BYTE_CELLS;
      if (waiting && start - waiting.start + USUAL_GAP_BITS <= MAX_GAP_BITS) {
        waiting.start = start;
        waiting.hasDataField = true;
        // Data holds no sync byte. Damage may have shortened it a little.
        if (waiting.format === SECTOR_SIZE_CODE) next = start + FIELD_BITS - (FIELD_BITS >> 3);
      }
      waiting = undefined;
    }
  }
  return passes;
}

function readPasses(bits: Bits): Pass[] {
  return findMfmPasses(bits).filter(({ format }) => format === SECTOR_SIZE_CODE);
}

const workspace = lazy(() => {
  const field = new Uint8Array(DATA_SIZE);
  return { field, content: { tag: new Uint8Array(TAG_SIZE), data: field.subarray(1, 1 + SECTOR_SIZE) } };
});

function contentOf(bits: Bits, { start, hasDataField }: Pass, maxWrongClocks: number): Content | undefined {
  if (!hasDataField || start + FIELD_BITS > bits.count) return undefined;
  const { field, content } = workspace();
  const isIntact = readBytes(bits, start - BYTE_CELLS, field) <= maxWrongClocks && crc16(field, CRC_AFTER_SYNC) === 0;
  return isIntact ? content : undefined;
}

/** Only whole passes count. The CRC is too short to choose among the outcomes of a vote. */
function mend(tally: TrackTally, captures: readonly Bits[]): void {
  const missing = tally.missing();
  for (const bits of captures) {
    for (const pass of readPasses(bits)) {
      const isWanted = pass.track === tally.track && missing.includes(pass.sector);
      const content = isWanted && contentOf(bits, pass, MAX_MENDED_CLOCKS);
      if (content) tally.addMended(pass.sector, content);
    }
  }
}

export function mfmWith(sectorCount: number): Recording {
  return {
    runs: MFM_RUNS,
    hasTags: false,
    sectorBits: 11_100,
    fieldBits: FIELD_BITS,
    sectorsPerTrack: (): number => sectorCount,
    readPasses,
    locatePasses: readPasses,
    contentReader:
      (bits) =>
      (pass): Content | undefined =>
        contentOf(bits, pass, 0),
    menderOf:
      (tally) =>
      (captures): void =>
        mend(tally, captures),
  };
}
