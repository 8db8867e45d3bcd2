// Disk Copy 6 keeps an image's chunk map in a `bcem` resource. Unless it is packed, the data fork is a raw image.

import { u32 } from '../../base/bytes.js';
import { refusalOf } from '../../base/refusal.js';
import { readableResources } from '../../mac/resource-fork.js';
import { SECTOR_SIZE } from '../disk.js';
import type { DiskFormat, ImageFile, Likelihood } from '../disk-format.js';

const MAX_FORK_SIZE = 1024 * 1024;
const SECTOR_COUNT_OFFSET = 68;

function isPacked(file: ImageFile): boolean {
  const fork = file.rsrc?.();
  const resources = fork && fork.size > 0 ? readableResources(fork.read(0, MAX_FORK_SIZE)) : [];
  const chunkMap = resources.find(({ type }) => type === 'bcem');
  return chunkMap !== undefined && u32(chunkMap.data, SECTOR_COUNT_OFFSET) * SECTOR_SIZE !== file.size;
}

export const NDIF: DiskFormat = {
  name: 'Disk Copy 6',
  probe: (file): Likelihood | undefined => (isPacked(file) ? 'certain' : undefined),
  open(): never {
    throw refusalOf({
      what: 'a Disk Copy 6 (NDIF) image',
      hint: 'convert it to Disk Copy 4.2 or raw with Disk Copy 6, ndif2raw or Aaru',
    });
  },
};
