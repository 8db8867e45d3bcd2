// Everything that holds Macintosh files is a volume. What a format cannot do is absent from its object.

import type { Finding } from '../base/findings.js';
import type { Work } from '../base/verdict.js';
import type { Disk } from '../disk/disk.js';
import type { Encoding } from '../mac/encodings.js';
import type { ForkName, MacFileInfo } from '../mac/mac-file.js';
import type { Fork, ForkSize } from './fork.js';

export const ROOT_ID = 2;
export const ROOT_PARENT_ID = 1;
/** From here on, ids are made up: for what has none on the volume, or one that is invalid or taken. */
export const FIRST_SPARE_ID = 2 ** 31;

/** MFS and HFS have their headers in the same places, with the same lock bits. */
export const HEADER_SECTOR = 2;

/** The backup header is in the first of a volume's last two sectors. */
export const BACKUP_SECTORS = 2;

const HARDWARE_LOCK = 0x0080;
const SOFTWARE_LOCK = 0x8000;

export function isVolumeLocked(attributes: number): boolean {
  return (attributes & (HARDWARE_LOCK | SOFTWARE_LOCK)) !== 0;
}

interface Identity {
  /** Unique on the volume. It is shown as the inode. */
  id: number;
  /** The true name, which may hold any character. */
  name: string;
}

export interface FileEntry extends Identity, MacFileInfo {
  kind: 'file';
  data: ForkSize;
  rsrc: ForkSize;
}

export interface FolderEntry extends Identity, Partial<Pick<MacFileInfo, 'finderInfo' | 'extendedFinderInfo'>> {
  kind: 'directory';
  created: number;
  modified: number;
}

export type Entry = FileEntry | FolderEntry;

/** A true tree, whatever the damage: no circle, and no deeper than `MAX_FOLDER_DEPTH`. */
export interface EntryTree {
  readonly root: FolderEntry;
  /** In stored order. Asked at most once for each folder, so entries can be made here. */
  entriesOf(folder: FolderEntry): readonly Entry[];
}

export interface VolumeFacts {
  /** Seconds since 1904. */
  created: number;
  lastBackup: number;
  blockSize: number;
  blocks: number;
  freeBlocks: number;
  fileCount: number;
  freeFiles: number;
  sectors: number;
  locked: boolean;
}

export type BlockState = 'used' | 'free' | 'recoverable' | 'unreadable';

export interface BlockMap {
  /** The number of the block that `states` starts with. */
  firstBlock: number;
  states: BlockState[];
}

/** Nothing here throws for damage: that is a finding on the volume, or a hole in a fork. */
export interface Volume {
  /** `MFS`, `HFS`, or an archive's format. */
  readonly filesystem: string;
  readonly name: string;
  readonly encoding: Encoding;
  /** The longest name that the format can hold. */
  readonly nameMax: number;
  /** The sectors under it, unless it is an archive. */
  readonly disk?: Disk;
  /** The files and folders as the format has them. */
  tree(): EntryTree;
  /** Where the format is flat: the same files, with the same ids, in the folders that the Finder shows. */
  finderTree?(): EntryTree;
  fork(file: FileEntry, name: ForkName): Fork;
  /** The Finder's Get Info text. */
  commentOf?(entry: Entry): string | undefined;
  facts(): VolumeFacts;
  /** For a check, everything wrong with it, which may read every byte. */
  doubts(work: Work): Finding[];
  blockMap?(): BlockMap;
}

/** What messages call a file: the names from below the root, spelled as in a path unless there is just one. */
export function fileLabel(names: readonly string[]): string {
  return names.length === 1 ? (names[0] ?? '') : names.map((name) => name.replaceAll('/', ':')).join('/');
}

/** Every file of a tree, with the names from below the root. */
export function* pathsIn(
  tree: EntryTree,
  folder: FolderEntry = tree.root,
  names: readonly string[] = [],
): Generator<[names: string[], file: FileEntry]> {
  for (const entry of tree.entriesOf(folder)) {
    if (entry.kind === 'file') yield [[...names, entry.name], entry];
    else yield* pathsIn(tree, entry, [...names, entry.name]);
  }
}

/** The files that have these labels. Only the folders on the way to them are listed. */
export function filesLabelled(tree: EntryTree, labels: ReadonlySet<string>): [label: string, file: FileEntry][] {
  const folders = new Set(
    [...labels].flatMap((label) => [...label.matchAll(/\//g)].map(({ index }) => label.slice(0, index + 1))),
  );
  const below = (folder: FolderEntry, names: readonly string[]): [string, FileEntry][] =>
    tree.entriesOf(folder).flatMap((entry): [string, FileEntry][] => {
      const path = [...names, entry.name];
      if (entry.kind !== 'file') return folders.has(fileLabel([...path, ''])) ? below(entry, path) : [];
      const label = fileLabel(path);
      return labels.has(label) ? [[label, entry]] : [];
    });
  return below(tree.root, []);
}

/** Every file of a volume, with its `fileLabel`. */
export function* filesOf(volume: Volume): Generator<[label: string, file: FileEntry]> {
  for (const [names, file] of pathsIn(volume.tree())) yield [fileLabel(names), file];
}
