// Compact Pro: the forks, and at the end a directory in which each folder counts everything below it.

import { latin1, NO_BYTES, resized, u8, u16, u32 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import { type ByteSource, readAll, sliceSource } from '../../base/source.js';
import { expandCompactProLzh } from '../../codecs/compact-pro-lzh.js';
import { expandCompactProRuns, WORST_RUN_RATIO } from '../../codecs/compact-pro-runs.js';
import { crc32 } from '../../codecs/crc.js';
import { type ImageFile, type Likelihood, possibleIf } from '../../disk/disk-format.js';
import { creatorOf, FINDER_INFO, FINDER_INFO_SIZE, typeOf } from '../../mac/finder-info.js';
import type { Archive, ArchiveFormat } from '../../volume/volume-format.js';
import { archiveOf } from './archive.js';
import { directoryFailsCrc } from './findings.js';
import {
  ENCRYPTED,
  type FileDetails,
  judged,
  missingDirectory,
  NO_FORK,
  packedHeadSize,
  pathIn,
  type StoredFile,
  type StoredFork,
  type StoredItem,
  type Unpacked,
} from './listing.js';

const NAME = 'Compact Pro';
const WITH_COMPACT_PRO = 'with Compact Pro itself, in an emulator';
const MAGIC = 1;
const HEADER_SIZE = 8;
const HEADER = layout({ magic: [0, 'u8'], segment: [1, 'u8'], directoryOffset: [4, 'u32'] });

const CRC_SIZE = 4;
const DIRECTORY_SIZE = 7;
const DIRECTORY = layout({ count: [4, 'u16'], commentLength: [6, 'u8'] });
const FOLDER_FLAG = 0x80;
const FOLDER_SIZE = 2;
const FILE_SIZE = 45;
const MAX_ITEM_SIZE = FOLDER_FLAG + FILE_SIZE;
const CODES_OFFSET = 5;
const FILE = layout({
  segment: [0, 'u8'],
  offset: [1, 'u32'],
  created: [13, 'u32'],
  modified: [17, 'u32'],
  finderFlags: [21, 'u16'],
  crc: [23, 'u32'],
  flags: [27, 'u16'],
  rsrcSize: [29, 'u32'],
  dataSize: [33, 'u32'],
  packedRsrcSize: [37, 'u32'],
  packedDataSize: [41, 'u32'],
});
const [ENCRYPTED_FLAG, RSRC_LZH_FLAG, DATA_LZH_FLAG] = [1, 2, 4];

interface PackedFork {
  packed: ByteSource;
  size: number;
  hasLzh: boolean;
}

interface Directory {
  items: StoredItem[];
  length: number;
  passesCrc: boolean;
  /** Whether every file lies between the header and the directory of this file. */
  isSelfContained: boolean;
}

function expand({ hasLzh }: PackedFork, packed: Uint8Array, limit: number): Uint8Array {
  if (limit === 0) return NO_BYTES;
  return expandCompactProRuns(
    hasLzh ? expandCompactProLzh(packed, Math.ceil(WORST_RUN_RATIO * limit) + 2) : packed,
    limit,
  );
}

function fileIn(source: ByteSource, record: Uint8Array, path: readonly string[]): StoredFile {
  const { offset, created, modified, finderFlags, crc, flags, ...sizes } = FILE.read(record);
  const rsrc = {
    packed: sliceSource(source, offset, sizes.packedRsrcSize),
    size: sizes.rsrcSize,
    hasLzh: (flags & RSRC_LZH_FLAG) !== 0,
  };
  const data = {
    packed: sliceSource(source, offset + sizes.packedRsrcSize, sizes.packedDataSize),
    size: sizes.dataSize,
    hasLzh: (flags & DATA_LZH_FLAG) !== 0,
  };
  const stored = (fork: PackedFork): StoredFork => {
    const own = { size: fork.size, packedSize: fork.packed.size };
    if (fork.size === 0) return NO_FORK;
    if (flags & ENCRYPTED_FLAG) {
      const hint = `unpack it first ${WITH_COMPACT_PRO}`;
      return { ...NO_FORK, ...own, refusal: new MfsError('EFTYPE', ENCRYPTED, { hint }) };
    }
    return {
      ...own,
      // One CRC covers both forks, so neither can be trusted without the other.
      unpack(budget): Unpacked {
        budget.spend(Math.max(rsrc.size + data.size, rsrc.packed.size + data.packed.size));
        const rsrcBytes = expand(rsrc, readAll(rsrc.packed), rsrc.size);
        const dataBytes = expand(data, readAll(data.packed), data.size);
        const passesCrc = (): boolean => ~crc32(dataBytes, crc32(rsrcBytes)) >>> 0 === crc;
        return judged(fork === rsrc ? rsrcBytes : dataBytes, fork.size, false, passesCrc);
      },
      head: (length): Uint8Array =>
        expand(fork, fork.packed.read(0, packedHeadSize(length)), Math.min(fork.size, length)),
    };
  };
  const finderInfo = resized(record.subarray(CODES_OFFSET, CODES_OFFSET + 8), FINDER_INFO_SIZE);
  FINDER_INFO.write(finderInfo, { flags: finderFlags });
  const details = { finderInfo, locked: false, created, rsrc: stored(rsrc) };
  return { kind: 'file', path, modified, data: stored(data), details: (): FileDetails => details };
}

/** Undefined if what stands at `offset` runs past the end of the file. */
function readDirectory(source: ByteSource, offset: number): Directory | undefined {
  const { count, commentLength } = DIRECTORY.read(source.read(offset, DIRECTORY_SIZE));
  let at = DIRECTORY_SIZE + commentLength;
  const bytes = source.read(offset, at + count * MAX_ITEM_SIZE);
  const items: StoredItem[] = [];
  const folders: { path: readonly string[]; lastIndex: number }[] = [];
  let isSelfContained = true;
  for (let index = 0; index < count && at < bytes.length; index++) {
    while (index > (folders.at(-1)?.lastIndex ?? count)) folders.pop();
    const isFolder = (u8(bytes, at) & FOLDER_FLAG) !== 0;
    const recordAt = at + 1 + (u8(bytes, at) & ~FOLDER_FLAG);
    const path = pathIn(folders.at(-1)?.path ?? [], latin1(bytes.subarray(at + 1, recordAt)));
    at = recordAt + (isFolder ? FOLDER_SIZE : FILE_SIZE);
    if (isFolder) {
      folders.push({ path, lastIndex: index + u16(bytes, recordAt) });
      items.push({ kind: 'directory', path, created: 0, modified: 0 });
      continue;
    }
    const file = FILE.read(bytes, recordAt);
    const end = file.offset + file.packedRsrcSize + file.packedDataSize;
    isSelfContained &&= end === file.offset || (file.segment === 1 && end <= source.size);
    items.push(fileIn(source, bytes.subarray(recordAt, at), path));
  }
  if (items.length < count || at > bytes.length) return undefined;
  return {
    items,
    length: at,
    isSelfContained,
    passesCrc: ~crc32(bytes.subarray(CRC_SIZE, at)) >>> 0 === u32(bytes, 0),
  };
}

/** The format has next to no signature, so a file with a broken directory is known only by its type or name. */
function isLabelled(file: ImageFile): boolean {
  const [finderInfo, name] = [file.finderInfo?.() ?? NO_BYTES, file.name ?? ''];
  return typeOf(finderInfo) === 'PACT' || creatorOf(finderInfo) === 'EXTR' || /\.(cpt|sea)(\.#?\d+)?$/i.test(name);
}

function holdsFiles({ items, isSelfContained }: Directory): boolean {
  const isFilled = (file: StoredFile): boolean => file.data.packedSize + file.details().rsrc.packedSize > 0;
  return isSelfContained && items.some((item) => item.kind === 'file' && isFilled(item));
}

/** The length of the archive that starts where `source` does, if one does. `head` is its first bytes. */
export function compactProLength(head: Uint8Array, source: ByteSource): number | undefined {
  const { magic, segment, directoryOffset } = HEADER.read(head);
  const isPossible =
    magic === MAGIC && segment === 1 && directoryOffset >= HEADER_SIZE && directoryOffset < source.size;
  const directory = isPossible ? readDirectory(source, directoryOffset) : undefined;
  return directory?.passesCrc ? directoryOffset + directory.length : undefined;
}

export const COMPACT_PRO: ArchiveFormat = {
  name: NAME,
  probe(file): Likelihood | undefined {
    const { magic, directoryOffset } = HEADER.read(file.read(0, HEADER_SIZE));
    return possibleIf(magic === MAGIC && (directoryOffset < file.size || isLabelled(file)));
  },
  open(file, context): Archive | undefined {
    const { segment, directoryOffset } = HEADER.read(file.read(0, HEADER_SIZE));
    const directory = directoryOffset >= HEADER_SIZE ? readDirectory(file, directoryOffset) : undefined;
    const isSound = directory?.passesCrc === true;
    if (!isSound && !(directory && holdsFiles(directory)) && !isLabelled(file)) return undefined;
    if (segment > 1 || directoryOffset === 0 || (isSound && !directory.isSelfContained)) {
      throw new MfsError('EFTYPE', 'one part of a split archive', { hint: `join the parts ${WITH_COMPACT_PRO}` });
    }
    if (directoryOffset + DIRECTORY_SIZE > file.size) throw missingDirectory();
    if (!directory) throw new MfsError('EIO', 'the directory at the end of the archive is damaged or cut short');
    const findings = isSound ? [] : [directoryFailsCrc()];
    return archiveOf({ format: NAME, names: 'bytes', items: directory.items, findings }, file, context);
  },
};
