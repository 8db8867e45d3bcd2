import { readdirSync } from 'node:fs';
import { parse as parseCsv } from 'csv-parse/sync';
import { expect } from 'vitest';
import { cached } from '../../src/base/collections.js';
import { convertFile } from '../../src/core.js';
import { FontLibrary } from '../../src/export/fonts/font-library.js';
import { parseExcel } from '../../src/export/sheets/excel.js';
import { encodingNamed } from '../../src/mac/encodings.js';
import { workspace } from '../support/cli.js';
import { corpusBytes, corpusPath } from '../support/corpus.js';
import { macFile } from '../support/mac-builders.js';
import { testWith } from '../support/needs.js';
import { htmlCells, nameOf, readSylk, xlsxCells } from '../support/sheets.js';

const samplesWith = (extension) =>
  readdirSync(corpusPath('sheets'))
    .filter((name) => name.endsWith(extension) && !name.startsWith('multiplan'))
    .map((name) => name.slice(0, -extension.length));

function fileOf(sample) {
  const wrapped = corpusBytes(`sheets/${sample}.bin`);
  return macFile({
    type: wrapped.toString('latin1', 65, 69),
    data: wrapped.subarray(128, 128 + wrapped.readUInt32BE(83)),
  });
}

const conversions = new Map();

function outputOf(sample, extension) {
  const { outputs, problems } = cached(conversions, sample, () => convertFile(fileOf(sample)));
  expect(problems, sample).toEqual([]);
  return Buffer.from(outputs.find((output) => output.extension === extension).bytes);
}

function sheetOf(sample) {
  const encoding = encodingNamed();
  return parseExcel(fileOf(sample).data, { encoding, fonts: new FontLibrary(() => [], encoding) });
}

const byName = (rows) =>
  new Map(rows.flatMap((cells, row) => cells.map((cell, column) => [nameOf(row + 1, column + 1), cell])));

/** A line for each cell, of either Map, in which they differ. */
function differences(sample, ours, theirs, agree) {
  return [...new Set([...ours.keys(), ...theirs.keys()])]
    .filter((name) => !agree(ours.get(name), theirs.get(name), name))
    .map((name) => `${sample} ${name}: ${JSON.stringify(ours.get(name))}, not ${JSON.stringify(theirs.get(name))}`);
}

const areClose = (one, other, tolerance) =>
  typeof one === 'number' && typeof other === 'number'
    ? Math.abs(one - other) <= tolerance * Math.abs(one)
    : JSON.stringify(one) === JSON.stringify(other);

/** The cells whose formulas use NOW(), at any remove. Excel computed them anew before it saved its copies. */
function cellsOfToday(sample) {
  const formulas = [...xlsxCells(outputOf(sample, '.xlsx'))].filter(([, { formula }]) => formula);
  const found = formulas.filter(([, { formula }]) => formula.includes('NOW()')).map(([name]) => name);
  for (const source of found) {
    const uses = ([name, { formula }]) =>
      !found.includes(name) && formula.replaceAll('$', '').split(/\W/).includes(source);
    found.push(...formulas.filter(uses).map(([name]) => name));
  }
  return found;
}

testWith('corpus')("the values in each XLSX are those of Excel's own SYLK", () => {
  let count = 0;
  const found = samplesWith('.slk').flatMap((sample) => {
    const [{ cells }, today] = [readSylk(corpusBytes(`sheets/${sample}.slk`)), cellsOfToday(sample)];
    count += cells.size;
    const agree = (ours, theirs, name) => today.includes(name) || areClose(ours?.value, theirs?.value, 1e-13);
    return differences(sample, xlsxCells(outputOf(sample, '.xlsx')), cells, agree);
  });
  expect([found, count > 5000]).toEqual([[], true]);
});

/** SYLK has 14 digits, spells exponents otherwise, and writes E:E:F:F as it does E:F. */
const withRoundNumbers = (formula) =>
  formula
    ?.replace('E:E:F:F', 'E:F')
    .replace(/"[^"]*"|(?<![\w$.])\d[\d.]*(E[+-]\d+)?/g, (part) =>
      part[0] === '"' ? part : Number(part).toPrecision(13),
    );

