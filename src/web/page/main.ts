// The page's entry: it takes files in, and starts a desk for each lot.

import { type Embedded, MANIFEST_ID, parseManifest } from '../embedding.js';
import type { DroppedFile } from '../protocol.js';
import { Desk, showRefusal } from './desk.js';
import { byId, messageOf } from './dom.js';
import { droppedFiles, embeddedFiles, pickedFiles } from './incoming.js';
import { moveAmongFiles } from './keys.js';
import { whileBusy } from './status.js';

let desk: Desk | undefined;

async function open(files: DroppedFile[], choices?: Embedded): Promise<void> {
  if (files.length === 0) return;
  desk?.close();
  desk = new Desk();
  await desk.open(files, choices);
}

function showDragging(isDragging: boolean): void {
  document.body.classList.toggle('dragging', isDragging);
}

for (const input of document.querySelectorAll<HTMLInputElement>('input[type=file]')) {
  input.addEventListener('change', () => {
    void open(pickedFiles(input));
    // The same file may be picked again, once it has changed.
    input.value = '';
  });
}

document.addEventListener('dragover', (event) => {
  event.preventDefault();
  showDragging(event.dataTransfer?.types.includes('Files') ?? false);
});
document.addEventListener('dragleave', () => showDragging(false));
document.addEventListener('drop', async (event) => {
  event.preventDefault();
  showDragging(false);
  const { dataTransfer } = event;
  if (dataTransfer) await whileBusy('Reading…', async () => open(await droppedFiles(dataTransfer)));
});
document.addEventListener('keydown', moveAmongFiles);
addEventListener('unhandledrejection', ({ reason }) => showRefusal(messageOf(reason)));

document.addEventListener('DOMContentLoaded', async () => {
  const manifest = byId<HTMLElement>(MANIFEST_ID)?.textContent;
  if (!manifest) return;
  const embedded = parseManifest(manifest);
  await whileBusy('Loading…', async () => open(await embeddedFiles(embedded), embedded));
});
