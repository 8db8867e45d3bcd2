/** A word-processor document, reduced to what the text and HTML writers keep. */
export interface Document {
  header: Block[];
  body: Block[];
  footer: Block[];
  /** One phrase for each part that could not be read. */
  problems: string[];
}

export type Alignment = 'left' | 'center' | 'right' | 'justify';

export type Style = 'bold' | 'italic' | 'underline' | 'outline' | 'shadow' | 'superscript' | 'subscript';

export interface TextRun {
  text: string;
  /** In points. */
  size: number;
  fontNumber: number;
  styles: Style[];
}

/** Distances are in screen pixels from the left edge of the text. */
export interface Ruler {
  alignment: Alignment;
  leftMargin: number;
  firstLineMargin: number;
  lineSpacing: number;
}

export type Block =
  | { kind: 'paragraph'; runs: TextRun[]; ruler: Ruler }
  | { kind: 'picture'; width: number; height: number }
  | { kind: 'page-break' }
  | { kind: 'unreadable' };

/** Every document has a header and a footer, and most leave them empty. */
export function hasContent(blocks: readonly Block[]): boolean {
  return blocks.some((block) => block.kind !== 'paragraph' || block.runs.some(({ text }) => text.trim() !== ''));
}
