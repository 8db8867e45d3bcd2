import { groupBy } from '../../base/collections.js';
import { abridged, capitalised, counted, escapeControls, escapeMarkup, grouped } from '../../base/phrases.js';
import type { Extension } from '../conversion.js';
import { dataUrl, htmlPage, textHtml } from '../html.js';
import {
  type Damage,
  describeDamage,
  filesIn,
  type IndexFile,
  type IndexFolder,
  type IndexLink,
  type IndexVolume,
  isPicture,
  type OutputGroup,
  type Remark,
  reasonsOf,
  remarksOn,
  thumbnailOf,
  VERDICTS,
} from './index-model.js';
import { GENERIC_ICONS, INDEX_STYLE } from './index-style.js';

export interface PageOptions {
  /** Default: the link's path, relative to the page. */
  urlOf?(link: IndexLink): string;
  /** More HTML for the end of a file's entry. */
  extrasOf?(file: IndexFile): string;
  /** HTML in place of a file's name, which it is given as HTML. */
  headingOf?(file: IndexFile, name: string): string;
  /** A window lists no more files than this, and still counts them all. */
  mostFiles?: number;
}

export const LINK_LABELS: Record<Extension, string> = {
  '.html': 'page',
  '.txt': 'text',
  '.png': 'picture',
  '.gif': 'picture',
  '.jpg': 'picture',
  '.svg': 'SVG',
  '.pdf': 'PDF',
  '.bdf': 'BDF',
  '.otf': 'OpenType',
  '.csv': 'CSV',
  '.xlsx': 'Excel',
};
const GALLERIES = { fonts: 'font', items: 'item', resources: 'resource' } as const;
const MOST_PHRASES = 5;
const NO_DATE = '1904-01-01T00:00:00Z';

export function relativeUrl({ path }: Pick<IndexLink, 'path'>): string {
  return path.map(encodeURIComponent).join('/');
}

function kilobytes(bytes: number): string {
  return `${grouped(Math.ceil(bytes / 1024))}K`;
}

/** Unlike text, a name shows its tabs and line ends as codes. */
export function nameHtml(name: string): string {
  return textHtml(escapeControls(name));
}

export function iconHtml({ icon, type }: IndexFile): string {
  if (icon) return `<img class="icon" alt="" src="${dataUrl('image/png', icon)}">`;
  return type === 'APPL' ? GENERIC_ICONS.application : GENERIC_ICONS.document;
}

function typeHtml({ type }: IndexFile): string {
  return escapeMarkup(type.replaceAll('\0', '').trim() || 'no type');
}

function commentHtml({ comment }: { comment?: string }): string {
  return comment ? `<p class="comment" title="Get Info comment">${textHtml(comment.replace(/\r\n?/g, '\n'))}</p>` : '';
}

function itemCount({ files, folders }: IndexFolder): string {
  return counted(files.length + folders.length, 'item');
}

export function windowHtml(id: string, title: string, content: readonly string[]): string {
  return [`<section id="${id}"><div class="bar"><h2>${nameHtml(title)}</h2></div>`, ...content, '</section>'].join(
    '\n',
  );
}

function previewOf(file: IndexFile): 'picture' | 'text' | undefined {
  return thumbnailOf(file) ? 'picture' : file.excerpt ? 'text' : undefined;
}

/** The link to its nth folder is `#id-n`. */
export function folderWindow(folder: IndexFolder, id: string, title: string, options: PageOptions = {}): string {
  const files = folder.files.slice(0, options.mostFiles);
  const subfolders = folder.folders.map((inner, index) => {
    const label = `<h3><a href="#${id}-${index}">${nameHtml(inner.name)}</a></h3>`;
    return `<li>${GENERIC_ICONS.folder}<div>${label}<p>${itemCount(inner)}</p></div></li>`;
  });
  // Each kind of preview gets a list of its own, so that its height does not stretch the rows of the others.
  const entries = (preview?: string): string[] =>
    files.filter((file) => previewOf(file) === preview).map((file) => fileHtml(file, options));
  const lists = [[...subfolders, ...entries()], entries('text'), entries('picture')].filter(({ length }) => length > 0);
  const content = [
    `<p class="count">${itemCount(folder)}</p>${commentHtml(folder)}`,
    ...lists.map((items) => `<ul>\n${items.join('\n')}\n</ul>`),
    ...files.flatMap((file) => galleriesHtml(file, options)),
  ];
  return windowHtml(id, title, content);
}

