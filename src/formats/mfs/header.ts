// Decides whether a disk is MFS, and which geometry to read it with.

import { NO_BYTES } from '../../base/bytes.js';
import { type Finding, finding } from '../../base/findings.js';
import { type Disk, FLOPPY_SECTOR_COUNTS } from '../../disk/disk.js';
import type { Recognition } from '../../open/search.js';
import { geometryFor, isAppleFloppySize } from './geometry.js';
import {
  BACKUP_MDB_SECTORS,
  GEOMETRY_FIELDS,
  type Geometry,
  MDB_SECTOR,
  type Mdb,
  MFS_SIGNATURE,
  parseMdb,
} from './mdb.js';
import { bookkeepingFindings, geometryFindings } from './mdb-rules.js';
import { tagsFormRuns } from './tags.js';

export interface Header {
  /** If the MDB is lost, the backup's, whose name and counts date from formatting; failing that, blank. */
  mdb: Mdb;
  geometry: Geometry;
  /** Set if the MDB is unreadable or overwritten, to the reason. */
  lost?: string;
  findings: Finding[];
}

export function readBackupMdb(disk: Disk): Mdb | undefined {
  if (disk.sectorCount <= MDB_SECTOR + BACKUP_MDB_SECTORS) return undefined;
  const backup = parseMdb(disk.read(disk.sectorCount - BACKUP_MDB_SECTORS, 1).bytes);
  const isSound = backup.signature === MFS_SIGNATURE && geometryFindings(backup, disk.sectorCount).length === 0;
  return isSound ? backup : undefined;
}

export function sameGeometry(one: Geometry, other: Geometry): boolean {
  return GEOMETRY_FIELDS.every((field) => one[field] === other[field]);
}

export function recogniseMfs(disk: Disk): Recognition | undefined {
  const mdb = parseMdb(disk.read(MDB_SECTOR, 1).bytes);
  if (mdb.signature === MFS_SIGNATURE) {
    return geometryFindings(mdb, disk.sectorCount).some(({ severity }) => severity === 'error') ? 'signed' : 'sound';
  }
  const tags = FLOPPY_SECTOR_COUNTS.includes(disk.sectorCount) ? disk.tags() : undefined;
  return readBackupMdb(disk) || (tags && tagsFormRuns(tags)) ? 'remains' : undefined;
}

/** Whether recovery has a geometry to work with, even if the disk shows no trace of MFS. */
export function canAssumeGeometry(disk: Disk): boolean {
  return isAppleFloppySize(disk.sectorCount);
}

function lostHeader(disk: Disk, lost: string): Header {
  const backup = readBackupMdb(disk);
  const mdb = backup ?? parseMdb(NO_BYTES);
  const geometry = backup ?? (canAssumeGeometry(disk) ? geometryFor(disk.sectorCount) : mdb);
  return { mdb, geometry, lost, findings: [finding('error', 'mdb-signature', `The volume header is lost: ${lost}.`)] };
}

/** Never throws for damage: what is wrong is in the result. */
export function readHeader(disk: Disk): Header {
  const { bytes, unreadable } = disk.read(MDB_SECTOR, 1);
  if (unreadable[0]) return lostHeader(disk, `sector ${MDB_SECTOR} ${unreadable[0].reason}`);
  const mdb = parseMdb(bytes);
  if (mdb.signature !== MFS_SIGNATURE) {
    return lostHeader(disk, `its signature is 0x${mdb.signature.toString(16).padStart(4, '0')}, not 0xd2d7`);
  }
  const faults = geometryFindings(mdb, disk.sectorCount);
  const backup = faults.length > 0 ? readBackupMdb(disk) : undefined;
  if (!backup) return { mdb, geometry: mdb, findings: [...faults, ...bookkeepingFindings(mdb)] };
  // A sound backup at the very end shows that the image is whole, so it is the MDB that is wrong.
  const corrected = faults.map(({ code, message }) =>
    finding('error', code, `${message.replace('; it may be truncated', '')} The backup header is used instead.`),
  );
  return { mdb, geometry: backup, findings: [...corrected, ...bookkeepingFindings(mdb)] };
}
