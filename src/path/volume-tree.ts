// The nodes of a volume, either flat as the disk has them or in the Finder's folders.

import type { FileEntry, Volume } from '../formats/mfs/volume.js';
import { DESKTOP_FILE_NAME, type FinderFolder, ROOT_FOLDER, readFinderFolders } from '../mac/desktop.js';
import { foldName } from '../mac/encodings.js';
import { folderOf } from '../mac/finder-info.js';
import type { ForkName } from '../mac/mac-file.js';
import type { FileSystem, FsNode } from './file-system.js';

const ROOT_INODE = 2;
export const ROOT_PARENT_INODE = 1;

const FILE_INODE_BASE = 15;
/** For folders, and for files whose number is invalid or taken. */
const FIRST_SPARE_INODE = 2 ** 31;
const MAX_FOLDER_DEPTH = 64;

/** A file, fork or directory of a volume. There is one object for each. */
export interface VolumeNode extends FsNode {
  readonly kind: 'file' | 'directory';
  readonly inode: number;
  /** The true name, which may hold any character. */
  readonly name: string;
  /** Undefined for the root. */
  readonly parent: VolumeNode | undefined;
  /** Empty for a file. */
  readonly children: readonly VolumeNode[];
  /** Set if the node stands for a file's resource fork. */
  readonly fork?: ForkName;
  /** @internal */
  readonly entry?: FileEntry;
  /** @internal */
  readonly folder?: FinderFolder;
}

interface Directory extends VolumeNode {
  readonly children: VolumeNode[];
}

const NO_CHILDREN: readonly VolumeNode[] = [];

export function finderFoldersOf(volume: Volume): FinderFolder[] {
  const desktop = volume.files.find(({ name }) => name.toLowerCase() === DESKTOP_FILE_NAME);
  return desktop ? readFinderFolders(volume.fork(desktop, 'rsrc').salvage().bytes) : [];
}

export class VolumeTree {
  readonly root: Directory;
  readonly byInode = new Map<number, VolumeNode>();
  readonly #fs: FileSystem;
  readonly #volume: Volume;
  readonly #directories = new Map<number, Directory>();
  #nextSpareInode = FIRST_SPARE_INODE;

  constructor(fs: FileSystem, volume: Volume, withFolders: boolean) {
    this.#fs = fs;
    this.#volume = volume;
    this.root = {
      fs,
      kind: 'directory',
      id: ROOT_INODE,
      inode: ROOT_INODE,
      name: volume.name,
      parent: undefined,
      children: [],
    };
    this.byInode.set(ROOT_INODE, this.root);
    // Files first, so that their inodes are the same in both views.
    const taken = new Set<number>();
    const inodes = volume.files.map(({ fileNumber }) => {
      const inode = fileNumber + FILE_INODE_BASE;
      const isUsable = fileNumber > 0 && inode < FIRST_SPARE_INODE && !taken.has(inode);
      taken.add(inode);
      return isUsable ? inode : this.#nextSpareInode++;
    });
    if (withFolders) this.#addFolders(finderFoldersOf(volume));
    volume.files.forEach((entry, index) => {
      const parent = this.#directories.get(folderOf(entry.finderInfo)) ?? this.root;
      const inode = inodes[index] ?? 0;
      this.#attach(parent, {
        fs,
        kind: 'file',
        id: inode,
        inode,
        name: entry.name,
        parent,
        children: NO_CHILDREN,
        entry,
      });
    });
  }

  #attach(parent: Directory, node: VolumeNode): void {
    parent.children.push(node);
    this.byInode.set(node.inode, node);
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
      for (
        ;
        next && !lineage.has(next) && !this.#directories.has(next.number);
        next = byNumber.get(next.parentNumber)
      ) {
        lineage.add(next);
      }
      let parent = (next && this.#directories.get(next.number)) ?? this.root;
      for (const member of [...lineage].reverse()) {
        parent = this.#place(member, lineageOf(parent).length < MAX_FOLDER_DEPTH ? parent : this.root, fileNames);
        this.#directories.set(member.number, parent);
      }
    }
  }

  /** Folders of one name merge. A folder gives way to a file of its name, and to names that a path cannot spell. */
  #place(folder: FinderFolder, parent: Directory, fileNames: ReadonlySet<string>): Directory {
    let name = this.#volume.encoding.decode(folder.nameBytes);
    const isTaken = (): boolean => fileNames.has(`${parent.folder?.number ?? ROOT_FOLDER}/${pathKey(name)}`);
    while (['', '.', '..'].includes(name) || isTaken()) name = `${name} (folder)`.trimStart();
    const twin = parent.children.find((sibling) => sibling.name === name);
    if (twin) return twin as Directory;
    const inode = this.#nextSpareInode++;
    const directory: Directory = {
      fs: this.#fs,
      kind: 'directory',
      id: inode,
      inode,
      name,
      parent,
      children: [],
      folder,
    };
    this.#attach(parent, directory);
    return directory;
  }
}

/** The nodes from below the root down to `node`. */
export function lineageOf(node: VolumeNode): VolumeNode[] {
  return node.parent ? [...lineageOf(node.parent), node] : [];
}

/** Everything below `node`, each directory before its content. */
export function descendantsOf(node: VolumeNode): VolumeNode[] {
  return node.children.flatMap((child) => (child.kind === 'file' ? child : [child, ...descendantsOf(child)]));
}

/** Two names clash in a path if these agree: a path spells a slash as a colon. */
export function pathKey(name: string): string {
  return foldName(name.replaceAll('/', ':'));
}
