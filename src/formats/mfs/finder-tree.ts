// The folders that the Finder shows on a flat disk.

import { NO_BYTES } from '../../base/bytes.js';
import { type FinderFolder, isDesktopName, ROOT_FOLDER, readFinderFolders } from '../../mac/desktop.js';
import { pathKey } from '../../mac/encodings.js';
import { folderOf } from '../../mac/finder-info.js';
import type { Salvaged } from '../../volume/fork.js';
import type { Entry, EntryTree, FolderEntry } from '../../volume/volume.js';
import type { MfsCore } from './core.js';

export const MAX_FINDER_DEPTH = 64;

export interface PlacedFolder extends FolderEntry {
  /** The Finder's own number for it. */
  folderNumber: number;
  /** That number, and those of any namesakes that are merged with it. */
  numbers: number[];
  /** As stored, where `name` may have given way to a file's. */
  nameBytes: Uint8Array;
  depth: number;
  entries: Entry[];
}

/** The resource fork of the file `DeskTop`, which is empty if there is none. */
export function readDesktop(volume: MfsCore): Salvaged {
  const desktop = volume.files.find(({ name }) => isDesktopName(name));
  return desktop ? volume.fork(desktop, 'rsrc').salvage() : { bytes: NO_BYTES, holes: [] };
}

export class FinderTree implements EntryTree {
  readonly root: PlacedFolder;
  readonly #volume: MfsCore;
  readonly #placed = new Map<number, PlacedFolder>();
  #nextId: number;

  constructor(volume: MfsCore, root: FolderEntry) {
    this.#volume = volume;
    this.#nextId = volume.nextSpareId;
    this.root = {
      ...root,
      nameBytes: volume.header.mdb.nameBytes,
      folderNumber: ROOT_FOLDER,
      numbers: [ROOT_FOLDER],
      depth: 0,
      entries: [],
    };
    this.#addFolders(readFinderFolders(readDesktop(volume).bytes));
    for (const file of volume.files) (this.#placed.get(folderOf(file.finderInfo)) ?? this.root).entries.push(file);
  }

  entriesOf(folder: FolderEntry): readonly Entry[] {
    return (folder as PlacedFolder).entries;
  }

  #addFolders(folders: readonly FinderFolder[]): void {
    const byNumber = new Map(folders.map((folder) => [folder.number, folder]));
    const fileNames = new Set(
      this.#volume.files.map(({ name, finderInfo }) => {
        const number = folderOf(finderInfo);
        return `${byNumber.has(number) ? number : ROOT_FOLDER}/${pathKey(name)}`;
      }),
    );
    for (const folder of byNumber.values()) {
      // Climb to a folder that is already placed. A cycle or a missing parent ends the climb, and lands at the root.
      const lineage = new Set<FinderFolder>();
      let next: FinderFolder | undefined = folder;
      for (; next && !lineage.has(next) && !this.#placed.has(next.number); next = byNumber.get(next.parentNumber)) {
        lineage.add(next);
      }
      let parent = (next && this.#placed.get(next.number)) ?? this.root;
      for (const member of [...lineage].reverse()) {
        parent = this.#place(member, parent.depth < MAX_FINDER_DEPTH ? parent : this.root, fileNames);
        parent.numbers.push(member.number);
        this.#placed.set(member.number, parent);
      }
    }
  }

  /** Folders of one name merge. A folder gives way to a file of its name, and to names that a path cannot spell. */
  #place(
    { number, nameBytes, created, modified }: FinderFolder,
    parent: PlacedFolder,
    fileNames: ReadonlySet<string>,
  ): PlacedFolder {
    let name = this.#volume.encoding.decode(nameBytes);
    while (['', '.', '..'].includes(name) || fileNames.has(`${parent.folderNumber}/${pathKey(name)}`)) {
      name = `${name} (folder)`.trimStart();
    }
    const twin = parent.entries.find((sibling) => sibling.name === name);
    if (twin) return twin as PlacedFolder;
    const folder: PlacedFolder = {
      kind: 'directory',
      id: this.#nextId++,
      name,
      nameBytes,
      created,
      modified,
      folderNumber: number,
      numbers: [],
      depth: parent.depth + 1,
      entries: [],
    };
    parent.entries.push(folder);
    return folder;
  }
}
