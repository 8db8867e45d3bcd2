// The formats that hold one file.

import { hasSignature, u32le } from '../base/bytes.js';
import { MAX_HELD_BYTES, type UnpackBudget } from '../base/limits.js';
import type { ByteSource } from '../base/source.js';
import { decodeByRange } from '../codecs/by-range.js';
import { GZIP_SIGNATURE, Inflater, inflate } from '../codecs/inflate.js';
import { type ImageFile, imageFileOf, type Likelihood, possibleIf } from '../disk/disk-format.js';
import { MAC_ROMAN } from '../mac/encodings.js';
import { decodeAppleSingle, isAppleSingle } from '../mac/wrappers/applesingle.js';
import { decodeBinHex, isBinHex } from '../mac/wrappers/binhex.js';
import { decodeMacBinary, probeMacBinary } from '../mac/wrappers/macbinary.js';
import { type Unwrapped, wrappedNameOf } from '../mac/wrappers/names.js';
import type { WrapperFormat } from '../volume/volume-format.js';

/** MacBinary, AppleSingle and BinHex bring the whole Mac file. */
function unwrapped(file: Unwrapped, outer: ImageFile): { wrapped: ImageFile } {
  const { data, rsrc, finderInfo } = file;
  const name = wrappedNameOf(file, MAC_ROMAN, outer.name) ?? outer.name;
  return {
    wrapped: imageFileOf(data, {
      name,
      finderInfo: (): Uint8Array | undefined => finderInfo,
      rsrc: (): ByteSource => rsrc,
    }),
  };
}

export const MAC_BINARY: WrapperFormat = {
  name: 'MacBinary',
  probe: (file): Likelihood | undefined => possibleIf(probeMacBinary(file) !== undefined),
  open: (file): { wrapped: ImageFile } => unwrapped(decodeMacBinary(file), file),
};

export const APPLE_SINGLE: WrapperFormat = {
  name: 'AppleSingle',
  probe: (file): Likelihood | undefined => possibleIf(isAppleSingle(file)),
  open: (file): { wrapped: ImageFile } => unwrapped(decodeAppleSingle(file), file),
};

export const BINHEX: WrapperFormat = {
  name: 'BinHex',
  probe: (file): Likelihood | undefined => possibleIf(isBinHex(file)),
  open: (file, { budget }): { wrapped: ImageFile } => unwrapped(decodeBinHex(file, budget), file),
};

/** A gzip file ends in the size of its last member, so one of many members is judged by its own size. */
function gunzip(file: ByteSource, budget: UnpackBudget): ByteSource {
  const statedSize = u32le(file.read(Math.max(0, file.size - 4), 4), 0);
  const isLarge = statedSize > MAX_HELD_BYTES || file.size > MAX_HELD_BYTES / 2;
  return isLarge ? decodeByRange(new Inflater(file, 'gzip'), statedSize, budget) : inflate(file, 'gzip', budget);
}

export const GZIP: WrapperFormat = {
  name: 'gzip',
  probe: (file): Likelihood | undefined => possibleIf(hasSignature(file.read(0, 3), 0, GZIP_SIGNATURE)),
  open: (file, { budget }): { wrapped: ImageFile } => ({
    wrapped: imageFileOf(gunzip(file, budget), { name: file.name?.replace(/\.gz$/i, '') }),
  }),
};
