// Gives out and takes back the allocation blocks of a volume in memory.

import { range, runsOf } from '../../../base/collections.js';
import { MfsError } from '../../../base/errors.js';
import { counted, grouped } from '../../../base/phrases.js';
import { SECTOR_SIZE, sectorIn, tagIn } from '../../../disk/disk.js';
import { writeTag } from '../../../disk/tags.js';
import type { ForkName } from '../../../mac/mac-file.js';
import { type AllocationMap, FREE } from '../allocation-map.js';
import { traceBlocks } from '../block-usage.js';
import type { MfsCore } from '../core.js';
import type { EntryFields, ForkRecord } from '../directory.js';
import { firstSectorOf, type Geometry, sectorsOfBlocks } from '../mdb.js';
import { blocksFor, type Load } from './fit-size.js';
import { type Medium, mapOn } from './medium.js';

export class BlockSpace {
  readonly map: AllocationMap;
  readonly #medium: Medium;
  readonly #geometry: Geometry;
  /** How many forks pass through each block that was in use at the start. */
  readonly #owners: Map<number, number>;
  #usable: number[] | undefined;

  constructor(medium: Medium, volume: MfsCore) {
    this.#medium = medium;
    this.#geometry = volume.header.geometry;
    this.map = mapOn(medium, this.#geometry);
    this.#owners = new Map([...traceBlocks(volume).owners].map(([block, forks]) => [block, forks.length]));
  }

  /** Free blocks, less any that a truncated image lacks or that the loose end of a chain points to. */
  get usable(): number[] {
    if (this.#usable) return this.#usable;
    const sectorCount = Math.floor(this.#medium.sectors.length / SECTOR_SIZE);
    const pointedTo = new Set(this.map.blocks().map((block) => this.map.get(block)));
    this.#usable = this.map
      .freeBlocks()
      .filter((block) => !pointedTo.has(block) && firstSectorOf(this.#geometry, block + 1) <= sectorCount);
    return this.#usable;
  }

  /** Throws ENOSPC. `released` are the files that will make way. */
  requireRoomFor(files: readonly Load[], released: readonly Pick<EntryFields, ForkName>[] = []): void {
    const { blockSize } = this.#geometry;
    const needed = blocksFor(files, blockSize);
    const freed = released.flatMap(({ data, rsrc }) => [data, rsrc]).map((fork) => this.#chainOf(fork).length);
    const room = freed.reduce((sum, count) => sum + count, this.usable.length);
    if (needed <= room) return;
    const sized = (blocks: number): string => `${counted(blocks, 'block')} (${counted(blocks * blockSize, 'byte')})`;
    const needs = files.length === 1 ? 'the file needs' : `the ${counted(files.length, 'file')} need`;
    const short = `${grouped(Math.ceil(((needed - room) * blockSize) / 1024))}K short`;
    throw new MfsError(
      'ENOSPC',
      `disk full: ${needs} ${sized(needed)}, and there is room for ${sized(room)}, which is ${short}`,
    );
  }

  /** Frees a fork's blocks and leaves their content and tags, as a Mac does. Returns those that it freed. */
  release(fork: ForkRecord): number[] {
    const freed: number[] = [];
    for (const block of this.#chainOf(fork)) {
      const others = Math.max(0, (this.#owners.get(block) ?? 0) - 1);
      this.#owners.set(block, others);
      if (others === 0) freed.push(block);
    }
    for (const block of freed) this.map.set(block, FREE);
    this.#usable = undefined;
    return freed;
  }

  /** Starts with the `preferred` blocks, and puts the rest in one run if it can. There must be room. */
  write(
    owner: { fileNumber: number; fork: ForkName; written: number },
    bytes: Uint8Array,
    preferred: readonly number[] = [],
  ): ForkRecord {
    const count = Math.ceil(bytes.length / this.#geometry.blockSize);
    const blocks = this.#take(preferred.filter((block) => this.usable.includes(block)).slice(0, count));
    const rest = count - blocks.length;
    if (rest > 0) {
      const run = runsOf(this.usable).find((candidate) => candidate.count >= rest);
      blocks.push(...this.#take(run ? range(run.first, rest) : this.usable.slice(0, rest)));
    }
    this.map.link(blocks);
    const { sectors, tags } = this.#medium;
    for (const [index, sector] of sectorsOfBlocks(this.#geometry, blocks).entries()) {
      const content = sectorIn(bytes, index);
      sectorIn(sectors, sector).fill(0).set(content);
      if (!tags) continue;
      if (content.length > 0) writeTag(tags, sector, { ...owner, index });
      else tagIn(tags, sector).fill(0);
    }
    return { firstBlock: blocks[0] ?? FREE, length: bytes.length, physicalLength: count * this.#geometry.blockSize };
  }

  #take(blocks: number[]): number[] {
    const taken = new Set(blocks);
    if (taken.size > 0) this.#usable = this.usable.filter((block) => !taken.has(block));
    return blocks;
  }

  #chainOf({ firstBlock, length, physicalLength }: ForkRecord): readonly number[] {
    return length === 0 && physicalLength === 0 ? [] : this.map.chainFrom(firstBlock).blocks;
  }
}
