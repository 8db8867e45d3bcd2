import { bytesSource } from '../../../base/source.js';
import { diskOver, SECTOR_SIZE, sectorIn } from '../../../disk/disk.js';
import type { Encoding } from '../../../mac/encodings.js';
import { AllocationMap } from '../allocation-map.js';
import { type Geometry, MDB_SECTOR, MDB_SIZE } from '../mdb.js';
import { MfsVolume } from '../mfs-volume.js';

/** A disk in memory, to be changed in place. */
export interface Medium {
  sectors: Uint8Array;
  tags: Uint8Array | undefined;
}

/** The volume as it now stands. Its entries are valid until the next change. */
export function volumeOn({ sectors, tags }: Medium, encoding: Encoding): MfsVolume {
  return new MfsVolume(diskOver(bytesSource(sectors), { tags: (): Uint8Array | undefined => tags }), encoding);
}

export function mdbOn({ sectors }: Medium): Uint8Array {
  return sectorIn(sectors, MDB_SECTOR).subarray(0, MDB_SIZE);
}

export function mapOn({ sectors }: Medium, { blockCount }: Geometry): AllocationMap {
  return new AllocationMap(sectors.subarray(MDB_SECTOR * SECTOR_SIZE + MDB_SIZE), blockCount);
}
