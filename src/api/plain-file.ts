// From one plain file, with its sidecar or inside its wrapper, to the Mac file that it stands for.

import { areEqual, NO_BYTES } from '../base/bytes.js';
import { errno, ifPossible, MfsError } from '../base/errors.js';
import { type ByteSource, bytesSource, loadWhole, readAll } from '../base/source.js';
import type { ImageFile } from '../disk/disk-format.js';
import { isAppleDouble } from '../mac/wrappers/applesingle.js';
import { splitBinHex } from '../mac/wrappers/binhex.js';
import type { Unwrapped } from '../mac/wrappers/names.js';
import { type Neighbour, sidecarsOf } from '../mac/wrappers/sidecars.js';
import { decodeSidecar, unwrap } from '../mac/wrappers/unwrap.js';

/** A file of a host or a browser, where it can have only a data fork. */
export interface PlainFile {
  /** What warnings call it. */
  label: string;
  name: string;
  /** The names of the folders that it is in, outermost first. */
  folders: readonly string[];
  /** Unset if only a sidecar is there. */
  source?: ByteSource;
  neighbour?: Neighbour;
  modified: Date;
  /** The rest of the Mac file, where the host itself keeps that. */
  native?: Unwrapped;
}

export const PLAIN_CODES = { type: '????', creator: '????' };

/** The file in a wrapper. An AppleDouble file under any name is one with no data fork. */
export function unwrapAny(source: ByteSource): Unwrapped | undefined {
  if (!isAppleDouble(source)) return unwrap(source);
  const file = decodeSidecar(source);
  if (file) return file;
  throw new MfsError('EINVAL', 'an AppleDouble sidecar with no resource fork or Finder info', {
    hint: 'leave it out, or take its bytes with --raw',
  });
}

function differ(one: ByteSource, other: ByteSource): boolean {
  return one.size > 0 && other.size > 0 && !areEqual(readAll(one), readAll(other));
}

/** Undefined if there is no more to the file than its bytes. */
export function macFileIn(plain: PlainFile, warn?: (message: string) => void): Unwrapped | undefined {
  const { label, name, folders, source, neighbour, native } = plain;
  const sidecars = neighbour ? [...sidecarsOf(name, neighbour, { folders, strict: true })] : [];
  const sidecar = sidecars.find(({ rsrc }) => rsrc.size > 0) ?? sidecars[0];
  for (const other of sidecars) {
    if (sidecar && other !== sidecar && differ(other.rsrc, sidecar.rsrc))
      warn?.(`${label}: took the resource fork in ${sidecar.path}, though ${other.path} has a different one`);
  }
  if (!source) {
    if (!sidecar) throw errno('ENOENT');
    // `unar` writes no data fork where it is empty. Its sidecars have no name, and are in the file's own folder.
    const isUsual = sidecar.rsrc.size > 0 && !sidecar.nameBytes && !sidecar.path.includes('/');
    if (!isUsual) warn?.(`${label}: only its sidecar is there, so its data fork is empty`);
    return sidecar;
  }
  if (native && sidecar && differ(native.rsrc, sidecar.rsrc))
    warn?.(`${label}: took its own resource fork, though ${sidecar.path} has a different one`);
  const parts = native?.rsrc.size ? { ...sidecar, ...native } : (sidecar ?? native);
  // With a name or a fork of its own the file is a data fork, even if that happens to be a wrapper. A sidecar's
  // Finder info says so too, unless the file is itself a sidecar. Macs gave a type to every download.
  const isData = parts?.nameBytes || parts?.rsrc.size || (sidecar && !isAppleDouble(source));
  return (isData ? undefined : unwrapAny(source)) ?? (parts && { ...parts, data: source });
}

/** A mail with several BinHex files, as a plain file for each. Anything else stays as it is. */
export function splitMail(plain: PlainFile): PlainFile[] {
  const texts = plain.source ? splitBinHex(plain.source) : [];
  const isSplit = texts.length > 1 && ifPossible(() => macFileIn(plain))?.data !== plain.source;
  return isSplit ? texts.map((source) => ({ ...plain, source })) : [plain];
}

/** A file that was offered as an image, at `path`. Throws EFBIG if it is too large to be read whole. */
export function plainFileOf(file: ImageFile, path: string, modified: Date): PlainFile {
  const [source, names, finderInfo] = [loadWhole(file), path.split('/'), file.finderInfo?.()];
  const native = finderInfo && { finderInfo, data: source, rsrc: bytesSource(NO_BYTES) };
  return {
    label: path,
    name: file.name ?? path,
    folders: names.slice(0, -1),
    source,
    neighbour: file.neighbour,
    modified,
    native,
  };
}
