// What an archive format makes of its directory. The volume and the search for disks are built on this alone.

import { NO_BYTES } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import { MAX_FOLDER_DEPTH, type UnpackBudget } from '../../base/limits.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import type { MacFileInfo, WrappedFile } from '../../mac/mac-file.js';

export interface Unpacked {
  /** The whole fork, unless there is a fault. Then it is as much of the start as can be trusted. */
  content: ByteSource;
  fault?: string;
}

export interface StoredFork {
  size: number;
  packedSize: number;
  /** Why it cannot be unpacked, though it may be sound. */
  refusal?: MfsError;
  /** Unpacks it and verifies its CRC. Throws EFBIG past the budget. */
  unpack(budget: UnpackBudget): Unpacked;
  /** Up to `length` bytes of its start, unverified. None if they would cost as much as the whole. */
  head(length: number): Uint8Array;
}

export interface FileDetails extends Omit<MacFileInfo, 'nameBytes' | 'modified'> {
  /** Where it is known better than from the directory. */
  modified?: number;
  rsrc: StoredFork;
}

interface Stored {
  /** Its names from the top of the archive. */
  path: readonly string[];
  /** Seconds since 1904. */
  modified: number;
  comment?: Uint8Array;
}

export interface StoredFile extends Stored {
  kind: 'file';
  data: StoredFork;
  /** Deferred, because a zip keeps them in another entry. */
  details(): FileDetails;
}

export interface StoredFolder extends Stored {
  kind: 'directory';
  created: number;
}

export type StoredItem = StoredFile | StoredFolder;

/** What to tell whoever reads the file at `path`. */
export interface Caveat {
  path: readonly string[];
  finding: Finding;
}

export interface Listing {
  format: string;
  /** In stored order. A folder that holds anything need not be listed. */
  items: StoredItem[];
  /** Whether a name is text, or has one character for each byte of a Mac's encoding. */
  names: 'text' | 'bytes';
  /** Damage to the directory. An error means that items are missing or misplaced. */
  findings: Finding[];
  caveats?: Caveat[];
}

export const FAILS_CRC = 'the data fails its CRC';
export const ENCRYPTED = 'encrypted';

export const NO_FORK: StoredFork = {
  size: 0,
  packedSize: 0,
  unpack: (): Unpacked => ({ content: bytesSource(NO_BYTES) }),
  head: (): Uint8Array => NO_BYTES,
};

/** What a wrapper or a sidecar says of its file. `date` stands in where it has none. */
export function wrappedDetails(file: WrappedFile, rsrc: StoredFork, date: number): FileDetails {
  const { finderInfo, extendedFinderInfo, locked = false, created = date, modified } = file;
  return { finderInfo, extendedFinderInfo, locked, created, modified, rsrc };
}

export function damaged(fault: string): Unpacked {
  return { content: bytesSource(NO_BYTES), fault };
}

/** Judges what a decoder gave. A fork that the archive's end cuts off keeps its start, which no CRC can vouch for. */
export function judged(
  given: Uint8Array | ByteSource,
  size: number,
  isCutOff: boolean,
  passesCrc: () => boolean,
): Unpacked {
  const content = given instanceof Uint8Array ? bytesSource(given) : given;
  if (content.size === size && passesCrc()) return { content };
  if (isCutOff) return { ...damaged('truncated: the archive ends early'), ...(content.size < size && { content }) };
  return damaged(content.size < size ? 'corrupt compressed data' : FAILS_CRC);
}

/** Throws the fork's refusal, EIO or EFBIG. */
export function unpackWhole(fork: StoredFork, budget: UnpackBudget): ByteSource {
  if (fork.refusal) throw fork.refusal;
  const { content, fault } = fork.unpack(budget);
  if (fault !== undefined) throw new MfsError('EIO', fault);
  return content;
}

export function missingDirectory(): MfsError {
  return new MfsError('EIO', 'truncated: the directory at the end of the archive is missing');
}

export function unreadMethod(format: string, method: number, hint: string): MfsError {
  return new MfsError('EFTYPE', `compressed by ${format} method ${method}, which mfsutil does not read`, { hint });
}

/** Folders past the limit of depth are merged into the last one within it. */
export function pathIn(folder: readonly string[], name: string): string[] {
  return [...folder.slice(0, MAX_FOLDER_DEPTH - 1), name];
}

/** Enough input for any coding's tables and `length` bytes of output. */
export function packedHeadSize(length: number): number {
  return 1024 + 2 * length;
}
