import type { Context } from '../conversion.js';
import { cssFamilyOf, DEFAULT_CSS_FAMILY } from '../fonts/families.js';
import { dataUrl, htmlPage, textHtml } from '../html.js';
import { splitRuns, textOf } from './blocks.js';
import {
  type Block,
  DEFAULT_RULER,
  type Document,
  hasContent,
  type Paragraph,
  type Picture,
  type Ruler,
  type Style,
  type Table,
  type TableCell,
  type TextRun,
} from './document.js';
import { cellsOf, splitAtStop, widthOfRuns } from './tab-stops.js';

const STYLE = `
body { margin: 0; padding: 24px 8px; background: #ddd; color: #000; font: 12pt ${DEFAULT_CSS_FAMILY}; }
main { margin: auto; padding: min(40pt, 5vw); overflow-x: auto; background: #fff; border: 1px solid; box-shadow: 3px 3px #000; }
p { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 36pt; }
p > img { vertical-align: top; }
header { margin-bottom: 12pt; border-bottom: 1px dotted #888; }
footer, aside { margin-top: 12pt; border-top: 1px dotted #888; }
hr { margin: 18pt 0; border: 0; border-top: 1px dashed #888; break-after: page; }
.mark { margin: 4pt 0; padding: 6pt; border: 1px dashed #888; color: #555; font-size: 9pt; text-align: center; }
.field { color: #555; background: #eee; }
.outline { color: #fff; -webkit-text-stroke: 0.6px #000; }
.outline .apple { background: #000; }
.shadow { text-shadow: 1px 1px #999; }
.small-caps { font-variant: small-caps; }
.capitals { text-transform: uppercase; }
.hidden { color: #777; text-decoration: underline dotted; }
table { border-collapse: collapse; table-layout: fixed; }
table + table { margin-top: -1px; }
td { box-sizing: border-box; padding: 1pt 4pt; vertical-align: top; }
.unbroken { white-space: pre; }
.stop { display: inline-flex; align-items: baseline; white-space: pre; text-indent: 0; }
.tab { flex: 1; min-width: 2pt; tab-size: 0; }
.centred { display: inline-block; width: 0; text-indent: 0; }
.centred > span { display: inline-block; transform: translateX(-50%); white-space: pre; }
`;

const STYLE_TAGS: Partial<Record<Style, string>> = {
  bold: 'b',
  italic: 'i',
  underline: 'u',
  superscript: 'sup',
  subscript: 'sub',
  struck: 's',
};

const OVERHANG = 20;
const [MIN_MEASURE, MAX_MEASURE] = [72, 1200];

function styled(html: string, style: Style): string {
  const tag = STYLE_TAGS[style];
  return tag ? `<${tag}>${html}</${tag}>` : `<span class="${style}">${html}</span>`;
}

function labelOf({ width, height }: Picture): string {
  return width > 0 ? `picture, ${width} × ${height}` : 'picture';
}

/** Undefined if it could not be drawn. */
function imageHtml(picture: Picture): string | undefined {
  const [png] = picture.drawn.outputs;
  const size = `width:${picture.width}pt;height:${picture.height}pt`;
  return png && `<img alt="${labelOf(picture)}" style="${size}" src="${dataUrl('image/png', png.bytes)}">`;
}

function runHtml({ text, size, family, styles, field, picture }: TextRun): string {
  if (picture) return imageHtml(picture) ?? `<span class="field">[${labelOf(picture)}]</span>`;
  const css = cssFamilyOf(family);
  const content = field ? `<span class="field" title="${field}">${text}</span>` : textHtml(text);
  const font = `font-size:${size}pt${css === DEFAULT_CSS_FAMILY ? '' : `;font-family:${css}`}`;
  return `<span style="${font}">${styles.reduce(styled, content)}</span>`;
}

function runsHtml(runs: readonly TextRun[]): string {
  return runs.map(runHtml).join('');
}

/** CSS has no tab stops. So all that precedes a stop goes in a box that reaches to it, and the tab fills what is spare. */
function lineHtml(runs: readonly TextRun[], ruler: Ruler, start: number, context: Context): string {
  if (!textOf(runs).includes('\t')) return runsHtml(runs);
  const cells = cellsOf(runs, ruler, start, context);
  const html = cells.reduce((before, { runs: cell, stop }, index) => {
    if (!stop) return `${before}${index > 0 ? '\t' : ''}${runsHtml(cell)}`;
    const tab = `<span class="tab"${stop.leader ? ` style="border-bottom:1px ${stop.leader}"` : ''}>\t</span>`;
    const box = (last: string): string =>
      `<span class="stop" style="min-width:${stop.position - start}pt"><span>${before}</span>${tab}<span>${last}</span></span>`;
    if (stop.alignment === 'center') return `${box('')}<span class="centred"><span>${runsHtml(cell)}</span></span>`;
    const [lead, rest] = splitAtStop(cell, stop);
    return box(runsHtml(lead)) + runsHtml(rest);
  }, '');
  // A row of a table must not wrap because today's font is a little wider.
  const fits = cells.every(({ x, runs: cell }) => x + widthOfRuns(cell, context) <= ruler.rightMargin + OVERHANG);
  return fits ? `<span class="unbroken">${html}</span>` : html;
}

