// One volume on the desk: its windows, its damage and its deleted files.

import { counted, escapeControls } from '../../base/phrases.js';
import { type Damage, describeDamage, remarksOn, VERDICTS } from '../../export/page/index-model.js';
import { menuHtml } from '../../export/page/index-page.js';
import type { Matches, Recovered, Shown } from '../protocol.js';
import { button, byId, element, fromHtml, goTo, nameText, openDialog, paragraph, plainWindow } from './dom.js';
import { diskForm, downloadForm } from './download-form.js';
import { showFile } from './file-dialog.js';
import { type Context, FileWindows } from './file-windows.js';
import { inPageWords } from './page-words.js';
import { whileBusy } from './status.js';
import type { WorkerClient } from './worker-client.js';

const DELETED_CAUTION =
  '“Complete” means that no gap was seen and nothing contradicts it. A lost tail cannot always be detected.';

function linkTo(target: () => HTMLElement, text: string, className = ''): HTMLElement {
  const onclick = (event: Event): void => {
    event.preventDefault();
    goTo(target());
  };
  return element('a', { href: '#', className, onclick }, text);
}

const ROWS_AT_A_TIME = 200;

function damageWindow(damage: Damage, showFile: (inode: number) => void): HTMLElement {
  const rowOf = ({ severity, code, message, file = '', inode }: Damage['findings'][number]): HTMLElement =>
    element(
      'tr',
      {},
      element('td', { className: severity }, severity),
      element('td', {}, inode === undefined ? nameText(file) : button(nameText(file), () => showFile(inode), 'name')),
      element('td', {}, `${escapeControls(inPageWords(message))} `, element('code', {}, `[${code}]`)),
    );
  const headings = ['Kind', 'File', 'Finding'].map((heading) => element('th', {}, heading));
  const table = element('table', {}, element('tr', {}, ...headings));
  const addRows = (): void => {
    const shown = table.rows.length - 1;
    table.append(...damage.findings.slice(shown, shown + ROWS_AT_A_TIME).map(rowOf));
    more.hidden = table.rows.length > damage.findings.length;
  };
  const more = button('Show more', addRows, 'more');
  addRows();
  const verdict = element('p', { className: 'count' }, describeDamage(damage));
  return plainWindow('findings', damage.condition.verdict === 'damaged' ? 'Damage' : 'Findings', verdict, table, more);
}

export class VolumeView {
  readonly #worker: WorkerClient;
  readonly #enter: (inode: number) => void;
  readonly #closing = new AbortController();
  readonly #summary = element('div', { className: 'summary' });
  #files: FileWindows | undefined;

  constructor(worker: WorkerClient, enter: (inode: number) => void) {
    this.#worker = worker;
    this.#enter = enter;
    byId('desk').replaceChildren();
  }

  /** Resolves once the open windows have their previews. */
  async show({ volume, layers, isDisk }: Shown): Promise<void> {
    document.title = volume ? `${escapeControls(volume.name)} – mfsutil` : 'mfsutil';
    const buttons = element('div', { className: 'buttons' }, isDisk && this.#saveDisk());
    this.#summary.append(element('span', {}, layers.join(' → ')), buttons);
    if (!volume) {
      if (isDisk) byId('desk').append(this.#summary);
      return;
    }
    this.#files = new FileWindows(volume, this.#contextFor('files'));
    buttons.append(this.#downloadAll('files', volume.name));
    byId('desk').append(fromHtml(menuHtml(volume)), this.#summary, this.#files.element);
    scrollTo(0, 0);
    await this.#files.open();
  }

  /** Adds what `check` and `recover` find. */
  async examine(): Promise<void> {
    const { signal } = this.#closing;
    const damage = signal.aborted ? undefined : await whileBusy('Checking…', () => this.#worker.call('check'));
    if (signal.aborted) return;
    if (damage) this.#showDamage(damage);
    const areas = await whileBusy('Looking for deleted files…', () => this.#worker.call('recover'));
    if (areas?.length === 0 && !signal.aborted) this.#summarise(element('span', {}, 'No deleted files found'));
    for (const area of areas ?? []) if (!signal.aborted) await this.#showRecovered(area);
  }

  /** Without `found`, the usual windows come back. */
  async showFound(query: string, found?: Matches): Promise<void> {
    await (found ? this.#files?.showFound(query, found) : this.#files?.open());
  }

  showFile(inode: number): void {
    this.#files?.showFile(inode);
  }

  close(): void {
    this.#closing.abort();
    document.querySelector('dialog')?.close();
  }

  #contextFor(area: Context['area']): Context {
    const enter = area === 'files' ? this.#enter : undefined;
    return { area, enter, worker: this.#worker, closed: this.#closing.signal, showFile };
  }

  #downloadAll(area: Context['area'], name: string): HTMLElement {
    const ask = (): void => {
      const form = downloadForm(this.#worker, { area });
      const dialog = openDialog(`Download ${name} as a zip`, 'small', form);
      dialog.addEventListener('close', () => void this.#worker.call('cancelDownloads'));
      form.querySelector('button')?.focus();
    };
    return button(area === 'files' ? 'Download all…' : 'Download these…', ask);
  }

  #saveDisk(): HTMLElement {
    return button('Save disk…', () => {
      const form = diskForm(this.#worker);
      openDialog('Save the disk for an emulator', 'small', form);
      form.querySelector('button')?.focus();
    });
  }

  #summarise(verdict: HTMLElement): void {
    this.#summary.lastElementChild?.before(verdict);
  }

  #showDamage(damage: Damage): void {
    const verdict = describeDamage(damage);
    if (damage.findings.length === 0) {
      this.#summarise(element('span', {}, verdict));
      return;
    }
    const findings = damageWindow(damage, (inode) => this.#files?.showFile(inode));
    byId('desk').append(findings);
    this.#summarise(linkTo(() => findings, verdict, VERDICTS[damage.condition.verdict].className));
    this.#files?.annotate(remarksOn(damage));
  }

  async #showRecovered({ area, volume, forks }: Recovered): Promise<void> {
    const footer = [paragraph(DELETED_CAUTION, 'text'), this.#downloadAll(area, volume.name)];
    const windows = new FileWindows(volume, this.#contextFor(area), footer);
    byId('desk').append(windows.element);
    this.#summarise(
      linkTo(() => windows.element.firstElementChild as HTMLElement, counted(forks.size, `${area} fork`)),
    );
    windows.annotate(
      [...forks].map(([inode, { complete, evidence }]) => {
        return { inode, text: `${complete ? 'Complete' : 'Partial'}: ${evidence}`, isProblem: !complete };
      }),
    );
    await windows.open();
  }
}
