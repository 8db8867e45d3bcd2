// A zip has no place for a resource fork or Finder info, so Macs add an AppleDouble file for each file that has them.

import { NO_BYTES } from '../../base/bytes.js';
import { attempt, MfsError } from '../../base/errors.js';
import type { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import { FINDER_INFO_SIZE } from '../../mac/finder-info.js';
import type { WrappedFile } from '../../mac/mac-file.js';
import { decodeAppleSingle, isAppleDouble, splitFinderInfo } from '../../mac/wrappers/applesingle.js';
import type { SidecarRole } from '../../mac/wrappers/sidecars.js';
import {
  damaged,
  type FileDetails,
  NO_FORK,
  type StoredFork,
  type Unpacked,
  unpackWhole,
  wrappedDetails,
} from './listing.js';
import { forkWithin, onDemand } from './zip-fork.js';

const MAGIC_SIZE = 32;
const IN_SIDECAR = 'in its sidecar: ';

/** The entries that belong to one file, by what they hold. */
export type Sidecars = Partial<Record<SidecarRole['holds'], StoredFork>>;

/** A name that only sidecars have is enough, so that a damaged sidecar is still seen as a damaged resource fork. */
export function isSidecar({ isCommonName }: SidecarRole, content: StoredFork): boolean {
  return !isCommonName || isAppleDouble(bytesSource(content.head(MAGIC_SIZE)));
}

/** Damage can hide that an entry is a sidecar. If it is damaged, it must be taken for one, or a fork is lost unseen. */
export function ifDamaged(content: StoredFork | undefined, budget: UnpackBudget): StoredFork | undefined {
  const result = content && attempt(() => unpackWhole(content, budget));
  return result instanceof MfsError && result.code === 'EIO' ? content : undefined;
}

function plainDetails(modified: number): FileDetails {
  return { finderInfo: new Uint8Array(FINDER_INFO_SIZE), locked: false, created: modified, rsrc: NO_FORK };
}

function decodeSidecar(source: ByteSource): WrappedFile {
  if (!isAppleDouble(source)) throw new MfsError('EIO', 'not an AppleDouble file');
  return decodeAppleSingle(source);
}

/** A sidecar that cannot be read stands as a damaged resource fork, so that the loss is seen. */
function unreadable(sidecar: StoredFork, error: MfsError, modified: number): FileDetails {
  const rsrc = {
    ...sidecar,
    unpack: (): Unpacked => damaged(IN_SIDECAR + error.reason),
    head: (): Uint8Array => NO_BYTES,
  };
  return { ...plainDetails(modified), rsrc };
}

/** What a file's sidecars say of it. An AppleDouble one comes before the bare ones, as on the host. */
export function detailsFrom({ all, rsrc = NO_FORK, finderInfo = NO_FORK }: Sidecars, modified: number): FileDetails {
  if (all?.size) return fromAppleDouble(all, modified);
  if (finderInfo.size === 0) return { ...plainDetails(modified), rsrc };
  const info = attempt(() => onDemand(finderInfo).read(0, 2 * FINDER_INFO_SIZE));
  if (info instanceof MfsError) return unreadable(finderInfo, info, modified);
  return { ...plainDetails(modified), ...splitFinderInfo(info), rsrc };
}

function fromAppleDouble(sidecar: StoredFork, modified: number): FileDetails {
  const file = attempt(() => decodeSidecar(onDemand(sidecar)));
  if (file instanceof MfsError) return unreadable(sidecar, file, modified);
  const rsrc = forkWithin(sidecar, file.rsrc, (whole) => decodeSidecar(whole).rsrc, IN_SIDECAR);
  return wrappedDetails(file, rsrc, modified);
}
