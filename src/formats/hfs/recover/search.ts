// Shares out the sectors of an HFS volume that no sound file owns: to stray records, then tags, then the carver.

import { NO_BYTES } from '../../../base/bytes.js';
import { groupBy, type Run, runsOf } from '../../../base/collections.js';
import { numberedRuns } from '../../../base/phrases.js';
import { type Disk, SECTOR_SIZE } from '../../../disk/disk.js';
import { readTag } from '../../../disk/tags.js';
import type { Encoding } from '../../../mac/encodings.js';
import { FORK_NAMES, type ForkName } from '../../../mac/mac-file.js';
import { type Fork, sourceOf } from '../../../volume/fork.js';
import { pathsIn } from '../../../volume/volume.js';
import { type Candidate, countSectors, endOfPieces, type KnownFile, type Piece } from '../../recovery/candidate.js';
import { carve } from '../../recovery/carve.js';
import { candidatesFromTags } from '../../recovery/from-tags.js';
import { PiecedFork } from '../../recovery/pieced-fork.js';
import { recognise } from '../../recovery/recognise.js';
import { type Recovery, recoveriesOf } from '../../recovery/recovered.js';
import { UnclaimedSpace } from '../../recovery/space.js';
import { balanceAccounts } from '../accounts.js';
import { readBitmap } from '../bitmap.js';
import type { BTree } from '../btree.js';
import { Catalog } from '../catalog.js';
import type { HfsCore } from '../core.js';
import { blocksEndOf } from '../header.js';
import { Overflow } from '../overflow.js';
import type { HfsFile } from '../records.js';
import { type BlockGeometry, RunsFork } from '../runs-fork.js';
import { gatherLeaves, geometryFor } from './stray-leaves.js';
import { taggedSectors, trustedTags } from './tags.js';

type File = HfsFile & KnownFile;

const NO_HEADER = { nameBytes: NO_BYTES, created: 0, modified: 0 };

function filesIn(catalog: Catalog): File[] {
  return [...pathsIn(catalog)].map(([names, file]) => ({ ...(file as HfsFile), folders: names.slice(0, -1) }));
}

/** An id alone is given out again after a format. */
function identityOf({ storedId, created }: HfsFile): string {
  return `${storedId} ${created}`;
}

function piecesOf(fork: RunsFork): Piece[] {
  return fork.extents().map(({ offset, length, firstSector }) => ({
    index: offset / SECTOR_SIZE,
    first: firstSector,
    count: length / SECTOR_SIZE,
  }));
}

function sectorsNeeded(file: KnownFile, fork: ForkName): number {
  return Math.ceil(file[fork].length / SECTOR_SIZE);
}

class Search {
  readonly #disk: Disk;
  readonly #candidates: Candidate[] = [];
  readonly #live: File[];
  /** The files that only a stray leaf has a record of, newest first. */
  readonly #strays: File[];
  readonly #geometry: BlockGeometry;
  readonly #overflow: Overflow<Pick<BTree, 'leaves'>>;
  readonly #space: UnclaimedSpace;
  readonly #tags: Uint8Array | undefined;
  readonly #broken: { file: File; fork: RunsFork }[];
  readonly #volume: HfsCore | undefined;
  readonly #bitmap: (boolean | undefined)[];
  readonly #hasLoss: boolean;

  constructor(disk: Disk, encoding: Encoding, volume: HfsCore | undefined) {
    this.#disk = disk;
    this.#volume = volume;
    this.#live = volume
      ? filesIn(volume.catalog()).map((file) => ({ ...file, open: (name: ForkName): Fork => volume.fork(file, name) }))
      : [];
    const forks = this.#live.flatMap((file) =>
      FORK_NAMES.map((name) => ({ file, id: file.storedId, fork: (volume as HfsCore).fork(file, name) })),
    );
    this.#broken = forks.filter(({ fork }) => fork.locatedSize < fork.size);
    const owned = forks.flatMap(({ fork }) => piecesOf(fork));
    this.#tags = trustedTags(disk, forks);
    this.#bitmap = volume ? readBitmap(volume) : [];
    this.#hasLoss = !volume || balanceAccounts(volume).some(({ severity }) => severity === 'error');

