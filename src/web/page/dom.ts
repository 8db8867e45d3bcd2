// Strings given to these become text, never markup. Only `fromHtml` parses, and only what `export/page` has escaped.

import { escapeControls } from '../../base/phrases.js';
import { nameHtml, windowHtml } from '../../export/page/index-page.js';

type Tags = HTMLElementTagNameMap;
export type Child = Node | string | false | undefined;

export function element<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]>,
  ...children: Child[]
): Tags[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function byId<Found extends HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function fromHtml(html: string): DocumentFragment {
  return element('template', { innerHTML: html }).content;
}

export function nameText(name: string): DocumentFragment {
  return fromHtml(nameHtml(name));
}

/** A message may quote a name. */
export function paragraph(message: string, className = ''): HTMLElement {
  return element('p', { className }, escapeControls(message));
}

export function button(label: Child, onclick: () => void, className = ''): HTMLButtonElement {
  return element('button', { type: 'button', className, onclick }, label);
}

/** A window that links can move the focus to. */
export function windowFrom(html: string): HTMLElement {
  return Object.assign(fromHtml(html).firstElementChild as HTMLElement, { tabIndex: -1 });
}

export function plainWindow(id: string, title: string, ...content: Node[]): HTMLElement {
  const made = windowFrom(windowHtml(id, title, []));
  made.append(...content);
  return made;
}

export function goTo(target: HTMLElement): void {
  target.closest('details')?.setAttribute('open', '');
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
  target.scrollIntoView();
}

/** Shows a modal window, which is gone once it is closed. */
export function openDialog(title: string, className: string, ...content: Node[]): HTMLDialogElement {
  const close = Object.assign(
    button('×', () => dialog.close(), 'close'),
    { ariaLabel: 'Close' },
  );
  const bar = element('div', { className: 'bar' }, close, element('h2', {}, nameText(title)));
  const dialog = element('dialog', { className, ariaLabel: escapeControls(title) }, bar, ...content);
  dialog.addEventListener('close', () => dialog.remove());
  dialog.addEventListener('mousedown', ({ target }) => target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
