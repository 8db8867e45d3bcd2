// The front page of a collection: its disks, and a search that needs no server.

import { capitalised, counted, escapeControls, escapeMarkup } from '../../base/phrases.js';
import { describeVerdicts, type Soundness } from '../../base/verdict.js';
import { htmlPage, textHtml } from '../html.js';
import { VERDICTS } from './index-model.js';
import { relativeUrl, windowHtml } from './index-page.js';
import { GENERIC_ICONS, INDEX_STYLE } from './index-style.js';

export interface CollectionItem {
  name: string;
  comment?: string;
  text: string;
  /** From the page to what shows it best. */
  link?: readonly string[];
}

export interface CollectionDisk {
  name: string;
  /** Where it came from. */
  image: string;
  filesystem: string;
  /** Unset if it was exported before verdicts were recorded. */
  verdict?: Soundness;
  /** What is lost or in doubt, as clauses. */
  losses: readonly string[];
  link: readonly string[];
  thumbnails: readonly (readonly string[])[];
  items: readonly CollectionItem[];
}

export interface UnreadImage {
  image: string;
  reason: string;
}

/** Tells the page from one of the user's own. */
export const COLLECTION_MARK = 'id="mfsutil-collection"';

const STYLE = `
.menu label { font-weight: bold; }
.menu input { width: min(320px, 60vw); padding: 3px 6px; border: 2px solid; font: inherit; }
.thumbnails { grid-column: 1 / -1; display: flex; flex-wrap: wrap; gap: 4px; height: 150px; padding: 4px; overflow: hidden;
  align-items: center; justify-content: center; border: 1px solid; box-shadow: 2px 2px #000; }
a.thumbnails { background: #fff; color: #000; text-decoration: none; }
.thumbnails img { flex: 1 1 45%; min-width: 0; height: 100%; object-fit: scale-down; }
.thumbnails.many img { height: calc(50% - 2px); object-fit: cover; object-position: top; }
.thumbnails span { max-height: 100%; padding: 0 6px; overflow: hidden; font-size: 11px; white-space: pre; }
#results ul { display: block; }
#results li { display: block; margin-bottom: 14px; overflow-wrap: anywhere; }
td { overflow-wrap: anywhere; }
td:first-child { width: 34%; }
mark { background: #000; color: #fff; }
`;

// A record is [disk, name, link, comment, text]. Everything from a disk goes into the page as text, never as markup.
const SEARCH_SCRIPT = `
const MOST_RESULTS = 200, CONTEXT = 60;
const byId = (id) => document.getElementById(id);
const { disks, records } = JSON.parse(byId('data').textContent);
const fold = (text) => text.replace(/[^\\0-\\x7f]/g, (letter) => letter.normalize('NFD')[0]).toLowerCase();
let folded;
function element(tag, parts, href) {
  const made = document.createElement(tag);
  made.append(...parts);
  if (href) made.href = href;
  return made;
}
function excerpt(text, word) {
  const at = fold(text).indexOf(word), end = at + word.length;
  const before = (at > CONTEXT ? '…' : '') + text.slice(Math.max(0, at - CONTEXT), at);
  const after = text.slice(end, end + CONTEXT) + (text.length > end + CONTEXT ? '…' : '');
  return element('p', [before, element('mark', [text.slice(at, end)]), after]);
}
function result([disk, name, link, ...texts], words) {
  const [diskName, image, diskLink] = disks[disk];
  const excerpts = texts.flatMap((text) => words.filter((word) => fold(text).includes(word)).slice(0, 1).map((word) => excerpt(text, word)));
  const place = element('p', [element('a', [diskName], diskLink), ' · ' + image]);
  return element('li', [element('h3', [element('a', [name], link || diskLink)]), place, ...excerpts]);
}
function search() {
  const words = fold(byId('search').value.normalize('NFC')).split(/\\s+/).filter(Boolean);
  byId('results').hidden = words.length === 0;
  byId('overview').hidden = words.length > 0;
  folded ??= records.map(([, name, , ...texts]) => [fold(name), fold([name, ...texts].join('\\n'))]);
  const having = (field) => records.filter((_, index) => words.length > 0 && words.every((word) => folded[index][field].includes(word)));
  const found = [...new Set([...having(0), ...having(1)])];
  const shown = found.length > MOST_RESULTS ? ', the first ' + MOST_RESULTS + ' shown' : '';
  byId('found').textContent = found.length + (found.length === 1 ? ' match' : ' matches') + shown;
  byId('matches').replaceChildren(...found.slice(0, MOST_RESULTS).map((record) => result(record, words)));
}
byId('search').addEventListener('input', search);
if (byId('search').value) search();
`;

const MOST_NAMES = 9;
const NOT_CHECKED = { label: 'Not checked; export it again with --force', className: '' };

function urlOf(path: readonly string[]): string {
  return relativeUrl({ path });
}

