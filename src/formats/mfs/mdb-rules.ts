import { range } from '../../base/collections.js';
import type { Finding, FindingCode } from '../../base/findings.js';
import { numbered } from '../../base/phrases.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import { type AllocationMap, HOLDS_DIRECTORY, MAX_BLOCK_COUNT } from './allocation-map.js';
import { HEADER_FINDINGS } from './findings.js';
import {
  blockAt,
  endOfBlocks,
  type Geometry,
  headerSectors,
  MAX_VOLUME_NAME_LENGTH,
  MDB_SECTOR,
  type Mdb,
} from './mdb.js';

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

/** The sectors that both the map and the directory claim. */
export function sectorsUnderMap({ firstDirectorySector, directorySectors, blockCount }: Geometry): number[] {
  const count = Math.min(directorySectors, MDB_SECTOR + headerSectors(blockCount) - firstDirectorySector);
  return range(firstDirectorySector, Math.max(0, count));
}

/** The sectors that both the directory and files may claim. The map can set blocks aside for the directory. */
export function sectorsUnderBlocks(geometry: Geometry, map?: AllocationMap): number[] {
  const first = Math.max(geometry.firstDirectorySector, geometry.firstBlockSector);
  const end = Math.min(geometry.firstDirectorySector + geometry.directorySectors, endOfBlocks(geometry));
  if (end <= first) return [];
  return range(first, end - first).filter((sector) => map?.get(blockAt(geometry, sector)) !== HOLDS_DIRECTORY);
}

/** For a geometry whose directory and blocks can each be found: where they and the map overlap. */
export function overlapFaults(geometry: Geometry, map?: AllocationMap): GeometryFault[] {
  const faults: GeometryFault[] = [];
  const note = (code: FindingCode, what: string, sectors: number[]): void => {
    if (sectors.length > 0) faults.push({ code, cause: `${what} at ${numbered('sector', sectors)}` });
  };
  note('map-overlap', 'the allocation map runs into the directory', sectorsUnderMap(geometry));
  note('mdb-directory', 'the directory runs into the blocks of files', sectorsUnderBlocks(geometry, map));
  return faults;
}

export function hasValidName({ nameLength }: Mdb): boolean {
  return nameLength > 0 && nameLength <= MAX_VOLUME_NAME_LENGTH;
}

/** Rules that MFSLives enforces but that leave every file readable. */
export function bookkeepingFindings(mdb: Mdb): Finding[] {
  const findings: Finding[] = [];
  if (mdb.nextFileNumber <= mdb.fileCount) findings.push(HEADER_FINDINGS.nextFileNumber(mdb));
  if (mdb.freeBlocks > mdb.blockCount) findings.push(HEADER_FINDINGS.freeBlocks(mdb));
  if (mdb.blockSize > 0 && mdb.clumpSize % mdb.blockSize !== 0) findings.push(HEADER_FINDINGS.clumpSize(mdb));
  if (!hasValidName(mdb)) findings.push(HEADER_FINDINGS.name(mdb));
  return findings;
}
