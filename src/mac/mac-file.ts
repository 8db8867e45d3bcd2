import { type ByteSource, readAll, type SizedPieces } from '../base/source.js';

export type ForkName = 'data' | 'rsrc';

export const FORK_NAMES: readonly ForkName[] = ['data', 'rsrc'];
export const FORK_LABELS: Record<ForkName, string> = { data: 'data fork', rsrc: 'resource fork' };

export interface MacFileInfo {
  /** The name as stored, in no particular encoding. */
  nameBytes: Uint8Array;
  /** 16 bytes: type, creator, flags, icon position, folder number. */
  finderInfo: Uint8Array;
  /** The 16 more that HFS has. */
  extendedFinderInfo?: Uint8Array;
  locked: boolean;
  /** Seconds since 1904. */
  created: number;
  modified: number;
}

/** Everything that makes up one Macintosh file. */
export interface MacFile extends MacFileInfo {
  data: Uint8Array;
  rsrc: Uint8Array;
}

/** The same, with forks that may be too large to hold. Every `MacFile` is one. */
export interface StreamedFile extends MacFileInfo {
  data: SizedPieces;
  rsrc: SizedPieces;
}

/** What a wrapper holds. The forks are read on demand, and not every wrapper has a name or dates. */
export interface WrappedFile extends Partial<MacFileInfo> {
  finderInfo: Uint8Array;
  data: ByteSource;
  rsrc: ByteSource;
}

/** Reads both forks, and takes what the wrapper lacks from `defaults`. */
export function loadWrappedFile(file: WrappedFile, defaults: Omit<MacFileInfo, 'finderInfo' | 'locked'>): MacFile {
  return {
    nameBytes: file.nameBytes ?? defaults.nameBytes,
    finderInfo: file.finderInfo,
    ...(file.extendedFinderInfo && { extendedFinderInfo: file.extendedFinderInfo }),
    locked: file.locked ?? false,
    created: file.created ?? defaults.created,
    modified: file.modified ?? defaults.modified,
    data: readAll(file.data),
    rsrc: readAll(file.rsrc),
  };
}
