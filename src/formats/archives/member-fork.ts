import { about } from '../../base/errors.js';
import { UnpackBudget } from '../../base/limits.js';
import type { ForkName } from '../../mac/mac-file.js';
import { Fork, type SalvagedParts } from '../../volume/fork.js';
import type { StoredFork, Unpacked } from './listing.js';

const MAX_KEPT_BYTES = 32 * 1024 * 1024;

// A damaged fork is filled with zeros only if it is the size of a floppy, or what real files unpack to.
const MIN_SALVAGE_LIMIT = 2 * 1024 * 1024;
const PLAUSIBLE_RATIO = 8;

/** Unpacks the forks of one archive, and keeps the latest, since a mount or a disk reads one in many pieces. */
export class Unpacker {
  readonly archiveSize: number;
  readonly #budget: UnpackBudget;
  readonly #paidFor = new Set<StoredFork>();
  /** The least recently used comes first. */
  readonly #kept = new Map<StoredFork, Unpacked>();
  #keptBytes = 0;

  constructor(archiveSize: number) {
    this.archiveSize = archiveSize;
    this.#budget = new UnpackBudget(archiveSize);
  }

  /** Throws the fork's refusal, or EFBIG. */
  unpack(fork: StoredFork): Unpacked {
    if (fork.refusal) throw fork.refusal;
    const unpacked = this.#forget(fork) ?? this.#unpackAnew(fork);
    for (const oldest of this.#kept.keys()) {
      if (this.#keptBytes <= MAX_KEPT_BYTES) break;
      this.#forget(oldest);
    }
    this.#kept.set(fork, unpacked);
    this.#keptBytes += unpacked.content.size;
    return unpacked;
  }

  #forget(fork: StoredFork): Unpacked | undefined {
    const unpacked = this.#kept.get(fork);
    this.#kept.delete(fork);
    this.#keptBytes -= unpacked?.content.size ?? 0;
    return unpacked;
  }

  #unpackAnew(fork: StoredFork): Unpacked {
    if (this.#paidFor.has(fork)) return fork.unpack(new UnpackBudget(this.archiveSize));
    const release = this.#budget.hold(fork.packedSize);
    const unpacked = fork.unpack(this.#budget);
    release(true);
    this.#paidFor.add(fork);
    return unpacked;
  }
}

/** Nothing is unpacked until it is read. Reading throws EFTYPE for a coding that is not read, and EFBIG past a limit. */
export class MemberFork extends Fork {
  readonly #stored: StoredFork;
  readonly #unpacker: Unpacker;
  readonly #label: string;

  /** `label` is what errors call its file. */
  constructor(name: ForkName, stored: StoredFork, unpacker: Unpacker, label: string) {
    super(name, { length: stored.size, physicalLength: stored.packedSize });
    this.#stored = stored;
    this.#unpacker = unpacker;
    this.#label = label;
  }

  protected readRange(offset: number, end: number): SalvagedParts {
    const { content, fault } = about(this.#label, () => this.#unpacker.unpack(this.#stored));
    const soundEnd = Math.max(offset, Math.min(end, content.size));
    const parts = [content.read(offset, soundEnd - offset)];
    if (fault === undefined || soundEnd === end) return { parts, holes: [] };
    const packedSize = Math.min(this.physicalSize, this.#unpacker.archiveSize);
    if (this.size <= MIN_SALVAGE_LIMIT + PLAUSIBLE_RATIO * packedSize) parts.push(new Uint8Array(end - soundEnd));
    return { parts, holes: [{ offset: soundEnd, length: end - soundEnd, reason: fault }] };
  }
}
