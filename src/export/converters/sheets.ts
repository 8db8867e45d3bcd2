import { hasSignature, utf8 } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { abridged, counted } from '../../base/phrases.js';
import { type Conversion, type Converter, merged } from '../conversion.js';
import { parseExcel } from '../sheets/excel.js';
import { cellName, formulasOf, OBSTACLES, type Sheet } from '../sheets/sheet.js';
import { sheetToCsv } from '../sheets/sheet-csv.js';
import { sheetExcerpt, sheetToHtml } from '../sheets/sheet-html.js';
import { sheetToXlsx } from '../sheets/sheet-xlsx.js';
import { textOutput } from './text.js';

const EXCEL_TYPES: readonly (string | undefined)[] = ['XLBN', 'XLPG'];
const VALUES_KEPT = '(the .xlsx has the values)';

/** The byte between is the version. */
function isExcel1(data: Uint8Array): boolean {
  return hasSignature(data, 0, '\x53\x27\x00') && hasSignature(data, 4, '\xab\x27');
}

function isMultiplan(data: Uint8Array): boolean {
  return hasSignature(data, 0, '\x11\xab\x00\x00\x13\xe8');
}

/** It starts with a BIFF record, or is a compound file. */
function isLaterExcel(data: Uint8Array): boolean {
  return ['\x09\x00', '\x09\x02', '\x09\x04', '\x09\x08', '\xd0\xcf\x11\xe0'].some((start) =>
    hasSignature(data, 0, start),
  );
}

/** A macro sheet is a program, so its formulas are its text. */
function macroListing(sheet: Sheet): Partial<Conversion> {
  const formulas = formulasOf(sheet).sort((a, b) => a.column - b.column);
  if (formulas.length === 0) return {};
  return {
    outputs: [textOutput(formulas.map((at) => `${cellName(at)}\t=${at.formula.text}\n`).join(''))],
    omissions: [`${counted(formulas.length, 'macro formula')} ${VALUES_KEPT}`],
  };
}

function formulasLeftOut(sheet: Sheet): Partial<Conversion> {
  const omissions = [...groupBy(formulasOf(sheet), ({ formula }) => formula.obstacle)].flatMap(([obstacle, cells]) =>
    obstacle ? `a formula that ${OBSTACLES[obstacle]}, in ${abridged(cells.map(cellName))} ${VALUES_KEPT}` : [],
  );
  const { leftOut } = sheet.names;
  if (leftOut.length > 0) omissions.push(`the definition of ${abridged(leftOut)}`);
  return { omissions };
}

export const EXCEL: Converter = {
  accepts: ({ type, data }) =>
    type === undefined ? isExcel1(data) || isMultiplan(data) : EXCEL_TYPES.includes(type) && data.length > 0,
  convert({ data, name }, context): Conversion {
    if (isMultiplan(data)) throw new MfsError('ENOTSUP', 'a Multiplan sheet, which has no converter');
    if (isLaterExcel(data)) throw new MfsError('ENOTSUP', 'a sheet of Excel 2 or later, and only Excel 1 is read');
    if (!isExcel1(data)) throw new MfsError('EIO', 'it does not start as an Excel sheet does');
    const sheet = parseExcel(data, context);
    const outputs: Conversion['outputs'] = [
      { extension: '.html', bytes: utf8(sheetToHtml(sheet, name)), excerpt: sheetExcerpt(sheet) },
      { extension: '.csv', bytes: utf8(sheetToCsv(sheet)) },
      { extension: '.xlsx', bytes: sheetToXlsx(sheet) },
    ];
    return merged([
      { outputs, problems: sheet.problems },
      sheet.isMacroSheet ? macroListing(sheet) : formulasLeftOut(sheet),
    ]);
  },
};
