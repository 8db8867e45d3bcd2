import { latin1 } from '../../base/bytes.js';
import { counted, escapeMarkup, grouped } from '../../base/phrases.js';
import { MACPAINT_HEIGHT, MACPAINT_WIDTH } from '../../mac/macpaint.js';
import { htmlPage } from '../html.js';
import { GENERIC_ICONS, INDEX_STYLE } from './index-style.js';

/** Something that was exported, with its path from the page. */
export interface IndexLink {
  path: readonly string[];
  isResource: boolean;
}

export interface IndexFile {
  name: string;
  type: string;
  size: number;
  /** ISO 8601. */
  modified: string;
  isInvisible: boolean;
  /** A PNG. */
  icon?: Uint8Array;
  links: readonly IndexLink[];
  problems: readonly string[];
}

export interface IndexFolder {
  name: string;
  files: readonly IndexFile[];
  folders: readonly IndexFolder[];
}

export interface IndexVolume extends IndexFolder {
  created: string;
  usedBytes: number;
  freeBytes: number;
}

const LINK_LABELS: Record<string, string> = { html: 'page', txt: 'text', png: 'picture' };

function kilobytes(bytes: number): string {
  return `${grouped(Math.ceil(bytes / 1024))}K`;
}

function href({ path }: IndexLink): string {
  return path.map(encodeURIComponent).join('/');
}

function extensionOf({ path }: IndexLink): string {
  return path.at(-1)?.split('.').at(-1) ?? '';
}

function previewOf({ links }: IndexFile): IndexLink | undefined {
  return links.find((link) => !link.isResource && extensionOf(link) === 'png');
}

function iconHtml({ icon, type }: IndexFile): string {
  if (icon) return `<img class="icon" alt="" src="data:image/png;base64,${btoa(latin1(icon))}">`;
  return type === 'APPL' ? GENERIC_ICONS.application : GENERIC_ICONS.document;
}

function resourcesHtml(links: readonly IndexLink[]): string {
  if (links.length === 0) return '';
  const items = links.map((link) => {
    const label = escapeMarkup(link.path.at(-1) ?? '');
    const content = extensionOf(link) === 'png' ? `<img alt="${label}" title="${label}" src="${href(link)}">` : label;
    return `<a href="${href(link)}">${content}</a>`;
  });
  return `<details><summary>${counted(links.length, 'resource')}</summary>${items.join(' ')}</details>`;
}

function fileHtml(file: IndexFile): string {
  const name = escapeMarkup(file.name);
  const documents = file.links.filter(({ isResource }) => !isResource);
  const preview = previewOf(file);
  const type = file.type.replaceAll('\0', '').trim() || 'no type';
  const size = `<span title="${counted(file.size, 'byte')}">${kilobytes(file.size)}</span>`;
  const links = documents.map((link) => `<a href="${href(link)}">${LINK_LABELS[extensionOf(link)]}</a>`);
  return [
    file.isInvisible ? '<li class="hidden">' : '<li>',
    preview
      ? `<a class="preview" href="${href(preview)}"><img alt="${name}" width="${MACPAINT_WIDTH}" height="${MACPAINT_HEIGHT}" src="${href(preview)}"></a>`
      : '',
    `${iconHtml(file)}<div><h3>${name}</h3><p>${escapeMarkup(type)} · ${size} · ${file.modified.slice(0, 10)}</p>`,
    links.length > 0 ? `<p>${links.join(' · ')}</p>` : '',
    ...file.problems.map((problem) => `<p class="problem">Damaged: ${escapeMarkup(problem)}</p>`),
    `</div>${resourcesHtml(file.links.filter(({ isResource }) => isResource))}</li>`,
  ].join('');
}

/** A window for the folder, then one for each folder in it. */
function windowsHtml(folder: IndexFolder, id: string, title: string): string {
  const subfolders = folder.folders.map(({ name, files, folders }, index) => {
    const label = `<h3><a href="#${id}-${index}">${escapeMarkup(name)}</a></h3>`;
    return `<li>${GENERIC_ICONS.folder}<div>${label}<p>${counted(files.length + folders.length, 'item')}</p></div></li>`;
  });
  // Pictures get a list of their own, so that their height does not stretch the rows of icons.
  const lists = [
    [...subfolders, ...folder.files.filter((file) => !previewOf(file)).map(fileHtml)],
    folder.files.filter(previewOf).map(fileHtml),
  ].filter((items) => items.length > 0);
  return [
    `<section id="${id}"><div class="bar"><h2>${escapeMarkup(title)}</h2></div>`,
    `<p class="count">${counted(folder.files.length + folder.folders.length, 'item')}</p>`,
    ...lists.map((items) => `<ul>\n${items.join('\n')}\n</ul>`),
    '</section>',
    ...folder.folders.map((inner, index) => windowsHtml(inner, `${id}-${index}`, `${title} ▸ ${inner.name}`)),
  ].join('\n');
}

/** A page that shows the whole volume and needs no network or script. */
export function indexPage(volume: IndexVolume): string {
  const facts = [
    `${kilobytes(volume.usedBytes)} in disk`,
    `${kilobytes(volume.freeBytes)} available`,
    `made ${volume.created.slice(0, 10)}`,
  ];
  const menu = `<div class="menu"><h1>${escapeMarkup(volume.name)}</h1>${facts.map((fact) => `<span>${fact}</span>`).join('')}</div>`;
  return htmlPage(volume.name, INDEX_STYLE, `${menu}\n${windowsHtml(volume, 'folder', volume.name)}`);
}
