import { MfsError } from '../../base/errors.js';
import { END_OF_CHAIN, FIRST_BLOCK, FREE, HOLDS_DIRECTORY, UNKNOWN } from '../../formats/mfs/allocation-map.js';
import type { MfsCore } from '../../formats/mfs/core.js';
import type { Geometry } from '../../formats/mfs/mdb.js';

/** The header's view of the volume, with the geometry that is actually in use. */
export interface MountInfo extends Geometry {
  name: string;
  attributes: number;
  clumpSize: number;
  nextFileNumber: number;
  fileCount: number;
  freeBlocks: number;
  sectors: number;
}

export function mountInfoOf({ name, header: { mdb, geometry }, disk }: MfsCore): MountInfo {
  const { attributes, clumpSize, nextFileNumber, fileCount, freeBlocks } = mdb;
  const { firstDirectorySector, directorySectors, firstBlockSector, blockCount, blockSize } = geometry;
  const layout = { firstDirectorySector, directorySectors, firstBlockSector, blockCount, blockSize };
  return { name, sectors: disk.sectorCount, ...layout, clumpSize, attributes, nextFileNumber, fileCount, freeBlocks };
}

/** Each block with its entry: 0 free, 1 the end of a chain, 0xFFF the directory, else the next block. Throws EIO. */
export function allocationMapOf({ store }: MfsCore): { block: number; next: number }[] {
  const entries = store?.map.blocks().map((block) => store.map.get(block));
  if (!entries || entries.includes(UNKNOWN)) throw new MfsError('EIO', 'the allocation map cannot be read');
  return entries.map((next, index) => ({ block: FIRST_BLOCK + index, next }));
}

/** The entries that are no block's number. */
export const MAP_MEANINGS: Record<number, string> = {
  [FREE]: 'free',
  [END_OF_CHAIN]: 'end',
  [HOLDS_DIRECTORY]: 'directory',
};
