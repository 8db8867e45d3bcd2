// One file's own window: what it is, what it looks like, and its downloads.

import type { FileStat } from '../../api/volume-stat.js';
import { abridged, capitalised, counted, escapeControls } from '../../base/phrases.js';
import { textHtml } from '../../export/html.js';
import { type IndexFile, type IndexLink, isPicture, type Remark, reasonsOf } from '../../export/page/index-model.js';
import { galleriesHtml, iconHtml, LINK_LABELS } from '../../export/page/index-page.js';
import type { BlobLink, Converted } from '../protocol.js';
import { BlobUrls } from './blob-urls.js';
import { button, type Child, element, fromHtml, messageOf, openDialog, paragraph } from './dom.js';
import { downloadForm } from './download-form.js';
import type { Context } from './file-windows.js';
import { inPageWords } from './page-words.js';
import { whileBusy } from './status.js';

/** Laying out more text than this would stall the page. */
const MOST_SHOWN_BYTES = 2 * 1024 * 1024;
const MOST_PHRASES = 8;
const MOST_PARTS = 1000;

function factsOf({ type, creator, dataSize, rsrcSize, created, modified, locked }: FileStat): string[] {
  const code = (text: string): string => text.replaceAll('\0', '').trim() || 'none';
  const date = (iso: string): string => iso.slice(0, 16).replace('T', ' ');
  return [
    `Type ${code(type)} · creator ${code(creator)}${locked ? ' · locked' : ''}`,
    `Data fork ${counted(dataSize, 'byte')} · resource fork ${counted(rsrcSize, 'byte')}`,
    `Created ${date(created)} · modified ${date(modified)}`,
  ];
}

/** A document keeps its own styles in a frame, where no script may run. */
function frameOf(html: string, title: string, dialog: HTMLDialogElement): HTMLElement {
  const frame = element('iframe', { title });
  frame.setAttribute('sandbox', 'allow-same-origin');
  frame.srcdoc = html;
  frame.onload = (): void =>
    frame.contentDocument?.addEventListener('keydown', ({ key }) => key === 'Escape' && dialog.close());
  return frame;
}

class FileDialog {
  readonly dialog: HTMLDialogElement;
  readonly #file: IndexFile;
  readonly #context: Context;
  readonly #urls: BlobUrls;
  readonly #about = element('div', {});
  readonly #shown = element('div', { className: 'shown', tabIndex: 0, ariaLabel: 'Preview', role: 'group' });
  readonly #actions = element('p', { className: 'row' });
  readonly #content: HTMLElement;
  #outputs: readonly BlobLink[] = [];
  #link: BlobLink | undefined;

