// A volume's folders, drawn as `export` draws them. Only the files in open windows are converted.

import { groupBy } from '../../base/collections.js';
import { counted, escapeMarkup, grouped } from '../../base/phrases.js';
import {
  filesIn,
  type IndexFile,
  type IndexFolder,
  type IndexLink,
  type Remark,
} from '../../export/page/index-model.js';
import { folderWindow, type PageOptions, remarkHtml } from '../../export/page/index-page.js';
import type { Area, Converted, Match, Matches } from '../protocol.js';
import { BlobUrls } from './blob-urls.js';
import { button, byId, element, goTo, windowFrom } from './dom.js';
import { whileBusy } from './status.js';
import type { WorkerClient } from './worker-client.js';

export interface Context {
  area: Area;
  worker: WorkerClient;
  closed: AbortSignal;
  enter?(inode: number): void;
  showFile(file: IndexFile, remarks: readonly Remark[], context: Context, link?: IndexLink): HTMLDialogElement;
}

interface Window {
  id: string;
  title: string;
  folder: IndexFolder;
  mostFiles: number;
  element: HTMLElement;
}

/** A volume with no more files and folders than this has all its windows open. A window lists this many at first. */
const FILES_AT_A_TIME = 200;
const REDRAW_MILLISECONDS = 1000;
const FOCUSABLE = 'a, button, summary';

function sizeOf({ files, folders }: IndexFolder): number {
  return folders.reduce((sum, folder) => sum + 1 + sizeOf(folder), files.length);
}

/** What a control is, in terms that survive a redraw. */
function identityOf(control: Element): string {
  return control.tagName === 'SUMMARY' ? control.innerHTML : (control.cloneNode() as Element).outerHTML;
}

/** Keeps the focus, and which galleries are open. */
function replaceKeepingState(old: HTMLElement, fresh: HTMLElement): void {
  const active = document.activeElement;
  const focused = active && old.contains(active) ? identityOf(active) : undefined;
  const galleries = new Map([...old.querySelectorAll('details')].map((each) => [each.lastElementChild?.id, each.open]));
  for (const each of fresh.querySelectorAll('details'))
    each.open = galleries.get(each.lastElementChild?.id) ?? each.open;
  old.replaceWith(fresh);
  if (focused === undefined) return;
  const twin = [...fresh.querySelectorAll<HTMLElement>(FOCUSABLE)].find((control) => identityOf(control) === focused);
  (twin ?? fresh).focus({ preventScroll: true });
}

