import { isZero } from '../../base/bytes.js';
import { about, MfsError } from '../../base/errors.js';
import type { ByteSource } from '../../base/source.js';
import { decodeAppleSingle, isAppleDouble, isAppleSingle } from './applesingle.js';
import { decodeBinHex, isBinHex } from './binhex.js';
import { decodeMacBinary, probeMacBinary } from './macbinary.js';
import type { Unwrapped } from './names.js';

/** The file inside MacBinary, AppleSingle or BinHex. Undefined for anything else. Throws EIO if it is broken. */
export function unwrap(source: ByteSource): Unwrapped | undefined {
  if (isAppleSingle(source)) return about('AppleSingle', () => decodeAppleSingle(source));
  if (probeMacBinary(source) === 'certain') return about('MacBinary', () => decodeMacBinary(source));
  return isBinHex(source) ? about('BinHex', () => decodeBinHex(source)) : undefined;
}

/** False if there is nothing to a file but its data fork. */
export function hasMacParts({ nameBytes, rsrc, finderInfo }: Unwrapped): boolean {
  return nameBytes !== undefined || rsrc.size > 0 || !isZero(finderInfo);
}

/** Undefined for a sidecar that holds only macOS's own attributes, which say nothing about a classic file. */
export function decodeSidecar(source: ByteSource): Unwrapped | undefined {
  if (!isAppleDouble(source)) throw new MfsError('EINVAL', 'not an AppleDouble file', { hint: '--raw ignores it' });
  const sidecar = decodeAppleSingle(source);
  return hasMacParts(sidecar) ? sidecar : undefined;
}