/** A window for the folder, then one for each folder in it. */
function allWindows(folder: IndexFolder, id: string, title: string, options: PageOptions): string[] {
  const inner = folder.folders.flatMap((each, index) =>
    allWindows(each, `${id}-${index}`, `${title} ▸ ${each.name}`, options),
  );
  return [folderWindow(folder, id, title, options), ...inner];
}

function urlAttribute(link: IndexLink, options: PageOptions): string {
  return escapeMarkup((options.urlOf ?? relativeUrl)(link));
}

function linksHtml(links: readonly IndexLink[], options: PageOptions): string {
  return links.map((link) => `<a href="${urlAttribute(link, options)}">${LINK_LABELS[link.extension]}</a>`).join(' · ');
}

function imageHtml(link: IndexLink, name: string, options: PageOptions): string {
  return `<img alt="${escapeMarkup(name)}" loading="lazy" src="${urlAttribute(link, options)}">`;
}

function excerptHtml({ excerpt = '' }: IndexFile): string {
  if (typeof excerpt === 'string') return `<pre>${textHtml(excerpt)}</pre>`;
  const rows = excerpt.map((cells) => `<tr>${cells.map((text) => `<td>${textHtml(text)}</td>`).join('')}</tr>`);
  return `<div class="cells"><table>${rows.join('')}</table></div>`;
}

function previewHtml(file: IndexFile, options: PageOptions): string {
  const picture = thumbnailOf(file);
  const target = file.outputs.find(({ group }) => group === 'main') ?? picture;
  if (!target || !previewOf(file)) return '';
  const content = picture ? imageHtml(picture, file.name, options) : excerptHtml(file);
  return `<a class="preview" aria-label="${escapeMarkup(file.name)}" href="${urlAttribute(target, options)}">${content}</a>`;
}

function fileHtml(file: IndexFile, options: PageOptions): string {
  const size = `<span title="${counted(file.size, 'byte')}">${kilobytes(file.size)}</span>`;
  const name = nameHtml(file.name);
  const facts = [typeHtml(file), size, ...(file.modified === NO_DATE ? [] : [file.modified.slice(0, 10)])];
  const links = [
    linksHtml(
      file.outputs.filter(({ group }) => group === 'main'),
      options,
    ),
    ...galleriesOf(file).map(({ id, count }) => `<a href="#${id}">${count}</a>`),
  ].filter(Boolean);
  const damage = abridged(file.problems, MOST_PHRASES, '; ');
  return [
    file.isInvisible ? '<li class="hidden">' : '<li>',
    previewHtml(file, options),
    `${iconHtml(file)}<div><h3>${options.headingOf?.(file, name) ?? name}</h3><p>${facts.join(' · ')}</p>`,
    links.length > 0 ? `<p>${links.join(' · ')}</p>` : '',
    commentHtml(file),
    damage && `<p class="problem">Damaged: ${escapeMarkup(damage)}</p>`,
    `${options.extrasOf?.(file) ?? ''}</div></li>`,
  ].join('');
}

/** Resources are many and small, so theirs starts closed. */
export function galleriesHtml(file: IndexFile, options: PageOptions): string[] {
  return galleriesOf(file).map(({ id, group, count, things }) => {
    const figures = things.map((links) => {
      const [{ label }, picture] = [links[0], links.find(isPicture)];
      const caption = `<figcaption>${nameHtml(label)}<br>${linksHtml(links, options)}</figcaption>`;
      return `<figure>${picture ? imageHtml(picture, label, options) : ''}${caption}</figure>`;
    });
    const summary = `<summary>${nameHtml(file.name)}: ${count}</summary>`;
    return `<details${group === 'resources' ? '' : ' open'}>${summary}<div id="${id}" class="${group}">\n${figures.join('\n')}\n</div></details>`;
  });
}

