// Decides whether a disk is HFS, and which of its two headers to read it with.

import { memoised } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { type Disk, SECTOR_SIZE } from '../../disk/disk.js';
import { MAC_ROMAN } from '../../mac/encodings.js';
import { BACKUP_SECTORS, HEADER_SECTOR, type Volume } from '../../volume/volume.js';
import type { FileSystemFormat, Recognition, Sighting } from '../../volume/volume-format.js';
import type { ChosenHeader } from './core.js';
import { HFS_FINDINGS } from './findings.js';
import { blocksEndOf, HFS_NAME, HFS_SIGNATURE, type HfsHeader, headerFault, parseHfsHeader } from './header.js';
import { HfsVolume } from './hfs-volume.js';

/** A backup is believed only at the end of its own volume: one from an older, larger one proves nothing. */
function readBackup(disk: Disk): HfsHeader | undefined {
  const sector = disk.sectorCount - BACKUP_SECTORS;
  const backup = sector > HEADER_SECTOR ? parseHfsHeader(disk.read(sector, 1).bytes) : undefined;
  return backup && !headerFault(backup) && blocksEndOf(backup) <= sector ? backup : undefined;
}

function chooseHeader(disk: Disk): (ChosenHeader & { recognition: Recognition; fault?: string }) | undefined {
  const { bytes, unreadable } = disk.read(HEADER_SECTOR, 1);
  const header = parseHfsHeader(bytes);
  const absence = unreadable[0] ? `sector ${HEADER_SECTOR} ${unreadable[0].reason}` : 'its signature is overwritten';
  const fault = header ? headerFault(header) : absence;
  if (header && fault === undefined) {
    const end = blocksEndOf(header);
    return {
      header,
      recognition: 'sound',
      findings: end > disk.sectorCount ? [HFS_FINDINGS.cutShort(end, disk.sectorCount)] : [],
    };
  }
  const backup = readBackup(disk);
  if (backup)
    return {
      header: backup,
      isBackup: true,
      recognition: header ? 'signed' : 'remains',
      findings: [HFS_FINDINGS.headerReplaced(fault ?? absence)],
    };
  // Two letters alone are no evidence.
  if (!header || header.blockSize % SECTOR_SIZE !== 0) return undefined;
  return { header, recognition: 'signed', fault, findings: [HFS_FINDINGS.headerUnusable(fault ?? absence)] };
}

export const HFS: FileSystemFormat = {
  name: HFS_NAME,
  signature: HFS_SIGNATURE,
  sight(disk): Sighting | undefined {
    const chosen = chooseHeader(disk);
    if (!chosen) return undefined;
    const { header, recognition, fault } = chosen;
    return {
      filesystem: HFS_NAME,
      recognition,
      nameBytes: header.nameBytes,
      blocksEnd: fault ? 0 : blocksEndOf(header),
      unlistable: fault ? new MfsError('EIO', `the header of the HFS volume is damaged: ${fault}`) : undefined,
      foreign: {
        what: `an HFS volume named "${MAC_ROMAN.decode(header.nameBytes)}"`,
        hint: 'hfsutils (hmount, hls, hcopy) and CiderPress II read it',
      },
      open: memoised((encoding): Volume => new HfsVolume(disk, encoding, chosen)),
    };
  },
};
