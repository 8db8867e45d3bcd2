// The formats that hold one file.

import { hasSignature, u32le } from '../base/bytes.js';
import { attempt, MfsError } from '../base/errors.js';
import type { Finding } from '../base/findings.js';
import { MAX_HELD_BYTES, type UnpackBudget } from '../base/limits.js';
import type { ByteSource } from '../base/source.js';
import { decodeByRange } from '../codecs/by-range.js';
import { GZIP_SIGNATURE, Inflater, inflate } from '../codecs/inflate.js';
import { type ImageFile, imageFileOf, type Likelihood, type OpenContext, possibleIf } from '../disk/disk-format.js';
import { damagedInMail } from '../formats/archives/findings.js';
import { archiveOfWrapped } from '../formats/archives/wrapped-files.js';
import { MAC_ROMAN } from '../mac/encodings.js';
import { decodeAppleSingle, isAppleSingle } from '../mac/wrappers/applesingle.js';
import { decodeBinHex, isBinHex, splitBinHex } from '../mac/wrappers/binhex.js';
import { decodeMacBinary, probeMacBinary } from '../mac/wrappers/macbinary.js';
import { type Unwrapped, wrappedNameOf } from '../mac/wrappers/names.js';
import type { Archive, Wrapped, WrapperFormat } from '../volume/volume-format.js';

/** MacBinary, AppleSingle and BinHex bring the whole Mac file. */
function unwrapped({ name: format }: WrapperFormat, file: Unwrapped, outer: ImageFile, context: OpenContext): Wrapped {
  const { data, rsrc, finderInfo } = file;
  const name = wrappedNameOf(file, MAC_ROMAN, outer.name) ?? outer.name;
  return {
    wrapped: imageFileOf(data, {
      name,
      finderInfo: (): Uint8Array | undefined => finderInfo,
      rsrc: (): ByteSource => rsrc,
    }),
    asArchive: (): Archive => archiveOfWrapped(format, [file], outer, context),
  };
}

export const MAC_BINARY: WrapperFormat = {
  name: 'MacBinary',
  probe: (file): Likelihood | undefined => possibleIf(probeMacBinary(file) !== undefined),
  open(file, context): Wrapped {
    const content = unwrapped(MAC_BINARY, decodeMacBinary(file), file, context);
    // A doubtful header is believed only if it leads to an image.
    return probeMacBinary(file) === 'certain' ? content : { wrapped: content.wrapped };
  },
};

export const APPLE_SINGLE: WrapperFormat = {
  name: 'AppleSingle',
  probe: (file): Likelihood | undefined => possibleIf(isAppleSingle(file)),
  open: (file, context): Wrapped => unwrapped(APPLE_SINGLE, decodeAppleSingle(file), file, context),
};

function openMail(texts: readonly ByteSource[], mail: ImageFile, context: OpenContext): Archive {
  const [files, findings]: [Unwrapped[], Finding[]] = [[], []];
  for (const [index, text] of texts.entries()) {
    const file = attempt(() => decodeBinHex(text, context.budget));
    if (!(file instanceof MfsError)) files.push(file);
    else if (file.code === 'EIO') findings.push(damagedInMail(index + 1, texts.length, file));
    else throw file;
  }
  return archiveOfWrapped(BINHEX.name, files, mail, context, findings);
}

export const BINHEX: WrapperFormat = {
  name: 'BinHex',
  probe: (file): Likelihood | undefined => possibleIf(isBinHex(file)),
  open(file, context): Wrapped | Archive {
    const texts = splitBinHex(file);
    if (texts.length > 1) return openMail(texts, file, context);
    return unwrapped(BINHEX, decodeBinHex(file, context.budget), file, context);
  },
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
