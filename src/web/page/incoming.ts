// The three ways in which files arrive: dropped, picked, or embedded by `mfsutil view`.

import { fromLatin1 } from '../../base/bytes.js';
import { type Embedded, PIECE_CLASS } from '../embedding.js';
import type { DroppedFile } from '../protocol.js';

/** Only Chromium has this, and on a page at a file:// address only this can read a dropped folder there. */
interface ItemWithHandle extends DataTransferItem {
  getAsFileSystemHandle?(): Promise<FileSystemHandle>;
}

async function filesUnderHandle(handle: FileSystemHandle, path = handle.name): Promise<DroppedFile[]> {
  if (handle instanceof FileSystemFileHandle) return [{ file: await handle.getFile(), path }];
  const found: Promise<DroppedFile[]>[] = [];
  for await (const inner of (handle as FileSystemDirectoryHandle).values()) {
    found.push(filesUnderHandle(inner, `${path}/${inner.name}`));
  }
  return (await Promise.all(found)).flat();
}

async function entriesIn(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  // A reader gives a hundred at a time.
  for (;;) {
    const more = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (more.length === 0) return entries;
    entries.push(...more);
  }
}

async function filesUnderEntry(entry: FileSystemEntry): Promise<DroppedFile[]> {
  if (entry.isDirectory) {
    return (await Promise.all((await entriesIn(entry as FileSystemDirectoryEntry)).map(filesUnderEntry))).flat();
  }
  const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
  return [{ file, path: entry.fullPath.slice(1) }];
}

function inOrder(files: DroppedFile[]): DroppedFile[] {
  return files.filter(({ file }) => file.name !== '.DS_Store').sort((one, other) => (one.path < other.path ? -1 : 1));
}

export async function droppedFiles({ items }: DataTransfer): Promise<DroppedFile[]> {
  const found = [...items].map((item: ItemWithHandle) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (!entry?.isDirectory) return file ? [{ file, path: file.name }] : [];
    return item.getAsFileSystemHandle?.().then(filesUnderHandle) ?? filesUnderEntry(entry);
  });
  return inOrder((await Promise.all(found)).flat());
}

export function pickedFiles({ files }: HTMLInputElement): DroppedFile[] {
  return inOrder([...(files ?? [])].map((file) => ({ file, path: file.webkitRelativePath || file.name })));
}

/** Decodes one piece at a time, and lets the page breathe between them. */
export async function embeddedFiles({ files, doubts }: Embedded): Promise<DroppedFile[]> {
  const parts = files.map((): Blob[] => []);
  for (const piece of document.querySelectorAll<HTMLElement>(`script.${PIECE_CLASS}`)) {
    const blob = new Blob([fromLatin1(atob(piece.textContent ?? '')) as BlobPart]);
    parts[Number(piece.dataset.file)]?.push(blob);
    piece.replaceChildren();
    // Unlike a timer, this is not slowed in a tab that is out of sight.
    await blob.slice(0, 1).arrayBuffer();
  }
  return files.map(({ name, modified }, index) => ({
    file: new File(parts[index] ?? [], name, { lastModified: modified }),
    path: name,
    doubts,
  }));
}
