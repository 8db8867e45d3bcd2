import { MfsError } from '../../../base/errors.js';
import { counted, grouped } from '../../../base/phrases.js';
import { BOOT_SECTORS } from '../../../disk/boot-blocks.js';
import { SECTOR_SIZE, sectorIn } from '../../../disk/disk.js';
import { BACKUP_SECTORS } from '../../../volume/volume.js';
import { geometryFor } from '../geometry.js';
import { type Geometry, MAX_FILE_COUNT, MDB, MDB_SECTOR, MFS_SIGNATURE, VOLUME_NAME_OFFSET } from '../mdb.js';

const MIN_SIZE = 16 * 1024;
/** Keeps every sector number within 16 bits, the width that the MDB gives them. */
export const MAX_SIZE: number = 65_536 * SECTOR_SIZE;
export const BLOCKS_PER_CLUMP = 8;

/** Why a volume cannot have this many bytes, if it cannot. */
export function sizeFault(size: number): string | undefined {
  if (size % SECTOR_SIZE === 0 && size >= MIN_SIZE && size <= MAX_SIZE) return undefined;
  return `cannot format ${grouped(Math.round(size))} bytes: a volume is a multiple of 512 bytes, from 16K to 32M`;
}

/** Throws EINVAL for a size that cannot be formatted, or cannot list that many files. */
export function planVolume(size: number, maxFiles?: number): Geometry {
  const fault = sizeFault(size);
  if (fault) throw new MfsError('EINVAL', fault);
  if (maxFiles !== undefined && !(Number.isInteger(maxFiles) && maxFiles >= 1 && maxFiles <= MAX_FILE_COUNT)) {
    throw new MfsError(
      'EINVAL',
      `a directory is for 1 to ${counted(MAX_FILE_COUNT, 'file')}, not ${grouped(maxFiles)}`,
    );
  }
  const geometry = geometryFor(size / SECTOR_SIZE, maxFiles);
  if (geometry.blockCount > 0) return geometry;
  const reason = `a directory of ${counted(geometry.directorySectors, 'sector')} leaves no room for the files' content`;
  throw new MfsError('EINVAL', reason, { hint: 'ask for fewer --files, or a larger --size' });
}

/** The sectors of an empty volume of `size` bytes. */
export function formatVolume(
  size: number,
  geometry: Geometry,
  nameBytes: Uint8Array,
  created: number,
  bootBlocks?: Uint8Array,
): Uint8Array {
  const sectors = new Uint8Array(size);
  if (bootBlocks) sectors.set(bootBlocks.subarray(0, BOOT_SECTORS * SECTOR_SIZE));
  for (const sector of [MDB_SECTOR, size / SECTOR_SIZE - BACKUP_SECTORS]) {
    const mdb = sectorIn(sectors, sector);
    mdb.set(nameBytes, VOLUME_NAME_OFFSET);
    MDB.write(mdb, {
      ...geometry,
      signature: MFS_SIGNATURE,
      created,
      lastBackup: created,
      clumpSize: BLOCKS_PER_CLUMP * geometry.blockSize,
      nextFileNumber: 1,
      freeBlocks: geometry.blockCount,
      nameLength: nameBytes.length,
    });
  }
  return sectors;
}
