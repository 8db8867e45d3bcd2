import { u8 } from '../base/bytes.js';
import { lazy } from '../base/lazy.js';

const crc32Table = lazy(() =>
  Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  }),
);

/** The CRC of zip and MOOF. Pass the previous result to continue over more bytes. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  const table = crc32Table();
  let crc = ~previous;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ (table[(crc ^ u8(bytes, at)) & 0xff] ?? 0);
  return ~crc >>> 0;
}

const crc16Table = lazy(() =>
  Uint16Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
    return crc;
  }),
);

/** CRC-16/XMODEM, as MacBinary and BinHex use it. */
export function crc16(bytes: Uint8Array): number {
  const table = crc16Table();
  let crc = 0;
  for (let at = 0; at < bytes.length; at++) crc = ((crc << 8) & 0xffff) ^ (table[(crc >> 8) ^ u8(bytes, at)] ?? 0);
  return crc;
}
