import { u8, u16 } from '../base/bytes.js';
import { Output } from './output.js';

const LITERALS_FLAG = 0x80;
const LONG_MATCH_FLAG = 0x40;

/**
 * Apple Data Compression, of NDIF and UDIF. Each item is `1nnnnnnn` and n + 1 bytes; or `01nnnnnn` and 16 bits of
 * distance, to copy n + 4; or `00nnnndd` and 8 more bits of distance, to copy n + 3. Distances count from 0.
 */
export function expandAdc(packed: Uint8Array, limit: number): Uint8Array {
  const output = new Output(packed.length, limit);
  for (let at = 0; at < packed.length && output.length < limit; ) {
    const head = u8(packed, at);
    if (head & LITERALS_FLAG) {
      const end = Math.min(packed.length, at + 2 + head - LITERALS_FLAG);
      output.append(packed, at + 1, end);
      at = end;
      continue;
    }
    const isLong = (head & LONG_MATCH_FLAG) !== 0;
    const distance = 1 + (isLong ? u16(packed, at + 1) : u16(packed, at) & 0x3ff);
    at += isLong ? 3 : 2;
    if (at > packed.length || distance > output.length) break;
    output.copy(distance, isLong ? head - LONG_MATCH_FLAG + 4 : (head >> 2) + 3);
  }
  return output.bytes;
}
