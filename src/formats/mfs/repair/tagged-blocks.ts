import { groupBy } from '../../../base/collections.js';
import { SECTOR_SIZE } from '../../../disk/disk.js';
import { isTagFor, readTag } from '../../../disk/tags.js';
import type { ForkName } from '../../../mac/mac-file.js';
import type { LiveFork } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import { firstSectorOf, type Geometry, sectorsOfBlocks, sectorsPerBlock } from '../mdb.js';
import { blocksNeeded } from '../recover/place-broken.js';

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
