// Shares out the sectors of an MFS volume that no sound file owns, to the strongest evidence first.

import { range, runsOf } from '../../../base/collections.js';
import { MfsError } from '../../../base/errors.js';
import { numbered, numberedRuns } from '../../../base/phrases.js';
import { SECTOR_SIZE } from '../../../disk/disk.js';
import { SECTORS_PER_SIDE } from '../../../disk/gcr/geometry.js';
import { readTag } from '../../../disk/tags.js';
import { FORK_NAMES, type ForkName } from '../../../mac/mac-file.js';
import type { Fork } from '../../../volume/fork.js';
import {
  type Candidate,
  countSectors,
  inOrder,
  type KnownFile,
  type Piece,
  piecesBefore,
} from '../../recovery/candidate.js';
import { carve } from '../../recovery/carve.js';
import { candidatesFromTags } from '../../recovery/from-tags.js';
import { type Recovery, recoveriesOf } from '../../recovery/recovered.js';
import { UnclaimedSpace } from '../../recovery/space.js';
import { balanceAccounts } from '../accounts.js';
import { type Chain, describeChainFault, FIRST_BLOCK, FREE, HOLDS_DIRECTORY } from '../allocation-map.js';
import { withBelievableMap } from '../believable-map.js';
import { type BlockUsage, type LiveFork, traceBlocks } from '../block-usage.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import type { EntryFields } from '../directory.js';
import { blockAt, endOfBlocks, firstSectorOf, MFS_SIGNATURE, sectorsOfBlocks, sectorsPerBlock } from '../mdb.js';
import { surveyTags } from '../tag-survey.js';
import { findLeftoverEntries } from './leftover-entries.js';
import { type Placement, placeBrokenForks } from './place-broken.js';

/** A fork that a directory entry describes, and that cannot be read the usual way. */
interface WantedFork {
  entry: EntryFields & KnownFile;
  fork: ForkName;
  /** Unset for a leftover entry. */
  live?: LiveFork;
}

const DOUBTS: Record<Placement['proof'], string[]> = {
  content: [],
  gap: ['it exactly fills a gap between other forks, which is likely and no proof'],
  none: ['which sectors are its own is a guess'],
};

class Search {
  readonly #volume: MfsCore;
  readonly #store: BlockStore;
  readonly #candidates: Candidate[] = [];
  readonly #soundForks: LiveFork[];
  readonly #orphans: Chain[];
  readonly #owners: BlockUsage['owners'];
  readonly #space: UnclaimedSpace;
  /** Whether the volume has lost files, or the means to tell. */
  readonly #hasLoss: boolean;
  #wanted: WantedFork[];

