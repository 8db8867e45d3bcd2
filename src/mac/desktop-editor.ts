// Changes the folders and comments in a DeskTop's resource fork, and keeps its other resources as they are.

import { areEqual, concat, fromLatin1, NO_BYTES, resized } from '../base/bytes.js';
import { groupBy } from '../base/collections.js';
import { MfsError } from '../base/errors.js';
import {
  COMMENT_TYPE,
  commentIdOf,
  DESKTOP_FOLDER,
  type FinderFolder,
  FOBJ,
  FOLDER_KIND,
  FOLDER_TYPE,
  isFolderRecord,
  ROOT_FOLDER,
} from './desktop.js';
import { FIRST_WINDOW, type FinderWindow, type LabelledIcon, WindowGrid, windowBelow } from './icon-places.js';
import { buildResourceFork, parseResourceFork, type Resource } from './resource-fork.js';

const PRELOAD = 0x04;
const PURGEABLE = 0x20;
const FOBJ_SIZE = 58;
const DISK = { kind: 4, icon: 0x81 };
const FOLDER = { kind: FOLDER_KIND, icon: 0x83 };
const BY_ICON = 0x0100;
/** Without this string, every Finder says that the disk needs minor repairs. */
const VERSION_TEXT = 'Finder 1.0';
const LAST_FOLDER_NUMBER = 0x7fff;
/** Offsets in a resource map are signed 16-bit numbers. This leaves room for the list of types. */
const MAX_MAP_BYTES = 30_000;
const REFERENCE_SIZE = 12;

function asPascalString(bytes: Uint8Array): Uint8Array {
  return concat([Uint8Array.of(bytes.length), bytes]);
}

function keyOf(type: string, id: number): string {
  return `${type}${id}`;
}

export class DesktopEditor {
  /** True once there is something to write. */
  isChanged = false;
  readonly #resources: Set<Resource>;
  readonly #byKey: Map<string, Resource>;
  /** Folders whose icons have no place yet. */
  readonly #unplaced = new Set<Resource>();

  /** Throws EIO unless every resource can be read, since one that cannot would be lost. */
  constructor(fork: Uint8Array) {
    const { resources, faults } = parseResourceFork(resized(fork, fork.length));
    if (faults[0]) throw new MfsError('EIO', faults[0]);
    this.#resources = new Set(resources);
    this.#byKey = new Map(resources.toReversed().map((resource) => [keyOf(resource.type, resource.id), resource]));
  }

  hasFolder(number: number): boolean {
    const record = this.#find(FOLDER_TYPE, number);
    return record !== undefined && isFolderRecord(record);
  }

  folderNames(): Uint8Array[] {
    return this.#folders().map(({ nameBytes }) => nameBytes ?? NO_BYTES);
  }

  hasVersion(): boolean {
    return this.#find('STR ', 0) !== undefined;
  }

