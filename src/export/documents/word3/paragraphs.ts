// The format of a paragraph, which for the last in a table's row describes the row too. Distances are in points.

import { i16, u8, u16 } from '../../../base/bytes.js';
import { range } from '../../../base/collections.js';
import { ALIGNMENTS, type Ruler, SIDES, type TableCell, type TabStop } from '../document.js';
import { indentedRuler, TWIPS_PER_POINT, tabStop } from '../word-formats.js';
import { type Change, CODES } from './changes.js';

const DISTANCES = ['rightIndent', 'leftIndent', 'firstLineIndent', 'lineHeight', 'spaceBefore', 'spaceAfter'] as const;

export interface CellFormat extends Omit<TableCell, 'blocks'> {
  /** Whether it has become part of the cell before it. */
  isMerged: boolean;
}

export interface ParagraphFormat extends Partial<Record<(typeof DISTANCES)[number], number>> {
  alignment: Ruler['alignment'];
  tabs: TabStop[];
  isInTable?: boolean;
  isRowEnd?: boolean;
  cells?: CellFormat[];
}

export const PLAIN_PARAGRAPH: ParagraphFormat = { alignment: 'left', tabs: [] };

/** Word's own limit. */
const MAX_TABS = 50;
const IS_BAR = 0x80;
const CELL = { size: 10, isMerged: 0x4000 };
const USUAL_LINE_HEIGHT = 1.2;

function pointsAt(bytes: Uint8Array, at: number): number {
  return i16(bytes, at) / TWIPS_PER_POINT;
}

/** The stops to clear, perhaps how near each must be, then those to set. A bar is only a line, and stops no tab. */
function changedTabs(tabs: readonly TabStop[], { code, operand }: Change): TabStop[] {
  const hasTolerance = code === CODES.nearbyTabs;
  const clearedCount = u8(operand, 0);
  const at = 2 + clearedCount * (hasTolerance ? 4 : 2);
  const count = u8(operand, at - 1);
  if (at + 3 * count > operand.length) return [...tabs];
  const set = range(0, count).flatMap((index) => {
    const kind = u8(operand, at + 2 * count + index);
    return kind & IS_BAR ? [] : tabStop(pointsAt(operand, at + 2 * index), kind);
  });
  const isCleared = ({ position }: TabStop): boolean =>
    set.some((stop) => stop.position === position) ||
    range(0, clearedCount).some((index) => {
      const tolerance = hasTolerance ? pointsAt(operand, 1 + 2 * (clearedCount + index)) : 0;
      return Math.abs(pointsAt(operand, 1 + 2 * index) - position) <= tolerance;
    });
  return [...tabs.filter((stop) => !isCleared(stop)), ...set].slice(0, MAX_TABS);
}

/** A count, the edges, then each cell's flags and borders. Zeros at the end are not stored. */
function readCells(operand: Uint8Array): CellFormat[] {
  const count = u8(operand, 0);
  if (2 * count > operand.length) return [];
  return range(0, count).map((index) => {
    const at = 3 + 2 * count + index * CELL.size;
    return {
      width: Math.max(0, pointsAt(operand, 3 + 2 * index) - pointsAt(operand, 1 + 2 * index)),
      borders: SIDES.filter((_, side) => u16(operand, at + 2 + 2 * side) !== 0),
      isMerged: (u16(operand, at) & CELL.isMerged) !== 0,
    };
  });
}

export function withParagraphChanges(before: ParagraphFormat, changes: readonly Change[]): ParagraphFormat {
  const format = { ...before };
  for (const change of changes) {
    const { code, operand } = change;
    const distance = DISTANCES.find((name) => CODES[name] === code);
    if (distance) format[distance] = pointsAt(operand, 0);
    else if (code === CODES.moreLeftIndent) format.leftIndent = (format.leftIndent ?? 0) + pointsAt(operand, 0);
    else if (code === CODES.alignment) format.alignment = ALIGNMENTS[u8(operand, 0)] ?? 'left';
    else if (code === CODES.tabs || code === CODES.nearbyTabs) format.tabs = changedTabs(format.tabs, change);
    else if (code === CODES.inTable) format.isInTable = u8(operand, 0) !== 0;
    else if (code === CODES.rowEnd) format.isRowEnd = u8(operand, 0) !== 0;
    else if (code === CODES.cells) format.cells = readCells(operand);
  }
  return format;
}

/** `size` is that of the paragraph's largest text. A negative height of lines is exact, and a positive one the least. */
export function rulerOf(format: ParagraphFormat, measure: number, size: number): Ruler {
  const { alignment, tabs, leftIndent = 0, rightIndent = 0, firstLineIndent = 0, lineHeight = 0 } = format;
  return {
    ...indentedRuler({ leftIndent, rightIndent, firstLineIndent }, tabs, measure),
    alignment,
    lineSpacing: Math.max(1, Math.abs(lineHeight) / (USUAL_LINE_HEIGHT * size)),
    spaceBefore: Math.max(0, format.spaceBefore ?? 0),
    spaceAfter: Math.max(0, format.spaceAfter ?? 0),
  };
}
