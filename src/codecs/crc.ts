import { u8 } from '../base/bytes.js';
import { lazy } from '../base/lazy.js';

/** Row n says what a byte does to a right-shifting CRC when n more bytes follow it. */
function buildTable(polynomial: number): Int32Array {
  const table = new Int32Array(4 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? polynomial : 0);
    table[byte] = crc;
  }
  for (let at = 256; at < table.length; at++) {
    const above = table[at - 256] as number;
    table[at] = (above >>> 8) ^ (table[above & 0xff] as number);
  }
  return table;
}

/** Advances a right-shifting CRC of up to 32 bits, four bytes at a step. */
function advance(table: Int32Array, bytes: Uint8Array, start: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const oddBytes = bytes.length % 4;
  let crc = start | 0;
  for (let at = 0; at < oddBytes; at++) crc = (crc >>> 8) ^ (table[(crc ^ u8(bytes, at)) & 0xff] as number);
  for (let at = oddBytes; at < bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      (table[768 + (crc & 0xff)] as number) ^
      (table[512 + ((crc >> 8) & 0xff)] as number) ^
      (table[256 + ((crc >> 16) & 0xff)] as number) ^
      (table[crc >>> 24] as number);
  }
  return crc;
}

const crc32Table = lazy(() => buildTable(0xedb88320));
const arcTable = lazy(() => buildTable(0xa001));
const edcTable = lazy(() => buildTable(0xd8018001));
const ndifTable = lazy(() => buildTable(0x04c11db7));

/** The CRC of zip and MOOF. Pass the previous result to continue over more bytes. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  return ~advance(crc32Table(), bytes, ~previous) >>> 0;
}

/** CRC-16/ARC, as StuffIt uses it. Started at 0xFFFF and inverted, it is CRC-16/USB. */
export function crc16Arc(bytes: Uint8Array, previous = 0): number {
  return advance(arcTable(), bytes, previous);
}

/** The error detection code of a CD's frame. */
export function cdEdc(bytes: Uint8Array): number {
  return advance(edcTable(), bytes, 0) >>> 0;
}

export const NDIF_CRC_START = 0xffff_ffff;

/** Disk Copy 6 shifts right with CRC-32's polynomial, but does not reverse it or invert the result. */
export function ndifCrc(bytes: Uint8Array, previous = NDIF_CRC_START): number {
  return advance(ndifTable(), bytes, previous) >>> 0;
}

const crc16Table = lazy(() =>
  Uint16Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
    return crc;
  }),
);

/** CRC-16/XMODEM, as MacBinary and BinHex use it. MFM starts it at another value. */
export function crc16(bytes: Uint8Array, previous = 0): number {
  const table = crc16Table();
  let crc = previous;
  for (let at = 0; at < bytes.length; at++) crc = ((crc << 8) & 0xffff) ^ (table[(crc >> 8) ^ u8(bytes, at)] ?? 0);
  return crc;
}
