// Gathers the leaves of an HFS volume's two trees wherever they lie, and works out the geometry that they imply.

import { u8 } from '../../../base/bytes.js';
import { commonest, groupBy, type Run } from '../../../base/collections.js';
import { type Disk, SECTOR_SIZE, sectorIn } from '../../../disk/disk.js';
import { resourceForkLength } from '../../../mac/resource-fork.js';
import { parseLeaf, type TreeNode } from '../btree.js';
import { isOverflowRecord } from '../overflow.js';
import { type HfsFile, kindOf } from '../records.js';
import { type BlockGeometry, RUNS_PER_RECORD, readRuns } from '../runs-fork.js';

export interface StrayLeaves {
  /** The `number` of each is its sector. */
  catalog: TreeNode[];
  overflow: TreeNode[];
  /** The sectors that start a resource fork, by the length that it states. */
  resourceHeaders: Map<number, { sector: number }[]>;
}

const SECTORS_PER_READ = 2048;
/** On a floppy: after the boot blocks, the header and one sector of bitmap. */
const FLOPPY_FIRST_BLOCK_SECTOR = 4;
const MAX_BLOCK_COUNT = 0xffff;

export function gatherLeaves(disk: Disk, runs: Iterable<Run>): StrayLeaves {
  const [catalog, overflow]: [TreeNode[], TreeNode[]] = [[], []];
  const headers: { sector: number; length: number }[] = [];
  for (const { first, count } of runs) {
    for (let start = first; start < first + count; start += SECTORS_PER_READ) {
      const { bytes } = disk.read(start, Math.min(SECTORS_PER_READ, first + count - start));
      for (let index = 0; index < bytes.length / SECTOR_SIZE; index++) {
        const [sector, content] = [start + index, sectorIn(bytes, index)];
        const length = u8(content, 2) === 1 ? resourceForkLength(content) : undefined;
        if (length !== undefined) headers.push({ sector, length });
        const leaf = parseLeaf(content, sector);
        if (leaf?.records.every(isOverflowRecord)) overflow.push(leaf);
        else if (leaf?.records.some((record) => kindOf(record))) catalog.push(leaf);
      }
    }
  }
  return { catalog, overflow, resourceHeaders: groupBy(headers, ({ length }) => length) };
}

/** The geometry in which most of the files' resource forks are in their places. `stated` wins unless it explains none. */
export function geometryFor(
  files: readonly HfsFile[],
  { resourceHeaders }: StrayLeaves,
  stated?: BlockGeometry,
): BlockGeometry {
  const sizes = files.flatMap(({ data, rsrc }) =>
    [data, rsrc].flatMap(({ firstRuns, physicalLength }) => {
      const runs = readRuns(firstRuns);
      const size = physicalLength / runs.reduce((sum, { count }) => sum + count, 0);
      return runs.length < RUNS_PER_RECORD && size > 0 && size % SECTOR_SIZE === 0 ? size : [];
    }),
  );
  const blockSize = commonest(sizes) ?? stated?.blockSize ?? SECTOR_SIZE;
  const starts = files.flatMap(({ rsrc }) => {
    const offset = ((readRuns(rsrc.firstRuns)[0]?.first ?? 0) * blockSize) / SECTOR_SIZE;
    return (resourceHeaders.get(rsrc.length) ?? []).map(({ sector }) => sector - offset).filter((start) => start > 0);
  });
  const likeliest = commonest(starts);
  const isBorneOut = starts.filter((start) => start === likeliest).length > Number(stated !== undefined);
  if (stated && (!isBorneOut || (stated.blockSize === blockSize && starts.includes(stated.firstBlockSector))))
    return stated;
  const firstBlockSector = likeliest ?? FLOPPY_FIRST_BLOCK_SECTOR;
  return { firstBlockSector, blockSize, blockCount: MAX_BLOCK_COUNT };
}
