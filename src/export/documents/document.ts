import type { Conversion } from '../conversion.js';

/** A word-processor document, reduced to what the text and HTML writers keep. Distances are in points. */
export interface Document {
  header: Block[];
  body: Block[];
  footer: Block[];
  footnotes: Block[];
  /** One phrase for each part that could not be read, pictures apart. */
  problems: string[];
  /** The same for what is sound and was left out. */
  omissions?: string[];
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
  | 'struck'
  | 'hidden';

export interface RunFormat {
  size: number;
  fontNumber: number;
  /** Where the document names its fonts. */
  fontName?: string;
  styles: Style[];
}

/** What stands in the text for a value that was filled in as each page was printed. */
export const FIELDS = {
  'page number': '[#]',
  date: '[date]',
  time: '[time]',
  day: '[day]',
  month: '[month]',
  year: '[year]',
} as const;

export type Field = keyof typeof FIELDS;

export interface TextRun extends RunFormat {
  text: string;
  family: string;
  field?: Field;
  /** One that stands in the line, in place of the text. */
  picture?: Picture;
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

/** In the order in which Word lists a cell's borders. */
export const SIDES = ['top', 'left', 'bottom', 'right'] as const;

export interface TableCell {
  blocks: Block[];
  width: number;
  borders: (typeof SIDES)[number][];
}

/** Each row has columns of its own. */
export interface Table {
  kind: 'table';
  rows: TableCell[][];
}

export type Block = Paragraph | Picture | Table | { kind: 'page-break' } | { kind: 'unreadable' };

/** Every document has a header and a footer, and most leave them empty. */
export function hasContent(blocks: readonly Block[]): boolean {
  return blocks.some((block) => block.kind !== 'paragraph' || block.runs.some(({ text }) => text.trim() !== ''));
}

/** In reading order, with those in lines and in tables. */
export function picturesIn(blocks: readonly Block[]): Picture[] {
  return blocks.flatMap((block) => {
    if (block.kind === 'table') return block.rows.flat().flatMap((cell) => picturesIn(cell.blocks));
    if (block.kind === 'paragraph') return block.runs.flatMap(({ picture }) => picture ?? []);
    return block.kind === 'picture' ? block : [];
  });
}