/** A ruler that a damaged document cannot take off the page. */
function onPage(ruler: Ruler): Ruler {
  const isSound = ruler.rightMargin >= MIN_MEASURE && ruler.rightMargin <= MAX_MEASURE;
  const rightMargin = isSound ? ruler.rightMargin : DEFAULT_RULER.rightMargin;
  const margin = (x: number): number => Math.max(0, Math.min(x, rightMargin - MIN_MEASURE / 2));
  return {
    ...ruler,
    rightMargin,
    leftMargin: margin(ruler.leftMargin),
    firstLineMargin: margin(ruler.firstLineMargin),
  };
}

function paragraphHtml(paragraph: Paragraph, context: Context): string {
  const ruler = onPage(paragraph.ruler);
  const { alignment, leftMargin, rightMargin, firstLineMargin, lineSpacing, spaceBefore, spaceAfter } = ruler;
  const tallest = paragraph.runs.reduce((most, { size }) => Math.max(most, size), 0);
  const rules = [
    `text-align:${alignment}`,
    `max-width:${rightMargin - leftMargin}pt`,
    leftMargin > 0 && `margin-left:${leftMargin}pt`,
    firstLineMargin !== leftMargin && `text-indent:${firstLineMargin - leftMargin}pt`,
    lineSpacing !== 1 && `line-height:${(1.2 * lineSpacing).toFixed(1)}`,
    spaceBefore && `padding-top:${spaceBefore}pt`,
    spaceAfter && `padding-bottom:${spaceAfter}pt`,
    tallest > 0 && tallest < 12 && `font-size:${tallest}pt`,
  ];
  const lines = splitRuns(paragraph.runs, '\n').map((line, index) =>
    lineHtml(line, ruler, index === 0 ? firstLineMargin : leftMargin, context),
  );
  return `<p style="${rules.filter(Boolean).join(';')}">${lines.join('\n') || '<br>'}</p>`;
}

function pictureHtml(picture: Picture): string {
  const [image, { left }] = [imageHtml(picture), picture];
  if (!image) return `<p class="mark">[${labelOf(picture)}]</p>`;
  const place = left === undefined ? 'text-align:center' : `margin-left:${Math.max(0, Math.min(left, MAX_MEASURE))}pt`;
  return `<p style="${place}">${image}</p>`;
}

function widthOfRow(row: readonly TableCell[]): number {
  return Math.min(MAX_MEASURE, Math.round(row.reduce((sum, { width }) => sum + width, 0)));
}

/** HTML's rows share their columns, so a row with other widths starts another table. */
function tableHtml({ rows }: Table, context: Context): string {
  const columnsOf = (row?: readonly TableCell[]): string | undefined => row?.map(({ width }) => width).join();
  const cellHtml = ({ blocks, width, borders }: TableCell): string => {
    const rules = [`width:${width.toFixed(1)}pt`, ...borders.map((side) => `border-${side}:1px solid`)];
    return `<td style="${rules.join(';')}">${blocks.map((block) => blockHtml(block, context)).join('')}</td>`;
  };
  const html = rows.map((row, index) => {
    const start = columnsOf(row) === columnsOf(rows[index - 1]) ? '' : `<table style="width:${widthOfRow(row)}pt">\n`;
    const end = columnsOf(row) === columnsOf(rows[index + 1]) ? '' : '\n</table>';
    return `${start}<tr>${row.map(cellHtml).join('')}</tr>${end}`;
  });
  return html.join('\n');
}

function blockHtml(block: Block, context: Context): string {
  switch (block.kind) {
    case 'paragraph':
      return paragraphHtml(block, context);
    case 'picture':
      return pictureHtml(block);
    case 'table':
      return tableHtml(block, context);
    case 'unreadable':
      return '<p class="mark">[unreadable]</p>';
    case 'page-break':
      return '<hr>';
  }
}

function rightEdgeOf(block: Block): number {
  if (block.kind === 'picture') return Math.min(MAX_MEASURE, (block.left ?? 0) + block.width);
  if (block.kind === 'table') return block.rows.reduce((most, row) => Math.max(most, widthOfRow(row)), 0);
  return block.kind === 'paragraph' ? onPage(block.ruler).rightMargin : 0;
}

/** One file, with its pictures in it. */
export function documentToHtml({ header, body, footer, footnotes }: Document, title: string, context: Context): string {
  const sections = Object.entries({ header, article: body, aside: footnotes, footer }).filter(([, all]) =>
    hasContent(all),
  );
  const width = sections.flatMap(([, blocks]) => blocks).reduce((most, block) => Math.max(most, rightEdgeOf(block)), 0);
  const html = sections.map(
    ([tag, blocks]) => `<${tag}>\n${blocks.map((block) => blockHtml(block, context)).join('\n')}\n</${tag}>\n`,
  );
  return htmlPage(
    title,
    STYLE,
    `<main style="max-width:${width || DEFAULT_RULER.rightMargin}pt">\n${html.join('')}</main>`,
  );
}
