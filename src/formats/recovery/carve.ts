// Splits the space that no file owns, on MFS and HFS alike, at what its content shows to be the start of a fork.

import { isZero } from '../../base/bytes.js';
import type { Run } from '../../base/collections.js';
import { numberedRuns } from '../../base/phrases.js';
import { SECTOR_SIZE, sourceOver } from '../../disk/disk.js';
import { looksLikeText, textLength } from '../../mac/content-kind.js';
import { typeOf } from '../../mac/finder-info.js';
import { fileRecordIn } from '../../mac/resource-fork.js';
import { sourceOf } from '../../volume/fork.js';
import { type Candidate, countSectors, inTurn, type Piece } from './candidate.js';
import { PiecedFork } from './pieced-fork.js';
import { MAX_VERIFIED_SIZE, type Recognised, recognise, TEXT_CODES } from './recognise.js';
import type { UnclaimedSpace } from './space.js';

export interface Ground {
  space: UnclaimedSpace;
  /** The number of the block that the space starts with. */
  firstBlock: number;
  /** Whether the volume has the sector in use, or has lost its record of that. */
  mayBeInUse(sector: number): boolean;
}

/** Text that is shorter than this is no sign of a file. */
const MIN_TEXT_LENGTH = 16;
/** Files of other kinds hold text too, but seldom this much in a row. */
const LONG_TEXT_SECTORS = 8;
/** In space that may be in use, so many blank sectors can be part of a fork. */
const MAX_BLANK_INSIDE = 32;
/** Each round can free the way for forks that lie around those of the last. */
const MAX_ROUNDS = 4;

class Carver {
  readonly #ground: Ground;
  readonly #space: UnclaimedSpace;
  readonly #found: Candidate[] = [];
  /** By sector, in ascending order: the starts that have not been taken. */
  readonly #starts = new Map<number, Recognised>();

  constructor(ground: Ground) {
    this.#ground = ground;
    this.#space = ground.space;
  }

  run(): Candidate[] {
    for (const { first, count } of this.#wholeBlocks()) {
      for (let sector = first; sector < first + count; sector += this.#space.sectorsPerBlock) {
        const seen = recognise(sourceOver(this.#space.disk, sector, (first + count - sector) * SECTOR_SIZE));
        if (seen) this.#starts.set(sector, seen);
      }
    }
    for (const [first, seen] of this.#starts) {
      if (seen.end === 'verified') this.#takeVerified(seen, inTurn([{ first, count: this.#sectorsFor(seen.length) }]));
    }
    for (let round = 0; round < MAX_ROUNDS && this.#readAround(); ) round++;
    for (const rsrc of this.#found.filter(({ fork }) => fork === 'rsrc')) this.#takeDataForkOf(rsrc);
    for (const { first, count } of this.#wholeBlocks()) {
      for (let sector = first; sector < first + count; ) sector = this.#takeNext(sector, first + count);
    }
    return this.#found.sort((one, other) => (one.pieces[0]?.first ?? 0) - (other.pieces[0]?.first ?? 0));
  }

  #wholeBlocks(): Run[] {
    const { sectorsPerBlock, disk } = this.#space;
    return [...this.#space.runs()].flatMap((run) => {
      const [first, end] = [this.#space.blockStartFrom(run.first), run.first + run.count];
      const count =
        end === disk.sectorCount ? end - first : Math.floor((end - first) / sectorsPerBlock) * sectorsPerBlock;
      return count > 0 ? { first, count } : [];
    });
  }

  #sectorsFor(length: number): number {
    const { sectorsPerBlock } = this.#space;
    return Math.ceil(length / SECTOR_SIZE / sectorsPerBlock) * sectorsPerBlock;
  }

  #read(sector: number, count = 1): Uint8Array {
    return this.#space.disk.read(sector, count).bytes;
  }

  /** Formatters fill with one byte, and not always with zero. */
  #isBlank(first: number, count: number): boolean {
    const bytes = this.#read(first, count);
    for (let at = 1; at < bytes.length; at++) if (bytes[at] !== bytes[at - 1] && at % SECTOR_SIZE !== 0) return false;
    return true;
  }

