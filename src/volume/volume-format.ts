// How a format that holds files presents itself to the search.

import type { ForeignFormat, MfsError } from '../base/errors.js';
import type { Finding, Severity } from '../base/findings.js';
import type { Disk } from '../disk/disk.js';
import type { FileFormat, ImageFile } from '../disk/disk-format.js';
import type { Encoding } from '../mac/encodings.js';
import type { Volume } from './volume.js';

/** How well a disk shows a file system: a whole header, only a signature, or only remains. */
export type Recognition = 'sound' | 'signed' | 'remains';

/** A file system seen on a disk. It keeps the header that was parsed, for opening the volume. */
export interface Sighting {
  filesystem: string;
  recognition: Recognition;
  nameBytes: Uint8Array;
  /** The sector after the last allocation block, or 0 if the header does not say. */
  blocksEnd: number;
  /** Why the files cannot be listed, if they cannot. The volume can be checked all the same. */
  unlistable?: MfsError;
  /** What to say of it where only MFS is wanted. */
  foreign?: ForeignFormat;
  /** Gives the same volume each time, for one encoding. */
  open(encoding: Encoding): Volume;
}

export interface FileSystemFormat {
  readonly name: string;
  /** The first two bytes of its header. */
  readonly signature: string;
  /** Reads no more than headers and tags. */
  sight(disk: Disk): Sighting | undefined;
}

/** A file in an archive, which may be a container in its turn. */
export interface Member {
  /** Its names from the top of the archive, joined by slashes. */
  path: string;
  /** The bytes that it takes in the archive. */
  packedSize: number;
  /** Unpacks it, charging the budget that the archive was opened with. Throws like `FileFormat.open`. */
  open(): ImageFile;
}

export interface Archive {
  /** The members that may hold a disk. The search keeps only one of them unpacked at a time. */
  members: Iterable<Member>;
  /** How many files it has, worth searching or not. */
  fileCount: number;
  /** Those of all its files, in the form of `Member.path`. */
  paths(): string[];
  /** The paths to leave out of the search, so that a cue sheet and its files are one image. */
  partsOfCds?(): string[];
  /** Damage to its directory. */
  findings: readonly Finding[];
  /** Verifies the forks that the search has not opened. */
  verifyRest(): Finding[];
  /** A damaged member is an error for the other disks in its archive. In a zip it is only a warning. */
  damageSeverity: Severity;
  /** Its own files. */
  volume(encoding: Encoding): Volume;
}

export type ArchiveFormat = FileFormat<Archive>;

export interface Wrapped {
  wrapped: ImageFile;
  /** For a wrapper of a whole Mac file: that file as an archive of one, for when it is no image. */
  asArchive?(): Archive;
}

/** Holds one file. Where it has several, as a mail can, it is an archive. */
export type WrapperFormat = FileFormat<Wrapped | Archive>;
