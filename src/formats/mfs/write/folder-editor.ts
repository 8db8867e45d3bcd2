// Makes, moves and removes Finder folders.

import { cached } from '../../../base/collections.js';
import { about, MfsError } from '../../../base/errors.js';
import { DESKTOP_NAME, isDesktopName, ROOT_FOLDER } from '../../../mac/desktop.js';
import { pathKey } from '../../../mac/encodings.js';
import { folderOf } from '../../../mac/finder-info.js';
import type { Entry } from '../../../volume/volume.js';
import type { MfsEntry } from '../core.js';
import { MAX_NAME_LENGTH } from '../directory.js';
import { MAX_FINDER_DEPTH, type PlacedFolder } from '../finder-tree.js';
import type { VolumeEditor } from './editor.js';
import { encodeName } from './new-file.js';

export interface NewFolder {
  name: string;
  /** Seconds since 1904. Default: the time of the change. */
  created?: number;
  modified?: number;
}

/** The folder and all that are below it, parents first. */
export function foldersFrom(folder: PlacedFolder): PlacedFolder[] {
  return [
    folder,
    ...folder.entries.flatMap((entry) => (entry.kind === 'directory' ? foldersFrom(entry as PlacedFolder) : [])),
  ];
}

function requireDepth(depth: number): void {
  if (depth > MAX_FINDER_DEPTH) throw new MfsError('EINVAL', `folders nest at most ${MAX_FINDER_DEPTH} deep`);
}

/** Works on one reading of the volume's folders, to which it adds those that it makes. */
export class FolderEditor {
  readonly #editor: VolumeEditor;
  readonly #names = new Map<PlacedFolder, Map<string, Entry>>();
  /** A file whose folder is missing must not turn up in a new one. */
  readonly #numbersInUse: Set<number>;

  constructor(editor: VolumeEditor) {
    this.#editor = editor;
    this.#numbersInUse = new Set(editor.directory.all().map(({ finderInfo }) => folderOf(finderInfo)));
  }

  /** The file or folder in `parent` that a Mac would take for this name. */
  find(parent: PlacedFolder, name: string): Entry | undefined {
    return this.#namesIn(parent).get(pathKey(name));
  }

  make(parent: PlacedFolder, { name, ...dates }: NewFolder): PlacedFolder {
    const { mdb, settings } = this.#editor;
    const { created = settings.now, modified = settings.now } = dates;
    const nameBytes = this.#vetName(parent, name);
    about(name, () => requireDepth(parent.depth + 1));
    const desktop = this.#editor.describeDisk();
    const record = { parentNumber: parent.folderNumber, nameBytes, created, modified };
    const folderNumber = desktop.addFolder(record, mdb.created, (number) => this.#numbersInUse.has(number));
    const place = { folderNumber, numbers: [folderNumber], depth: parent.depth + 1, entries: [] };
    const folder: PlacedFolder = { kind: 'directory', id: 0, name, nameBytes, created, modified, ...place };
    this.#namesIn(parent).set(pathKey(name), folder);
    return folder;
  }

  /** The folder of that name in `parent`, which is made if there is none. */
  ensure(parent: PlacedFolder, folder: NewFolder): PlacedFolder {
    const existing = this.find(parent, folder.name);
    return existing?.kind === 'directory' ? (existing as PlacedFolder) : this.make(parent, folder);
  }

  move(folder: PlacedFolder, parent: PlacedFolder, name: string): void {
    const moved = foldersFrom(folder);
    if (moved.includes(parent))
      throw new MfsError('EINVAL', 'a folder cannot go inside itself', { subject: folder.name });
    const deepest = moved.reduce((most, { depth }) => Math.max(most, depth), 0);
    about(folder.name, () => requireDepth(deepest - folder.depth + parent.depth + 1));
    const nameBytes = this.#vetName(parent, name, folder);
    const parentNumber = parent.entries.includes(folder) ? undefined : parent.folderNumber;
    for (const number of folder.numbers) this.#editor.desktop().moveFolder(number, nameBytes, parentNumber);
    this.#editor.moveComment(folder.nameBytes, nameBytes);
  }

  /** Removes the folder and all that is in it. */
  remove(folder: PlacedFolder): void {
    const editor = this.#editor;
    const folders = foldersFrom(folder);
    const files = folders
      .flatMap(({ entries }) => entries.filter(({ kind }) => kind === 'file'))
      .map((file) => editor.directory.at(file as MfsEntry));
    for (const { numbers, nameBytes } of folders) {
      for (const number of numbers) editor.desktop().removeFolder(number);
      editor.moveComment(nameBytes);
    }
    for (const file of files) editor.remove(file);
  }

  #vetName(parent: PlacedFolder, name: string, self?: PlacedFolder): Uint8Array {
    const nameBytes = encodeName(name, this.#editor.settings.encoding, MAX_NAME_LENGTH);
    const holder = this.find(parent, name);
    const refusal = (reason: string): MfsError =>
      new MfsError('EEXIST', reason, { subject: name, hint: 'choose another name' });
    if (holder && holder !== self)
      throw refusal(`a ${holder.kind === 'file' ? 'file' : 'folder'} called "${holder.name}" is already there`);
    if (parent.folderNumber === ROOT_FOLDER && isDesktopName(name))
      throw refusal(`the Finder's own file is called "${DESKTOP_NAME}"`);
    if (name === '.' || name === '..') throw refusal('no path could lead to a folder of this name');
    this.#editor.vetName(nameBytes, 'directory');
    return nameBytes;
  }

  #namesIn(parent: PlacedFolder): Map<string, Entry> {
    const entries = (): Map<string, Entry> =>
      new Map(parent.entries.toReversed().map((entry) => [pathKey(entry.name), entry]));
    return cached(this.#names, parent, entries);
  }
}

export function uniqueNameError(name: string, otherPath: string, hint: string): MfsError {
  const reason = `"${otherPath}" has this name too, and MFS names are unique across the whole disk, whatever the folder`;
  return new MfsError('EEXIST', reason, { subject: name, hint });
}
