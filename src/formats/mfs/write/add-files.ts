// Puts files from elsewhere on a disk. A file's folder number and position mean something only beside the DeskTop
// that they came with: with any other, the Finder hides the file in "Unnamed #1" or stacks it on another icon.

import { groupBy } from '../../../base/collections.js';
import { ifPossible, MfsError } from '../../../base/errors.js';
import { lazy } from '../../../base/lazy.js';
import {
  DESKTOP_NAME,
  isDesktopName,
  isFinderDesktop,
  isFixedFolder,
  ROOT_FOLDER,
  readFinderFolders,
} from '../../../mac/desktop.js';
import { DesktopEditor } from '../../../mac/desktop-editor.js';
import { folderOf } from '../../../mac/finder-info.js';
import { iconOf, overlap, placedIn } from '../../../mac/icon-places.js';
import type { MacFile } from '../../../mac/mac-file.js';
import type { PlacedFolder } from '../finder-tree.js';
import type { VolumeEditor } from './editor.js';
import { FolderEditor, foldersFrom, uniqueNameError } from './folder-editor.js';

/** Files in folders. A path is a list of folder names. */
export interface FileTree {
  files: readonly (MacFile & { folderPath: readonly string[] })[];
  /** Needed only for those that are empty or have dates, in seconds since 1904. */
  folders?: readonly { path: readonly string[]; created?: number; modified?: number }[];
}

function nameOf({ settings }: VolumeEditor, { nameBytes }: MacFile): string {
  return settings.encoding.decode(nameBytes);
}

/** A file that replaces another takes its folder and its icon's place. */
function inPlaceOf(replaced: Uint8Array, finderInfo: Uint8Array): Uint8Array {
  return placedIn(finderInfo, folderOf(replaced), iconOf(replaced));
}

/** Says so, and takes its comments on `files`. */
function leaveOutDesktop(editor: VolumeEditor, left: MacFile, path: string, files: readonly MacFile[]): void {
  editor.settings.warn?.(
    `${path}: left out, since it does not describe this disk; the Finder will place the icons afresh`,
  );
  const desktop = ifPossible(() => new DesktopEditor(left.rsrc));
  for (const { nameBytes } of files) {
    const comment = desktop?.comment(nameBytes);
    if (comment && !editor.desktop().comment(nameBytes)) editor.describeDisk().setComment(nameBytes, comment);
  }
}

/**
 * Adds files with no regard to folders, unless their own DeskTop is among them or on the disk. A disk has one DeskTop,
 * so another is left out, unless `force` lets it replace the disk's.
 */
export function addFiles(editor: VolumeEditor, all: readonly MacFile[]): void {
  const desktops = all.filter((file) => isFinderDesktop(nameOf(editor, file), file.finderInfo));
  const leftOut = desktops.slice(editor.directory.named(DESKTOP_NAME) && !editor.settings.force ? 0 : 1);
  const files = all.filter((file) => !leftOut.includes(file));
  editor.requireRoomFor(files);
  const companion = files.find((file) => isDesktopName(nameOf(editor, file)) && file.rsrc.length > 0);
  const companionFolders = new Set(companion && readFinderFolders(companion.rsrc).map(({ number }) => number));
  const iconsIn = lazy(() => groupBy([...editor.fileIcons(), ...editor.desktop().icons()], ({ folder }) => folder));

  const finderInfoFor = (file: MacFile): Uint8Array => {
    const { finderInfo } = file;
    const folder = folderOf(finderInfo);
    if (companion)
      return isFixedFolder(folder) || companionFolders.has(folder) ? finderInfo : placedIn(finderInfo, ROOT_FOLDER);
    const replaced = editor.directory.named(nameOf(editor, file))?.finderInfo;
    if (replaced) return inPlaceOf(replaced, finderInfo);
    // Folder numbers above 0 are random, so one that this disk has shows that the file came from it.
    if (folder <= ROOT_FOLDER || !editor.desktopIfSound()?.hasFolder(folder)) return placedIn(finderInfo, ROOT_FOLDER);
    const icon = iconOf(finderInfo);
    const isTaken =
      icon &&
      iconsIn()
        .get(folder)
        ?.some((other) => overlap(other, icon));
    return isTaken ? placedIn(finderInfo, folder) : finderInfo;
  };
  for (const file of files) editor.add({ ...file, finderInfo: finderInfoFor(file) });
  for (const desktop of leftOut) leaveOutDesktop(editor, desktop, nameOf(editor, desktop), files);
}

/** One addition of a tree. */
class TreeAddition {
  readonly #editor: VolumeEditor;
  readonly #folders: FolderEditor;
  readonly #base: PlacedFolder;
  /** For each folder number, the path that messages give it. */
  readonly #paths = new Map<number, string>();

