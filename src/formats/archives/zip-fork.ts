import { hasSignature, NO_BYTES, u16le } from '../../base/bytes.js';
import { attempt, ifPossible, MfsError } from '../../base/errors.js';
import { MAX_HELD_BYTES, UnpackBudget } from '../../base/limits.js';
import { type ByteSource, sliceSource } from '../../base/source.js';
import { decodeByRange } from '../../codecs/by-range.js';
import { crc32 } from '../../codecs/crc.js';
import { Inflater, inflate, inflateStart } from '../../codecs/inflate.js';
import {
  damaged,
  ENCRYPTED,
  FAILS_CRC,
  NO_FORK,
  packedHeadSize,
  type StoredFork,
  type Unpacked,
  unpackWhole,
  unreadMethod,
} from './listing.js';
import type { ZipEntry } from './zip-directory.js';

export const LOCAL_SIGNATURE = 'PK\x03\x04';
export const LOCAL_HEADER_SIZE = 30;
const STORED = 0;
const DEFLATED = 8;
const CRC_STEP = 1024 * 1024;
/** Enough for all that comes before a sidecar's resource fork, where macOS also puts extended attributes. */
const HEAD_SIZE = 8192;
const HINT = 'unpack it with unzip first';

function crcOf(source: ByteSource): number {
  let crc = 0;
  for (let at = 0; at < source.size; at += CRC_STEP) crc = crc32(source.read(at, CRC_STEP), crc);
  return crc;
}

function packedBytesOf(source: ByteSource, entry: ZipEntry): ByteSource {
  const header = source.read(entry.headerOffset, LOCAL_HEADER_SIZE);
  if (!hasSignature(header, 0, LOCAL_SIGNATURE)) throw new MfsError('EIO', 'not where the directory says it is');
  const start = entry.headerOffset + LOCAL_HEADER_SIZE + u16le(header, 26) + u16le(header, 28);
  return sliceSource(source, start, entry.packedSize);
}

function verified(content: ByteSource, entry: ZipEntry, crc = crcOf(content)): ByteSource {
  if (content.size !== entry.size) {
    throw new MfsError('EIO', `holds ${content.size} bytes where the directory says ${entry.size}`);
  }
  if (crc !== entry.crc) throw new MfsError('EIO', FAILS_CRC);
  return content;
}

/** For each zip, the large member that was opened last. Opening one takes seconds, and a command may ask often. */
const lastLarge = new WeakMap<ByteSource, { entry: ZipEntry; content: ByteSource }>();

function openLargeEntry(source: ByteSource, entry: ZipEntry, budget: UnpackBudget): ByteSource {
  const packed = packedBytesOf(source, entry);
  budget.requireStream(entry.size, packed.size);
  if (entry.method === STORED) {
    budget.startStream(entry.size)(packed.size, packed.size);
    return verified(packed, entry);
  }
  let crc = 0;
  const content = decodeByRange(new Inflater(packed, 'raw'), entry.size, budget, (piece) => {
    crc = crc32(piece, crc);
  });
  return verified(content, entry, crc);
}

function unpackEntry(source: ByteSource, entry: ZipEntry, budget: UnpackBudget): ByteSource {
  if (entry.size > MAX_HELD_BYTES) {
    const last = lastLarge.get(source);
    const content = last?.entry === entry ? last.content : openLargeEntry(source, entry, budget);
    lastLarge.set(source, { entry, content });
    return content;
  }
  budget.require(entry.size);
  const packed = packedBytesOf(source, entry);
  // Entries may overlap, so the input counts too.
  budget.spend(entry.method === STORED ? packed.size : Math.max(0, packed.size - entry.size));
  return verified(entry.method === STORED ? packed : inflate(packed, 'raw', budget, entry.size), entry);
}

export function zipFork(source: ByteSource, entry: ZipEntry): StoredFork {
  const { size, packedSize, method, encrypted } = entry;
  if (size === 0 && entry.crc === 0) return NO_FORK;
  if (encrypted || (method !== STORED && method !== DEFLATED)) {
    const refusal = encrypted ? new MfsError('EFTYPE', ENCRYPTED, { hint: HINT }) : unreadMethod('zip', method, HINT);
    return { ...NO_FORK, size, packedSize, refusal };
  }
  return {
    size,
    packedSize,
    unpack(budget): Unpacked {
      const content = attempt(() => unpackEntry(source, entry, budget));
      if (!(content instanceof MfsError)) return { content };
      if (content.code !== 'EIO') throw content;
      return damaged(content.reason);
    },
    head(length): Uint8Array {
      const packed = ifPossible(() => packedBytesOf(source, entry).read(0, packedHeadSize(length))) ?? NO_BYTES;
      return method === STORED ? packed.subarray(0, length) : inflateStart(packed, length);
    },
  };
}

/** A long member is unpacked only when more than its start is read. */
export function onDemand(member: StoredFork): ByteSource {
  const whole = (): ByteSource => unpackWhole(member, new UnpackBudget());
  if (member.size <= HEAD_SIZE) return whole();
  const head = member.head(HEAD_SIZE);
  return {
    size: member.size,
    read: (offset, length): Uint8Array =>
      length === 0 || offset + length <= head.length
        ? head.subarray(offset, offset + length)
        : whole().read(offset, length),
  };
}

/** A fork inside a member that is a wrapper. `preview` is that fork unverified, and `pick` finds it in the whole. */
export function forkWithin(
  member: StoredFork,
  preview: ByteSource,
  pick: (whole: ByteSource) => ByteSource,
  faultPrefix = '',
): StoredFork {
  return {
    size: preview.size,
    packedSize: preview.size > 0 ? member.packedSize : 0,
    unpack(budget): Unpacked {
      const content = attempt(() => pick(unpackWhole(member, budget)));
      if (content instanceof MfsError && content.code !== 'EIO') throw content;
      return content instanceof MfsError ? damaged(faultPrefix + content.reason) : { content };
    },
    head: (length): Uint8Array => ifPossible(() => preview.read(0, length)) ?? NO_BYTES,
  };
}
