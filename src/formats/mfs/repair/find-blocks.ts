// The evidence for where a fork lies, once its chain no longer says.

import { groupBy, range } from '../../../base/collections.js';
import { SECTOR_SIZE } from '../../../disk/disk.js';
import { guessContentKind } from '../../../mac/content-kind.js';
import { typeOf } from '../../../mac/finder-info.js';
import type { ForkName } from '../../../mac/mac-file.js';
import { MACPAINT_HEIGHT, unpackMacPaint } from '../../../mac/macpaint.js';
import { resourceForkLength } from '../../../mac/resource-fork.js';
import { resourceFaults } from '../../../volume/fork-checks.js';
import type { LiveFork } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import { firstSectorOf, type Geometry, sectorsOfBlocks, sectorsPerBlock } from '../mdb.js';
import { isTagFor, readTag } from '../tags.js';

export function blocksNeeded({ fork }: LiveFork, { blockSize }: Geometry): number {
  return Math.ceil(fork.size / blockSize);
}

/** Finds forks by the tags on the first sectors of their blocks. */
export class TaggedBlocks {
  readonly #tags: Uint8Array;
  readonly #geometry: Geometry;
  readonly #byTag: Map<string, { block: number; written: number }[]>;

  constructor(tags: Uint8Array, { geometry, map }: BlockStore) {
    this.#tags = tags;
    this.#geometry = geometry;
    const tagged = map.blocks().map((block) => ({ block, ...readTag(tags, firstSectorOf(geometry, block)) }));
    this.#byTag = groupBy(tagged, ({ fileNumber, fork, index }) => keyOf(fileNumber, fork, index));
  }

  /** Undefined unless every sector of the fork has its tag, and the newest copy of each block is beyond doubt. */
  blocksOf(live: LiveFork): number[] | undefined {
    const { file, fork } = live;
    const blocks = [file[fork.name].firstBlock];
    for (let position = 1; position < blocksNeeded(live, this.#geometry); position++) {
      const copies =
        this.#byTag.get(keyOf(file.fileNumber, fork.name, position * sectorsPerBlock(this.#geometry))) ?? [];
      const [newest, rival] = copies.toSorted((one, other) => other.written - one.written);
      if (!newest || rival?.written === newest.written) return undefined;
      blocks.push(newest.block);
    }
    const isTagged = sectorsOfBlocks(this.#geometry, blocks)
      .slice(0, Math.ceil(fork.size / SECTOR_SIZE))
      .every((sector, index) => isTagFor(readTag(this.#tags, sector), file.fileNumber, fork.name, index));
    return isTagged ? blocks : undefined;
  }
}

function keyOf(fileNumber: number, fork: ForkName, index: number): string {
  return `${fileNumber} ${fork} ${index}`;
}

/** Whether the content shows that these are the fork's bytes, up to its last block. */
function verifies({ file, fork }: LiveFork, bytes: Uint8Array, blockSize: number): boolean {
  const lastBlockStart = (Math.ceil(bytes.length / blockSize) - 1) * blockSize;
  if (fork.name === 'rsrc')
    return (resourceForkLength(bytes) ?? 0) > lastBlockStart && resourceFaults(bytes).length === 0;
  switch (typeOf(file.finderInfo)) {
    case 'PNTG':
      return (
        guessContentKind(bytes) === 'macpaint' &&
        unpackMacPaint(bytes).rows === MACPAINT_HEIGHT &&
        unpackMacPaint(bytes.subarray(0, lastBlockStart)).rows < MACPAINT_HEIGHT
      );
    // A second block of text could be any other text's.
    case 'TEXT':
      return lastBlockStart === 0 && guessContentKind(bytes) === 'text';
    default:
      return false;
  }
}

/** The run of blocks from the fork's first, if what they hold verifies. */
export function verifiedRun({ disk }: MfsCore, { geometry, map }: BlockStore, live: LiveFork): number[] | undefined {
  const [{ firstBlock }, count] = [live.file[live.fork.name], blocksNeeded(live, geometry)];
  if (!map.has(firstBlock) || !map.has(firstBlock + count - 1)) return undefined;
  const { bytes, unreadable } = disk.read(firstSectorOf(geometry, firstBlock), Math.ceil(live.fork.size / SECTOR_SIZE));
  const isVerified = unreadable.length === 0 && verifies(live, bytes.subarray(0, live.fork.size), geometry.blockSize);
  return isVerified ? range(firstBlock, count) : undefined;
}
