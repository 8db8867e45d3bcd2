import { u8 } from '../base/bytes.js';
import { Output } from './output.js';

const ESCAPE = 0x81;
const RUN = 0x82;

/** No coding is longer than this many times what it stands for: two bytes can take three. */
export const WORST_RUN_RATIO = 1.5;

/**
 * Compact Pro's runs: `81 82 n` makes the last byte n long, and `81 82 00` is `81 82`. Any other byte is itself, even
 * an 81 that no 82 follows.
 */
export function expandCompactProRuns(packed: Uint8Array, limit: number): Uint8Array {
  const output = new Output(packed.length, limit);
  for (let at = 0; at < packed.length && output.length < limit; at++) {
    const byte = u8(packed, at);
    if (byte !== ESCAPE || packed[at + 1] !== RUN) {
      // A last 81 may be the start of a run that was cut off, unless it completes the output.
      if (byte !== ESCAPE || at + 1 < packed.length || output.length + 1 === limit) output.push(byte);
      continue;
    }
    at += 2;
    if (at >= packed.length) break;
    const count = u8(packed, at);
    if (count > 0) {
      output.copy(1, count - 1);
    } else {
      output.push(ESCAPE);
      output.push(RUN);
    }
  }
  return output.bytes;
}
