// What the two layouts of StuffIt have alike: how a fork is packed.

import { NO_BYTES } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { type ByteSource, readAll, sliceSource } from '../../base/source.js';
import { expandArsenic } from '../../codecs/arsenic.js';
import { crc16Arc, crc32 } from '../../codecs/crc.js';
import { expandLzw } from '../../codecs/lzw.js';
import type { Decoder } from '../../codecs/output.js';
import { expandRle90 } from '../../codecs/rle90.js';
import { expandStuffItHuffman } from '../../codecs/stuffit-huffman.js';
import { expandStuffItLzss } from '../../codecs/stuffit-lzss.js';
import { ENCRYPTED, judged, NO_FORK, packedHeadSize, type StoredFork, type Unpacked, unreadMethod } from './listing.js';

export interface ForkFields {
  method: number;
  size: number;
  packedSize: number;
  crc: number;
}

const ARSENIC = 15;

const DECODERS: Record<number, Decoder> = {
  0: (packed, limit): Uint8Array => packed.subarray(0, limit),
  1: expandRle90,
  2: expandLzw,
  3: expandStuffItHuffman,
  13: expandStuffItLzss,
  [ARSENIC]: (packed, limit): Uint8Array => expandArsenic(packed, limit).bytes,
};

export function stuffItFork(source: ByteSource, offset: number, fields: ForkFields, isEncrypted: boolean): StoredFork {
  const { method, size, packedSize, crc } = fields;
  if (size === 0) return NO_FORK;
  const decode = DECODERS[method];
  if (isEncrypted || !decode) {
    const refusal = isEncrypted
      ? new MfsError('EFTYPE', ENCRYPTED, { hint: 'unpack it first with "unar -p PASSWORD"' })
      : unreadMethod('StuffIt', method, 'unpack it first with unar (The Unarchiver)');
    return { ...NO_FORK, size, packedSize, refusal };
  }
  const packed = sliceSource(source, offset, packedSize);
  const isCutOff = packed.size < packedSize;
  return {
    size,
    packedSize,
    unpack(budget): Unpacked {
      budget.spend(Math.max(size, packed.size));
      if (method !== ARSENIC) {
        const bytes = decode(readAll(packed), size);
        return judged(bytes, size, isCutOff, () => crc16Arc(bytes) === crc);
      }
      // This method has a CRC of its own, and leaves the header's blank.
      const { bytes, statedCrc } = expandArsenic(readAll(packed), size);
      return judged(bytes, size, isCutOff, () => crc32(bytes) === statedCrc);
    },
    head: (length): Uint8Array =>
      method === ARSENIC && size > length
        ? NO_BYTES
        : decode(packed.read(0, packedHeadSize(length)), Math.min(size, length)),
  };
}