interface Gallery {
  id: string;
  group: OutputGroup;
  /** "3 fonts". */
  count: string;
  things: [IndexLink, ...IndexLink[]][];
}

function galleriesOf({ outputs, inode }: IndexFile): Gallery[] {
  return [...groupBy(outputs, ({ group }) => group)].flatMap(([group, links]) => {
    if (group === 'main') return [];
    const things = [...groupBy(links, ({ label }) => label).values()];
    return { id: `${group}-${inode}`, group, count: counted(things.length, GALLERIES[group]), things };
  });
}

function unconvertedHtml(volume: IndexVolume): string[] {
  const rows = filesIn(volume).flatMap((file) => {
    const reasons = capitalised(abridged(reasonsOf(file), MOST_PHRASES, '; '));
    const name = `${nameHtml(file.path.slice(1))}${file.outputs.length > 0 ? ' <i>(in part)</i>' : ''}`;
    return reasons ? `<tr><td>${name}</td><td>${typeHtml(file)}</td><td>${escapeMarkup(reasons)}</td></tr>` : [];
  });
  const table = ['<table><tr><th>File</th><th>Type</th><th>Why</th></tr>', ...rows, '</table>'];
  return rows.length > 0 ? [windowHtml('not-converted', 'Not converted', table)] : [];
}

export function remarkHtml(remark?: Remark): string {
  return remark ? `<p${remark.isProblem ? ' class="problem"' : ''}>${escapeMarkup(remark.text)}</p>` : '';
}

function findingsHtml(damage: Damage): string {
  const rows = damage.findings.map(
    ({ severity, file = '', message, code }) =>
      `<tr><td class="${severity}">${severity}</td><td>${nameHtml(file)}</td><td>${escapeMarkup(message)} <code>[${code}]</code></td></tr>`,
  );
  const table = ['<table><tr><th>Kind</th><th>File</th><th>Finding</th></tr>', ...rows, '</table>'];
  return windowHtml('findings', damage.condition.verdict === 'damaged' ? 'Damage' : 'Findings', [
    `<p class="count">${describeDamage(damage)}</p>`,
    ...table,
  ]);
}

/** `more` is HTML for the end of the bar. */
export function menuHtml(volume: IndexVolume, more = ''): string {
  const { name, disk } = volume;
  const facts = disk
    ? [
        `${kilobytes(disk.usedBytes)} in disk`,
        `${kilobytes(disk.freeBytes)} available`,
        `made ${disk.created.slice(0, 10)}`,
      ]
    : [counted(filesIn(volume).length, 'file')];
  return `<div class="menu"><h1>${nameHtml(name)}</h1>${facts.map((fact) => `<span>${fact}</span>`).join('')}${more}</div>`;
}

/** A page that shows the whole volume and needs no network or script. */
export function indexPage(volume: IndexVolume, found?: Damage): string {
  const damage = found?.findings.some(({ severity }) => severity !== 'note') ? found : undefined;
  const remarks = groupBy(damage ? remarksOn(damage) : [], ({ inode }) => inode);
  const extrasOf = ({ inode, problems }: IndexFile): string =>
    problems.length > 0 ? '' : remarkHtml(remarks.get(inode)?.[0]);
  const parts = [
    menuHtml(
      volume,
      damage &&
        `<a href="#findings" class="${VERDICTS[damage.condition.verdict].className}">${describeDamage(damage)}</a>`,
    ),
    ...allWindows(volume, 'folder', volume.name, { extrasOf }),
    ...(damage ? [findingsHtml(damage)] : []),
    ...unconvertedHtml(volume),
  ];
  return htmlPage(volume.name, INDEX_STYLE, parts.join('\n'));
}
