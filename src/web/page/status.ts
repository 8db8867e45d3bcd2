// The note in the corner that says what the page is waiting for.

import { escapeControls } from '../../base/phrases.js';
import { byId } from './dom.js';

const tasks = new Set<{ text: string }>();

function show(): void {
  byId('status').textContent = escapeControls([...tasks].at(-1)?.text ?? '');
  byId('desk').ariaBusy = String(tasks.size > 0);
}

export async function whileBusy<T>(text: string, work: () => Promise<T>): Promise<T> {
  const task = { text };
  tasks.add(task);
  show();
  try {
    return await work();
  } finally {
    tasks.delete(task);
    show();
  }
}

/** For when their worker has been stopped. */
export function forgetTasks(): void {
  tasks.clear();
  show();
}
