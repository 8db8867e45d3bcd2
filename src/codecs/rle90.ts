import { u8 } from '../base/bytes.js';
import { Output } from './output.js';

export const RUN_MARK = 0x90;

/** StuffIt's method 1, and BinHex's runs: the mark and n make the last byte n long, and the mark and 0 is the mark. */
export function expandRle90(packed: Uint8Array, limit: number): Uint8Array {
  const output = new Output(packed.length, limit);
  for (let at = 0; at < packed.length && output.length < limit; at++) {
    const byte = u8(packed, at);
    if (byte === RUN_MARK && ++at === packed.length) break;
    const count = byte === RUN_MARK ? u8(packed, at) : 0;
    if (count === 0) output.push(byte);
    else output.copy(1, count - 1);
  }
  return output.bytes;
}
