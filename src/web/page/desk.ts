// One lot of dropped files: the choice among their volumes, and how to read them.

import { counted, escapeControls } from '../../base/phrases.js';
import type { TrackLayout } from '../../disk/images/track-layouts.js';
import type { Embedded } from '../embedding.js';
import type { DroppedFile, ListedItem } from '../protocol.js';
import type { Settings } from '../shelf.js';
import { byId, element, paragraph, plainWindow } from './dom.js';
import { Overview } from './overview.js';
import { inPageWords } from './page-words.js';
import { forgetTasks, whileBusy } from './status.js';
import { VolumeView } from './volume-view.js';
import { WorkerClient } from './worker-client.js';

export function showRefusal(message: string): void {
  const refusal = plainWindow('', 'mfsutil', Object.assign(paragraph(inPageWords(message), 'text'), { role: 'alert' }));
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
  readonly #overview = new Overview(this.#worker, (id, inode) => void this.#choose(String(id), true, inode));
  /** Unset while the overview is shown, or what was found in all the volumes. */
  #view: VolumeView | undefined;

  constructor() {
    this.#item.onchange = (): Promise<void> => this.#choose(this.#item.value);
    this.#layout.onchange = (): Promise<void> => this.#show();
    this.#encoding.onchange = (): Promise<unknown> =>
      Promise.all([this.#relabel(), this.#view ? this.#show() : this.#search()]);
    this.#find.oninput = (): Promise<void> => this.#search();
    byId('all').onclick = (): Promise<void> => {
      this.#find.value = '';
      return this.#search();
    };
  }

  async open(files: DroppedFile[], { encoding, layout, volume }: Partial<Embedded> = {}): Promise<void> {
    for (const field of ['all', 'item', 'layout', 'encoding', 'find']) byId(`${field}-field`).hidden = true;
    byId('desk').replaceChildren();
    this.#item.replaceChildren();
    this.#encoding.value = encoding ?? this.#encoding.value;
    this.#layout.value = layout ?? '';
    const what = files.length === 1 ? files[0]?.path : counted(files.length, 'file');
    await whileBusy(`Reading ${what}…`, async () => {
      await this.#worker.call('drop', files);
      const hasEnough = (): boolean => (volume ? this.#item.length >= volume : this.#overview.isWanted);
      while (!hasEnough() && (await this.#listMore()));
      this.#item.selectedIndex = Math.min(volume ?? 1, this.#item.length) - 1;
      this.#find.value = '';
      const showing = !volume && this.#overview.isWanted ? this.#search() : this.#show(true);
      this.#overview.listing = whileBusy('Looking for more volumes…', async () => {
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
    const { selectedIndex, length } = this.#item;
    this.#item.append(...items.map(optionFor));
    // A list with nothing chosen chooses its first when it grows.
    if (length > 0) this.#item.selectedIndex = selectedIndex;
    this.#overview.add(items);
    byId('all-field').hidden = !this.#overview.isWanted;
    byId('item-field').hidden = this.#item.length < 2;
    return items.length > 0;
  }

  async #relabel(): Promise<void> {
    const labels = await this.#worker.call('labels', this.#settings);
    for (const option of this.#item.options) option.text = escapeControls(labels[Number(option.value)] ?? '');
  }

  /** Searches every volume, or the only one. With nothing to find, shows the overview or that volume. */
  async #search(): Promise<void> {
    const [query, view] = [this.#find.value.trim(), this.#view];
    if (this.#overview.isWanted) {
      view?.close();
      this.#view = undefined;
      this.#item.selectedIndex = -1;
      byId('layout-field').hidden = true;
      for (const field of ['encoding', 'find']) byId(`${field}-field`).hidden = false;
      return query ? this.#overview.find(query, this.#settings) : this.#overview.show(this.#settings);
    }
    const isWanted = (): boolean => view === this.#view && query === this.#find.value.trim();
    await whileBusy('Searching…', async () => {
      const id = Number(this.#item.value);
      const found = query ? await this.#worker.findIn(id, this.#settings, query, isWanted) : undefined;
      if (isWanted()) await view?.showFound(query, found);
    });
  }

  /** A layout is chosen for one disk only. */
  #choose(id: string, takesFocus = false, inode?: number): Promise<void> {
    this.#item.value = id;
    this.#layout.value = '';
    return this.#show(takesFocus, inode);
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
      if (this.#overview.isWanted) this.#overview.add(items);
      this.#entered.set(key, String(items[0]?.id));
      byId('item-field').hidden = false;
    }
    if (view === this.#view) await this.#choose(this.#entered.get(key) as string, true);
  }

  /** `inode` is that of a file to open there. */
  #show(takesFocus = false, inode?: number): Promise<void> {
    this.#view?.close();
    const view = new VolumeView(this.#worker, (holder) => void this.#enter(holder));
    this.#view = view;
    this.#find.value = '';
    return whileBusy(`Reading ${this.#item.selectedOptions[0]?.text}…`, async () => {
      const shown = await this.#worker.call('open', Number(this.#item.value), this.#settings);
      if (view !== this.#view) return;
      byId('layout-field').hidden = !shown.hasLayout;
      byId('encoding-field').hidden = false;
      byId('find-field').hidden = !shown.volume && !this.#overview.isWanted;
      const previews = view.show(shown);
      if (shown.refusal) showRefusal(shown.refusal);
      if (takesFocus) byId('desk').focus({ preventScroll: true });
      if (inode !== undefined) view.showFile(inode);
      // The check of a disk in an archive needs the search to have ended.
      await Promise.all([previews, this.#overview.listing]);
      await view.examine();
    });
  }
}