    const unowned = new UnclaimedSpace(disk, 0, volume ? blocksEndOf(volume.header) : disk.sectorCount, 1);
    unowned.take(owned);
    const leaves = gatherLeaves(disk, unowned.runs());
    const all = new Catalog(
      { leaves: [...(volume?.catalogTree().leaves ?? []), ...leaves.catalog] },
      volume?.header ?? NO_HEADER,
      encoding,
    );
    const listed = new Set(this.#live.map(identityOf));
    this.#strays = filesIn(all)
      .filter((file) => !listed.has(identityOf(file)))
      .sort((one, other) => other.modified - one.modified);
    this.#overflow = new Overflow({ leaves: [...(volume?.overflow().tree.leaves ?? []), ...leaves.overflow] });
    this.#geometry = geometryFor(this.#strays, leaves, volume?.header);

    const { firstBlockSector, blockSize } = this.#geometry;
    this.#space = new UnclaimedSpace(disk, firstBlockSector, blocksEndOf(this.#geometry), blockSize / SECTOR_SIZE);
    const trees = volume ? [volume.treeFile('extents'), volume.treeFile('catalog')].flatMap(piecesOf) : [];
    const nodes: Run[] = [...leaves.catalog, ...leaves.overflow].map(({ number }) => ({ first: number, count: 1 }));
    this.#space.take([...owned, ...trees, ...nodes]);
  }