  constructor(file: IndexFile, context: Context) {
    this.#file = file;
    this.#context = context;
    const closing = new AbortController();
    this.#urls = new BlobUrls(closing.signal);
    const about = element('div', { className: 'about' }, fromHtml(iconHtml(file)), this.#about);
    this.#content = element('div', { className: 'content' }, about, this.#shown, this.#actions);
    const form = downloadForm(context.worker, { area: context.area, inode: file.inode });
    this.dialog = openDialog(file.name, '', this.#content, form);
    this.dialog.addEventListener('close', () => closing.abort());
  }

  async fill(remarks: readonly Remark[], wanted?: IndexLink): Promise<void> {
    const { worker, area } = this.#context;
    try {
      const converted = await worker.call('inspect', area, this.#file.inode);
      if (!this.dialog.open) return;
      this.#outputs = converted.outputs;
      this.#describe(converted, remarks);
      this.#addGalleries(converted);
      const isWanted = ({ path }: IndexLink): boolean => path.join('/') === wanted?.path.join('/');
      await this.#show(this.#outputs.find(isWanted) ?? this.#outputs.find(({ group }) => group !== 'resources'));
    } catch (error) {
      this.#about.append(paragraph(messageOf(error), 'problem'));
    }
  }

  #describe(converted: Converted & { stat: FileStat }, remarks: readonly Remark[]): void {
    const { stat, problems, outputs, mayBeImage } = converted;
    const { area, enter } = this.#context;
    const facts = area === 'files' ? factsOf(stat) : [counted(this.#file.size, 'byte')];
    const reasons = reasonsOf({ ...converted, problems: [] }).map(inPageWords);
    const canEnter = enter && mayBeImage && !outputs.some(({ group }) => group === 'main');
    const lines: Child[] = [
      ...facts.map((fact) => paragraph(fact)),
      stat.comment && element('p', { className: 'comment' }, fromHtml(textHtml(stat.comment.replace(/\r\n?/g, '\n')))),
      ...remarks.slice(0, MOST_PHRASES).map(({ text, isProblem }) => paragraph(text, isProblem ? 'problem' : '')),
      problems.length > 0 && paragraph(`Damaged: ${abridged(problems, MOST_PHRASES, '; ')}`, 'problem'),
      canEnter
        ? button('Look inside', () => enter(stat.inode))
        : reasons.length > 0 && paragraph(`Not converted: ${abridged(reasons, MOST_PHRASES, '; ')}`),
    ];
    this.#about.append(element('div', {}, ...lines));
  }

  #addGalleries({ outputs }: Converted): void {
    const html = galleriesHtml({ ...this.#file, outputs: outputs.slice(0, MOST_PARTS) }, { urlOf: this.#urls.urlOf });
    const onclick = (event: MouseEvent): void => {
      const link = this.#urls.linkAt((event.target as Element).closest('a')?.href ?? '');
      if (!link) return;
      event.preventDefault();
      void this.#show(link).then(() => this.#shown.focus());
    };
    const isCut = outputs.length > MOST_PARTS;
    const cut = isCut && paragraph(`${counted(outputs.length - MOST_PARTS, 'more part')} not shown`, 'row');
    const galleries = element('div', { onclick }, fromHtml(html.join('')), cut);
    if (outputs.every(({ group }) => group === 'resources'))
      galleries.querySelector('details')?.setAttribute('open', '');
    this.#content.append(galleries);
  }

  /** Shows one output, and offers it and the other formats of the same thing. */
  async #show(link: BlobLink | undefined): Promise<void> {
    this.#link = link;
    if (!link) return;
    const formats = this.#outputs.filter(({ group, label }) => group === link.group && label === link.label);
    const saves = formats.map((each) => {
      const target = { className: 'button', href: this.#urls.urlOf(each), download: each.path.at(-1) };
      return element('a', target, `Save ${LINK_LABELS[each.extension]} (${each.extension})`);
    });
    this.#actions.replaceChildren(link.group === 'main' ? '' : escapeControls(capitalised(link.label)), ...saves);
    const visible = link.extension === '.otf' ? (formats.find(isPicture) ?? link) : link;
    const preview = await this.#previewOf(visible);
    if (this.#link === link) this.#shown.replaceChildren(preview);
  }

  async #previewOf(link: BlobLink): Promise<HTMLElement> {
    const { blob, extension } = link;
    const label = escapeControls(link.label);
    if (isPicture(link)) return element('img', { src: this.#urls.urlOf(link), alt: label });
    if (!blob.type.startsWith('text/')) return paragraph('Save it to see it.');
    if (extension === '.html' && blob.size <= MOST_SHOWN_BYTES) return frameOf(await blob.text(), label, this.dialog);
    if (extension === '.html') return paragraph('It is too long to show here. Save it to see it.');
    const rest = blob.size > MOST_SHOWN_BYTES ? '\n\n[Save it to see the rest.]' : '';
    return element('pre', { innerHTML: textHtml((await blob.slice(0, MOST_SHOWN_BYTES).text()) + rest) });
  }
}

export function showFile(
  file: IndexFile,
  remarks: readonly Remark[],
  context: Context,
  link?: IndexLink,
): HTMLDialogElement {
  const shown = new FileDialog(file, context);
  void whileBusy(`Opening ${file.name}…`, () => shown.fill(remarks, link));
  return shown.dialog;
}
