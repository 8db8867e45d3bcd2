import type { Conversion } from '../conversion.js';

/** A word-processor document, reduced to what the text and HTML writers keep. Distances are in points. */
export interface Document {
  header: Block[];
  body: Block[];
  footer: Block[];
  footnotes: Block[];
  /** One phrase for each part that could not be read, pictures apart. */
  problems: string[];
}

/** In the order in which both MacWrite and Word number them. */
export const ALIGNMENTS = ['left', 'center', 'right', 'justify'] as const;

export type Style =
  | 'bold'
  | 'italic'
  | 'underline'
  | 'outline'
  | 'shadow'
  | 'superscript'
  | 'subscript'
  | 'small-caps'
  | 'capitals'
  | 'struck';

export interface RunFormat {
  size: number;
  fontNumber: number;
  styles: Style[];
}

/** What stands in the text for a value that was filled in as each page was printed. */
export const FIELDS = { 'page number': '[#]', date: '[date]', time: '[time]' } as const;

export type Field = keyof typeof FIELDS;

export interface TextRun extends RunFormat {
  text: string;
  family: string;
  field?: Field;
}

export interface TabStop {
  position: number;
  alignment: 'left' | 'center' | 'right' | 'decimal';
  /** The line that leads up to it, as a CSS border style. */
  leader?: 'dotted' | 'dashed' | 'solid';
}

/** Margins and tab stops are measured from the left edge of the text. */
export interface Ruler {
  alignment: (typeof ALIGNMENTS)[number];
  leftMargin: number;
  rightMargin: number;
  firstLineMargin: number;
  lineSpacing: number;
  spaceBefore?: number;
  spaceAfter?: number;
  tabs: TabStop[];
}

export const DEFAULT_RULER: Ruler = {
  alignment: 'left',
  leftMargin: 0,
  rightMargin: 480,
  firstLineMargin: 0,
  lineSpacing: 1,
  tabs: [],
};

export interface Paragraph {
  kind: 'paragraph';
  runs: TextRun[];
  ruler: Ruler;
}

export interface Picture {
  kind: 'picture';
  width: number;
  height: number;
  /** Centred without it. */
  left?: number;
  /** Its PNG, or why there is none. */
  drawn: Conversion;
}

export type Block = Paragraph | Picture | { kind: 'page-break' } | { kind: 'unreadable' };

/** Every document has a header and a footer, and most leave them empty. */
export function hasContent(blocks: readonly Block[]): boolean {
  return blocks.some((block) => block.kind !== 'paragraph' || block.runs.some(({ text }) => text.trim() !== ''));
}
