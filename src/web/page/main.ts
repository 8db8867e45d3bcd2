// The page's entry: it takes files in, and starts a desk for each lot.

import { type Embedded, MANIFEST_ID, parseManifest } from '../embedding.js';
import type { DroppedFile } from '../protocol.js';
import { Desk, showRefusal } from './desk.js';
import { byId, messageOf } from './dom.js';
import { droppedFiles, embeddedFiles, pickedFiles } from './incoming.js';
import { whileBusy } from './status.js';

let desk: Desk | undefined;

async function open(files: DroppedFile[], choices?: Embedded): Promise<void> {
  if (files.length === 0) return;
  desk?.close();
  desk = new Desk();
  await desk.open(files, choices);
}

const NAMES = '#desk li h3 > :is(a, button)';

/** The nearest in the next row, up (-1) or down (1). */
function inNextRow(from: HTMLElement, all: readonly HTMLElement[], direction: number): HTMLElement | undefined {
  const placeOf = (name: HTMLElement): DOMRect => (name.closest('li') as HTMLElement).getBoundingClientRect();
  const start = placeOf(from);
  const beyond = all.flatMap((name) => {
    const { top, left } = placeOf(name);
    const ahead = Math.round((top - start.top) * direction);
    return ahead > 0 ? { name, ahead, aside: Math.abs(left - start.left) } : [];
  });
  return beyond.sort((one, other) => one.ahead - other.ahead || one.aside - other.aside)[0]?.name;
}

function moveAmongFiles(event: KeyboardEvent): void {
  const from = event.target;
  if (!(from instanceof HTMLElement) || !from.matches(NAMES) || event.altKey || event.ctrlKey || event.metaKey) return;
  const all = [...document.querySelectorAll<HTMLElement>(NAMES)];
  const moves: Record<string, () => HTMLElement | undefined> = {
    ArrowLeft: () => all[all.indexOf(from) - 1],
    ArrowRight: () => all[all.indexOf(from) + 1],
    ArrowUp: () => inNextRow(from, all, -1),
    ArrowDown: () => inNextRow(from, all, 1),
  };
  const next = moves[event.key]?.();
  if (!next) return;
  event.preventDefault();
  next.focus();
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
