// From the paths in an edit to the files and folders that they name.

import { attempt, errno, ifPossible, MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import type { MfsEntry } from '../../formats/mfs/core.js';
import { MAX_NAME_LENGTH } from '../../formats/mfs/directory.js';
import type { PlacedFolder } from '../../formats/mfs/finder-tree.js';
import { addFiles, addTree, type FileTree } from '../../formats/mfs/write/add-files.js';
import type { VolumeEditor } from '../../formats/mfs/write/editor.js';
import { FolderEditor, uniqueNameError } from '../../formats/mfs/write/folder-editor.js';
import { encodeName } from '../../formats/mfs/write/new-file.js';
import { foldName } from '../../mac/encodings.js';
import { folderOf } from '../../mac/finder-info.js';
import type { MacFile } from '../../mac/mac-file.js';
import type { Place } from '../../open/finds.js';
import { withNearestName } from '../../path/nearest-name.js';
import { descendantsOf, entryOf, type VolumeNode } from '../../path/volume-tree.js';
import { MfsImage } from './mfs-image.js';

export type Edit =
  | { add: MacFile }
  /** `into` is the path of a Finder folder that exists. Default: the root. */
  | { addTree: FileTree; into?: string }
  /** With `parents`, missing folders on the way are made, and one that exists is no error. */
  | { mkdir: string; parents?: boolean }
  /** A folder must be empty, unless `recursive` is set. */
  | { remove: string; recursive?: boolean }
  | { rename: string; to: string };

function folderAt(node: VolumeNode): PlacedFolder {
  return entryOf(node) as PlacedFolder;
}

/** A path spells a name's slash as a colon. */
function nameIn(component: string): string {
  return component.replaceAll(':', '/');
}

/** What `rm` or `mv` is to work on. */
function resolveWhole(image: MfsImage, path: string): VolumeNode {
  const node = attempt(() => image.resolve(path));
  if (node instanceof MfsError) throw withNearestName(node, path, (start) => image.resolve(start || '/'));
  if (node.fork) throw new MfsError('EINVAL', 'a fork cannot be removed or renamed alone', { subject: node.name });
  if (!node.parent) throw errno('EISDIR', { subject: node.name });
  return node;
}

/** Where `mv` puts a node. Text that is not a path to a directory is a name as typed, slashes and all. */
function destinationOf(image: MfsImage, node: VolumeNode, to: string): { directory?: VolumeNode; name: string } {
  const whole = image.folders ? ifPossible(() => image.resolve(to)) : undefined;
  // A folder's own name in other letters renames it.
  if (whole?.kind === 'directory' && (whole !== node || to.endsWith('/'))) return { directory: whole, name: node.name };
  const slash = to.lastIndexOf('/');
  const directory = slash < 0 ? undefined : attempt(() => image.resolve(to.slice(0, slash + 1)));
  if (directory instanceof MfsError || directory?.kind !== 'directory') {
    if (!to.endsWith('/') && !to.startsWith('/')) return { name: to };
    throw errno('ENOENT', { subject: to, hint: directory instanceof MfsError ? directory.hint : undefined });
  }
  return { directory: image.folders ? directory : undefined, name: nameIn(to.slice(slash + 1)) };
}

function makeFolder(editor: VolumeEditor, image: MfsImage, path: string, parents = false): void {
  const components = path.split('/').filter((component) => component !== '');
  const leading = (count: number): string => `/${components.slice(0, count).join('/')}`;
  let known = components.length;
  while (known > 0 && !ifPossible(() => image.resolve(leading(known)))) known--;
  const existing = image.resolve(leading(known));
  const missing = components.slice(known);
  if (missing.length === 0 && !(parents && existing.kind === 'directory')) {
    throw new MfsError('EEXIST', `a ${existing.kind === 'file' ? 'file' : 'folder'} of this name already exists`, {
      subject: path,
    });
  }
  if (existing.kind !== 'directory') throw errno('ENOTDIR', { subject: path });
  if (missing.length > 1 && !parents) {
    throw errno('ENOENT', { subject: leading(known + 1), hint: 'use -p to make the folders on the way' });
  }
  const folders = new FolderEditor(editor);
  missing.reduce((parent, component) => folders.make(parent, { name: nameIn(component) }), folderAt(existing));
}

function remove(editor: VolumeEditor, node: VolumeNode, recursive = false): void {
  if (node.kind === 'file') editor.remove(editor.directory.at(entryOf(node) as MfsEntry));
  else if (recursive || node.children.length === 0) new FolderEditor(editor).remove(folderAt(node));
  else {
    const reason = `the folder is not empty: it holds ${counted(descendantsOf(node).length, 'item')}`;
    throw new MfsError('EISDIR', reason, { subject: node.name, hint: 'use -r to delete them too' });
  }
}

/** With folders shown, a name can seem free and not be. */
function requireFreeName(
  editor: VolumeEditor,
  image: MfsImage,
  file: VolumeNode,
  directory: VolumeNode,
  name: string,
): void {
  const namesakes = descendantsOf(image.root).filter(
    (other) => other !== file && foldName(other.name) === foldName(name),
  );
  if (namesakes.some(({ kind, parent }) => kind === 'directory' && parent === directory)) {
    throw new MfsError('EEXIST', 'a folder of this name is already there', {
      subject: name,
      hint: 'choose another name',
    });
  }
  const elsewhere = namesakes.find(({ kind, parent }) => kind === 'file' && parent !== directory);
  if (elsewhere && !editor.settings.force) {
    throw uniqueNameError(name, image.pathOf(elsewhere), 'choose another, or use --force to replace that file');
  }
}

/** Without folders shown, a move into a folder is taken for a new name. */
function warnOfFolderNamed(editor: VolumeEditor, file: VolumeNode, name: string): void {
  const { encoding, warn } = editor.settings;
  if (
    editor
      .desktopIfSound()
      ?.folderNames()
      .some((folder) => foldName(encoding.decode(folder)) === foldName(name))
  ) {
    warn?.(`${file.name}: it is now called "${name}", like a Finder folder; moving a file into one takes --folders`);
  }
}

function rename(editor: VolumeEditor, image: MfsImage, node: VolumeNode, to: string): void {
  const { directory: named, name } = destinationOf(image, node, to);
  const directory = named ?? (node.parent as VolumeNode);
  if (node.kind === 'directory') {
    new FolderEditor(editor).move(folderAt(node), folderAt(directory), name);
    return;
  }
  if (image.folders) requireFreeName(editor, image, node, directory, name);
  else warnOfFolderNamed(editor, node, name);
  const file = editor.directory.at(entryOf(node) as MfsEntry);
  const nameBytes = name === node.name ? file.nameBytes : encodeName(name, editor.settings.encoding, MAX_NAME_LENGTH);
  // A file in the Trash or in a missing folder shows at the root, and naming the root brings it there.
  const folder = named && folderAt(named);
  editor.rename(
    file,
    nameBytes,
    folder?.numbers.includes(folderOf(file.finderInfo)) ? undefined : folder?.folderNumber,
  );
}

function intoFolder(image: MfsImage, path = '/'): number {
  const node = attempt(() => image.resolve(path));
  if (node instanceof MfsError) {
    throw new MfsError(node.code, node.reason, { subject: path, hint: node.hint ?? '"mfsutil mkdir" makes a folder' });
  }
  if (node.kind !== 'directory') throw errno('ENOTDIR', { subject: path });
  return folderAt(node).folderNumber;
}

/** Makes each edit in turn. With `folders`, the paths to remove and rename are the Finder's. */
export function applyEdits(editor: VolumeEditor, edits: readonly Edit[], place: Place, folders = false): void {
  const open = (withFolders: boolean): MfsImage => new MfsImage(editor.volume(), { place, folders: withFolders });
  // Files that come together may bring their DeskTop.
  const batch: MacFile[] = [];
  for (const edit of edits) {
    if ('add' in edit) {
      batch.push(edit.add);
      continue;
    }
    addFiles(editor, batch.splice(0));
    const image = open(folders || 'addTree' in edit || 'mkdir' in edit);
    if ('addTree' in edit) addTree(editor, edit.addTree, intoFolder(image, edit.into));
    else if ('mkdir' in edit) makeFolder(editor, image, edit.mkdir, edit.parents);
    else if ('remove' in edit) remove(editor, resolveWhole(image, edit.remove), edit.recursive);
    else rename(editor, image, resolveWhole(image, edit.rename), edit.to);
  }
  addFiles(editor, batch);
  editor.finish();
}
