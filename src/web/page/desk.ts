// One lot of dropped files: the choice among their volumes, and how to read them.

import { counted, escapeControls } from '../../base/phrases.js';
import type { TrackLayout } from '../../disk/images/track-layouts.js';
import type { Embedded } from '../embedding.js';
import type { DroppedFile, ListedItem } from '../protocol.js';
import type { Settings } from '../shelf.js';
import { byId, element, paragraph, plainWindow } from './dom.js';
import { forgetTasks, whileBusy } from './status.js';
import { VolumeView } from './volume-view.js';
import { WorkerClient } from './worker-client.js';

export function showRefusal(message: string): void {
  const refusal = plainWindow('', 'mfsutil', Object.assign(paragraph(message, 'text'), { role: 'alert' }));
  refusal.classList.add('refusal');
  byId('desk').prepend(refusal);
}

function optionFor({ id, label }: ListedItem): HTMLOptionElement {
  return element('option', { value: String(id) }, escapeControls(label));
}

export class Desk {
  readonly #worker = new WorkerClient();
  readonly #item = byId<HTMLSelectElement>('item');
  readonly #encoding = byId<HTMLSelectElement>('encoding');
  readonly #layout = byId<HTMLSelectElement>('layout');
  readonly #find = byId<HTMLInputElement>('find');
  /** The items in files that have been entered, by the item and inode of the file. */
  readonly #entered = new Map<string, string>();
  #listing: Promise<void> = Promise.resolve();
  #view: VolumeView | undefined;

  constructor() {
    this.#item.onchange = (): Promise<void> => this.#choose(this.#item.value);
    this.#layout.onchange = (): Promise<void> => this.#show();
    this.#encoding.onchange = (): Promise<unknown> => Promise.all([this.#relabel(), this.#show()]);
    this.#find.oninput = (): void => this.#view?.find(this.#find.value);
  }

  async open(files: DroppedFile[], { encoding, layout, volume = 1 }: Partial<Embedded> = {}): Promise<void> {
    for (const field of ['item', 'layout', 'encoding', 'find']) byId(`${field}-field`).hidden = true;
    byId('desk').replaceChildren();
    this.#item.replaceChildren();
    this.#encoding.value = encoding ?? this.#encoding.value;
    this.#layout.value = layout ?? '';
    const what = files.length === 1 ? files[0]?.path : counted(files.length, 'file');
    await whileBusy(`Reading ${what}…`, async () => {
      await this.#worker.call('drop', files);
      while (this.#item.length < volume && (await this.#listMore()));
      this.#item.selectedIndex = Math.min(volume, this.#item.length) - 1;
      const showing = this.#show(true);
      this.#listing = whileBusy('Looking for more volumes…', async () => {
        while (await this.#listMore());
      });
      await showing;
    });
  }

  close(): void {
    this.#view?.close();
    this.#worker.stop();
    forgetTasks();
  }

  get #settings(): Settings {
    return { encoding: this.#encoding.value, layout: (this.#layout.value || undefined) as TrackLayout | undefined };
  }

  async #listMore(): Promise<boolean> {
    const items = await this.#worker.call('listMore', this.#settings);
    this.#item.append(...items.map(optionFor));
    byId('item-field').hidden = this.#item.length < 2;
    return items.length > 0;
  }

  async #relabel(): Promise<void> {
    const labels = await this.#worker.call('labels', this.#settings);
    for (const option of this.#item.options) option.text = escapeControls(labels[Number(option.value)] ?? '');
  }

  /** A layout is chosen for one disk only. */
  #choose(id: string, takesFocus = false): Promise<void> {
    this.#item.value = id;
    this.#layout.value = '';
    return this.#show(takesFocus);
  }

  /** The volumes in a file join the list, after the one that holds it. */
  async #enter(inode: number): Promise<void> {
    const [outer, view] = [this.#item.selectedOptions[0], this.#view];
    const key = `${outer?.value} ${inode}`;
    if (!this.#entered.has(key)) {
      const items = await whileBusy('Opening…', () => this.#worker.call('enter', inode, this.#settings));
      // A second click may have got here first.
      if (this.#entered.has(key)) return;
      outer?.after(...items.map(optionFor));
      this.#entered.set(key, String(items[0]?.id));
      byId('item-field').hidden = false;
    }
    if (view === this.#view) await this.#choose(this.#entered.get(key) as string, true);
  }

  #show(takesFocus = false): Promise<void> {
    this.#view?.close();
    const view = new VolumeView(this.#worker, (inode) => void this.#enter(inode));
    this.#view = view;
    this.#find.value = '';
    return whileBusy(`Reading ${this.#item.selectedOptions[0]?.text}…`, async () => {
      const shown = await this.#worker.call('open', Number(this.#item.value), this.#settings);
      if (view !== this.#view) return;
      byId('layout-field').hidden = !shown.hasLayout;
      byId('encoding-field').hidden = false;
      byId('find-field').hidden = !shown.volume;
      const previews = view.show(shown);
      if (shown.refusal) showRefusal(shown.refusal);
      if (takesFocus) byId('desk').focus({ preventScroll: true });
      // The check of a disk in an archive needs the search to have ended.
      await Promise.all([previews, this.#listing]);
      await view.examine();
    });
  }
}
