// Files that no directory lists, as a volume, so that they are exported, extracted and shown as any others are.

import { cached } from '../base/collections.js';
import { encodingNamed } from '../mac/encodings.js';
import type { ForkName, MacFileInfo } from '../mac/mac-file.js';
import { Fork, type ForkSize, type SalvagedParts } from '../volume/fork.js';
import { type Entry, type FileEntry, type FolderEntry, ROOT_ID, type Volume } from '../volume/volume.js';
import { OpenVolume, type VolumeSettings } from './open-volume.js';

/** A fork that is left out is empty. */
export interface PlacedFile extends Partial<Record<ForkName, Fork>> {
  name: string;
  info: MacFileInfo;
  /** Outermost first. */
  folders?: readonly string[];
}

interface Folder extends FolderEntry {
  entries: Entry[];
  folders: Map<string, Folder>;
}

/** The `filesystem` of such a volume. */
export const LOOSE_FILES = 'loose files';
export const FIRST_FILE_ID = ROOT_ID + 1;

const MAX_NAME_LENGTH = 255;

class EmptyFork extends Fork {
  protected readRange(): SalvagedParts {
    return { parts: [], holes: [] };
  }
}

function sizeOf(fork?: Fork): ForkSize {
  return { length: fork?.size ?? 0, physicalLength: fork?.size ?? 0 };
}

/** The files have ids in the order given, from `FIRST_FILE_ID` on. */
export function madeUpVolume(
  name: string,
  files: readonly PlacedFile[],
  encoding?: string,
  inputs?: VolumeSettings['inputs'],
): OpenVolume {
  let nextFolderId = FIRST_FILE_ID + files.length;
  const newFolder = (id: number, title: string, date: number): Folder => ({
    kind: 'directory',
    id,
    name: title,
    created: date,
    modified: date,
    entries: [],
    folders: new Map(),
  });
  const root = newFolder(ROOT_ID, name, 0);
  for (const [index, { info, folders = [], data, rsrc, name: title }] of files.entries()) {
    const enter = (parent: Folder, below: string): Folder =>
      cached(parent.folders, below, () => {
        const folder = newFolder(nextFolderId++, below, info.modified);
        parent.entries.push(folder);
        return folder;
      });
    const entry: FileEntry = {
      ...info,
      kind: 'file',
      id: FIRST_FILE_ID + index,
      name: title,
      data: sizeOf(data),
      rsrc: sizeOf(rsrc),
    };
    folders.reduce(enter, root).entries.push(entry);
  }
  const space = { blockSize: 1, blocks: 0, freeBlocks: 0, freeFiles: 0, sectors: 0 };
  const volume: Volume = {
    filesystem: LOOSE_FILES,
    name,
    encoding: encodingNamed(encoding),
    nameMax: MAX_NAME_LENGTH,
    tree: () => ({ root, entriesOf: (folder) => (folder as Folder).entries }),
    fork: ({ id }, fork) => files[id - FIRST_FILE_ID]?.[fork] ?? new EmptyFork(fork, sizeOf()),
    facts: () => ({ created: 0, lastBackup: 0, fileCount: files.length, locked: true, ...space }),
    doubts: () => [],
  };
  return new OpenVolume(volume, { place: { containers: [], members: [] }, inputs });
}