testWith('corpus')("the formulas and defined names are those of Excel's own SYLK", () => {
  let count = 0;
  const found = samplesWith('.slk').flatMap((sample) => {
    const [{ cells, names }, sheet] = [readSylk(corpusBytes(`sheets/${sample}.slk`)), sheetOf(sample)];
    count += [...cells.values()].filter(({ formula }) => formula).length;
    const agree = (ours, theirs) =>
      theirs?.isShared ? ours !== undefined : withRoundNumbers(ours) === withRoundNumbers(theirs?.formula);
    const formulas = byName(sheet.rows.map((row) => row.map(({ formula }) => formula?.text)));
    const definitions = new Map(
      sheet.names.carried.map(({ name, definition }) => [name.replace(/^_/, ''), definition.replaceAll('Sheet1!', '')]),
    );
    const isCarried = (ours, theirs) =>
      sheet.isMacroSheet || theirs?.includes("'!") || withRoundNumbers(ours) === withRoundNumbers(theirs);
    return [...differences(sample, formulas, cells, agree), ...differences(sample, definitions, names, isCarried)];
  });
  expect([found, count > 1500]).toEqual([[], true]);
});

testWith('corpus')("each page shows what Excel's own text file has", () => {
  let count = 0;
  const found = samplesWith('.txt')
    // Excel saved the values of this macro sheet, not what it showed.
    .filter((sample) => sample !== 'excel15-allfn')
    .flatMap((sample) => {
      const text = new TextDecoder('macintosh').decode(corpusBytes(`sheets/${sample}.txt`));
      const theirs = byName(parseCsv(text, { delimiter: '\t', relax_column_count: true, relax_quotes: true }));
      const today = cellsOfToday(sample);
      count += [...theirs.values()].filter(Boolean).length;
      // A cell that is aligned to fill repeats its text only on the screen.
      const agree = (ours = '', shown = '', name = '') =>
        today.includes(name) || ours === (shown === 'fill' ? 'fillfill' : shown);
      return differences(sample, htmlCells(outputOf(sample, '.html').toString()), theirs, agree);
    });
  expect([found, count > 4000]).toEqual([[], true]);
});

/** How the formulas start for which LibreOffice 7.4 has another result than Excel 1. */
const COMPUTED_OTHERWISE = [
  ...['$A$1 $B$2', 'SQRT(-1)'], // another error
  ...['TREND(', 'GROWTH(', 'TRANSPOSE('], // a number, where Excel 1 gave #VALUE!
  ...['RATE(', 'IRR('], // Excel 1 stopped iterating at about six digits
  'CHAR(142)', // not the Mac's character set
  'INDEX({', // it cannot read a logical or an error in an array
];

const ALWAYS_RECALCULATE = `<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load"><prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>`;

testWith('corpus', 'soffice')('LibreOffice opens each XLSX and computes the same values', () => {
  const samples = samplesWith('.bin');
  const space = workspace({
    'profile/user/registrymodifications.xcu': ALWAYS_RECALCULATE,
    ...Object.fromEntries(samples.map((sample) => [`${sample}.xlsx`, outputOf(sample, '.xlsx')])),
  });
  const flags = [
    `-env:UserInstallation=file://${space.path('profile')}`,
    '--headless',
    '--convert-to',
    'xlsx',
    '--outdir',
    'out',
  ];
  space.exec('soffice', [...flags, ...samples.map((sample) => `${sample}.xlsx`)]);
  const found = samples.flatMap((sample) => {
    const [ours, theirs] = [`${sample}.xlsx`, `out/${sample}.xlsx`].map((path) => xlsxCells(space.read(path)));
    const today = cellsOfToday(sample);
    // It saves no empty text, and saves TRUE as 1 in a cell with a number format.
    const comparable = ({ value = '' } = {}) => (value === true ? 1 : value);
    const agree = (one, other, name) => today.includes(name) || areClose(comparable(one), comparable(other), 1e-9);
    return differences(sample, ours, theirs, agree);
  });
  // That these differ also shows that it did recalculate.
  const isKnown = (line) => COMPUTED_OTHERWISE.some((formula) => line.includes(`"formula":"${formula}`));
  expect([found.filter((line) => !isKnown(line)), found.some((line) => line.includes('IRR('))]).toEqual([[], true]);
});
