// Where forks lie whose chains no longer say. Recovery and repair both ask here.

import { runsOf } from '../../../base/collections.js';
import { SECTOR_SIZE } from '../../../disk/disk.js';
import { looksLikeText } from '../../../mac/content-kind.js';
import { typeOf } from '../../../mac/finder-info.js';
import { type Fork, sourceOf } from '../../../volume/fork.js';
import { inOrder } from '../../recovery/candidate.js';
import { PiecedFork } from '../../recovery/pieced-fork.js';
import { recognise } from '../../recovery/recognise.js';
import { type Chain, HOLDS_DIRECTORY } from '../allocation-map.js';
import { type BlockUsage, type LiveFork, traceBlocks } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import { type Geometry, sectorsOfBlocks } from '../mdb.js';

export interface Placement {
  blocks: number[];
  /** Its content verifies, or it exactly fills a gap between other forks, or neither. */
  proof: 'content' | 'gap' | 'none';
}

export function blocksNeeded({ fork }: LiveFork, { blockSize }: Geometry): number {
  return Math.ceil(fork.size / blockSize);
}

function firstBlockOf({ file, fork }: LiveFork): number {
  return file[fork.name].firstBlock;
}

class Placer {
  readonly #volume: MfsCore;
  readonly #store: BlockStore;
  readonly #usage: BlockUsage;
  readonly #isTaken: (block: number) => boolean;
  /** The blocks of the forks that have been placed, and the first of each of the others. */
  readonly #claimed: Set<number>;
  readonly placements = new Map<LiveFork, Placement>();

  constructor(volume: MfsCore, broken: readonly LiveFork[], isTaken: (block: number) => boolean) {
    this.#volume = volume;
    this.#store = volume.store as BlockStore;
    this.#usage = traceBlocks(volume);
    this.#isTaken = isTaken;
    this.#claimed = new Set(broken.map(firstBlockOf));
  }

  /** Places those that have this proof, and says whether there were any. */
  placeAll(broken: readonly LiveFork[], proof: Placement['proof']): boolean {
    const before = this.placements.size;
    for (const live of broken.filter((one) => !this.placements.has(one))) {
      const blocks = this.#find(live, proof);
      if (!blocks) continue;
      this.placements.set(live, { blocks, proof });
      for (const block of blocks) this.#claimed.add(block);
    }
    return this.placements.size > before;
  }

  #find(live: LiveFork, proof: Placement['proof']): number[] | undefined {
    const [byMap, straight] = [this.#walk(live, true), this.#walk(live, false)];
    if (proof === 'none') return byMap;
    if (proof === 'gap') return [byMap, straight].find((blocks) => this.#fillsGap(live, blocks));
    return [byMap, straight, ...this.#withOrphanTail(live, byMap)].find((blocks) => this.#verifies(live, blocks));
  }

  /** The first run of a fork in two pieces, and the one ownerless chain that has the length of the rest. */
  #withOrphanTail({ fork }: LiveFork, walked: readonly number[]): number[][] {
    const head = walked.slice(0, runsOf(walked)[0]?.count);
    const rest = fork.physicalSize / this.#store.geometry.blockSize - head.length;
    const [tail, other] = this.#usage.orphans.filter(
      (chain) => chain.blocks.length === rest && this.#isSpare(chain, head),
    );
    return tail && !other ? [[...head, ...tail.blocks]] : [];
  }

  #isSpare({ blocks, fault }: Chain, used: readonly number[]): boolean {
    return !fault && blocks.every((block) => this.#isOpen(block) && !used.includes(block));
  }

