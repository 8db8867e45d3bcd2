// How a format of file presents itself to the search, and what a format of disk image gives.

import type { Finding } from '../base/findings.js';
import type { UnpackBudget } from '../base/limits.js';
import type { ByteSource } from '../base/source.js';
import type { Doubts } from '../base/verdict.js';
import type { Disk } from './disk.js';

/** A file that may be an image: its data fork, and whatever else its holder knows of it. */
export interface ImageFile extends ByteSource {
  /** Its own name, without any folder. */
  readonly name?: string;
  /** Asked for only when it matters, since on macOS that runs a program. */
  finderInfo?(): Uint8Array | undefined;
  /** Opens its resource fork, if it has one. May throw EIO. */
  rsrc?(): ByteSource | undefined;
  /** Opens another file in the same folder, which is then part of this image. May throw EIO. */
  neighbour?(name: string): ByteSource | undefined;
  /** True if all of it was read from a pipe, which counts as unpacking. */
  readonly isPiped?: boolean;
  /** The findings that it inherits from the volume that holds it. */
  doubts?: Doubts;
  /** The host files that it was read from. The first is the file itself, or the outermost image that holds it. */
  inputs?(): readonly HostInput[];
}

/** A host file that was read, and that no output may replace. */
export interface HostInput {
  dev: number;
  ino: number;
  size: number;
  mtimeMs: number;
}

/** The containers that mfsutil writes. */
export const IMAGE_FORMATS = ['raw', 'dc42'] as const;
export type ImageFormat = (typeof IMAGE_FORMATS)[number];

export type SectorState = 'good' | 'weak' | 'mended' | 'lost';

/** Sectors, decoded from an image. */
export interface DiskContent {
  disk: Disk;
  /** What the container's own checksums and lengths show. */
  doubts?: Doubts;
  /** The original header of a Disk Copy image, so that rewriting it keeps the name and format bytes. */
  diskCopyHeader?: Uint8Array;
  /** How each sector was read, where each has a checksum of its own: in a capture of a floppy. */
  sectorStates?: readonly SectorState[];
}

/** The data tracks of a CD that has several. */
export interface Tracks {
  tracks: readonly { name: string; content: DiskContent }[];
}

/**
 * `certain` settles what the file is, even if it then fails to open or holds no volume. `possible` is believed only
 * as far as it leads, so a false one is harmless.
 */
export type Likelihood = 'certain' | 'possible';

export interface OpenContext {
  budget: UnpackBudget;
  /** Whether a sound volume header is on the disk, for formats that must choose between layouts. */
  holdsVolume(disk: Disk): boolean;
  /** Whether a file is in a known format or shows a volume. It need only give its first bytes. */
  recognises(file: ImageFile): boolean;
}

export interface FileFormat<Content> {
  readonly name: string;
  /** A cheap look. Every file that is no plain disk gets it from every format. */
  probe(file: ImageFile): Likelihood | undefined;
  /**
   * Undefined if a closer look shows another format. Throws EIO if the file is broken, EFBIG past a limit, and EFTYPE
   * for a variant that is not read.
   */
  open(file: ImageFile, context: OpenContext): Content | undefined;
}

export type DiskFormat = FileFormat<DiskContent>;

export function possibleIf(matches: boolean): Likelihood | undefined {
  return matches ? 'possible' : undefined;
}

/** `data` with what is known of it. Spreading a source would lose the methods of a class. */
export function imageFileOf(data: ByteSource, known: Omit<ImageFile, keyof ByteSource>): ImageFile {
  return { ...known, size: data.size, read: (offset, length): Uint8Array => data.read(offset, length) };
}

/** The same file, which calls `onPart` with the name of each neighbour that a format asks for as part of the image. */
export function notingParts(file: ImageFile, onPart: (name: string) => void): ImageFile {
  const neighbour = (name: string): ByteSource | undefined => {
    onPart(name);
    return file.neighbour?.(name);
  };
  return imageFileOf(file, { ...file, neighbour });
}

/** A larger disk is read by range. Only work that reads all of it anyway pays for a checksum of the whole. */
export const MAX_VERIFIED_SECTORS = 65_536;

/** The same disk, with more findings. */
export function withDoubts(content: DiskContent, more: Doubts): DiskContent {
  return { ...content, doubts: (work): Finding[] => [...(content.doubts?.(work) ?? []), ...more(work)] };
}

/** For findings that only `check` reports. */
export function forCheck(inspect: () => Finding[]): Doubts {
  return ({ kind }): Finding[] => (kind === 'check' ? inspect() : []);
}
