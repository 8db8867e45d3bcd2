import { type Finding, type FindingCode, finding } from '../../base/findings.js';
import { capitalised } from '../../base/phrases.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import { MAX_BLOCK_COUNT } from './allocation-map.js';
import { endOfBlocks, type Geometry, headerSectors, MAX_VOLUME_NAME_LENGTH, MDB_SECTOR, type Mdb } from './mdb.js';

/** Far above any real volume's, and low enough that sector lists stay small. */
const MAX_BLOCK_SIZE = 1024 * 1024;

export interface GeometryFault {
  code: FindingCode;
  /** A clause, for a finding or an error to be made of. */
  cause: string;
  /** True if the geometry is possible, and only the image is too short for it. */
  isOverhang?: boolean;
}

/** Why the directory cannot be found, if it cannot. */
export function directoryFault(geometry: Geometry, sectorCount: number): GeometryFault | undefined {
  const { firstDirectorySector: first, directorySectors } = geometry;
  const fault = (cause: string): GeometryFault => ({ code: 'mdb-directory', cause });
  if (directorySectors === 0) return fault('the volume header gives the directory no sectors');
  if (first <= MDB_SECTOR) return fault(`the volume header puts the directory at sector ${first}, on top of itself`);
  if (first < sectorCount) return undefined;
  return fault(`the directory starts at sector ${first}, outside the disk of ${sectorCount} sectors`);
}

/** Why the allocation blocks cannot be found, if they cannot. */
export function blocksFault({ blockSize, blockCount, firstBlockSector }: Geometry): GeometryFault | undefined {
  if (blockSize === 0 || blockSize % SECTOR_SIZE !== 0 || blockSize > MAX_BLOCK_SIZE) {
    const cause = `the block size is ${blockSize}; it must be a multiple of 512, from 512 to ${MAX_BLOCK_SIZE}`;
    return { code: 'mdb-block-size', cause };
  }
  if (blockCount === 0 || blockCount > MAX_BLOCK_COUNT) {
    const cause = `the volume header claims ${blockCount} blocks; MFS can have 1 to ${MAX_BLOCK_COUNT}`;
    return { code: 'mdb-allocation-area', cause };
  }
  if (firstBlockSector >= MDB_SECTOR + headerSectors(blockCount)) return undefined;
  const cause = `the volume header puts the first block at sector ${firstBlockSector}, on top of itself or the map`;
  return { code: 'mdb-allocation-area', cause };
}

export function geometryFaults(geometry: Geometry, sectorCount: number): GeometryFault[] {
  const overhang = (code: FindingCode, what: string, end: number): GeometryFault | undefined =>
    end > sectorCount
      ? { code, cause: `${what} needs ${end} sectors and the image has ${sectorCount}`, isOverhang: true }
      : undefined;
  const directoryEnd = geometry.firstDirectorySector + geometry.directorySectors;
  return [
    directoryFault(geometry, sectorCount) ?? overhang('mdb-directory', 'the directory', directoryEnd),
    blocksFault(geometry) ?? overhang('mdb-allocation-area', 'the volume', endOfBlocks(geometry)),
  ].filter((found) => found !== undefined);
}

/** A sound backup at the very end shows that the image is whole, so then it is the header that is wrong. */
export function geometryFinding({ code, cause, isOverhang }: GeometryFault, isBackupUsed: boolean): Finding {
  if (isBackupUsed) return finding('error', code, `${capitalised(cause)}. The backup header is used instead.`);
  return isOverhang
    ? finding('warning', code, `${capitalised(cause)}; it may be truncated.`)
    : finding('error', code, `${capitalised(cause)}.`);
}

/** Rules that MFSLives enforces but that leave every file readable. */
export function bookkeepingFindings(mdb: Mdb): Finding[] {
  const findings: Finding[] = [];
  const warn = (code: FindingCode, message: string): number => findings.push(finding('warning', code, message));
  if (mdb.nextFileNumber <= mdb.fileCount) {
    warn('mdb-next-file-number', `The next file number, ${mdb.nextFileNumber}, is too low for ${mdb.fileCount} files.`);
  }
  if (mdb.freeBlocks > mdb.blockCount) {
    warn('mdb-free-blocks', `The volume header counts ${mdb.freeBlocks} free blocks out of ${mdb.blockCount}.`);
  }
  if (mdb.blockSize > 0 && mdb.clumpSize % mdb.blockSize !== 0) {
    warn('mdb-clump-size', `The clump size, ${mdb.clumpSize}, is no multiple of the block size, ${mdb.blockSize}.`);
  }
  if (mdb.nameLength === 0 || mdb.nameLength > MAX_VOLUME_NAME_LENGTH) {
    warn('mdb-name', `The volume name is ${mdb.nameLength} bytes long; it must be 1 to ${MAX_VOLUME_NAME_LENGTH}.`);
  }
  return findings;
}
