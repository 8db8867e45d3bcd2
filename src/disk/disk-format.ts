import type { MfsError } from '../base/errors.js';
import type { Finding } from '../base/findings.js';
import type { UnpackBudget } from '../base/limits.js';
import type { ByteSource } from '../base/source.js';
import type { Disk } from './disk.js';

/** Sectors, decoded from a container. */
export interface DiskContent {
  disk: Disk;
  /** Verifies the container's own checksums and lengths. Deferred, because only `check` needs to read everything. */
  inspect?: () => Finding[];
  /** The original header of a Disk Copy image, so that rewriting it keeps the name and format bytes. */
  diskCopyHeader?: Uint8Array;
}

/** A file inside a wrapper, which may be a container in its turn. */
export interface Member {
  /** Set by archives, which can hold several. */
  name?: string;
  open(): ByteSource;
  /** What the wrapper knows the file to be, for when its content turns out to be unrecognisable. */
  refusal?: MfsError;
}

export interface Container {
  readonly name: string;
  /** A cheap look. A false yes is harmless: if opening finds no volume, the next container gets its turn. */
  matches(source: ByteSource): boolean;
  /**
   * Undefined if a closer look shows another format. Throws EIO if the container is broken, EFBIG past a limit, and
   * EFTYPE for a variant that is not read.
   */
  open(source: ByteSource, context: OpenContext): DiskContent | Member[] | undefined;
}

export interface OpenContext {
  budget: UnpackBudget;
  /** Whether the file system being looked for is on the disk, for containers that must choose between layouts. */
  holdsVolume(disk: Disk): boolean;
}
