// Decides which geometry to read a disk with.

import { NO_BYTES } from '../../base/bytes.js';
import type { Finding } from '../../base/findings.js';
import type { Disk } from '../../disk/disk.js';
import { BACKUP_SECTORS } from '../../volume/volume.js';
import { HEADER_FINDINGS } from './findings.js';
import { geometryFor, isAppleFloppySize } from './geometry.js';
import { GEOMETRY_FIELDS, type Geometry, MDB_SECTOR, type Mdb, MFS_SIGNATURE, parseMdb } from './mdb.js';
import { bookkeepingFindings, type GeometryFault, geometryFaults, overlapFaults } from './mdb-rules.js';

export interface Header {
  /** If the MDB is lost, the backup's, whose name and counts date from formatting; failing that, blank. */
  mdb: Mdb;
  geometry: Geometry;
  /** Set if the MDB is unreadable or overwritten. */
  lost?: { cause: string; isUnreadable: boolean };
  /** What is wrong with the geometry in the MDB. */
  faults: GeometryFault[];
  findings: Finding[];
}

export function readBackupMdb(disk: Disk): Mdb | undefined {
  if (disk.sectorCount <= MDB_SECTOR + BACKUP_SECTORS) return undefined;
  const backup = parseMdb(disk.read(disk.sectorCount - BACKUP_SECTORS, 1).bytes);
  const isSound = backup.signature === MFS_SIGNATURE && geometryFaults(backup, disk.sectorCount).length === 0;
  return isSound ? backup : undefined;
}

export function sameGeometry(one: Geometry, other: Geometry): boolean {
  return GEOMETRY_FIELDS.every((field) => one[field] === other[field]);
}

/** Whether recovery has a geometry to work with, even if the disk shows no trace of MFS. */
export function canAssumeGeometry(disk: Disk): boolean {
  return isAppleFloppySize(disk.sectorCount);
}

function lostHeader(disk: Disk, cause: string, isUnreadable: boolean): Header {
  const backup = readBackupMdb(disk);
  const mdb = backup ?? parseMdb(NO_BYTES);
  const geometry = backup ?? (canAssumeGeometry(disk) ? geometryFor(disk.sectorCount) : mdb);
  const findings = [HEADER_FINDINGS.lost(cause)];
  return { mdb, geometry, lost: { cause, isUnreadable }, faults: [], findings };
}

/** Regions that overlap are the header's own fault, unless the volume was formatted so. */
function overlapsThatBackupLacks(disk: Disk, mdb: Mdb): GeometryFault[] {
  const overlaps = overlapFaults(mdb);
  const backup = overlaps.length > 0 ? readBackupMdb(disk) : undefined;
  return backup?.created === mdb.created && overlapFaults(backup).length === 0 ? overlaps : [];
}

/** Never throws for damage: what is wrong is in the result. */
export function readHeader(disk: Disk): Header {
  const { bytes, unreadable } = disk.read(MDB_SECTOR, 1);
  if (unreadable[0]) return lostHeader(disk, `sector ${MDB_SECTOR} ${unreadable[0].reason}`, true);
  const mdb = parseMdb(bytes);
  if (mdb.signature !== MFS_SIGNATURE) {
    return lostHeader(disk, `its signature is 0x${mdb.signature.toString(16).padStart(4, '0')}, not 0xd2d7`, false);
  }
  const faults = geometryFaults(mdb, disk.sectorCount);
  if (faults.length === 0) faults.push(...overlapsThatBackupLacks(disk, mdb));
  if (faults.length === 0) return { mdb, geometry: mdb, faults, findings: bookkeepingFindings(mdb) };
  const backup = readBackupMdb(disk);
  const findings = [
    ...faults.map((fault) => HEADER_FINDINGS.geometry(fault, backup !== undefined)),
    ...bookkeepingFindings(mdb),
  ];
  return { mdb, geometry: backup ?? mdb, faults, findings };
}