  constructor(editor: VolumeEditor, into: number) {
    const root = editor.volume().finderTree().root as PlacedFolder;
    const all = foldersFrom(root);
    this.#editor = editor;
    this.#folders = new FolderEditor(editor);
    this.#base = all.find(({ folderNumber }) => folderNumber === into) ?? root;
    for (const parent of all) {
      for (const entry of parent.entries) if (entry.kind === 'directory') this.#notePath(parent, entry as PlacedFolder);
    }
  }

  folderAt(path: readonly string[], dates: { created?: number; modified?: number } = {}): PlacedFolder {
    return path.reduce((parent, name, index) => {
      const folder = this.#folders.ensure(parent, index === path.length - 1 ? { ...dates, name } : { name });
      this.#notePath(parent, folder);
      return folder;
    }, this.#base);
  }

  add(file: FileTree['files'][number], hasItsDesktop: boolean): void {
    const name = nameOf(this.#editor, file);
    const folder = this.folderAt(file.folderPath);
    const label = this.#pathIn(folder.folderNumber, name);
    if (this.#folders.find(folder, name)?.kind === 'directory') {
      throw new MfsError('EEXIST', 'a folder of this name is already there', {
        subject: label,
        hint: 'rename one of them',
      });
    }
    const holder = this.#editor.directory.named(name);
    if (holder && !this.#isIn(folder, holder.finderInfo)) {
      throw uniqueNameError(label, this.#pathIn(folderOf(holder.finderInfo), holder.name), 'rename one of them');
    }
    const number = folderOf(file.finderInfo);
    const isInPlace =
      hasItsDesktop && (folder.numbers.includes(number) || (folder.depth === 0 && isFixedFolder(number)));
    const finderInfo = holder
      ? inPlaceOf(holder.finderInfo, file.finderInfo)
      : placedIn(file.finderInfo, folder.folderNumber);
    this.#editor.add(isInPlace ? file : { ...file, finderInfo });
  }

  /** A file whose folder is unknown shows at the root. */
  #isIn(folder: PlacedFolder, finderInfo: Uint8Array): boolean {
    return this.#paths.get(folderOf(finderInfo)) === this.#paths.get(folder.folderNumber);
  }

  #pathIn(folderNumber: number, name: string): string {
    return `${this.#paths.get(folderNumber) ?? ''}/${name}`;
  }

  #notePath(parent: PlacedFolder, { numbers, name }: PlacedFolder): void {
    for (const number of numbers) this.#paths.set(number, this.#pathIn(parent.folderNumber, name));
  }
}

/** Removes the folders of a DeskTop that came with a tree, where the tree no longer has them. */
function keepOnly(editor: VolumeEditor, paths: readonly (readonly string[])[]): void {
  const root = editor.volume().finderTree().root as PlacedFolder;
  const folders = new FolderEditor(editor);
  const wanted = new Set([root]);
  for (const path of paths) {
    let parent = root;
    for (const name of path) {
      const found = folders.find(parent, name);
      if (found?.kind !== 'directory') break;
      parent = found as PlacedFolder;
      wanted.add(parent);
    }
  }
  for (const folder of foldersFrom(root)) {
    if (!wanted.has(folder)) for (const number of folder.numbers) editor.desktop().removeFolder(number);
  }
}

/**
 * Adds files and folders below the folder `into`. A DeskTop among them is kept, with every icon's place, if it can
 * describe the whole disk. Otherwise only its comments are taken.
 */
export function addTree(editor: VolumeEditor, { files, folders = [] }: FileTree, into: number = ROOT_FOLDER): void {
  const desktops = files.filter((file) => isDesktopName(nameOf(editor, file)) && file.data.length === 0);
  const canAdopt = into === ROOT_FOLDER && !editor.directory.named(DESKTOP_NAME);
  const adopted = desktops.find(
    ({ rsrc, folderPath }) =>
      canAdopt && rsrc.length > 0 && folderPath.length === 0 && ifPossible(() => new DesktopEditor(rsrc)),
  );
  editor.requireRoomFor(files.filter((file) => file === adopted || !desktops.includes(file)));
  if (adopted) {
    editor.add(adopted);
    keepOnly(editor, [...folders.map(({ path }) => path), ...files.map(({ folderPath }) => folderPath)]);
  }

  const addition = new TreeAddition(editor, into);
  for (const { path, ...dates } of folders) addition.folderAt(path, dates);
  for (const { folderPath } of files) addition.folderAt(folderPath);
  for (const file of files) if (!desktops.includes(file)) addition.add(file, adopted !== undefined);

  for (const desktop of desktops.filter((file) => file !== adopted)) {
    leaveOutDesktop(editor, desktop, [...desktop.folderPath, nameOf(editor, desktop)].join('/'), files);
  }
}