  #take(pieces: Piece[], facts: Omit<Candidate, 'pieces' | 'fileNumber'>): Candidate {
    this.#space.take(pieces);
    this.#starts.delete(pieces[0]?.first ?? -1);
    const present = pieces.map((piece) => ({
      ...piece,
      count: Math.min(piece.count, this.#space.disk.sectorCount - piece.first),
    }));
    const candidate = { ...facts, fileNumber: null, pieces: present };
    this.#found.push(candidate);
    return candidate;
  }

  #takeAs(
    { what, fork, codes }: Pick<Recognised, 'what' | 'fork' | 'codes'>,
    pieces: Piece[],
    doubts: string[],
  ): Candidate {
    const evidence = [`${what}, by its content, in ${numberedRuns('sector', pieces)}`];
    return this.#take(pieces, { source: 'content', fork, codes, evidence, doubts });
  }

  #takeVerified(seen: Recognised, pieces: Piece[]): void {
    const holdsAnother = pieces.some(({ index, first, count }) => {
      for (let sector = first + Number(index === 0); sector < first + count; sector++)
        if (this.#starts.get(sector)?.end === 'verified') return true;
      return false;
    });
    this.#takeAs(seen, pieces, holdsAnother ? ['another fork was written over part of it'] : []);
  }

  /** Takes the forks that verify when they are read on around all that is claimed. False if there is none. */
  #readAround(): boolean {
    const before = this.#found.length;
    // A fork that starts later is often what an earlier one lies around.
    for (const [first, start] of [...this.#starts].reverse()) {
      if (!start.canVerify || !this.#space.has(first)) continue;
      const pieces = this.#space.readOn(first, MAX_VERIFIED_SIZE / SECTOR_SIZE);
      const seen = recognise(
        sourceOf(new PiecedFork('data', countSectors(pieces) * SECTOR_SIZE, this.#space.disk, pieces)),
      );
      if (seen?.end === 'verified') this.#takeVerified(seen, this.#space.readOn(first, this.#sectorsFor(seen.length)));
    }
    return this.#found.length > before;
  }

  /** A resource fork's header may give the length of the data fork, which a Mac writes just before or after it. */
  #takeDataForkOf(rsrc: Candidate): void {
    const [head, tail] = [rsrc.pieces[0], rsrc.pieces.at(-1)] as [Piece, Piece];
    const record = fileRecordIn(this.#read(head.first));
    const count = this.#sectorsFor(record?.dataLength ?? 0);
    if (!record || count === 0) return;
    const isEdge = (sector: number): boolean => !this.#space.has(sector) || this.#isBlank(sector, 1);
    const fits = (first: number): boolean => {
      const [run] = first < 0 ? [] : this.#space.runs(first, first + count);
      if (run?.count !== count || this.#nextStart(first, first + count) < first + count) return false;
      const start = this.#starts.get(first);
      if (start) return start.codes?.type === typeOf(record.finderInfo) && start.length <= count * SECTOR_SIZE;
      return !isEdge(first) && isEdge(first - 1) && (isEdge(first + count) || this.#starts.has(first + count));
    };
    const [first, rival] = [head.first - count, tail.first + tail.count].filter(fits);
    if (first === undefined || rival !== undefined) return;
    const seen = this.#starts.get(first) ?? { what: 'a data fork', fork: 'data' as const };
    const doubt = `only its place and length tie it to the resource fork at sector ${head.first}`;
    this.#takeAs(seen, inTurn([{ first, count }]), [doubt]).mate = rsrc;
  }

  /** The first start after `sector`, or `end`. */
  #nextStart(sector: number, end: number): number {
    let next = sector + this.#space.sectorsPerBlock;
    while (next < end && !this.#starts.has(next)) next += this.#space.sectorsPerBlock;
    return Math.min(next, end);
  }

  #startsText(sector: number): boolean {
    const bytes = this.#read(sector);
    const length = textLength(bytes);
    return looksLikeText(bytes) || (length >= MIN_TEXT_LENGTH && isZero(bytes.subarray(length)));
  }

  /** The block after the one in which the text from `first` stops. */
  #endOfText(first: number, end: number): number {
    let sector = first;
    while (sector < end && !(sector > first && this.#starts.has(sector)) && looksLikeText(this.#read(sector))) sector++;
    const bytes = this.#read(sector);
    const length = this.#starts.has(sector) ? 0 : textLength(bytes);
    const goesOn = length >= MIN_TEXT_LENGTH || (length > 0 && isZero(bytes.subarray(length)));
    return Math.min(end, this.#space.blockStartFrom(sector + Number(goesOn)));
  }

  #followsSlack(sector: number): boolean {
    return isZero(this.#read(sector - 1).subarray(-MIN_TEXT_LENGTH));
  }

  #isLongText(sector: number): boolean {
    return looksLikeText(this.#read(sector, LONG_TEXT_SECTORS));
  }

  /** Where content of no known length stops: at a start, at blank space, or at text that seems a file of its own. */
  #endOfContent(from: number, end: number, isFragment = false): number {
    const step = this.#space.sectorsPerBlock;
    let last = from;
    for (let sector = from; sector < end && !this.#starts.has(sector); sector += step) {
      if (this.#isBlank(sector, Math.min(step, end - sector))) {
        if (!this.#ground.mayBeInUse(sector) || sector - last >= MAX_BLANK_INSIDE) break;
      } else if (this.#startsText(sector) && (this.#followsSlack(sector) || (isFragment && this.#isLongText(sector))))
        break;
      else last = sector + step;
    }
    return Math.min(last, end);
  }

  /** Takes what starts at `first`, and returns the sector after it. */
  #takeNext(first: number, end: number): number {
    const step = this.#space.sectorsPerBlock;
    const upTo = (last: number): Piece[] => inTurn([{ first, count: last - first }]);
    const seen = this.#starts.get(first);
    if (seen) {
      const least = Math.min(end, first + Math.max(step, this.#sectorsFor(seen.length)));
      // An archive may hold other files as they are. Anything else has been overwritten where another starts.
      const known = seen.end === 'stated' ? least : this.#nextStart(first, least);
      const last = seen.end === 'open' && known === least ? this.#endOfContent(least, end) : known;
      const isHeld = seen.end === 'stated' && (last - first) * SECTOR_SIZE >= seen.length;
      this.#takeAs(seen, upTo(last), [isHeld ? 'only its header shows where it ends' : 'nothing shows where it ends']);
      return last;
    }
    if (this.#isBlank(first, Math.min(step, end - first))) return first + step;
    if (this.#startsText(first)) {
      const last = Math.max(Math.min(end, first + step), this.#endOfText(first, end));
      this.#takeAs({ what: 'text', fork: 'data', codes: TEXT_CODES }, upTo(last), [
        'nothing shows that it is one whole file',
      ]);
      return last;
    }
    const last = this.#endOfContent(Math.min(end, first + step), end, true);
    const blocks = {
      first: this.#ground.firstBlock + (first - this.#space.firstSector) / step,
      count: Math.ceil((last - first) / step),
    };
    const evidence = [`a fragment: data in free ${numberedRuns('block', [blocks])}, from sector ${first}`];
    this.#take(upTo(last), {
      source: 'fragment',
      evidence,
      doubts: ['nothing shows where a file starts or ends in it'],
    });
    return last;
  }
}

/** Claims all of the space that is not blank. Only a fork whose parts agree from start to end comes without a doubt. */
export function carve(ground: Ground): Candidate[] {
  return new Carver(ground).run();
}
