import { textOf } from './blocks.js';
import { type Block, type Document, hasContent, type TableCell } from './document.js';

const MARKS = { picture: '[picture]', 'page-break': '', unreadable: '[unreadable]' } as const;

/** On one line and with no tab, so that each row is a line and each column a field. */
function cellText({ blocks }: TableCell): string {
  return blocks
    .map(blockText)
    .join('')
    .trim()
    .replace(/[\t\n]+/g, ' ');
}

function blockText(block: Block): string {
  if (block.kind === 'table') return block.rows.map((row) => `${row.map(cellText).join('\t')}\n`).join('');
  return `${block.kind === 'paragraph' ? textOf(block.runs) : MARKS[block.kind]}\n`;
}

/** A line for each paragraph. Plain text has no pages, so the header and the footer stand once, labelled, at the top. */
export function documentToText({ header, body, footer, footnotes }: Document): string {
  const text = (blocks: Block[]): string => blocks.map(blockText).join('');
  const labelled = (label: string, blocks: Block[]): string =>
    hasContent(blocks) ? `[${label}]\n${text(blocks).replace(/^\n+|(?<!\n)\n+$/g, '')}\n\n` : '';
  const notes = hasContent(footnotes) ? `\n[footnotes]\n${text(footnotes)}` : '';
  return labelled('header', header) + labelled('footer', footer) + text(body) + notes;
}

/** What `documentToText` gave, without the header and footer at its top. */
export function withoutRunningHeads(text: string): string {
  return text.replace(/^(\[(header|footer)\]\n.*?\n\n)+/s, '');
}
