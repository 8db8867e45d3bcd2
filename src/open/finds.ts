// What the search comes upon.

import { type ForeignFormat, MfsError } from '../base/errors.js';
import { MAX_NESTING } from '../base/limits.js';
import type { DiskContent } from '../disk/disk-format.js';
import { RAW } from '../disk/images/raw.js';
import { MFS_NAME } from '../formats/mfs/mfs-volume.js';
import type { Archive, Sighting } from '../volume/volume-format.js';

export interface Place {
  /** Outermost first. */
  containers: string[];
  /** The archive members and partitions on the way in. */
  members: string[];
}

/** For what is found in the data fork of a file in MacBinary, AppleSingle or BinHex. */
interface InWrapper {
  isWrapped?: boolean;
  /** The wrapped file as an archive of one. An archive's members lack this, since it would keep them all in memory. */
  wrapper?(): FoundArchive;
}

export interface FoundDisk extends DiskContent, Place, InWrapper {
  sighting?: Sighting;
  /** What the disk is, if it is not MFS and that is known. */
  foreign?: ForeignFormat;
  /** True if nothing but its size suggests that the file is a disk. */
  isGuess?: boolean;
  /** Set if it is not known where the disk's sectors are in the image. Nothing may then be read. */
  undecided?: MfsError;
  /** A partition follows the find for its whole disk. */
  isPartition?: boolean;
  /** True for a whole disk whose partitions hold volumes. */
  hasVolumes?: boolean;
  /** What else its image holds that is not read. Each completes "passed over …". */
  neighbours?(): string[];
}

/** It comes before the finds for its members. */
export interface FoundArchive extends Place {
  archive: Archive;
  /** The paths of members that are parts of another member's image. It grows as the search goes on. */
  parts: Set<string>;
  /** Set for the one file in MacBinary, AppleSingle or BinHex. */
  isOneWrappedFile?: true;
}

/** A file that holds no disk, or cannot be opened. */
export interface DeadEnd extends Place, InWrapper {
  error: MfsError;
  /** True if the file is in no known format at all, like a read-me. */
  isGuess?: boolean;
}

export type Find = FoundDisk | FoundArchive | DeadEnd;

export function isDisk(find: Find): find is FoundDisk {
  return 'disk' in find;
}

export function isArchive(find: Find): find is FoundArchive {
  return 'archive' in find;
}

export function isDeadEnd(find: Find): find is DeadEnd {
  return 'error' in find;
}

export function isMfs({ sighting }: FoundDisk): boolean {
  return sighting?.filesystem === MFS_NAME;
}

export function inMember(error: MfsError, { members }: Place): MfsError {
  return members.length > 0 ? error.within(members.join('/')) : error;
}

/** How much a find says for the way of reading that led to it. */
export const EVIDENCE = { sound: 4, signed: 3, remains: 2, foreign: 2, container: 1, none: 0 } as const;

/** "raw" is only a name for having no container, so it does not count as one. */
export function inside(place: Place, container: string): Place {
  const containers = place.containers.filter((name) => name !== RAW.name);
  if (containers.length >= MAX_NESTING && container !== RAW.name) {
    throw new MfsError('EFBIG', `over the limit of ${MAX_NESTING} containers inside containers`);
  }
  return { containers: [...containers, container], members: place.members };
}
