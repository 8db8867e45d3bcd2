// Microsoft Word 3, 4 and 5: one text, which holds the body, then the footnotes, then the headers and footers.

import { latin1, u8 } from '../../../base/bytes.js';
import { isNewIn, range } from '../../../base/collections.js';
import type { Context } from '../../conversion.js';
import { problemsIn } from '../../pictures/drawing.js';
import { type Block, type Document, hasContent, SIDES, type TableCell } from '../document.js';
import { CODES } from './changes.js';
import { openWordFile, type Span, spansIn, type WordFile } from './file.js';
import { Formats } from './formats.js';
import { type CellFormat, rulerOf } from './paragraphs.js';
import { readText, type WordText } from './pieces.js';
import { runReader } from './runs.js';

type RunningHead = 'header' | 'footer';

const [CELL_END, NEW_PAGE, RETURN] = [0x07, 0x0c, 0x0d];
const SECTION_SIZE = 6;
/** A section has a bit for each that it has, from the lowest: on even and odd pages, and on its first. */
const RUNNING_HEADS: readonly RunningHead[] = ['header', 'header', 'footer', 'footer', 'header', 'footer'];

/** A fast save can change the columns in ways that are not read. The cells then share the width. */
function rowOf(contents: readonly Block[][], formats: readonly CellFormat[] | undefined, measure: number): TableCell[] {
  const cells: TableCell[] = [];
  for (const [index, blocks] of contents.entries()) {
    const format = formats?.length === contents.length ? formats[index] : undefined;
    const { width = measure / contents.length, borders = [...SIDES], isMerged = false } = format ?? {};
    const last = cells.at(-1);
    if (last && isMerged && !hasContent(blocks)) last.width += width;
    else cells.push({ blocks, width, borders });
  }
  // A cell's width is known only at the row's end, so its paragraphs were measured for the page.
  for (const { blocks, width } of cells) {
    for (const block of blocks) if (block.kind === 'paragraph') block.ruler.rightMargin -= measure - width;
  }
  return cells;
}

/** Gives a function that adds the blocks of a span of the text to a list, so that a fault keeps those before it. */
function blockReader(
  file: WordFile,
  text: WordText,
  formats: Formats,
  context: Context,
): (span: Span, blocks: Block[]) => void {
  const readRuns = runReader(file, text, formats, context);
  return (span, blocks): void => {
    let [row, cell]: [Block[][], Block[]] = [[], []];
    const endRow = (cells?: CellFormat[]): void => {
      if (cell.length > 0) row.push(cell);
      if (row.length === 0) return;
      const last = blocks.at(-1);
      if (last?.kind === 'table') last.rows.push(rowOf(row, cells, file.measure));
      else blocks.push({ kind: 'table', rows: [rowOf(row, cells, file.measure)] });
      [row, cell] = [[], []];
    };
    const bytes = text.bytes.subarray(0, span.end);
    for (let start = span.start; start < bytes.length; ) {
      context.budget.keep();
      const length = bytes
        .subarray(start)
        .findIndex((byte) => byte === RETURN || byte === CELL_END || byte === NEW_PAGE);
      const end = length < 0 ? bytes.length : start + length;
      const mark = bytes[end];
      const { paragraph: format, characters, isLost } = formats.paragraphAt(Math.min(end, bytes.length - 1));
      // A row ends with a mark like a cell's, and only its format tells it from an empty cell.
      if (mark === CELL_END && length === 0 && (format.isRowEnd || (isLost && row.length > 0))) endRow(format.cells);
      else {
        const isInTable = format.isInTable || (mark === CELL_END && (length > 0 || row.length > 0));
        if (!isInTable) endRow();
        const runs = readRuns({ start, end }, characters);
        const size = runs.reduce((most, run) => Math.max(most, run.size), 0) || characters.halfPoints / 2;
        const into = isInTable ? cell : blocks;
        if (length !== 0 || mark !== NEW_PAGE)
          into.push({ kind: 'paragraph', runs, ruler: rulerOf(format, file.measure, size) });
        if (mark === NEW_PAGE) into.push({ kind: 'page-break' });
        if (mark === CELL_END && isInTable) {
          row.push(cell);
          cell = [];
        }
      }
      start = end + 1;
    }
    endRow();
  };
}

/** The footnotes' separators may come before the sections' headers and footers, and count as headers here. */
function runningHeads(file: WordFile, { lengths }: WordText, formats: Formats): (Span & { kind: RunningHead })[] {
  const first = lengths.body + lengths.notes;
  const kinds = spansIn(file.tables.sections, SECTION_SIZE).flatMap(({ end, record }) => {
    const changes = formats.sectionAt(Math.min(end, lengths.body) - 1, record);
    const operand = changes.findLast(({ code }) => code === CODES.runningHeads)?.operand;
    return RUNNING_HEADS.filter((_, bit) => operand && u8(operand, 0) & (1 << bit));
  });
  // The table's last span is a spare paragraph. Each span here runs to the next, so that no text is passed over.
  const starts = spansIn(file.tables.runningHeads, 0)
    .slice(1, -1)
    .map(({ start }) => Math.min(start, lengths.runningHeads));
  const edges = [0, ...starts.sort((a, b) => a - b), lengths.runningHeads].map((edge) => first + edge);
  const separators = Math.max(0, edges.length - 1 - kinds.length);
  return range(0, edges.length - 1).map((index) => ({
    start: edges[index] ?? 0,
    end: edges[index + 1] ?? 0,
    kind: kinds[index - separators] ?? 'header',
  }));
}

/** Reads as much as is there, and lists the rest in `problems`. Throws EIO without a header, and EFBIG past the limit. */
export function parseWord3(data: Uint8Array, context: Context): Document {
  const file = openWordFile(data);
  const text = readText(file);
  const formats = new Formats(file, text.pieces, context.budget);
  const readBlocks = blockReader(file, text, formats, context);
  const parts: Omit<Document, 'problems' | 'omissions'> = { header: [], body: [], footer: [], footnotes: [] };
  const { body, notes } = text.lengths;
  const faults = problemsIn(() => {
    readBlocks({ start: 0, end: body }, parts.body);
    readBlocks({ start: body, end: body + notes }, parts.footnotes);
    const seen = new Set<string>();
    for (const head of runningHeads(file, text, formats)) {
      // Sections often repeat each other's.
      if (!isNewIn(seen, head.kind + latin1(text.bytes.subarray(head.start, head.end)).trim())) continue;
      const blocks: Block[] = [];
      readBlocks(head, blocks);
      for (const block of blocks) if (hasContent([block])) parts[head.kind].push(block);
    }
  });
  return { ...parts, problems: [...file.problems, ...faults], omissions: [...file.omissions] };
}
