// A sheet as an XLSX file. excel-builder-vanilla makes its parts. The library's own cells cannot hold an error, an array
// formula or a formula's result, and its zip is asynchronous, so the cells are added here and fflate does the zipping.

import { Workbook, type Worksheet, XMLDOM, XMLNode } from 'excel-builder-vanilla';
import { zipSync } from 'fflate';
import { utf8 } from '../../base/bytes.js';
import { cached } from '../../base/collections.js';
import { withoutControls } from '../fonts/characters.js';
import { formatCode } from './excel-formats.js';
import {
  type Cell,
  type CellStyle,
  cellName,
  type Formula,
  type Place,
  SHEET_NAME,
  type Sheet,
  type Value,
} from './sheet.js';

const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
/** An XLSX width counts the cell's margins too, which are five pixels where a digit is seven. */
const MARGINS = 5 / 7;
/** Lower numbers are those of built-in formats. */
const FIRST_FORMAT_ID = 164;

/** XML cannot hold control characters, so XLSX writes them as `_x001B_`. Text that looks like that is escaped too. */
function xlsxText(text: string): string {
  const escaped = (character: string): string =>
    `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text.replace(/[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\da-f]{4}_)/gi, escaped);
}

function node(
  nodeName: string,
  attributes: Record<string, string | number | undefined>,
  ...content: (XMLNode | string)[]
): XMLNode {
  const made = new XMLNode({ nodeName });
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, value);
  for (const child of content) {
    made.appendChild(
      typeof child === 'string' ? (XMLDOM.Node.Create({ type: 'TEXT', nodeValue: xlsxText(child) }) as XMLNode) : child,
    );
  }
  return made;
}

class XlsxWriter {
  readonly #sheet: Sheet;
  readonly #workbook = new Workbook();
  readonly #worksheet: Worksheet = this.#workbook.createWorksheet({ name: SHEET_NAME });
  readonly #strings = new Map<string, number>();
  readonly #formats = new Map<string, number>();
  readonly #fonts = new Map<string, number>();
  readonly #styles = new Map<CellStyle, number>();

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
    this.#workbook.addWorksheet(this.#worksheet);
    // The first font is the unit of the columns' widths.
    this.#workbook.styleSheet.fonts = [{ fontName: withoutControls(sheet.font.family), size: sheet.font.size }];
    // The library's first fill is empty, which openpyxl refuses.
    this.#workbook.styleSheet.fills[0] = { type: 'pattern', patternType: 'none' };
  }

  parts(): Record<string, XMLDOM> {
    const workbook = this.#workbook;
    const targets = ['styles.xml', 'sharedStrings.xml', 'worksheets/sheet1.xml'];
    // The library counts these across all workbooks, and the same sheet must give the same bytes.
    for (const [index, relation] of Object.values(workbook.relations.relations).entries()) {
      Object.assign(relation, { id: `rId${index + 1}`, object: { target: targets[index] } });
    }
    return {
      '[Content_Types].xml': workbook.createContentTypes(),
      '_rels/.rels': workbook.createWorkbookRelationship(),
      'xl/workbook.xml': this.#workbookPart(),
      'xl/_rels/workbook.xml.rels': workbook.relations.toXML(),
      // This gathers the styles and strings, so it comes before them.
      'xl/worksheets/sheet1.xml': this.#worksheetPart(),
      'xl/styles.xml': workbook.styleSheet.toXML(),
      'xl/sharedStrings.xml': workbook.sharedStrings.toXML(),
    };
  }

  #workbookPart(): XMLDOM {
    this.#workbook.definedNames = this.#sheet.names.carried.map(({ name, definition }) => ({
      name,
      refersTo: xlsxText(definition),
    }));
    const part = this.#workbook.toXML();
    const { children } = part.documentElement;
    // The list of names comes last, and may not be empty.
    if (this.#sheet.names.carried.length === 0) children.pop();
    children.unshift(node('workbookPr', { date1904: 1 }));
    return part;
  }

  #worksheetPart(): XMLDOM {
    const { columns, rows, shows } = this.#sheet;
    this.#worksheet.sheetView.showGridLines = shows.gridlines;
    this.#worksheet.setColumns(
      columns.map(({ points, characters }) => ({
        hidden: points === 0,
        width: Math.min(255, Math.round((characters + MARGINS) * 256) / 256),
      })),
    );
    const part = this.#worksheet.toXML();
    const child = (name: string): XMLNode | undefined =>
      part.documentElement.children.find(({ nodeName }) => nodeName === name);
    const last = { row: Math.max(1, rows.length) - 1, column: (rows[0]?.length || 1) - 1 };
    child('dimension')?.setAttribute('ref', `A1:${cellName(last)}`);
    for (const [row, cells] of rows.entries()) {
      const written = cells.flatMap((cell, column) => this.#cellNode(cell, { row, column }) ?? []);
      if (written.length > 0) child('sheetData')?.appendChild(node('row', { r: row + 1 }, ...written));
    }
    return part;
  }

  #cellNode({ value, formula, style }: Cell, place: Place): XMLNode | undefined {
    const s = cached(this.#styles, style, () => this.#addStyle(style)) || undefined;
    if (value === undefined) return s ? node('c', { r: cellName(place), s }) : undefined;
    const carried = formula && !formula.obstacle && !this.#sheet.isMacroSheet ? formula : undefined;
    const [t, stored] = this.#typed(value, carried !== undefined);
    const result = node('v', { 'xml:space': /^\s|\s$/.test(stored) ? 'preserve' : undefined }, stored);
    return node('c', { r: cellName(place), s, t }, ...(carried ? formulaNodes(carried, place) : []), result);
  }

  /** A cell's type, and its value as it is stored. */
  #typed(value: Value, isResult: boolean): [string | undefined, string] {
    if (typeof value === 'number') return [undefined, String(value)];
    if (typeof value === 'boolean') return ['b', value ? '1' : '0'];
    if (typeof value !== 'string') return ['e', value.error];
    if (isResult) return ['str', value];
    const { stringArray } = this.#workbook.sharedStrings;
    return ['s', String(cached(this.#strings, value, () => stringArray.push(xlsxText(value)) - 1))];
  }

  /** Returns 0 for the plain style. */
  #addStyle({ format, alignment, isBold, isItalic, borders }: CellStyle): number {
    const { styleSheet } = this.#workbook;
    const code = formatCode(format);
    const addFormat = (): number => {
      const id = FIRST_FORMAT_ID + this.#formats.size;
      styleSheet.numberFormatters.push({ id, formatCode: code });
      return id;
    };
    const addFont = (): number => styleSheet.fonts.push({ ...styleSheet.fonts[0], bold: isBold, italic: isItalic }) - 1;
    const instructions = {
      format: code === 'General' ? undefined : cached(this.#formats, code, addFormat),
      font: isBold || isItalic ? cached(this.#fonts, `${isBold} ${isItalic}`, addFont) : undefined,
      alignment: alignment === 'general' ? undefined : { horizontal: alignment },
      border: borders.length > 0 ? Object.fromEntries(borders.map((side) => [side, { style: 'thin' }])) : undefined,
    };
    if (!Object.values(instructions).some(Boolean)) return 0;
    const made = styleSheet.createFormat(instructions);
    // Not every reader has defaults for these.
    for (const key of ['numFmtId', 'fontId', 'fillId', 'borderId']) made[key] ??= 0;
    return made.id;
  }
}

/** An array formula stands only in its first cell. */
function formulaNodes({ modernText, array }: Formula, place: Place): XMLNode[] {
  if (!array) return [node('f', {}, modernText)];
  if (cellName(array.first) !== cellName(place)) return [];
  return [node('f', { t: 'array', ref: `${cellName(array.first)}:${cellName(array.last)}` }, modernText)];
}

/** It has the formulas that have no obstacle, and none of a macro sheet. The other cells have their values. */
export function sheetToXlsx(sheet: Sheet): Uint8Array {
  const parts = Object.entries(new XlsxWriter(sheet).parts());
  const files = parts.map(([path, part]) => [path, utf8(XML_DECLARATION + part.toString())]);
  // A zip's dates are local, so this is the same in every time zone.
  return zipSync(Object.fromEntries(files), { mtime: new Date(1980, 0, 2) });
}