  #isOpen(block: number): boolean {
    const { map } = this.#store;
    return map.has(block) && map.get(block) !== HOLDS_DIRECTORY && !this.#claimed.has(block) && !this.#isTaken(block);
  }

  /** Reads straight on around other forks, as a Mac allocates. With `followsMap`, links that make sense come first. */
  #walk(live: LiveFork, followsMap: boolean): number[] {
    const { map, geometry } = this.#store;
    const { chain, isChainExact } = this.#volume.fork(live.file, live.fork.name);
    const [needed, allocated] = [blocksNeeded(live, geometry), live.fork.physicalSize / geometry.blockSize];
    const blocks = new Set<number>();
    const isOpen = (block: number): boolean => this.#isOpen(block) && !blocks.has(block);
    for (let block = firstBlockOf(live); map.has(block) && blocks.size < Math.max(needed, allocated); ) {
      blocks.add(block);
      const link = map.get(block);
      const isOwn = (this.#usage.owners.get(link)?.length ?? 0) <= Number(chain.blocks.includes(link));
      // The last link before a part of the map that is lost leads to a block that seems free.
      const isSensible =
        map.isInChain(link) || (link === chain.fault?.block && blocks.size === chain.blocks.length && blocks.size > 1);
      if (followsMap && isOpen(link) && isSensible && (isChainExact || isOwn)) block = link;
      else if (blocks.size >= needed && !isOpen(block + 1)) break;
      else while (map.has(block) && !isOpen(block)) block++;
    }
    return [...blocks];
  }

  #contentOf({ fork }: LiveFork, blocks: readonly number[]): Fork | undefined {
    const [{ disk }, count] = [this.#volume, Math.ceil(fork.size / SECTOR_SIZE)];
    const sectors = sectorsOfBlocks(this.#store.geometry, blocks).slice(0, count);
    const isReadable =
      sectors.length === count && sectors.every((sector) => disk.read(sector, 1).unreadable.length === 0);
    return isReadable && !this.#isTaken(blocks[0] ?? 0)
      ? new PiecedFork(fork.name, fork.size, disk, inOrder(sectors))
      : undefined;
  }

  /** Whether the content shows that these are the fork's bytes, up to its last block. */
  #verifies(live: LiveFork, blocks: readonly number[]): boolean {
    const [content, { geometry }] = [this.#contentOf(live, blocks), this.#store];
    const lastBlockStart = (blocksNeeded(live, geometry) - 1) * geometry.blockSize;
    if (!content) return false;
    // A second block of text could be any other text's.
    if (content.name === 'data' && typeOf(live.file.finderInfo) === 'TEXT')
      return lastBlockStart === 0 && looksLikeText(content.read());
    const seen = recognise(sourceOf(content));
    return seen?.end === 'verified' && seen.fork === content.name && seen.length > lastBlockStart;
  }

  /** Whether it is of a kind that can be verified, and is not, or cannot be read at all. */
  #isRefuted(live: LiveFork, blocks: readonly number[]): boolean {
    const content = this.#contentOf(live, blocks);
    const seen = content && recognise(sourceOf(content));
    return !content || ((content.name === 'rsrc' || seen?.canVerify === true) && seen?.end !== 'verified');
  }

  #fillsGap(live: LiveFork, blocks: readonly number[]): boolean {
    const [run, other] = runsOf(blocks);
    if (!run || other || this.#isRefuted(live, blocks)) return false;
    const isExact =
      run.count * this.#store.geometry.blockSize === live.fork.physicalSize && live.fork.size <= live.fork.physicalSize;
    // If the map still holds a chain that would fit, that may be the fork, or the rest of it.
    const hasRival = this.#usage.orphans.some(
      (chain) => chain.blocks.length <= run.count && this.#isSpare(chain, blocks),
    );
    return isExact && !hasRival && !this.#isOpen(run.first - 1) && !this.#isOpen(run.first + run.count);
  }
}

/**
 * `volume` has a believable map, and `isTaken` says which blocks belong to forks that are not broken. A fork whose entry
 * gives no block on the volume gets no placement.
 */
export function placeBrokenForks(
  volume: MfsCore,
  broken: readonly LiveFork[],
  isTaken: (block: number) => boolean,
): Map<LiveFork, Placement> {
  const placeable = broken.filter((live) => volume.store?.map.has(firstBlockOf(live)));
  const placer = new Placer(volume, placeable, isTaken);
  // Each fork that is placed may close a gap for another, or be what another lies around.
  while (placer.placeAll(placeable, 'content') || placer.placeAll(placeable, 'gap'));
  // A short fork is the least likely to be in pieces.
  placer.placeAll(
    placeable.toSorted((one, other) => one.fork.size - other.fork.size),
    'none',
  );
  return placer.placements;
}
