import { escapeMarkup } from '../../base/phrases.js';
import { htmlPage } from '../html.js';
import { type Block, type Document, hasContent, type Ruler, type Style, type TextRun } from './document.js';

const STYLE = `
body { margin: 0; padding: 24px 8px; background: #ddd; color: #000; font: 12pt Geneva, Verdana, sans-serif; }
main { max-width: 520pt; margin: auto; padding: 40pt; background: #fff; border: 1px solid; box-shadow: 3px 3px #000; }
p { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 36pt; }
header { margin-bottom: 12pt; border-bottom: 1px dotted #888; }
footer { margin-top: 12pt; border-top: 1px dotted #888; }
hr { margin: 18pt 0; border: 0; border-top: 1px dashed #888; break-after: page; }
.mark { margin: 4pt 0; padding: 6pt; border: 1px dashed #888; color: #555; font-size: 9pt; text-align: center; }
.outline { color: #fff; -webkit-text-stroke: 0.6px #000; }
.shadow { text-shadow: 1px 1px #999; }
`;

const STYLE_TAGS: Record<Style, readonly [open: string, close: string]> = {
  bold: ['<b>', '</b>'],
  italic: ['<i>', '</i>'],
  underline: ['<u>', '</u>'],
  outline: ['<span class="outline">', '</span>'],
  shadow: ['<span class="shadow">', '</span>'],
  superscript: ['<sup>', '</sup>'],
  subscript: ['<sub>', '</sub>'],
};

/** By font number: New York, Monaco, Times, Helvetica, Courier. The rest get the page's own font. */
const FONT_FAMILIES: Record<number, string> = {
  2: 'Georgia,serif',
  4: 'Monaco,monospace',
  20: 'Times,serif',
  21: 'Helvetica,Arial,sans-serif',
  22: 'Courier,monospace',
};

function runHtml({ text, size, fontNumber, styles }: TextRun): string {
  const escaped = text.replace(/[^\t\n]+/g, escapeMarkup);
  const styled = styles.reduce((inner, style) => `${STYLE_TAGS[style][0]}${inner}${STYLE_TAGS[style][1]}`, escaped);
  const family = FONT_FAMILIES[fontNumber];
  return `<span style="font-size:${size}pt${family ? `;font-family:${family}` : ''}">${styled}</span>`;
}

function rulerCss({ alignment, leftMargin, firstLineMargin, lineSpacing }: Ruler): string {
  const rules = [`text-align:${alignment}`];
  const onPage = (margin: number): number => Math.min(400, Math.max(0, margin));
  const [left, first] = [onPage(leftMargin), onPage(firstLineMargin)];
  if (left > 0) rules.push(`margin-left:${left}pt`);
  if (first !== left) rules.push(`text-indent:${first - left}pt`);
  if (lineSpacing !== 1) rules.push(`line-height:${(1.2 * lineSpacing).toFixed(1)}`);
  return rules.join(';');
}

function blockHtml(block: Block): string {
  switch (block.kind) {
    case 'paragraph':
      return `<p style="${rulerCss(block.ruler)}">${block.runs.map(runHtml).join('') || '<br>'}</p>`;
    case 'picture':
      return `<p class="mark">[picture, ${block.width} × ${block.height}]</p>`;
    case 'unreadable':
      return '<p class="mark">[unreadable]</p>';
    case 'page-break':
      return '<hr>';
  }
}

export function documentToHtml({ header, body, footer }: Document, title: string): string {
  const section = (tag: string, blocks: Block[]): string =>
    hasContent(blocks) ? `<${tag}>\n${blocks.map(blockHtml).join('\n')}\n</${tag}>\n` : '';
  const sections = section('header', header) + section('article', body) + section('footer', footer);
  return htmlPage(title, STYLE, `<main>\n${sections}</main>`);
}
