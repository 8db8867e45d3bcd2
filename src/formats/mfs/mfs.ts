// Decides whether a disk is MFS.

import { integerBytes, latin1 } from '../../base/bytes.js';
import { memoised } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { type Disk, FLOPPY_SECTOR_COUNTS } from '../../disk/disk.js';
import { tagsFormRuns } from '../../disk/tags.js';
import type { Volume } from '../../volume/volume.js';
import type { FileSystemFormat, Recognition, Sighting } from '../../volume/volume-format.js';
import { type Header, readHeader } from './header.js';
import { endOfBlocks, MFS_SIGNATURE } from './mdb.js';
import { MFS_NAME, MfsVolume } from './mfs-volume.js';

const RECOVER_HINT = '"mfsutil recover" may still find its files';

function recognitionOf(disk: Disk, { lost, faults, mdb }: Header): Recognition | undefined {
  if (!lost) return faults.every(({ isOverhang }) => isOverhang) ? 'sound' : 'signed';
  // With the MDB lost, only its backup can have given a signature.
  if (mdb.signature === MFS_SIGNATURE) return 'remains';
  const tags = FLOPPY_SECTOR_COUNTS.includes(disk.sectorCount) ? disk.tags() : undefined;
  return tags && tagsFormRuns(tags) ? 'remains' : undefined;
}

function whyUnlistable({ lost, faults, geometry, mdb }: Header): MfsError | undefined {
  const hint = RECOVER_HINT;
  if (lost?.isUnreadable) return new MfsError('EIO', `the volume header is lost: ${lost.cause}`, { hint });
  if (lost) {
    const reason = `not an MFS volume, but the remains of one whose header is overwritten: ${lost.cause}`;
    return new MfsError('EFTYPE', reason, { hint });
  }
  const fault =
    geometry === mdb ? faults.find(({ code, isOverhang }) => code === 'mdb-directory' && !isOverhang) : undefined;
  return fault && new MfsError('EIO', fault.cause, { hint });
}

export const MFS: FileSystemFormat = {
  name: MFS_NAME,
  signature: latin1(integerBytes(2, MFS_SIGNATURE)),
  sight(disk): Sighting | undefined {
    const header = readHeader(disk);
    const recognition = recognitionOf(disk, header);
    if (!recognition) return undefined;
    return {
      filesystem: MFS_NAME,
      recognition,
      nameBytes: header.mdb.nameBytes,
      blocksEnd: recognition === 'sound' ? endOfBlocks(header.geometry) : 0,
      unlistable: whyUnlistable(header),
      open: memoised((encoding): Volume => new MfsVolume(disk, encoding, header)),
    };
  },
};
