// A sheet as a page that looks as it did in Excel, and its first cells for a preview.

import { escapeMarkup } from '../../base/phrases.js';
import { cssFamilyOf } from '../fonts/families.js';
import { htmlPage, textHtml } from '../html.js';
import { type Cell, columnName, hasValue, type Sheet, trimmed } from './sheet.js';
import { type Shown, shownCell, shownFormula } from './shown-text.js';

const STYLE = `
body { margin: 0; background: #fff; color: #000; }
table { border-collapse: collapse; table-layout: fixed; }
td, th { box-sizing: border-box; height: 1.45em; padding: 0 2pt; white-space: pre; vertical-align: top; }
th { position: sticky; z-index: 1; top: 0; border: 1px solid #bbb; background: #eee; color: #444; font-weight: normal; }
tbody th { left: 0; }
td div { display: flex; }
.grid td { border: 1px dotted #ccc; }
.formula { white-space: pre-wrap; overflow-wrap: anywhere; }
.fill { overflow: hidden; }
.center { text-align: center; }
.right { text-align: right; }
.center div { justify-content: center; }
.right div { justify-content: flex-end; }
.b { font-weight: bold; }
.i { font-style: italic; }
table td.rule-left { border-left: 1px solid #000; }
table td.rule-right { border-right: 1px solid #000; }
table td.rule-top { border-top: 1px solid #000; }
table td.rule-bottom { border-bottom: 1px solid #000; }
`;

/** In ems, generously: the reader's font is not the Mac's. */
const CHARACTER_WIDTH = 0.65;
const PADDING_POINTS = 5;
const LONGEST_FORMULA_LINE = 70;
const EXCERPT = { rows: 5, columns: 4, characters: 40 };

interface ShownCell extends Shown {
  cell: Cell;
  /** Text runs on into empty neighbours and is cut off by others. A number or a formula is never cut. */
  isText: boolean;
}

function shownRows(rows: readonly Cell[][], { columns, shows }: Sheet): ShownCell[][] {
  return rows.map((cells) =>
    cells.map((cell, column) => ({
      ...shownCell(cell, columns[column]?.characters ?? 0, shows.formulas),
      cell,
      isText: typeof cell.value === 'string' && !(cell.formula && shows.formulas),
    })),
  );
}

function alignmentOf({ value, formula, style }: Cell, showsFormulas: boolean): string {
  if (formula && showsFormulas) return 'formula';
  if (style.alignment !== 'general') return style.alignment;
  return typeof value === 'number' ? 'right' : typeof value === 'string' ? 'left' : 'center';
}

class TableWriter {
  readonly #sheet: Sheet;
  readonly #rows: ShownCell[][];
  /** In points. A column is widened where Excel showed "###", or hid it. */
  readonly #widths: number[];

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
    this.#rows = shownRows(
      trimmed(sheet.rows, (cell) => hasValue(cell) || cell.style.borders.length > 0),
      sheet,
    );
    this.#widths = (this.#rows[0] ?? []).map((_, column) => {
      const { points = 0, characters = 0 } = sheet.columns[column] ?? {};
      const longest = this.#rows.reduce((most, cells) => {
        const { text = '', isText } = cells[column] ?? {};
        return isText && characters > 0 ? most : Math.max(most, text.length);
      }, 0);
      // Excel doubles the widths while it shows formulas.
      const own = Math.max(points, this.#pointsFor(characters)) * (sheet.shows.formulas ? 2 : 1);
      return Math.max(own, this.#pointsFor(Math.min(longest, LONGEST_FORMULA_LINE)));
    });
  }

  html(): string {
    const widths = [this.#pointsFor(String(this.#rows.length).length + 1), ...this.#widths];
    const { font, shows } = this.#sheet;
    const style = `width:${widths.reduce((sum, width) => sum + width)}pt;font:${font.size}pt/1.35 ${cssFamilyOf(font.family)}`;
    const rows = this.#rows.map(
      (cells, row) =>
        `<tr><th>${row + 1}</th>${cells.map((shown, column) => this.#cellHtml(shown, cells, column)).join('')}</tr>`,
    );
    return [
      `<table${shows.gridlines ? ' class="grid"' : ''} style="${style}">`,
      widths.map((width) => `<col style="width:${width}pt">`).join(''),
      `<thead><tr><th></th>${this.#widths.map((_, column) => `<th>${columnName(column)}</th>`).join('')}</tr></thead>`,
      '<tbody>',
      ...rows,
      '</tbody></table>',
    ].join('\n');
  }

  #pointsFor(characters: number): number {
    return Math.ceil(characters * CHARACTER_WIDTH * this.#sheet.font.size) + PADDING_POINTS;
  }

  /** The width of the empty cells on one side. Past the last column there is all the room that text needs. */
  #roomBeside(cells: readonly ShownCell[], column: number, step: 1 | -1): string {
    let points = 0;
    for (let at = column + step; at >= 0; at += step) {
      const neighbour = cells[at];
      if (!neighbour) return '999em';
      if (hasValue(neighbour.cell)) break;
      points += this.#widths[at] ?? 0;
    }
    return `${points + 1}pt`;
  }

  #cellHtml({ cell, text, colour, isText }: ShownCell, cells: readonly ShownCell[], column: number): string {
    const { isBold, isItalic, borders } = cell.style;
    const alignment = text && alignmentOf(cell, this.#sheet.shows.formulas);
    const classes = [alignment !== 'left' && alignment, text && isBold && 'b', text && isItalic && 'i'];
    const width = this.#widths[column] ?? 0;
    // Capitals are up to half as wide again.
    const mayOverflow = isText && this.#pointsFor(1.5 * text.length) > width;
    let content = textHtml(text);
    if (alignment === 'fill') {
      content = content.repeat(Math.max(1, Math.floor((this.#sheet.columns[column]?.characters ?? 0) / text.length)));
    } else if (mayOverflow) {
      const [left, right] = [this.#roomBeside(cells, column, -1), this.#roomBeside(cells, column, 1)];
      content = `<div style="clip-path:inset(0 -${right} 0 -${left})"><span>${content}</span></div>`;
    }
    const attributes = {
      class: [...classes, ...borders.map((side) => `rule-${side}`)].filter(Boolean).join(' '),
      style: colour && `color:${colour}`,
      title: cell.formula && alignment !== 'formula' ? shownFormula(cell.formula) : mayOverflow && text,
    };
    const written = Object.entries(attributes).map(([name, value]) =>
      value ? ` ${name}="${escapeMarkup(value)}"` : '',
    );
    return `<td${written.join('')}>${content}</td>`;
  }
}

export function sheetToHtml(sheet: Sheet, name: string): string {
  return htmlPage(name, STYLE, new TableWriter(sheet).html());
}

/** What the first cells show, without the rows and columns that are empty there. */
export function sheetExcerpt(sheet: Sheet): string[][] | undefined {
  const filled = sheet.rows.filter((cells) => cells.some(hasValue)).slice(0, EXCERPT.rows);
  const rows = shownRows(filled, sheet).map((cells) => cells.map(({ text }) => text.trim()));
  const columns = [...sheet.columns.keys()].filter((column) => rows.some((texts) => texts[column]));
  const shorten = (text = ''): string => [...text].slice(0, EXCERPT.characters).join('');
  if (columns.length === 0) return undefined;
  return rows.map((texts) => columns.slice(0, EXCERPT.columns).map((column) => shorten(texts[column])));
}
