// Mends the allocation map. A fork that reads keeps its blocks, and one that cannot be mended stays unreadable.

import { END_OF_CHAIN, FREE, HOLDS_DIRECTORY } from '../allocation-map.js';
import { withBelievableMap } from '../believable-map.js';
import { type LiveFork, traceBlocks } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import { blocksNeeded, placeBrokenForks } from '../recover/place-broken.js';
import { surveyTags } from '../tag-survey.js';
import { DirectoryWriter } from '../write/directory-writer.js';
import { type Medium, mapOn } from '../write/medium.js';
import { MENDS, type Mend } from './mends.js';
import { TaggedBlocks } from './tagged-blocks.js';

export class ChainMender {
  readonly #mends: Mend[] = [];
  /** The volume as it was, less any garbage in its map. */
  readonly #believed: MfsCore;
  readonly #original: MfsCore;
  /** The map that is being mended. */
  readonly #store: BlockStore;
  readonly #directory: DirectoryWriter;
  /** The forks that have bytes in each block. */
  readonly #claims = new Map<number, LiveFork[]>();

  /** `original` has a store, and does not share the memory of `medium`. */
  constructor(original: MfsCore, medium: Medium) {
    const { geometry } = original.header;
    this.#original = original;
    this.#believed = withBelievableMap(original);
    this.#store = { geometry, map: mapOn(medium, geometry) };
    this.#directory = new DirectoryWriter(medium, original);
  }

  run(): Mend[] {
    // With no header nothing was readable, and the map is only as good as the entries that bear it out.
    const isLost = this.#original.header.lost !== undefined;
    const { forks } = traceBlocks(isLost ? this.#believed : this.#original);
    const reads = ({ fork }: LiveFork): boolean =>
      isLost ? fork.isChainExact || fork.size === 0 : fork.locatedSize === fork.size;
    const [readable, broken] = [forks.filter(reads), forks.filter((live) => !reads(live))];
    for (const live of readable) this.#claim(live, live.fork.chain.blocks.slice(0, this.#needed(live)));
    for (const live of broken) this.#claim(live, [live.file[live.fork.name].firstBlock]);

    this.#clearGarbage(readable);
    const unmended = this.#rebuild(broken);
    for (const live of readable) this.#tidy(live);
    for (const live of unmended) this.#keepBroken(live);
    return this.#mends;
  }

  #needed(live: LiveFork): number {
    return blocksNeeded(live, this.#store.geometry);
  }

  #claim(live: LiveFork, blocks: readonly number[]): void {
    for (const block of blocks) if (!this.#claims.get(block)?.push(live)) this.#claims.set(block, [live]);
  }

  #isOpenTo(live: LiveFork, block: number): boolean {
    const { map } = this.#store;
    const rivals = this.#claims.get(block)?.some((other) => other !== live);
    return map.has(block) && map.get(block) !== HOLDS_DIRECTORY && !rivals;
  }

  #clearGarbage(readable: readonly LiveFork[]): void {
    const { map } = this.#store;
    const inUse = new Set(readable.flatMap((live) => live.fork.chain.blocks.slice(0, this.#needed(live))));
    const believed = this.#believed.store as BlockStore;
    const garbled = map
      .blocks()
      .filter((block) => believed.map.get(block) === FREE && map.get(block) !== FREE && !inUse.has(block));
    for (const block of garbled) map.set(block, FREE);
    if (garbled.length > 0) this.#mends.push(MENDS.garbage(garbled.length));
  }

  /** Returns those that nothing mends. */
  #rebuild(broken: readonly LiveFork[]): LiveFork[] {
    const survey = broken.length > 0 ? surveyTags(this.#believed) : undefined;
    const tagged = survey?.verdict === 'trusted' ? new TaggedBlocks(survey.tags, this.#store) : undefined;
    const adopt = (live: LiveFork, blocks: number[] | undefined, mend: typeof MENDS.fromTags): boolean => {
      if (!blocks?.every((block) => this.#isOpenTo(live, block))) return false;
      this.#claim(live, blocks);
      this.#setChain(live, blocks);
      this.#mends.push(mend(live, blocks));
      return true;
    };
    const untagged = broken.filter((live) => !adopt(live, tagged?.blocksOf(live), MENDS.fromTags));
    const isTaken = (block: number): boolean =>
      this.#claims.get(block)?.some((live) => !untagged.includes(live)) === true;
    const placements = placeBrokenForks(this.#believed, untagged, isTaken);
    return untagged.filter((live) => {
      const { blocks, proof = 'none' } = placements.get(live) ?? {};
      // Tags that are trusted, and did not bear a fork out, speak against its gap.
      return (
        proof === 'none' ||
        (proof === 'gap' && tagged) ||
        !adopt(live, blocks, proof === 'gap' ? MENDS.fromGap : MENDS.fromContent)
      );
    });
  }

  /** Ends a readable fork's chain before whatever is wrong beyond its last byte. */
  #tidy(live: LiveFork): void {
    const { blocks } = live.fork.chain;
    const needed = this.#needed(live);
    // Cutting a shared chain would cut the other fork.
    if (!blocks.slice(0, needed).every((block) => this.#claims.get(block)?.length === 1)) return;
    const spare = blocks.slice(needed);
    const isKept = live.fork.isChainExact && spare.every((block) => !this.#claims.has(block));
    if (isKept) this.#claim(live, spare);
    else {
      this.#setChain(live, blocks.slice(0, needed));
      this.#mends.push(MENDS.ended(live, needed));
    }
  }

  #setChain({ file, fork }: LiveFork, blocks: readonly number[]): void {
    const { map, geometry } = this.#store;
    const record = {
      firstBlock: blocks[0] ?? FREE,
      length: fork.size,
      physicalLength: blocks.length * geometry.blockSize,
    };
    map.link(blocks);
    this.#directory.update(this.#directory.at(file), { [fork.name]: record });
  }

  /** The mends must not let a broken chain run on into wrong bytes. */
  #keepBroken(live: LiveFork): void {
    const { map } = this.#store;
    const { blocks } = map.chainFrom(live.file[live.fork.name].firstBlock);
    const own = blocks.findIndex((block) => !this.#isOpenTo(live, block));
    if (own < 0 && blocks.length < this.#needed(live)) return;
    const last = blocks[Math.min(own < 0 ? Infinity : own, this.#needed(live) - 1) - 1];
    if (last !== undefined) map.set(last, END_OF_CHAIN);
    else if (own !== 0) map.set(blocks[0] ?? FREE, FREE);
  }
}