  /** Adds what the Finder needs before it will show any folder, where that is missing. */
  describeDisk(nameBytes: Uint8Array, created: number): void {
    if (!this.hasVersion()) {
      this.#put({ type: 'STR ', id: 0, attributes: PRELOAD, data: asPascalString(fromLatin1(VERSION_TEXT)) });
    }
    if (this.#find(FOLDER_TYPE, ROOT_FOLDER)) return;
    this.#putRecord(DISK, FIRST_WINDOW, {
      number: ROOT_FOLDER,
      parentNumber: DESKTOP_FOLDER,
      nameBytes,
      created,
      modified: created,
    });
  }

  /** Returns the name that it had for the disk, if that was another. */
  renameDisk(nameBytes: Uint8Array): Uint8Array | undefined {
    const former = this.#find(FOLDER_TYPE, ROOT_FOLDER)?.nameBytes;
    if (!former || areEqual(former, nameBytes)) return undefined;
    this.moveFolder(ROOT_FOLDER, nameBytes);
    return former;
  }

  /** Returns its number. Like the Finder's, these are scattered, so that another disk is unlikely to share one. */
  addFolder(folder: Omit<FinderFolder, 'number'>, seed: number, isTaken: (number: number) => boolean): number {
    const start = seed + folder.parentNumber - commentIdOf(folder.nameBytes) + 2 * (LAST_FOLDER_NUMBER + 1);
    for (let step = 0; step < LAST_FOLDER_NUMBER; step++) {
      const number = 1 + ((start + step) % LAST_FOLDER_NUMBER);
      if (this.#find(FOLDER_TYPE, number) || isTaken(number)) continue;
      const window = windowBelow(this.#windowOf(folder.parentNumber));
      this.#unplaced.add(this.#putRecord(FOLDER, window, { ...folder, number }));
      return number;
    }
    throw new MfsError('ENOSPC', 'the disk has run out of folder numbers');
  }

  /** It keeps its icon's place, unless it gets a new parent. */
  moveFolder(number: number, nameBytes: Uint8Array, parentNumber?: number): void {
    const record = this.#find(FOLDER_TYPE, number) as Resource;
    record.nameBytes = nameBytes;
    if (parentNumber !== undefined) {
      record.data = resized(record.data, Math.max(FOBJ_SIZE, record.data.length));
      FOBJ.write(record.data, { parentNumber });
      this.#unplaced.add(record);
    }
    this.isChanged = true;
  }

  removeFolder(number: number): void {
    this.#delete(FOLDER_TYPE, number);
  }

  /** The comment as stored. */
  comment(nameBytes: Uint8Array): Uint8Array | undefined {
    return this.#find(COMMENT_TYPE, commentIdOf(nameBytes))?.data;
  }

  setComment(nameBytes: Uint8Array, data: Uint8Array | undefined): void {
    const id = commentIdOf(nameBytes);
    this.#delete(COMMENT_TYPE, id);
    if (data) this.#put({ type: COMMENT_TYPE, id, attributes: PURGEABLE, data });
  }

  icons(): LabelledIcon[] {
    return this.#folders()
      .filter((record) => !this.#unplaced.has(record))
      .map(({ data, nameBytes = NO_BYTES }) => {
        const { parentNumber, top, left } = FOBJ.read(data);
        return { folder: parentNumber, top, left, nameLength: nameBytes.length };
      });
  }

  /** The resource fork, with the icons of new folders in view and clear of all others. Throws ENOSPC. */
  toFork(fileIcons: readonly LabelledIcon[]): Uint8Array {
    const iconsIn = groupBy([...fileIcons, ...this.icons()], ({ folder }) => folder);
    for (const [parent, records] of groupBy(this.#unplaced, ({ data }) => FOBJ.read(data).parentNumber)) {
      const grid = new WindowGrid(this.#windowOf(parent), iconsIn.get(parent) ?? []);
      for (const { data, nameBytes = NO_BYTES } of records) FOBJ.write(data, grid.take(nameBytes.length));
      const window = this.#find(FOLDER_TYPE, parent)?.data;
      if (window && window.length >= FOBJ_SIZE) FOBJ.write(window, { windowBottom: grid.windowBottom });
    }
    this.#unplaced.clear();
    this.isChanged = false;
    const resources = [...this.#resources];
    const mapBytes = resources.reduce((sum, { nameBytes }) => sum + REFERENCE_SIZE + 1 + (nameBytes?.length ?? 0), 0);
    if (mapBytes > MAX_MAP_BYTES)
      throw new MfsError('ENOSPC', 'too many folders: their names overflow its resource map');
    return buildResourceFork(resources);
  }

  #folders(): Resource[] {
    return [...this.#resources].filter(isFolderRecord);
  }

  #windowOf(number: number): FinderWindow {
    return FOBJ.read(this.#find(FOLDER_TYPE, number)?.data ?? NO_BYTES);
  }

  #find(type: string, id: number): Resource | undefined {
    return this.#byKey.get(keyOf(type, id));
  }

  #put(resource: Resource): Resource {
    this.#resources.add(resource);
    this.#byKey.set(keyOf(resource.type, resource.id), resource);
    this.isChanged = true;
    return resource;
  }

  #putRecord(look: typeof FOLDER, window: FinderWindow, { number, nameBytes, ...fields }: FinderFolder): Resource {
    const data = new Uint8Array(FOBJ_SIZE);
    FOBJ.write(data, { view: BY_ICON, ...look, ...window, ...fields });
    return this.#put({ type: FOLDER_TYPE, id: number, nameBytes, attributes: PRELOAD, data });
  }

  #delete(type: string, id: number): void {
    const resource = this.#find(type, id);
    if (!resource) return;
    this.#resources.delete(resource);
    this.#unplaced.delete(resource);
    this.#byKey.delete(keyOf(type, id));
    this.isChanged = true;
  }
}
