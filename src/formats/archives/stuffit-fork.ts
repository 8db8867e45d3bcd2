// What the two layouts of StuffIt have alike: how a fork is packed.

import { NO_BYTES } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import type { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, readAll, sliceSource } from '../../base/source.js';
import { ArsenicSpans, expandArsenic } from '../../codecs/arsenic.js';
import { decodeByRange, SPAN_SIZE } from '../../codecs/by-range.js';
import { crc16Arc, crc32 } from '../../codecs/crc.js';
import { expandLzw } from '../../codecs/lzw.js';
import type { Decoder } from '../../codecs/output.js';
import { expandRle90 } from '../../codecs/rle90.js';
import { expandStuffItHuffman } from '../../codecs/stuffit-huffman.js';
import { expandStuffItLzss, stuffItLzssSpans } from '../../codecs/stuffit-lzss.js';
import { ENCRYPTED, judged, NO_FORK, packedHeadSize, type StoredFork, type Unpacked, unreadMethod } from './listing.js';

export interface ForkFields {
  method: number;
  size: number;
  packedSize: number;
  crc: number;
}

const [STORED, LZSS, ARSENIC] = [0, 13, 15];
/** These methods are slow, and reading by range decodes all at least twice. So more is held than for a zip. */
const MAX_HELD_SIZE = 128 * 1024 * 1024;

const DECODERS: Record<number, Decoder> = {
  [STORED]: (packed, limit): Uint8Array => packed.subarray(0, limit),
  1: expandRle90,
  2: expandLzw,
  3: expandStuffItHuffman,
  [LZSS]: expandStuffItLzss,
  [ARSENIC]: (packed, limit): Uint8Array => expandArsenic(packed, limit).bytes,
};

/** Reads a fork by range, for the methods that CDs are found in. Throws EFBIG. */
export function unpackLarge(packed: ByteSource, fields: ForkFields, budget: UnpackBudget): Unpacked {
  const { method, size, packedSize, crc } = fields;
  budget.requireStream(size, packed.size);
  const arsenic = method === ARSENIC ? ArsenicSpans.of(packed, size) : undefined;
  let computed = 0;
  const add = (bytes: Uint8Array): void => {
    computed = (arsenic ? crc32 : crc16Arc)(bytes, computed);
  };
  let content = sliceSource(packed, 0, size);
  if (method === STORED) {
    budget.startStream(size)(content.size, content.size);
    for (let at = 0; at < content.size; at += SPAN_SIZE) add(content.read(at, SPAN_SIZE));
  } else content = decodeByRange(arsenic ?? stuffItLzssSpans(packed, size), size, budget, add);
  return judged(content, size, packed.size < packedSize, () => computed === (arsenic ? arsenic.statedCrc : crc));
}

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
  const isLarge = size > MAX_HELD_SIZE && [STORED, LZSS, ARSENIC].includes(method);
  let large: Unpacked | undefined;
  return {
    size,
    packedSize,
    unpack(budget): Unpacked {
      if (isLarge) large ??= unpackLarge(packed, fields, budget);
      if (large) return large;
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
