// Which file system's recovery a disk gets, even with every header gone.

import type { Disk } from '../disk/disk.js';
import { HfsCore } from '../formats/hfs/core.js';
import { hasCatalogLeaves, recoverHfs } from '../formats/hfs/recover/search.js';
import { MfsCore } from '../formats/mfs/core.js';
import { canAssumeGeometry } from '../formats/mfs/header.js';
import { recoverMfs } from '../formats/mfs/recover/search.js';
import type { Recovery } from '../formats/recovery/recovered.js';
import type { Encoding } from '../mac/encodings.js';
import { type FoundDisk, isMfs } from './finds.js';

export { type RecoveredFacts, type RecoveredKind, type Recovery, sectorsOf } from '../formats/recovery/recovered.js';

/** A catalog starts early: after the extents tree, which formatters make 1/128 of the volume and at most 4 MiB. */
const SECTORS_SEARCHED = 16 * 1024;

/** Whether a disk that shows no file system is worth searching. */
export function mayHoldRemains(disk: Disk, withHfs: boolean): boolean {
  return canAssumeGeometry(disk) || (withHfs && hasCatalogLeaves(disk, SECTORS_SEARCHED));
}

/** Tags alone, which both file systems write, pass for the remains of MFS. */
function isHeaderlessHfs({ disk, sighting }: FoundDisk): boolean {
  return !sighting?.nameBytes.length && sighting?.recognition !== 'sound' && hasCatalogLeaves(disk, SECTORS_SEARCHED);
}

/** Throws EIO for MFS without a geometry. */
export function recoverDisk(found: FoundDisk, encoding: Encoding, withHfs: boolean): Recovery[] {
  const { disk, sighting } = found;
  if (sighting && !isMfs(found)) {
    const volume = sighting.unlistable ? undefined : sighting.open(encoding);
    return recoverHfs(disk, encoding, volume instanceof HfsCore ? volume : undefined);
  }
  return withHfs && isHeaderlessHfs(found) ? recoverHfs(disk, encoding) : recoverMfs(new MfsCore(disk, encoding));
}
