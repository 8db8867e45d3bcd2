// The files of an archive, of any format, as a volume.

import { fromLatin1, utf8 } from '../../base/bytes.js';
import { attempt, ifPossible, MfsError } from '../../base/errors.js';
import { costing, type Finding } from '../../base/findings.js';
import { MAX_FOLDER_DEPTH } from '../../base/limits.js';
import type { Work } from '../../base/verdict.js';
import type { ImageFile } from '../../disk/disk-format.js';
import type { Encoding } from '../../mac/encodings.js';
import { FORK_NAMES, type ForkName } from '../../mac/mac-file.js';
import type { Fork, ForkSize } from '../../volume/fork.js';
import {
  type Entry,
  type EntryTree,
  FIRST_SPARE_ID,
  type FileEntry,
  type FolderEntry,
  fileLabel,
  ROOT_ID,
  type Volume,
  type VolumeFacts,
} from '../../volume/volume.js';
import { damagedFork, tooDeep, unverifiedFork } from './findings.js';
import type { Listing, StoredFile, StoredFork, StoredItem } from './listing.js';
import { MemberFork, Unpacker } from './member-fork.js';

/** An item's id follows from its place in the archive, and starts where HFS starts its own. */
const FIRST_ID = 16;
const BLOCK_SIZE = 512;
const MAX_NAME_LENGTH = 255;
const EXTENSIONS = /(?<=.)(\.(sit|sea|cpt|pit|zip|exe|bin|hqx|gz))+$|(?<=.)\.[a-z]\w{1,3}$/i;

interface Folder extends FolderEntry {
  depth: number;
  /** The indexes of all the items below it. */
  below: number[];
}

/** `extract` makes a folder of this name, often beside the archive, so the two must differ. */
function volumeNameFor(fileName = 'Archive'): string {
  const stem = fileName.replace(EXTENSIONS, '');
  return stem === fileName ? `${stem} Folder` : stem;
}

function forkOf(file: StoredFile, name: ForkName): StoredFork {
  return name === 'data' ? file.data : file.details().rsrc;
}

function sizeOf({ size, packedSize }: StoredFork): ForkSize {
  return { length: size, physicalLength: packedSize };
}

export class ArchiveVolume implements Volume {
  readonly filesystem: string;
  readonly name: string;
  readonly encoding: Encoding;
  readonly nameMax: number = MAX_NAME_LENGTH;
  readonly #listing: Listing;
  readonly #unpacker: Unpacker;
  /** An archive has no date of its own, nor has every folder, so they take that of the newest item. */
  readonly #date: number;

  constructor(listing: Listing, file: ImageFile, encoding: Encoding) {
    this.filesystem = listing.format;
    this.name = volumeNameFor(file.name);
    this.encoding = encoding;
    this.#listing = listing;
    this.#unpacker = new Unpacker(file.size);
    this.#date = listing.items.reduce((newest, { modified }) => Math.max(newest, modified), 0);
  }

  tree(): EntryTree {
    const root = { ...this.#folder(ROOT_ID, this.name, 0), below: [...this.#listing.items.keys()] };
    return { root, entriesOf: (folder): Entry[] => this.#entriesOf(folder as Folder) };
  }

  fork(file: FileEntry, name: ForkName): Fork {
    const stored = this.#listing.items[file.id - FIRST_ID] as StoredFile;
    return new MemberFork(name, forkOf(stored, name), this.#unpacker, this.#labelOf(stored.path));
  }

  commentOf(entry: Entry): string | undefined {
    const comment = this.#listing.items[entry.id - FIRST_ID]?.comment;
    return comment && this.encoding.decode(comment);
  }

  facts(): VolumeFacts {
    const blocks = Math.ceil(this.#unpacker.archiveSize / BLOCK_SIZE);
    return {
      created: this.#date,
      lastBackup: 0,
      blockSize: BLOCK_SIZE,
      blocks,
      freeBlocks: 0,
      fileCount: this.#files().length,
      freeFiles: 0,
      sectors: blocks,
      locked: true,
    };
  }

  doubts({ kind, files }: Work): Finding[] {
    const { items, findings, caveats = [] } = this.#listing;
    const isTooDeep = items.some(({ path }) => path.length >= MAX_FOLDER_DEPTH);
    return [
      ...costing('files', findings),
      ...(isTooDeep ? [tooDeep()] : []),
      ...(files ? caveats.map(({ path, finding }) => ({ ...finding, file: this.#labelOf(path) })) : []),
      ...(kind === 'check' ? this.verifyForks() : []),
    ];
  }

  verifyForks(except?: ReadonlySet<StoredFork>): Finding[] {
    return this.#files().flatMap((file) =>
      FORK_NAMES.filter((name) => !except?.has(forkOf(file, name))).flatMap((name) => this.#verify(file, name) ?? []),
    );
  }

  #verify(file: StoredFile, name: ForkName): Finding | undefined {
    const label = this.#labelOf(file.path);
    const unpacked = attempt(() => this.#unpacker.unpack(forkOf(file, name)));
    if (!(unpacked instanceof MfsError)) return unpacked.fault ? damagedFork(label, name, unpacked.fault) : undefined;
    if (unpacked.code !== 'EFTYPE' && unpacked.code !== 'EFBIG') throw unpacked.within(label);
    return unverifiedFork(label, name, unpacked);
  }

  #labelOf(path: readonly string[]): string {
    return fileLabel(path.map((stored) => this.#textOf(stored)));
  }

  #files(): StoredFile[] {
    return this.#listing.items.filter((item) => item.kind === 'file');
  }

  #textOf(name: string): string {
    return this.#listing.names === 'text' ? name : this.encoding.decode(fromLatin1(name));
  }

  /** A name that no Mac could hold is kept as UTF-8. */
  #bytesOf(name: string): Uint8Array {
    if (this.#listing.names === 'bytes') return fromLatin1(name);
    return ifPossible(() => this.encoding.encode(name)) ?? utf8(name);
  }

  #folder(id: number, name: string, depth: number): Folder {
    return { kind: 'directory', id, name, created: this.#date, modified: this.#date, depth, below: [] };
  }

  #fileEntry(id: number, name: string, file: StoredFile): FileEntry {
    const { rsrc, modified = file.modified, ...details } = file.details();
    const names = { name: this.#textOf(name), nameBytes: this.#bytesOf(name) };
    return { kind: 'file', id, ...names, modified, ...details, data: sizeOf(file.data), rsrc: sizeOf(rsrc) };
  }

  #entriesOf({ depth, below }: Folder): Entry[] {
    const entries: Entry[] = [];
    const folders = new Map<string, Folder>();
    for (const index of below) {
      const item = this.#listing.items[index] as StoredItem;
      const name = item.path[depth] as string;
      const isChild = item.path.length === depth + 1;
      if (isChild && item.kind === 'file') {
        entries.push(this.#fileEntry(FIRST_ID + index, name, item));
        continue;
      }
      let folder = folders.get(name);
      if (!folder) {
        folder = this.#folder(FIRST_SPARE_ID + index * MAX_FOLDER_DEPTH + depth, this.#textOf(name), depth + 1);
        folders.set(name, folder);
        entries.push(folder);
      }
      if (isChild && item.kind === 'directory') {
        const dates = item.modified > 0 && { created: item.created, modified: item.modified };
        Object.assign(folder, { id: FIRST_ID + index }, dates);
      } else folder.below.push(index);
    }
    return entries;
  }
}