  constructor(volume: MfsCore, store: BlockStore) {
    const { geometry, map } = store;
    const { disk, header, files } = volume;
    this.#volume = volume;
    this.#store = store;
    const { forks, owners, orphans } = traceBlocks(volume);
    const isShared = (block: number): boolean => (owners.get(block)?.length ?? 0) > 1;
    const isSound = ({ fork }: LiveFork): boolean =>
      !header.lost && fork.locatedSize === fork.size && !fork.chain.blocks.some(isShared);
    this.#soundForks = forks.filter(isSound);
    // A lone block that points at nothing is a garbled entry, not a chain.
    this.#orphans = orphans.filter(({ blocks, fault }) => blocks.length > 1 || fault?.kind !== 'outside');
    this.#owners = owners;
    this.#hasLoss = header.lost !== undefined || balanceAccounts(volume).some(({ severity }) => severity === 'error');
    // A two-sided disk that shows no trace of MFS may have been HFS, whose blocks are single sectors.
    const isAssumed =
      header.mdb.signature !== MFS_SIGNATURE && files.length === 0 && disk.sectorCount > SECTORS_PER_SIDE;
    this.#space = new UnclaimedSpace(
      disk,
      geometry.firstBlockSector,
      endOfBlocks(geometry),
      isAssumed ? 1 : sectorsPerBlock(geometry),
    );
    this.#space.take(this.#piecesOf(this.#soundForks.flatMap(({ fork }) => fork.chain.blocks)));
    this.#space.take(this.#piecesOf(map.blocks().filter((block) => map.get(block) === HOLDS_DIRECTORY)));
    const entries = new Map(
      files.map((file) => [file, { ...file, open: (name: ForkName): Fork => volume.fork(file, name) }]),
    );
    this.#wanted = [
      ...forks
        .filter((live) => !isSound(live))
        .map((live) => ({ entry: entries.get(live.file) ?? live.file, fork: live.fork.name, live })),
      ...[...findLeftoverEntries(volume, store).values()].flatMap((entry) =>
        FORK_NAMES.map((fork) => ({ entry, fork })),
      ),
    ].filter(({ entry, fork }) => entry[fork].length > 0);
  }

  run(): Candidate[] {
    const survey = surveyTags(this.#volume);
    // A chain with no start of its own may be the torn-off end of a damaged file.
    const mayBeTails = this.#wanted.some(({ live }) => live);
    if (survey.verdict === 'trusted') this.#followTags(survey.tags);
    for (const wanted of this.#wanted) if (wanted.live) this.#followExactChain(wanted);
    this.#placeBroken();
    const isMapInDoubt = mayBeTails || this.#volume.header.lost !== undefined;
    for (const chain of this.#orphans) if (!this.#comesOutOfLostMap(chain)) this.#followChain(chain, isMapInDoubt);
    for (const wanted of this.#wanted) this.#followLeftoverEntry(wanted);
    const mayBeInUse = (sector: number): boolean => this.#mayBeInUse(sector);
    for (const carved of carve({ space: this.#space, firstBlock: FIRST_BLOCK, mayBeInUse })) this.#claim(carved);
    return this.#candidates;
  }

  #mayBeInUse(sector: number): boolean {
    const { map, geometry } = this.#store;
    return this.#volume.header.lost !== undefined || map.get(blockAt(geometry, sector)) !== FREE;
  }

  /** The first chain after a lost start of the map may be the end of a fork, which the carver can then find whole. */
  #comesOutOfLostMap({ blocks: [first = 0] }: Chain): boolean {
    const { map, geometry } = this.#store;
    const isFirst = range(FIRST_BLOCK, first - FIRST_BLOCK).every((earlier) => !map.isInChain(earlier));
    return this.#volume.header.lost !== undefined && isFirst && this.#space.has(firstSectorOf(geometry, first) - 1);
  }

  #piecesOf(blocks: readonly number[]): Piece[] {
    return inOrder(sectorsOfBlocks(this.#store.geometry, blocks, this.#volume.disk.sectorCount));
  }

  #claim(candidate: Candidate, wanted?: WantedFork): void {
    if (wanted) {
      Object.assign(candidate, { entry: wanted.entry, fileNumber: wanted.entry.fileNumber, fork: wanted.fork });
      const origin = wanted.live ? 'the directory entry of a damaged file' : 'a leftover directory entry';
      candidate.evidence.push(`name and length from ${origin}`);
      this.#wanted = this.#wanted.filter((other) => other !== wanted);
    }
    candidate.isLost = wanted
      ? wanted.live !== undefined
      : this.#hasLoss && this.#mayBeInUse(candidate.pieces[0]?.first ?? 0);
    this.#space.take(candidate.pieces);
    this.#candidates.push(candidate);
  }

  #followTags(tags: Uint8Array): void {
    const { geometry } = this.#store;
    // A tag is junk if its index is one that no fork could have.
    const maxSectors = Math.min(geometry.blockCount * sectorsPerBlock(geometry), this.#volume.disk.sectorCount);
    const tagged = [...this.#space.sectors()]
      .map((sector) => ({ sector, ...readTag(tags, sector) }))
      .filter(({ fileNumber, index }) => fileNumber !== 0 && index < maxSectors);
    for (const candidate of candidatesFromTags(tagged)) {
      const { fileNumber, fork, pieces, evidence, doubts } = candidate;
      const live = this.#soundForks.find((sound) => sound.file.fileNumber === fileNumber && sound.fork.name === fork);
      if (live) doubts.push(`left over from an earlier state of "${live.file.name}", which still exists`);
      const start = pieces[0]?.index === 0 ? pieces[0].first : undefined;
      const orphan = this.#orphans.find(({ blocks }) => firstSectorOf(geometry, blocks[0] ?? 0) === start);
      if (orphan) evidence.push(`the map still holds ${numbered('block', orphan.blocks)} for it`);
      this.#claim(
        candidate,
        this.#wanted.find((wanted) => wanted.entry.fileNumber === fileNumber && wanted.fork === fork),
      );
    }
    // The older copies that lost are no fragments either.
    this.#space.take(runsOf(tagged.map(({ sector }) => sector)));
  }

  #followChain({ blocks, fault }: Chain, mayBeTail: boolean): void {
    const pieces = this.#piecesOf(blocks);
    if (!this.#space.has(pieces[0]?.first ?? -1)) return;
    const wanted = this.#wanted.find(({ entry, fork }) => entry[fork].firstBlock === blocks[0]);
    const doubts = fault ? [`the chain ${describeChainFault(fault)}`] : [];
    if (!wanted && mayBeTail) doubts.push('it may be only the end of a fork');
    if (countSectors(pieces) < blocks.length * sectorsPerBlock(this.#store.geometry))
      doubts.push('the image ends inside it');
    const evidence = [`a chain in the map that no file owns: ${numbered('block', blocks)}`];
    this.#claim({ source: 'chain', fileNumber: null, pieces, evidence, doubts }, wanted);
  }

  #followExactChain(wanted: WantedFork): void {
    const { chain, isChainExact } = this.#volume.fork(wanted.entry, wanted.fork);
    const blocks = chain.blocks.slice(0, Math.ceil(wanted.entry[wanted.fork].length / this.#store.geometry.blockSize));
    if (!isChainExact || blocks.some((block) => this.#owners.get(block)?.length !== 1)) return;
    const evidence = [`a chain in the map that agrees with the entry: ${numbered('block', blocks)}`];
    this.#claim(
      { source: 'chain', fileNumber: null, pieces: this.#piecesOf(chain.blocks), evidence, doubts: [] },
      wanted,
    );
  }

  /** The entry says how long the fork is, so no fault in the map cuts it short. */
  #placeBroken(): void {
    const broken = new Map(this.#wanted.flatMap((wanted) => (wanted.live ? [[wanted.live, wanted]] : [])));
    const isTaken = (block: number): boolean => !this.#space.has(firstSectorOf(this.#store.geometry, block));
    const placements = placeBrokenForks(this.#volume, [...broken.keys()], isTaken);
    for (const [live, { blocks, proof }] of placements)
      this.#claimByEntry(this.#piecesOf(blocks), broken.get(live) as WantedFork, proof);
  }

  /** A deleted file's sectors run from its start up to the first that has been reused. */
  #followLeftoverEntry(wanted: WantedFork): void {
    const { firstBlock, length } = wanted.entry[wanted.fork];
    if (!this.#store.map.has(firstBlock)) return;
    const first = firstSectorOf(this.#store.geometry, firstBlock);
    this.#claimByEntry(
      this.#space.has(first) ? this.#space.readOn(first, Math.ceil(length / SECTOR_SIZE)).slice(0, 1) : [],
      wanted,
    );
  }

  #claimByEntry(pieces: Piece[], wanted: WantedFork, proof: Placement['proof'] = 'none'): void {
    const used = piecesBefore(pieces, Math.ceil(wanted.entry[wanted.fork].length / SECTOR_SIZE));
    const evidence = [used.length > 0 ? numberedRuns('sector', used) : 'its first block has been reused'];
    if (proof === 'content') evidence.push('its content verifies');
    this.#claim({ source: 'entry', fileNumber: null, pieces, evidence, doubts: [...DOUBTS[proof]] }, wanted);
  }
}

/** Forks that were deleted, or that damage has cut off, by file number. Only reads. Throws EIO without a geometry. */
export function recoverMfs(asStored: MfsCore): Recovery[] {
  if (!asStored.store) throw new MfsError('EIO', "neither header nor the disk's size says where the blocks are");
  const volume = withBelievableMap(asStored);
  return recoveriesOf(volume.disk, volume.encoding, new Search(volume, volume.store as BlockStore).run());
}
