// From the catalog's records to a true tree. Records are only sorted into folders here, and parsed when asked for.

import { latin1 } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import type { Finding } from '../../base/findings.js';
import { MAX_FOLDER_DEPTH } from '../../base/limits.js';
import type { Encoding } from '../../mac/encodings.js';
import { type EntryTree, FIRST_SPARE_ID, type FolderEntry, ROOT_ID, ROOT_PARENT_ID } from '../../volume/volume.js';
import type { BTree } from './btree.js';
import { HFS_FINDINGS } from './findings.js';
import type { HfsHeader } from './header.js';
import {
  type HfsFile,
  type HfsFolder,
  itemCountOf,
  kindOf,
  nameBytesOf,
  parentIdOf,
  parseFile,
  parseFolder,
  parseThread,
  physicalSizeOf,
  storedIdOf,
} from './records.js';

/** A file or folder in its place. A folder that only its content or its thread speaks of has no record. */
interface Item {
  id: number;
  parentId: number;
  isFolder: boolean;
  record?: Uint8Array;
}

type RootFacts = Pick<HfsHeader, 'nameBytes' | 'created' | 'modified'>;

export const FIRST_USER_ID = 16;

export class Catalog implements EntryTree {
  readonly root: HfsFolder;
  /** What is wrong with the records, and with how folders nest. */
  readonly findings: Finding[] = [];
  readonly found = {
    /** As counted in the header: without the root. */
    files: 0,
    folders: 0,
    /** What the files take on the volume. */
    bytes: 0,
    /** What the folders with a record say they hold, and what they do. */
    statedItems: 0,
    items: 0,
  };
  readonly #header: RootFacts;
  readonly #encoding: Encoding;
  readonly #items = new Map<number, Item>();
  readonly #threads = new Map<number, Uint8Array>();
  readonly #contents: Map<number, Item[]>;
  #nextSpareId = FIRST_SPARE_ID;

  constructor(tree: Pick<BTree, 'leaves'>, header: RootFacts, encoding: Encoding) {
    this.#header = header;
    this.#encoding = encoding;
    for (const { number, records } of tree.leaves) {
      for (const record of records) this.#add(record, number);
    }
    const root: Item = this.#items.get(ROOT_ID) ?? { id: ROOT_ID, parentId: ROOT_PARENT_ID, isFolder: true };
    this.#items.delete(ROOT_ID);
    this.root = { ...this.#folderOf(root), name: encoding.decode(header.nameBytes) };
    this.#restoreLostFolders();
    this.#countItems(root);
    this.#attachFolders();
    this.#contents = groupBy(this.#items.values(), ({ parentId }) => parentId);
  }

  entriesOf({ id }: FolderEntry): (HfsFile | HfsFolder)[] {
    return (this.#contents.get(id) ?? []).map((item) =>
      item.record && !item.isFolder ? parseFile(item.record, item.id, this.#encoding) : this.#folderOf(item),
    );
  }

  fileRecords(): Uint8Array[] {
    return [...this.#items.values()].filter(({ isFolder }) => !isFolder).map(({ record }) => record as Uint8Array);
  }

  /** Whether a folder's thread leads to where its record is. */
  hasSoundThread({ id }: FolderEntry): boolean {
    const [thread, record] = [this.#threads.get(id), this.#items.get(id)?.record];
    return thread !== undefined && (!record || parseThread(thread).parentId === parentIdOf(record));
  }

  #add(record: Uint8Array, node: number): void {
    // A key of no length marks a record that was deleted in place.
    if (record[0] === 0) return;
    const kind = kindOf(record);
    const parentId = parentIdOf(record);
    if (!kind) this.findings.push(HFS_FINDINGS.malformedRecord(node));
    else if (kind === 'thread') this.#threads.set(parentId, record);
    if (kind !== 'file' && kind !== 'folder') return;

    let id = storedIdOf(record, kind);
    const isRoot = kind === 'folder' && id === ROOT_ID && parentId === ROOT_PARENT_ID;
    const earlier = this.#items.get(id)?.record;
    // A node that a faulty read has copied over another repeats its records.
    if (earlier && latin1(earlier) === latin1(record)) return;
    if (earlier || (id < FIRST_USER_ID && !isRoot) || id >= FIRST_SPARE_ID) {
      this.findings.push(HFS_FINDINGS.sharedId(id, this.#encoding.decode(nameBytesOf(record))));
      id = this.#nextSpareId++;
    }
    if (!isRoot) this.found[kind === 'file' ? 'files' : 'folders']++;
    if (kind === 'file') this.found.bytes += physicalSizeOf(record);
    this.#items.set(id, { id, parentId, isFolder: kind === 'folder', record });
  }

  /** Gives every item a parent. A thread still knows the name and place of a folder whose record is lost. */
  #restoreLostFolders(): void {
    const standIns = new Map<number, number>();
    // The loop reaches the folders that it adds, too.
    for (const item of this.#items.values()) {
      const lostId = item.parentId;
      if (lostId === ROOT_ID || this.#items.get(lostId)?.isFolder) continue;
      if (!standIns.has(lostId)) {
        const thread = this.#threads.get(lostId);
        const isFree = !this.#items.has(lostId) && lostId >= FIRST_USER_ID && lostId < FIRST_SPARE_ID;
        const id = isFree ? lostId : this.#nextSpareId++;
        const folder = { id, parentId: thread ? parseThread(thread).parentId : ROOT_ID, isFolder: true };
        this.#items.set(id, folder);
        standIns.set(lostId, id);
        this.findings.push(HFS_FINDINGS.folderLost(lostId, this.#folderOf(folder).name));
      }
      item.parentId = standIns.get(lostId) ?? ROOT_ID;
    }
  }

  #countItems(root: Item): void {
    const counts = new Map<number, number>();
    for (const { parentId } of this.#items.values()) counts.set(parentId, (counts.get(parentId) ?? 0) + 1);
    for (const { id, isFolder, record } of [root, ...this.#items.values()]) {
      if (!isFolder || !record) continue;
      this.found.statedItems += itemCountOf(record);
      this.found.items += counts.get(id) ?? 0;
    }
  }

  /** Cuts each circle of folders, and each line that is too long, by moving one folder to the root. */
  #attachFolders(): void {
    const depths = new Map([[ROOT_ID, 0]]);
    for (const folder of this.#items.values()) {
      if (!folder.isFolder) continue;
      const line = new Set<Item>();
      for (
        let next: Item | undefined = folder;
        next && !depths.has(next.id) && !line.has(next);
        next = this.#items.get(next.parentId)
      ) {
        line.add(next);
      }
      for (const member of [...line].reverse()) {
        let above = depths.get(member.parentId);
        if (above === undefined || above >= MAX_FOLDER_DEPTH) {
          const describe = above === undefined ? HFS_FINDINGS.folderLoop : HFS_FINDINGS.folderTooDeep;
          this.findings.push(describe(this.#folderOf(member).name));
          [member.parentId, above] = [ROOT_ID, 0];
        }
        depths.set(member.id, above + 1);
      }
    }
  }

  #folderOf({ id, record }: Item): HfsFolder {
    if (record) return parseFolder(record, id, this.#encoding);
    const thread = this.#threads.get(id);
    const name = thread ? this.#encoding.decode(parseThread(thread).nameBytes) : `Lost folder ${id}`;
    return { kind: 'directory', id, name, created: this.#header.created, modified: this.#header.modified };
  }
}
