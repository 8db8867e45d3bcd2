import type { Disk } from '../../disk/disk.js';
import type { ForkName } from '../../mac/mac-file.js';
import { type Extent, ExtentFork } from '../../volume/extent-fork.js';
import { type AllocationMap, type Chain, describeChainFault } from './allocation-map.js';
import type { ForkRecord } from './directory.js';
import { firstSectorOf, type Geometry } from './mdb.js';

/** Where a volume's blocks are. A volume whose header does not say has none. */
export interface BlockStore {
  geometry: Geometry;
  map: AllocationMap;
}

/** A fork whose blocks are a chain in the allocation map. */
export class ChainFork extends ExtentFork {
  readonly chain: Chain;
  readonly #store: BlockStore | undefined;

  constructor(name: ForkName, record: ForkRecord, disk: Disk, store: BlockStore | undefined) {
    super(name, record, disk);
    // A fork with no length of either kind owns nothing, whatever its first block says.
    const isUnused = record.length === 0 && record.physicalLength === 0;
    this.chain = store && !isUnused ? store.map.chainFrom(record.firstBlock) : { blocks: [] };
    this.#store = store;
  }

  get locatedSize(): number {
    return Math.min(this.size, this.chain.blocks.length * (this.#store?.geometry.blockSize ?? 0));
  }

  /** Whether the chain ends just where the entry says, which one in a garbled map all but never does. */
  get isChainExact(): boolean {
    const allocated = this.chain.blocks.length * (this.#store?.geometry.blockSize ?? 0);
    return !this.chain.fault && allocated === this.physicalSize && allocated >= this.size;
  }

  extents(): Extent[] {
    const geometry = this.#store?.geometry;
    if (!geometry) return [];
    const extents: Extent[] = [];
    let last: Extent | undefined;
    for (const block of this.chain.blocks) {
      if (!last || block !== last.firstBlock + last.blockCount) {
        const offset = last ? last.offset + last.length : 0;
        last = { offset, length: 0, firstBlock: block, blockCount: 0, firstSector: firstSectorOf(geometry, block) };
        extents.push(last);
      }
      last.blockCount++;
      last.length += geometry.blockSize;
    }
    return extents;
  }

  whyUnlocated(): string {
    if (!this.#store) return 'the volume header does not say where the blocks are';
    return `its chain of blocks ${describeChainFault(this.chain.fault)}`;
  }
}