  run(): Candidate[] {
    for (const { file, fork } of this.#broken) this.#followBroken(file, fork);
    for (const versions of groupBy(this.#strays, identityOf).values()) versions.some((file) => this.#followStray(file));
    if (this.#tags) this.#followTags(this.#tags);
    for (const candidate of this.#candidates) this.#readOn(candidate);
    const mayBeInUse = (sector: number): boolean => this.#isInUse(sector) !== false;
    for (const carved of carve({ space: this.#space, firstBlock: 0, mayBeInUse })) this.#claim(carved);
    return this.#candidates;
  }

  #isInUse(sector: number): boolean | undefined {
    const { firstBlockSector = 0, blockSize = SECTOR_SIZE } = this.#volume?.header ?? {};
    return this.#bitmap[Math.floor(((sector - firstBlockSector) * SECTOR_SIZE) / blockSize)];
  }

  #claim(candidate: Candidate): void {
    // The bitmap shares the first track with the header, and is often lost with it.
    candidate.isLost ??=
      this.#hasLoss && (this.#volume?.isHeaderFromBackup || this.#isInUse(candidate.pieces[0]?.first ?? 0) !== false);
    this.#space.take(candidate.pieces);
    this.#candidates.push(candidate);
  }

  /** The fork as its record and every leaf of extents that was found have it. */
  #forkOf(file: HfsFile, name: ForkName, geometry: BlockGeometry): RunsFork {
    return new RunsFork(name, file[name], { disk: this.#disk, geometry }, (blocks) =>
      this.#overflow.runsAfter(file.storedId, name, blocks),
    );
  }

  #followBroken(file: File, { name, allocatedSize }: RunsFork): void {
    const all = piecesOf(this.#forkOf(file, name, (this.#volume as HfsCore).header));
    const isKnown = ({ index }: Piece): boolean => index * SECTOR_SIZE < allocatedSize;
    const pieces = [...all.filter(isKnown), ...this.#space.within(all.filter((piece) => !isKnown(piece)))];
    const evidence = ['name, length and first extents from the catalog record of a damaged file'];
    this.#claim({
      source: 'entry',
      fileNumber: file.storedId,
      fork: name,
      entry: file,
      pieces,
      evidence,
      doubts: [],
      isLost: true,
    });
  }

  /** What the content or the tags say of the claim that these are a fork's sectors. */
  #test(file: File, name: ForkName, pieces: readonly Piece[]): boolean | undefined {
    if (this.#tags) {
      const ids = pieces
        .flatMap(({ first, count }) => [first, first + (count >> 1), first + count - 1])
        .map((sector) => readTag(this.#tags as Uint8Array, sector).fileNumber);
      if (ids.every((id) => id === file.storedId)) return true;
      if (!ids.includes(file.storedId) && !ids.includes(0)) return false;
    }
    const seen = recognise(sourceOf(new PiecedFork(name, file[name].length, this.#disk, pieces)));
    if (seen?.fork === name) return seen.end === 'verified' || undefined;
    return (name === 'rsrc' || seen) && pieces[0]?.index === 0 ? false : undefined;
  }

  /** False if nothing of the file is left where this record has it. */
  #followStray(file: File): boolean {
    const forks = FORK_NAMES.filter((name) => file[name].length > 0).map((name) => {
      const pieces = this.#space.within(piecesOf(this.#forkOf(file, name, this.#geometry)));
      return { name, pieces, isRight: pieces.length > 0 && this.#test(file, name, pieces) };
    });
    const isFileProved = forks.some(({ isRight }) => isRight) && forks.every(({ isRight }) => isRight !== false);
    const left = forks.filter(({ isRight }) => isRight !== false);
    for (const { name, pieces, isRight } of left) {
      const isStillInUse =
        this.#hasLoss && pieces.every(({ first, count }) => this.#isInUse(first) && this.#isInUse(first + count - 1));
      const isProved = isRight || isStillInUse || (isFileProved && name === 'data');
      const evidence = [
        `name, length and ${numberedRuns('sector', pieces)} from a catalog record that the catalog no longer reaches`,
      ];
      const doubts = isProved ? [] : ['nothing shows that its blocks have not been used again'];
      this.#claim({ source: 'entry', fileNumber: file.storedId, fork: name, entry: file, pieces, evidence, doubts });
    }
    return left.length > 0;
  }

  #followTags(tags: Uint8Array): void {
    const tagged = taggedSectors(tags, this.#space);
    const known = new Map(this.#candidates.map((one) => [`${one.fileNumber} ${one.fork}`, one]));
    const live = new Map(this.#live.map((file) => [file.storedId, file]));
    for (const candidate of candidatesFromTags(tagged)) {
      const { fileNumber, fork, pieces, evidence, doubts } = candidate;
      const [byRecord, file] = [known.get(`${fileNumber} ${fork}`), live.get(fileNumber ?? 0)];
      const rest = pieces.filter(({ index }) => byRecord && index >= endOfPieces(byRecord.pieces));
      if (byRecord && rest.length > 0) {
        byRecord.pieces.push(...rest);
        byRecord.evidence.push(...evidence);
      } else if (!byRecord) {
        if (file) doubts.push(`left over from an earlier state of "${file.name}", which still exists`);
        this.#claim(candidate);
      }
    }
    this.#space.take(runsOf(tagged.map(({ sector }) => sector)));
  }

  /** Where a record's later extents are lost, the rest of its fork is most likely in the next free space. */
  #readOn(candidate: Candidate): void {
    const { entry, fork = 'data', pieces } = candidate;
    const [last, found] = [pieces.at(-1), endOfPieces(pieces)];
    const located = entry && this.#forkOf(entry as File, fork, this.#geometry).allocatedSize / SECTOR_SIZE;
    if (!entry || !last || found !== located || found >= sectorsNeeded(entry, fork)) return;
    const rest = this.#space.readOn(last.first + last.count, sectorsNeeded(entry, fork) - found, found);
    pieces.push(...rest);
    const seen = recognise(sourceOf(new PiecedFork(fork, entry[fork].length, this.#disk, pieces)));
    if (seen?.end === 'verified') this.#space.take(rest);
    else if (rest.length > 0) candidate.doubts.push(`its last ${countSectors(rest)} sectors are a guess`);
  }
}

/** Whether a disk that has lost both its headers still has leaves of an HFS catalog, within its first `sectors`. */
export function hasCatalogLeaves(disk: Disk, sectors: number): boolean {
  return gatherLeaves(disk, [{ first: 0, count: Math.min(sectors, disk.sectorCount) }]).catalog.length > 0;
}

/** Forks that were deleted, or that damage has cut off, by id. `volume` is unset if no header can be used. Only reads. */
export function recoverHfs(disk: Disk, encoding: Encoding, volume?: HfsCore): Recovery[] {
  return recoveriesOf(disk, encoding, new Search(disk, encoding, volume).run());
}
