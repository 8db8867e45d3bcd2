import { about, MfsError } from '../../base/errors.js';
import { readBootBlocks } from '../../disk/boot-blocks.js';
import { HFS_NAME } from '../../formats/hfs/header.js';
import { END_OF_CHAIN, FIRST_BLOCK, FREE, HOLDS_DIRECTORY, UNKNOWN } from '../../formats/mfs/allocation-map.js';
import type { ChainFork } from '../../formats/mfs/chain-fork.js';
import type { Geometry } from '../../formats/mfs/mdb.js';
import { MfsVolume } from '../../formats/mfs/mfs-volume.js';
import type { ForkName } from '../../mac/mac-file.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import type { Extent } from '../../volume/extent-fork.js';
import type { Volume } from '../../volume/volume.js';
import { OpenVolume, ownerOf, type Target, type VolumeSettings } from '../open-volume.js';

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

/** The entries that are no block's number. */
export const MAP_MEANINGS: Record<number, string> = {
  [FREE]: 'free',
  [END_OF_CHAIN]: 'end',
  [HOLDS_DIRECTORY]: 'directory',
};

/** An open MFS volume: what any volume offers, and the layout on disk that only MFS shows. */
export class MfsImage extends OpenVolume {
  /** @internal */
  declare protected readonly volume: MfsVolume;

  /** Where a fork lies on the disk. Throws EIO if its chain does not reach its end. */
  extents(target: Target, forkName?: ForkName): Extent[] {
    const node = this.resolve(target);
    const fork = this.#chainForkOf(node, forkName);
    if (fork.size > 0) about(node.name, () => fork.locate(fork.size - 1));
    return fork.extents();
  }

  /** The sector that holds a fork offset, and the length of the contiguous run from there. Throws EINVAL or EIO. */
  blockMap(target: Target, offset: number, fork?: ForkName): { sector: number; contiguousBytes: number } {
    return this.#chainForkOf(this.resolve(target), fork).locate(offset);
  }

  mountInfo(): MountInfo {
    const { name, header, disk } = this.volume;
    const { attributes, clumpSize, nextFileNumber, fileCount, freeBlocks } = header.mdb;
    const { firstDirectorySector, directorySectors, firstBlockSector, blockCount, blockSize } = header.geometry;
    const layout = { firstDirectorySector, directorySectors, firstBlockSector, blockCount, blockSize };
    return { name, sectors: disk.sectorCount, ...layout, clumpSize, attributes, nextFileNumber, fileCount, freeBlocks };
  }

  bootBlocks(): Uint8Array {
    return readBootBlocks(this.volume.disk);
  }

  /** Each block with its entry: 0 free, 1 the end of a chain, 0xFFF the directory, else the next block. Throws EIO. */
  allocationMap(): { block: number; next: number }[] {
    const { store } = this.volume;
    const entries = store?.map.blocks().map((block) => store.map.get(block));
    if (!entries || entries.includes(UNKNOWN)) throw new MfsError('EIO', 'the allocation map cannot be read');
    return entries.map((next, index) => ({ block: FIRST_BLOCK + index, next }));
  }

  #chainForkOf(node: VolumeNode, fork?: ForkName): ChainFork {
    return requireMfs(ownerOf(node)).forkOf(node, fork) as ChainFork;
  }
}

/** An `MfsImage` for MFS, and a plain `OpenVolume` for the rest. */
export function imageOf(volume: Volume, settings: VolumeSettings): OpenVolume {
  return volume instanceof MfsVolume ? new MfsImage(volume, settings) : new OpenVolume(volume, settings);
}

export function notMfs(filesystem: string, hint?: string): MfsError {
  const other = /^(MacBinary|AppleSingle|BinHex)$/.test(filesystem)
    ? `a file in ${filesystem}`
    : `a ${filesystem} archive`;
  const what = filesystem === HFS_NAME ? 'an HFS volume' : other;
  return new MfsError('EFTYPE', `not an MFS volume: this is ${what}`, { hint });
}

/** Throws EFTYPE. */
export function requireMfs(image: OpenVolume): MfsImage {
  if (image instanceof MfsImage) return image;
  throw notMfs(image.filesystem, 'only MFS answers this');
}
