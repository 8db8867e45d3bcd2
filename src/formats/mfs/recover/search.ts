// Shares out the sectors that no sound file owns, to the strongest evidence first.

import { range, runsOf } from '../../../base/collections.js';
import { numbered } from '../../../base/phrases.js';
import { SECTOR_SIZE } from '../../../disk/disk.js';
import { FORK_NAMES, type ForkName } from '../../../mac/mac-file.js';
import { type Chain, describeChainFault, HOLDS_DIRECTORY } from '../allocation-map.js';
import { type BlockUsage, type LiveFork, traceBlocks } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import type { EntryFields } from '../directory.js';
import { firstSectorOf, sectorsOfBlocks, sectorsPerBlock } from '../mdb.js';
import { surveyTags } from '../tag-survey.js';
import { readTag } from '../tags.js';
import { type Candidate, candidatesFromTags, inOrder } from './candidate.js';
import { findLeftoverEntries } from './leftover-entries.js';

/** A fork that a directory entry describes, and that cannot be read the usual way. */
interface WantedFork {
  entry: EntryFields;
  fork: ForkName;
  /** False for a leftover entry. */
  isLive: boolean;
}

export class Search {
  readonly #volume: MfsCore;
  readonly #store: BlockStore;
  readonly #candidates: Candidate[] = [];
  readonly #soundForks: LiveFork[];
  readonly #orphans: Chain[];
  readonly #owners: BlockUsage['owners'];
  /** The blocks that no sound file owns. */
  readonly #spare: Set<number>;
  /** The sectors that nothing has claimed yet. */
  readonly #unclaimed: Set<number>;
  #wanted: WantedFork[];

  constructor(volume: MfsCore, store: BlockStore) {
    this.#volume = volume;
    this.#store = store;
    const { forks, owners, orphans } = traceBlocks(volume);
    const isShared = (block: number): boolean => (owners.get(block)?.length ?? 0) > 1;
    const isSound = ({ fork }: LiveFork): boolean =>
      !volume.header.lost && fork.locatedSize === fork.size && !fork.chain.blocks.some(isShared);
    this.#soundForks = forks.filter(isSound);
    // A lone block that points at nothing is a garbled entry, not a chain.
    this.#orphans = orphans.filter(({ blocks, fault }) => blocks.length > 1 || fault?.kind !== 'outside');
    this.#owners = owners;
    const inUse = new Set(this.#soundForks.flatMap(({ fork }) => fork.chain.blocks));
    const spare = store.map.blocks().filter((block) => !inUse.has(block) && store.map.get(block) !== HOLDS_DIRECTORY);
    this.#spare = new Set(spare);
    this.#unclaimed = new Set(this.#sectorsOf(spare));
    this.#wanted = [
      ...forks
        .filter((live) => !isSound(live))
        .map(({ file, fork }) => ({ entry: file, fork: fork.name, isLive: true })),
      ...[...findLeftoverEntries(volume, store).values()].flatMap((entry) =>
        FORK_NAMES.map((fork) => ({ entry, fork, isLive: false })),
      ),
    ].filter(({ entry, fork }) => entry[fork].length > 0);
  }