export class FileWindows {
  readonly element = element('div', { onclick: (event) => this.#onClick(event) });
  readonly #volume: IndexFolder;
  readonly #context: Context;
  readonly #footer: readonly Node[];
  readonly #urls: BlobUrls;
  readonly #files: ReadonlyMap<number, IndexFile>;
  readonly #converted = new Map<number, Converted>();
  readonly #owners = new Map<IndexLink, number>();
  readonly #windows = new Map<string, Window>();
  #remarks: ReadonlyMap<number, readonly Remark[]> = new Map();
  #excerpts: ReadonlyMap<number, Match['excerpt']> = new Map();

  /** `footer` goes at the end of the first window. */
  constructor(volume: IndexFolder, context: Context, footer: readonly Node[] = []) {
    this.#volume = volume;
    this.#context = context;
    this.#footer = footer;
    this.#urls = new BlobUrls(context.closed);
    this.#files = new Map(filesIn(volume).map((file) => [file.inode, file]));
  }

  open(): Promise<void> {
    const isSmall = sizeOf(this.#volume) <= FILES_AT_A_TIME;
    const withInner = (window: Window): Window[] => [
      window,
      ...(isSmall ? window.folder.folders.flatMap((_, index) => withInner(this.#innerOf(window, index))) : []),
    ];
    return this.#showOnly(withInner(this.#window(this.#context.area, this.#volume.name, this.#volume)));
  }

  /** One window with the files that were found, in place of the others. */
  showFound(query: string, { matches, unread }: Matches): Promise<void> {
    const files = matches.flatMap(({ inode }) => this.#files.get(inode) ?? []);
    const comment = unread > 0 ? `The text of ${counted(unread, 'file')} could not be read.` : undefined;
    this.#excerpts = new Map(matches.map(({ inode, excerpt }) => [inode, excerpt]));
    return this.#showOnly([this.#window('found', `Found “${query}”`, { name: query, comment, files, folders: [] })]);
  }

  annotate(remarks: readonly Remark[]): void {
    this.#remarks = groupBy(remarks, ({ inode }) => inode);
    for (const window of this.#windows.values()) {
      if (window.folder.files.some(({ inode }) => this.#remarks.has(inode))) this.#draw(window);
    }
  }

  showFile(inode: number, link?: IndexLink): void {
    const file = this.#files.get(inode) as IndexFile;
    const dialog = this.#context.showFile(file, this.#remarks.get(inode) ?? [], this.#context, link);
    dialog.addEventListener('close', () => {
      // What had the focus may have been redrawn meanwhile.
      if (document.activeElement !== document.body) return;
      this.element.querySelector<HTMLElement>(`[data-inode="${inode}"]`)?.focus({ preventScroll: true });
    });
  }

  #window(id: string, title: string, folder: IndexFolder): Window {
    return { id, title, folder, mostFiles: FILES_AT_A_TIME, element: element('section', {}) };
  }

  #innerOf({ id, title, folder }: Window, index: number): Window {
    const inner = folder.folders[index] as IndexFolder;
    return this.#window(`${id}-${index}`, `${title} ▸ ${inner.name}`, inner);
  }

  #showOnly(windows: readonly Window[]): Promise<void> {
    this.#windows.clear();
    for (const window of windows) this.#windows.set(window.id, window);
    this.element.replaceChildren(...windows.map((window) => window.element));
    return this.#fill(windows);
  }

  /** Draws the windows at once, and again as their previews come. */
  #fill(windows: readonly Window[]): Promise<void> {
    for (const window of windows) this.#draw(window);
    return whileBusy('Converting…', async () => {
      for (const window of windows) await this.#convert(window);
    });
  }

  async #convert(window: Window): Promise<void> {
    const { area, worker, closed } = this.#context;
    const unconverted = (): number[] =>
      window.folder.files.slice(0, window.mostFiles).flatMap(({ inode }) => (this.#converted.has(inode) ? [] : inode));
    let drawn = performance.now();
    while (!closed.aborted && this.#windows.get(window.id) === window && unconverted().length > 0) {
      for (const [inode, converted] of await worker.call('convert', area, unconverted())) {
        this.#converted.set(inode, converted);
        for (const link of converted.outputs) this.#owners.set(link, inode);
      }
      if (closed.aborted || (unconverted().length > 0 && performance.now() - drawn < REDRAW_MILLISECONDS)) continue;
      this.#draw(window);
      drawn = performance.now();
    }
  }

  #draw(window: Window): void {
    const { id, title, folder, mostFiles } = window;
    const files = folder.files.map((file) => ({ ...file, ...this.#converted.get(file.inode) }));
    const options: PageOptions = {
      mostFiles,
      urlOf: this.#urls.urlOf,
      headingOf: ({ inode }, name) => `<button type="button" class="name" data-inode="${inode}">${name}</button>`,
      extrasOf: (file) => this.#extrasOf(file, id === 'found'),
    };
    const fresh = windowFrom(folderWindow({ ...folder, files }, id, title, options));
    if (files.length > mostFiles) {
      const label = `Show more (${grouped(files.length - mostFiles)} left)`;
      fresh.append(button(label, () => void this.#showMore(window), 'more'));
    }
    replaceKeepingState(window.element, fresh);
    if (folder === this.#volume) fresh.append(...this.#footer);
    window.element = fresh;
  }

  #extrasOf({ inode, path, outputs, problems }: IndexFile, isFound: boolean): string {
    const all = this.#remarks.get(inode) ?? [];
    // One is enough here, and the file's own window has them all.
    const [remark] = this.#context.area === 'files' && problems.length > 0 ? [] : all;
    const isImage = this.#context.enter && outputs.length === 0 && this.#converted.get(inode)?.mayBeImage;
    const [before, word, after] = this.#excerpts.get(inode)?.map(escapeMarkup) ?? [];
    return [
      isFound && `<p>${escapeMarkup(path)}</p>`,
      isFound && word && `<p>${before}<mark>${word}</mark>${after}</p>`,
      remarkHtml(remark),
      isImage && `<button type="button" data-enter="${inode}">Look inside</button>`,
    ]
      .filter(Boolean)
      .join('');
  }

  #showMore(window: Window): Promise<void> {
    const next = window.folder.files[window.mostFiles];
    window.mostFiles += FILES_AT_A_TIME;
    const filled = this.#fill([window]);
    window.element.querySelector<HTMLElement>(`[data-inode="${next?.inode}"]`)?.focus();
    return filled;
  }

  /** `id` is a gallery's, or that of a folder whose window may not be open yet. */
  #follow(id: string, from: Element): void {
    const outer = this.#windows.get(id.replace(/-\d+$/, ''));
    if (outer && !this.#windows.has(id)) {
      const inner = this.#innerOf(outer, Number(id.slice(outer.id.length + 1)));
      this.#windows.set(id, inner);
      outer.element.after(inner.element);
      void this.#fill([inner]);
    }
    goTo(from.closest('section')?.querySelector(`[id="${id}"]`) ?? byId(id));
  }

  #onClick(event: MouseEvent): void {
    const target = event.target as Element;
    const icon = target.closest('li > .icon');
    const control =
      icon?.parentElement?.querySelector<HTMLElement>('h3 > *') ?? target.closest<HTMLElement>('a, button');
    if (!control) return;
    const { inode, enter } = control.dataset;
    const href = control.getAttribute('href') ?? '';
    const link = this.#urls.linkAt(href);
    event.preventDefault();
    if (inode) this.showFile(Number(inode));
    else if (enter) this.#context.enter?.(Number(enter));
    else if (link) this.showFile(this.#owners.get(link) as number, link);
    else if (href.startsWith('#')) this.#follow(href.slice(1), control);
  }
}
