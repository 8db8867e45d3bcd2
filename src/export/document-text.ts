import { type Block, type Document, hasContent } from './document.js';

const MARKS = { picture: '[picture]', 'page-break': '', unreadable: '[unreadable]' } as const;

function blockText(block: Block): string {
  return `${block.kind === 'paragraph' ? block.runs.map(({ text }) => text).join('') : MARKS[block.kind]}\n`;
}

/** A line for each paragraph. The header comes once before the text, and the footer once after it. */
export function documentToText({ header, body, footer }: Document): string {
  return [header, body, footer]
    .filter(hasContent)
    .map((blocks) => blocks.map(blockText).join(''))
    .join('\n');
}