  run(): Candidate[] {
    const survey = surveyTags(this.#volume);
    // A chain with no start of its own may be the torn-off end of a damaged file.
    const mayBeTails = this.#wanted.some(({ isLive }) => isLive);
    if (survey.verdict === 'trusted') this.#followTags(survey.tags);
    for (const wanted of this.#wanted) if (wanted.isLive) this.#followLiveEntry(wanted);
    for (const chain of this.#orphans) this.#followChain(chain, mayBeTails);
    for (const wanted of this.#wanted) this.#followLeftoverEntry(wanted);
    this.#gatherFragments();
    return this.#candidates;
  }

  #sectorsOf(blocks: readonly number[]): number[] {
    return sectorsOfBlocks(this.#store.geometry, blocks, this.#volume.disk.sectorCount);
  }

  #claim(candidate: Candidate, wanted?: WantedFork): void {
    if (wanted) {
      Object.assign(candidate, { entry: wanted.entry, fileNumber: wanted.entry.fileNumber, fork: wanted.fork });
      const origin = wanted.isLive ? 'the directory entry of a damaged file' : 'a leftover directory entry';
      candidate.evidence.push(`name and length from ${origin}`);
      this.#wanted = this.#wanted.filter((other) => other !== wanted);
    }
    for (const sector of candidate.sectors.values()) this.#unclaimed.delete(sector);
    this.#candidates.push(candidate);
  }

  #followTags(tags: Uint8Array): void {
    const { geometry } = this.#store;
    const maxSectors = Math.min(geometry.blockCount * sectorsPerBlock(geometry), this.#volume.disk.sectorCount);
    const candidates = candidatesFromTags(tags, this.#unclaimed, maxSectors);
    for (const candidate of candidates) {
      const { fileNumber, fork, sectors, evidence, doubts } = candidate;
      const live = this.#soundForks.find((sound) => sound.file.fileNumber === fileNumber && sound.fork.name === fork);
      if (live) doubts.push(`left over from an earlier state of "${live.file.name}", which still exists`);
      const orphan = this.#orphans.find(({ blocks }) => firstSectorOf(geometry, blocks[0] ?? 0) === sectors.get(0));
      if (orphan) evidence.push(`the map still holds ${numbered('block', orphan.blocks)} for it`);
      this.#claim(
        candidate,
        this.#wanted.find((wanted) => wanted.entry.fileNumber === fileNumber && wanted.fork === fork),
      );
    }
    // The older copies that lost are no fragments either.
    for (const sector of this.#unclaimed) {
      const { fileNumber, index } = readTag(tags, sector);
      if (fileNumber !== 0 && index < maxSectors) this.#unclaimed.delete(sector);
    }
  }

  #followChain({ blocks, fault }: Chain, mayBeTail: boolean): void {
    const sectors = this.#sectorsOf(blocks);
    if (sectors[0] === undefined || !this.#unclaimed.has(sectors[0])) return;
    const wanted = this.#wanted.find(({ entry, fork }) => entry[fork].firstBlock === blocks[0]);
    const doubts = fault ? [`the chain ${describeChainFault(fault)}`] : [];
    if (!wanted && (mayBeTail || this.#volume.header.lost)) doubts.push('it may be only the end of a fork');
    if (sectors.length < blocks.length * sectorsPerBlock(this.#store.geometry)) doubts.push('the image ends inside it');
    const evidence = [`a chain in the map that no file owns: ${numbered('block', blocks)}`];
    this.#claim({ source: 'chain', fileNumber: null, sectors: inOrder(sectors), evidence, doubts }, wanted);
  }

  /** Follows the map where it makes sense, and otherwise reads straight on: a Mac allocates in order where it can. */
  #guessBlocks(firstBlock: number, count: number, chain: Chain, isChainExact: boolean): number[] {
    const { map } = this.#store;
    const blocks = new Set<number>();
    const isOpen = (block: number): boolean => this.#spare.has(block) && !blocks.has(block);
    for (let block = firstBlock; map.has(block) && blocks.size < count; ) {
      blocks.add(block);
      const link = map.get(block);
      const isOwn = (this.#owners.get(link)?.length ?? 0) <= Number(chain.blocks.includes(link));
      if (isOpen(link) && map.isInChain(link) && (isChainExact || isOwn)) block = link;
      else while (map.has(block) && !isOpen(block)) block++;
    }
    return [...blocks];
  }

  /** The entry says how long the fork is, so no fault in the map cuts it short. */
  #followLiveEntry(wanted: WantedFork): void {
    const { firstBlock, length } = wanted.entry[wanted.fork];
    if (!this.#store.map.has(firstBlock)) return;
    const { chain, isChainExact } = this.#volume.fork(wanted.entry, wanted.fork);
    const blocks = this.#guessBlocks(
      firstBlock,
      Math.ceil(length / this.#store.geometry.blockSize),
      chain,
      isChainExact,
    );
    const sectors = this.#sectorsOf(blocks);
    if (isChainExact && blocks.every((block) => this.#owners.get(block)?.length === 1)) {
      const evidence = [`a chain in the map that agrees with the entry: ${numbered('block', blocks)}`];
      this.#claim({ source: 'chain', fileNumber: null, sectors: inOrder(sectors), evidence, doubts: [] }, wanted);
    } else this.#claimGuess(sectors, wanted);
  }

  /** A deleted file's sectors run from its start up to the first that has been reused. */
  #followLeftoverEntry(wanted: WantedFork): void {
    const { firstBlock, length } = wanted.entry[wanted.fork];
    if (!this.#store.map.has(firstBlock)) return;
    const sectors: number[] = [];
    let next = firstSectorOf(this.#store.geometry, firstBlock);
    while (sectors.length * SECTOR_SIZE < length && this.#unclaimed.has(next)) sectors.push(next++);
    this.#claimGuess(sectors, wanted);
  }

  #claimGuess(sectors: readonly number[], wanted: WantedFork): void {
    const used = sectors.slice(0, Math.ceil(wanted.entry[wanted.fork].length / SECTOR_SIZE));
    const evidence = [used.length > 0 ? numbered('sector', used) : 'its first block has been reused'];
    const doubts = ['which sectors are its own is a guess'];
    this.#claim({ source: 'entry', fileNumber: null, sectors: inOrder(used), evidence, doubts }, wanted);
  }

  #gatherFragments(): void {
    const { geometry, map } = this.#store;
    // Formatters fill with one byte, and not always with zero.
    const hasContent = (sector: number): boolean => {
      const { bytes } = this.#volume.disk.read(sector, 1);
      return bytes.some((byte) => byte !== bytes[0]);
    };
    const blocks = map.blocks().filter((block) => {
      const sectors = this.#sectorsOf([block]);
      return sectors.length > 0 && sectors.every((sector) => this.#unclaimed.has(sector)) && sectors.some(hasContent);
    });
    for (const { first, count } of runsOf(blocks)) {
      const run = range(first, count);
      const start = firstSectorOf(geometry, first);
      const evidence = [`a fragment: data in free ${numbered('block', run)}, from sector ${start}`];
      const doubts = ['nothing shows where a file starts or ends in it'];
      this.#claim({ source: 'fragment', fileNumber: null, sectors: inOrder(this.#sectorsOf(run)), evidence, doubts });
    }
  }
}
