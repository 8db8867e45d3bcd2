// MacBinary, AppleSingle and BinHex carry a disk image in their data fork.

import { u32 } from '../base/bytes.js';
import { ifPossible } from '../base/errors.js';
import type { ByteSource } from '../base/source.js';
import { SECTOR_SIZE } from '../disk/disk.js';
import type { Container, Member } from '../disk/disk-format.js';
import { typeOf } from '../mac/finder-info.js';
import type { WrappedFile } from '../mac/mac-file.js';
import { parseResourceFork } from '../mac/resource-fork.js';
import { decodeAppleSingle, isAppleSingle } from '../mac/wrappers/applesingle.js';
import { decodeBinHex, isBinHex } from '../mac/wrappers/binhex.js';
import { decodeMacBinary, probeMacBinary } from '../mac/wrappers/macbinary.js';
import { NDIF, refusalForType, refusalOf } from './foreign-files.js';

const MAX_NDIF_FORK_SIZE = 1024 * 1024;
const NDIF_SECTOR_COUNT_OFFSET = 68;

/** A Disk Copy 6 image keeps its chunk map in a `bcem` resource. Unless it is packed, the data fork is a raw image. */
function isPackedNdif({ data, rsrc }: WrappedFile): boolean {
  const resources = ifPossible(() => parseResourceFork(rsrc.read(0, MAX_NDIF_FORK_SIZE)).resources);
  const chunkMap = resources?.find(({ type }) => type === 'bcem');
  return chunkMap !== undefined && u32(chunkMap.data, NDIF_SECTOR_COUNT_OFFSET) * SECTOR_SIZE !== data.size;
}

function dataForkOf(file: WrappedFile): Member[] {
  if (isPackedNdif(file)) throw refusalOf(NDIF);
  return [{ open: (): ByteSource => file.data, refusal: refusalForType(typeOf(file.finderInfo)) }];
}

export const MAC_BINARY: Container = {
  name: 'MacBinary',
  matches: (source): boolean => probeMacBinary(source) !== undefined,
  open: (source): Member[] => dataForkOf(decodeMacBinary(source)),
};

export const APPLE_SINGLE: Container = {
  name: 'AppleSingle',
  matches: isAppleSingle,
  open: (source): Member[] => dataForkOf(decodeAppleSingle(source)),
};

export const BINHEX: Container = {
  name: 'BinHex',
  matches: isBinHex,
  open: (source, { budget }): Member[] => dataForkOf(decodeBinHex(source, budget)),
};