function diskHtml({ name, image, filesystem, verdict, link, thumbnails, items }: CollectionDisk): string {
  const href = escapeMarkup(urlOf(link));
  const { label, className } = verdict ? VERDICTS[verdict] : NOT_CHECKED;
  const pictures = thumbnails.map((path) => `<img alt="" loading="lazy" src="${escapeMarkup(urlOf(path))}">`);
  const firstNames = items.slice(0, MOST_NAMES).map((item) => escapeControls(item.name));
  const names = `<span>${textHtml(firstNames.join('\n'))}</span>`;
  return [
    `<li><a class="thumbnails${pictures.length > 2 ? ' many' : ''}" href="${href}" tabindex="-1" aria-hidden="true">${pictures.join('') || names}</a>`,
    `${GENERIC_ICONS.disk}<div><h3><a href="${href}">${textHtml(name || 'Untitled')}</a></h3>`,
    `<p>${escapeMarkup(image)}</p><p>${escapeMarkup(filesystem)} · ${counted(items.length, 'item')}</p>`,
    verdict === 'sound' ? '' : `<p class="${className}"><b>${label}</b></p>`,
    '</div></li>',
  ].join('');
}

/** A window with a table of HTML cells, unless there are none. */
function tableWindow(id: string, title: string, headings: readonly string[], rows: readonly string[]): string {
  const head = `<table><tr>${headings.map((heading) => `<th>${heading}</th>`).join('')}</tr>`;
  return rows.length > 0 ? windowHtml(id, title, [head, ...rows, '</table>']) : '';
}

function troubleHtml(disks: readonly CollectionDisk[], unread: readonly UnreadImage[]): string {
  const troubled = disks.flatMap(({ name, image, verdict, losses, link }) => {
    if (!verdict || (verdict === 'sound' && losses.length === 0)) return [];
    const { label, className } = VERDICTS[verdict];
    const disk = `<a href="${escapeMarkup(urlOf(link))}">${textHtml(name || 'Untitled')}</a><br>${escapeMarkup(image)}`;
    return `<tr><td>${disk}</td><td class="${className}">${label}</td><td>${escapeMarkup(capitalised(losses.join('; ')))}</td></tr>`;
  });
  const failed = unread.map(
    ({ image, reason }) => `<tr><td>${escapeMarkup(image)}</td><td>${escapeMarkup(reason)}</td></tr>`,
  );
  return (
    tableWindow('trouble', 'Damage and doubts', ['Disk', 'Verdict', 'What'], troubled) +
    tableWindow('unread', 'Not read', ['Image', 'Why'], failed)
  );
}

function countHtml(disks: readonly CollectionDisk[], unread: readonly UnreadImage[]): string {
  const verdicts = disks.flatMap(({ verdict }) => verdict ?? []);
  const tally = describeVerdicts(verdicts);
  return [
    `${counted(disks.length, 'disk')}: ${verdicts.every((verdict) => verdict === 'sound') ? tally : `<a href="#trouble">${tally}</a>`}`,
    ...(unread.length > 0 ? [`<a href="#unread" class="error">${counted(unread.length, 'image')} not read</a>`] : []),
  ].join(' · ');
}

function searchData(disks: readonly CollectionDisk[]): string {
  const records = disks.flatMap(({ name, image, items }, disk) => [
    [disk, name, '', image, ''],
    ...items.map((item) => [disk, item.name, item.link ? urlOf(item.link) : '', item.comment ?? '', item.text]),
  ]);
  const data = { disks: disks.map(({ name, image, link }) => [name, image, urlOf(link)]), records };
  // No text can then end the element.
  return JSON.stringify(data).replaceAll('<', '\\u003c');
}

/** `sha256` gives a digest in base 64, by which the page allows its own script and no other. */
export function collectionPage(
  title: string,
  disks: readonly CollectionDisk[],
  unread: readonly UnreadImage[],
  sha256: (text: string) => string,
): string {
  const bar = (text: string): string => `<div class="bar"><h2>${text}</h2></div>`;
  const body = `<div class="menu" ${COLLECTION_MARK}><h1>${escapeMarkup(title)}</h1>
<label>Find <input id="search" type="search" placeholder="names, comments and text" autofocus></label></div>
<section id="results" hidden>${bar('Found')}<p class="count" id="found" role="status"></p><ul id="matches"></ul></section>
<div id="overview"><section id="disks">${bar('Disks')}<p class="count">${countHtml(disks, unread)}</p>
<ul>
${disks.map(diskHtml).join('\n')}
</ul></section>
${troubleHtml(disks, unread)}</div>
<script type="application/json" id="data">${searchData(disks)}</script>
<script>${SEARCH_SCRIPT}</script>`;
  return htmlPage(title, INDEX_STYLE + STYLE, body, `script-src 'sha256-${sha256(SEARCH_SCRIPT)}'`);
}
