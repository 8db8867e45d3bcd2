// A zip has no place for a resource fork or Finder info, so Macs add an AppleDouble file for each file that has them.

import { NO_BYTES } from '../../base/bytes.js';
import { attempt, ifPossible, MfsError } from '../../base/errors.js';
import { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import { FINDER_INFO_SIZE } from '../../mac/finder-info.js';
import type { WrappedFile } from '../../mac/mac-file.js';
import { decodeAppleSingle, isAppleDouble } from '../../mac/wrappers/applesingle.js';
import { damaged, type FileDetails, NO_FORK, type StoredFork, type Unpacked, unpackWhole } from './listing.js';

const MAGIC_SIZE = 32;
/** Enough for all that comes before the resource fork, where macOS also puts extended attributes. */
const HEAD_SIZE = 8192;

/** The file that an entry would be the sidecar of, by a name that ordinary files have too. */
export function possibleOwnerOf(path: readonly string[]): readonly string[] | undefined {
  const name = path.at(-1) ?? '';
  const owner = name.replace(/^%(?=.)|(?<=.)\.rsrc$/, '');
  return owner === name ? undefined : path.with(-1, owner);
}

/** The path of the file that an entry belongs to, if the entry is a sidecar. */
export function ownerOfSidecar(path: readonly string[], content: StoredFork): readonly string[] | undefined {
  const name = path.at(-1) ?? '';
  if (name.startsWith('._')) return [...path.slice(0, -1).filter((folder) => folder !== '__MACOSX'), name.slice(2)];
  if (path.at(-2) === '.AppleDouble') return name === '.Parent' ? path.slice(0, -2) : path.toSpliced(-2, 1);
  const owner = possibleOwnerOf(path);
  return owner && isAppleDouble(bytesSource(content.head(MAGIC_SIZE))) ? owner : undefined;
}

/** Damage can hide that an entry is a sidecar. If it is damaged, it must be taken for one, or a fork is lost unseen. */
export function ifDamaged(content: StoredFork | undefined, budget: UnpackBudget): StoredFork | undefined {
  const result = content && attempt(() => unpackWhole(content, budget));
  return result instanceof MfsError && result.code === 'EIO' ? content : undefined;
}

export function plainDetails(modified: number): FileDetails {
  return { finderInfo: new Uint8Array(FINDER_INFO_SIZE), locked: false, created: modified, rsrc: NO_FORK };
}

function decodeSidecar(source: ByteSource): WrappedFile {
  if (!isAppleDouble(source)) throw new MfsError('EIO', 'not an AppleDouble file');
  return decodeAppleSingle(source);
}

/** A long sidecar is unpacked only when more than its start is read. */
function onDemand(sidecar: StoredFork): ByteSource {
  const whole = (): ByteSource => unpackWhole(sidecar, new UnpackBudget());
  if (sidecar.size <= HEAD_SIZE) return whole();
  const head = sidecar.head(HEAD_SIZE);
  return {
    size: sidecar.size,
    read: (offset, length): Uint8Array =>
      offset + length <= head.length ? head.subarray(offset, offset + length) : whole().read(offset, length),
  };
}

function faultOf({ reason }: MfsError): Unpacked {
  return damaged(`in its sidecar: ${reason}`);
}

/** What a sidecar says of its file. One that cannot be read stands as a damaged resource fork, so the loss is seen. */
export function detailsFrom(sidecar: StoredFork, modified: number): FileDetails {
  const file = attempt(() => decodeSidecar(onDemand(sidecar)));
  if (file instanceof MfsError) {
    const rsrc = { ...sidecar, unpack: (): Unpacked => faultOf(file), head: (): Uint8Array => NO_BYTES };
    return { ...plainDetails(modified), rsrc };
  }
  const rsrc: StoredFork = {
    size: file.rsrc.size,
    packedSize: file.rsrc.size > 0 ? sidecar.packedSize : 0,
    unpack(budget): Unpacked {
      const content = attempt(() => decodeSidecar(unpackWhole(sidecar, budget)).rsrc);
      if (content instanceof MfsError && content.code !== 'EIO') throw content;
      return content instanceof MfsError ? faultOf(content) : { content };
    },
    head: (length): Uint8Array => ifPossible(() => file.rsrc.read(0, length)) ?? NO_BYTES,
  };
  const { finderInfo, extendedFinderInfo, locked = false, created = modified } = file;
  return { finderInfo, extendedFinderInfo, locked, created, modified: file.modified, rsrc };
}
