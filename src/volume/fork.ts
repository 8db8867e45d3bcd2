import { asOnePiece } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import { abridged } from '../base/phrases.js';
import type { ByteSource, SizedPieces } from '../base/source.js';
import { FORK_LABELS, type ForkName } from '../mac/mac-file.js';

/** Bytes of a fork that cannot be read. */
export interface Hole {
  offset: number;
  length: number;
  reason: string;
}

export interface Salvaged {
  /** Zero where there is a hole. */
  bytes: Uint8Array;
  holes: Hole[];
}

export interface SalvagedParts {
  parts: Uint8Array[];
  holes: Hole[];
}

/** What salvaging a whole fork would give, apart from the bytes. */
export interface ForkSurvey {
  length: number;
  holes: Hole[];
}

export interface ForkSize {
  length: number;
  /** What it takes on the volume. */
  physicalLength: number;
}

const MAX_HELD_SIZE = 1024 * 1024;
/** A larger piece lives through two quick collections while it is decoded as text, and then waits for a full one. */
const PIECE_SIZE = 256 * 1024;

function totalLength(items: readonly { length: number }[]): number {
  return items.reduce((sum, { length }) => sum + length, 0);
}

export function describeHoles(holes: readonly Hole[], most?: number): string {
  const parts = holes.map(({ offset, length, reason }) => `bytes ${offset}-${offset + length - 1} (${reason})`);
  return abridged(parts, most);
}

export function describeForkDamage(fork: ForkName, holes: readonly Hole[], most?: number): string {
  return `the ${FORK_LABELS[fork]} is unreadable at ${describeHoles(holes, most)}`;
}

/** Salvage gives bytes, and is still a failure: this names every hole. */
export function salvageError(name: string, fork: ForkName, holes: readonly Hole[]): MfsError {
  const reason = `salvaged, but the ${FORK_LABELS[fork]} lacks ${describeHoles(holes, Infinity)}`;
  return new MfsError('EIO', reason, { subject: name });
}

/** One of a file's two runs of bytes. A format says how to get a range of them; damage comes back as holes. */
export abstract class Fork {
  readonly name: ForkName;
  readonly size: number;
  readonly physicalSize: number;

  constructor(name: ForkName, { length, physicalLength }: ForkSize) {
    this.name = name;
    this.size = length;
    this.physicalSize = physicalLength;
  }

  /** The bytes from `offset` up to `end`, which lie within the fork. Never throws for damage. */
  protected abstract readRange(offset: number, end: number): SalvagedParts;

  /** Exact bytes, fewer than `length` only at the end. Throws EIO if any of them is unreadable. */
  read(offset = 0, length = this.size): Uint8Array {
    const { bytes, holes } = this.salvage(offset, length);
    if (holes.length > 0) throw new MfsError('EIO', describeForkDamage(this.name, holes, 3));
    return bytes;
  }

  /** What can be read, with the rest named. A length that the volume could never hold is not filled with zeros. */
  salvage(offset = 0, length = this.size): Salvaged {
    const { parts, holes } = this.salvageParts(offset, length);
    return { bytes: asOnePiece(parts), holes };
  }

  /** Like `salvage`, without joining the parts. */
  salvageParts(offset = 0, length = this.size): SalvagedParts {
    if (!Number.isInteger(offset) || offset < 0 || !(length >= 0)) {
      throw new MfsError('EINVAL', `cannot read ${length} bytes at offset ${offset}`);
    }
    const end = Math.min(this.size, offset + Math.floor(length));
    return offset < end ? this.readRange(offset, end) : { parts: [], holes: [] };
  }

  /** Salvages all of it, a piece at a time. @internal */
  *pieces(): Generator<SalvagedParts> {
    for (let offset = 0; offset < this.size; offset += PIECE_SIZE) yield this.salvageParts(offset, PIECE_SIZE);
  }

  /** Reads all of it, and keeps none. @internal */
  survey(): ForkSurvey {
    const survey: ForkSurvey = { length: 0, holes: [] };
    for (const { parts, holes } of this.pieces()) {
      survey.length += totalLength(parts);
      for (const hole of holes) {
        const last = survey.holes.at(-1);
        if (last?.reason === hole.reason && last.offset + last.length === hole.offset) last.length += hole.length;
        else survey.holes.push(hole);
      }
    }
    return survey;
  }

  /**
   * All that `salvage` gives, without holding it. `onHoles` is told of all the holes before any zeros are given for one.
   * With `surveyFirst`, that is before this returns, and a large fork is read twice. Without it, the length holds only
   * for a sound fork.
   * @internal
   */
  stream(onHoles: (holes: Hole[]) => void, surveyFirst: boolean): SizedPieces {
    if (this.size <= MAX_HELD_SIZE) {
      const { bytes, holes } = this.salvage();
      if (holes.length > 0) onHoles(holes);
      return bytes;
    }
    const { length, holes: known } = surveyFirst ? this.survey() : { length: this.size, holes: [] };
    if (known.length > 0) onHoles(known);
    let told = totalLength(known);
    function* read(fork: Fork): Generator<Uint8Array> {
      let lost = 0;
      for (const { parts, holes } of fork.pieces()) {
        lost += totalLength(holes);
        if (lost > told) {
          // A failing device may give a sector at one reading and not at the next.
          const all = fork.survey().holes;
          told = Math.max(lost, totalLength(all));
          onHoles(totalLength(all) < lost ? holes : all);
        }
        yield* parts;
      }
    }
    return { length, [Symbol.iterator]: (): Generator<Uint8Array> => read(this) };
  }
}

/** Reading it throws EIO at a hole. */
export function sourceOf(fork: Fork): ByteSource {
  return { size: fork.size, read: (offset, length): Uint8Array => fork.read(offset, length) };
}
