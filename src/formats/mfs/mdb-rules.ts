import { type Finding, type FindingCode, finding } from '../../base/findings.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import { MAX_BLOCK_COUNT } from './allocation-map.js';
import { endOfBlocks, type Geometry, headerSectors, MAX_VOLUME_NAME_LENGTH, MDB_SECTOR, type Mdb } from './mdb.js';

/** Far above any real volume's, and low enough that sector lists stay small. */
const MAX_BLOCK_SIZE = 1024 * 1024;

/** Why the directory cannot be found, if it cannot. */
export function directoryFault(geometry: Geometry, sectorCount: number): Finding | undefined {
  const { firstDirectorySector: first, directorySectors } = geometry;
  const fault = (message: string): Finding => finding('error', 'mdb-directory', message);
  if (directorySectors === 0) return fault('The volume header gives the directory no sectors.');
  if (first <= MDB_SECTOR) return fault(`The volume header puts the directory at sector ${first}, on top of itself.`);
  if (first < sectorCount) return undefined;
  return fault(`The directory starts at sector ${first}, outside the disk of ${sectorCount} sectors.`);
}

/** Why the allocation blocks cannot be found, if they cannot. */
export function blocksFault({ blockSize, blockCount, firstBlockSector }: Geometry): Finding | undefined {
  if (blockSize === 0 || blockSize % SECTOR_SIZE !== 0 || blockSize > MAX_BLOCK_SIZE) {
    const message = `The block size is ${blockSize}; it must be a multiple of 512, from 512 to ${MAX_BLOCK_SIZE}.`;
    return finding('error', 'mdb-block-size', message);
  }
  if (blockCount === 0 || blockCount > MAX_BLOCK_COUNT) {
    const message = `The volume header claims ${blockCount} blocks; MFS can have 1 to ${MAX_BLOCK_COUNT}.`;
    return finding('error', 'mdb-allocation-area', message);
  }
  if (firstBlockSector >= MDB_SECTOR + headerSectors(blockCount)) return undefined;
  const message = `The volume header puts the first block at sector ${firstBlockSector}, on top of itself or the map.`;
  return finding('error', 'mdb-allocation-area', message);
}

/** The geometry's faults: errors where something cannot be found, warnings where the disk ends too soon. */
export function geometryFindings(geometry: Geometry, sectorCount: number): Finding[] {
  const overhang = (code: FindingCode, what: string, end: number): Finding | undefined =>
    end > sectorCount
      ? finding('warning', code, `${what} needs ${end} sectors and the image has ${sectorCount}; it may be truncated.`)
      : undefined;
  const directoryEnd = geometry.firstDirectorySector + geometry.directorySectors;
  return [
    directoryFault(geometry, sectorCount) ?? overhang('mdb-directory', 'The directory', directoryEnd),
    blocksFault(geometry) ?? overhang('mdb-allocation-area', 'The volume', endOfBlocks(geometry)),
  ].filter((found) => found !== undefined);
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
