import { parse as parseCsv } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertFile } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { bytes, pascal } from '../support/document-builders.js';
import { macFile } from '../support/mac-builders.js';
import { mutationsOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { double, excelSheet } from '../support/sheet-builder.js';
import { htmlCells, xlsxCells, xlsxParts } from '../support/sheets.js';

function convert(data, type = 'XLBN') {
  const { outputs, problems, omissions } = convertFile(macFile({ type, data }));
  const content = ({ extension, bytes }) => (extension === '.xlsx' ? bytes : Buffer.from(bytes).toString());
  return {
    problems,
    omissions,
    ...Object.fromEntries(outputs.map((output) => [output.extension.slice(1), content(output)])),
  };
}

const convertRows = (rows, options) => convert(excelSheet(rows, options));
const formulasIn = (xlsx) => [...xlsxCells(xlsx).values()].map(({ formula }) => formula);

const integer = (value) => ['\x1e', value];
const cell = (row, column) => ['\x44', 0xc000 | row, Buffer.of(column)];
const text = (value) => ['\x17', pascal(value)];
const NAME = '\x23???????';
const nameInName = (number) => ['\x23', number, '?????'];
const linked = (...tokens) => ['\x1a???????', tokens, '\x1b???'];
const formula = (tokens, ...extras) => ({ value: 7, tokens, extras });

test('the CSV has plain numbers, and dates from 1904 in ISO 8601', () => {
  const [MONEY, PERCENT, DATE, TIME, BOTH] = [6, 7, 10, 16, 18];
  const cases = [
    [-1234.5678, MONEY, '-1234.5678', '($1,234.57)'],
    [1 / 3, PERCENT, '0.3333333333333333', '33%'],
    [0, DATE, '1904-01-01', '1/1/04'],
    [29243, DATE, '1984-01-24', '1/24/84'],
    [29243.75, DATE, '1984-01-24T18:00:00', '1/24/84'],
    [0.5 + 1.25 / 86_400, TIME, '12:00:01.250', '12:00'],
    [1.5, TIME, '1904-01-02T12:00:00', '12:00'],
    [29243.9999999999, BOTH, '1984-01-25T00:00:00', '1/25/84 0:00'],
    [-1, DATE, '-1', '-1/2/04'],
    [1e9, DATE, '1000000000', '1000000000'],
  ];
  const { csv, html, xlsx } = convertRows(cases.map(([value, format]) => [null, { value, format }]));
  expect(parseCsv(csv)).toEqual(cases.map(([, , field]) => ['', field]));
  expect([...htmlCells(html).values()]).toEqual(cases.map(([, , , shown]) => shown));
  expect(xlsxParts(xlsx)['xl/workbook.xml']).toContain('date1904="1"');
});

test('any number comes through the CSV and the XLSX exactly, and General shows it within the column', () => {
  const property = fc.property(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), (value) => {
    const { csv, xlsx, html } = convertRows([[value]]);
    expect([Number(csv), xlsxCells(xlsx).get('A1').value]).toEqual([value + 0, value + 0]);
    const shown = htmlCells(html).get('A1');
    expect([shown.length <= 10, Math.abs(shown - value) <= Math.abs(value) / 100], shown).toEqual([true, true]);
  });
  fc.assert(property);
});

test('text stays text in all three', () => {
  const texts = [
    '=1+1',
    '+A1',
    '-2+3',
    '@SUM(A1)',
    ' =A1',
    '007',
    '1/2',
    'TRUE',
    '#N/A',
    '3-Jan-85',
    '<b>&',
    '_x0041_',
    '__proto__',
    'NS1:',
  ];
  const { csv, html, xlsx } = convertRows([texts, ['a\x01\r=b']]);
  expect(parseCsv(csv)[0]).toEqual(texts.map((each, index) => (index < 10 ? `'${each}` : each)));
  expect(csv.split('\n')[1]).toMatch(/^a\\x01\\x0a=b,/);
  expect([...htmlCells(html).values()]).toEqual([...texts, 'a\\x01\n=b']);
  expect([...xlsxCells(xlsx).values()]).toEqual([...texts, 'a\x01\n=b'].map((value) => ({ value })));
});

test('styles, formats and widths reach the XLSX and the page', () => {
  const kilograms = '\x03\x02\x01\x01\x07\x04\x01\x06\x01\x05\x06\x01\x09\x03 kg';
  const styled = { value: 1234.56, format: 19, alignment: 2, style: 0b100111 };
  const { html, xlsx } = convertRows([[styled]], { formats: [kilograms], width: 145 });
  expect(html).toContain('<td class="center b i rule-left rule-bottom">1,234.6 kg</td>');
  const { 'xl/styles.xml': styles, 'xl/worksheets/sheet1.xml': sheet } = xlsxParts(xlsx);
  expect(styles).toMatch(
    /formatCode="#,##0.0&quot; kg&quot;".*<b\/><i\/>.*<left style="thin"\/><right\/><top\/><bottom style="thin"\/>.*horizontal="center"/,
  );
  expect(sheet).toMatch(/<col [^>]*width="20.7.*<c r="A1" s="1">/);
});

test('the same sheet gives the same bytes', () => {
  expect(convertRows([['a', 1]]).xlsx).toEqual(convertRows([['a', 1]]).xlsx);
});

test('a formula keeps the order of its operations, and a name that is a cell today is renamed', () => {
  const { xlsx, omissions } = convertRows(
    [[formula([integer(1), cell(4, 27), '\x03', NAME, '\x05'], 1), formula([NAME], 2)]],
    {
      names: [
        ['TAX85', ['\x2c', 1, '\x02']],
        ['_tax85', nameInName(1)],
      ],
    },
  );
  expect([formulasIn(xlsx), omissions]).toEqual([['(1+AB5)*_TAX85', '_tax85_1'], []]);
  expect(xlsxParts(xlsx)['xl/workbook.xml']).toMatch(/"_TAX85">Sheet1!\$C\$2<.*"_tax85_1">_TAX85</);
});

test('a link, a macro and INDIRECT keep their values and are reported, through names too', () => {
  const cells = [
    formula(linked(cell(0, 0)), 1),
    formula([NAME], 1),
    formula([NAME, '\x42\x01\xff'], 3),
    formula([text('x'), '\x42\x01\x6a']),
    formula([text('x'), '\x5a\x01\x22']),
    formula(['\x02???']),
    formula([NAME], 4),
    formula(['\x42\x00\xfa']),
  ];
  const names = [['near', nameInName(2)], ['far', linked('\x2c', 0, '\0')], ['Go'], ['left', ['\x2c', 0xc000, '\xff']]];
  const { xlsx, html, problems, omissions } = convertRows([cells], { names, links: [['My Disk:Other']] });
  expect([[...xlsxCells(xlsx).values()], problems]).toEqual([cells.map(() => ({ value: 7 })), []]);
  expect(Object.values(xlsxParts(xlsx)).join()).not.toMatch(/Other|definedName|external/i);
  expect(html).toContain(`title="='My Disk:Other'!A1"`);
  expect(
    omissions.map((phrase) => phrase.replace(/^a formula that (.*), in (.*) \(the .xlsx has the values\)$/, '$1: $2')),
  ).toEqual([
    'refers to another sheet: A1, B1',
    'calls a macro: C1, D1',
    'uses INDIRECT, which could open another file: E1',
    'is part of a data table: F1',
    'uses a name that is not carried over: G1',
    'is not understood: H1',
    'the definition of far, left, near',
  ]);
});

test('a name cannot become a call, a link or a macro that runs', () => {
  const names = [['NOW'], ["a|'b'!c"], ['Auto_Open', integer(1)], ['_xlnm.Auto_Open', integer(1)]];
  const cells = [formula([NAME, cell(0, 0), '\x15\x0f'], 1), ...[2, 3, 4].map((number) => formula([NAME], number))];
  expect(formulasIn(convertRows([cells], { names }).xlsx)).toEqual([
    '(NOW) (A1)',
    'a__b__c',
    '_Auto_Open',
    '__xlnm.Auto_Open',
  ]);
});

test('a macro sheet shows its formulas, and its XLSX has none', () => {
  const rows = [['Go', formula([integer(1), integer(2), '\x03'])], [formula(['\x41\xba'])]];
  const { xlsx, html, csv, txt, omissions } = convert(excelSheet(rows, { isMacroSheet: true }), 'XLPG');
  expect([formulasIn(xlsx).filter(Boolean), csv, txt]).toEqual([[], 'Go,7\n7,\n', 'A2\t=BEEP()\nB1\t=1+2\n']);
  expect([[...htmlCells(html).values()], omissions.length]).toEqual([['Go', '=1+2', '=BEEP()'], 1]);
});

test.each([
  ['MPBN', '\0\x01', /a Multiplan sheet/],
  ['\0\0\0\0', '\x11\xab\0\0\x13\xe8\0\0', /a Multiplan sheet/],
  ['MCBN', '\0\x01', /an Excel chart/],
  ['XLS ', '\x09\0\x04\0', /Excel 2 or later/],
  ['XLBN', '\x09\0\x04\0', /Excel 2 or later/],
  ['XLBN', '\x53\x27\0\x13\xab\x27', /unknown version/],
])('a file of type %j that is %j is named', (type, data, name) => {
  expect(convert(bytes(data), type)).toEqual({ problems: [], omissions: [expect.stringMatching(name)] });
});

test('a sheet that has lost its type is known by its content', () => {
  expect(convert(excelSheet([['a']]), '\0\0\0\0').csv).toBe('a\n');
});

test('a damaged sheet gives the cells that can be read, and names the others', () => {
  const data = excelSheet([['first', formula([integer(1), '\x03']), { value: 1, format: 30 }, Number.NaN, 'last']]);
  expect(convert(data.subarray(0, -42))).toMatchObject({
    csv: 'first,7,1,[unreadable],[unreadable]\n',
    problems: [
      'it is cut short',
      'cannot read the formula of B1',
      'cannot read the number format of C1',
      'cannot read the value of D1, E1',
    ],
  });
  const misplaced = excelSheet([[formula(integer(1))]]);
  misplaced[misplaced.indexOf('???') + 3] = 9;
  expect(convert(misplaced).problems).toEqual(['cannot read the value of A1']);
  expect(convert(Buffer.alloc(2000))).toEqual({
    problems: ['it does not start as an Excel sheet does'],
    omissions: [],
  });
});

test('a sheet ends at the limit of cells', () => {
  const data = excelSheet([['a', ...Array(255).fill(null)]]);
  const record = 0x20;
  const cellsEnd = data.readUInt16BE(record + 0x285) * 512 + data.readUInt16BE(record + 0x287);
  // Each row is 1536 bytes, which is three pages.
  data.writeUInt16BE(1001, record + 0x16);
  for (let at = record + 0x285; at < record + 0x299; at += 4) data.writeUInt16BE(data.readUInt16BE(at) + 3000, at);
  expect(
    convert(Buffer.concat([data.subarray(0, cellsEnd), Buffer.alloc(1536_000), data.subarray(cellsEnd)])),
  ).toMatchObject({
    csv: 'a\n',
    problems: ['it is over the limit of 250,000 cells, so it ends before row 977'],
  });
});

test('a sheet ends at the limit of characters, and names stop at theirs', () => {
  const filled = Array(160).fill(Array(256).fill({ value: 'x', alignment: 4 }));
  const names = Array.from({ length: 10_001 }, (_, index) => [`name${index}`]);
  expect(convertRows(filled, { names }).problems).toEqual([
    'it is over the limit of 10,000 names',
    'it is over the limit of 10,000,000 characters, so it ends before row 150',
  ]);
});

const VARIED = excelSheet(
  [
    ['Item', { value: 29243.5, format: 19, style: 63 }, { value: -1.5, format: 20 }, { value: 3, format: 21 }],
    [
      formula([cell(0, 1), '\x1f', double(0.5), '\x05\x13', NAME, text('a'), '\x42\x03\x01'], 1),
      formula(['\x60??????\x19\x10\0'], '\x02', 1, '\x01', double(1), '\x02\x01b'),
      formula(['\x01???'], '\x40\0\0', 1, 1, '\x02\x03???', pascal(bytes('\x25', 0, 1, '\0\0'))),
      formula(['\x01???'], 1, '\x02'),
    ],
    [formula(linked(NAME), 1, 1)],
  ],
  {
    formats: [
      '\x12\x02 \x1f\x02:\x16\x21\x01\x01AP',
      '\x1c\x01\x01\x01\x06\x01\x05\x06\x01\x02E\x1d\x01\x06\x01',
      '\x24\x02\x01\x0a-',
    ],
    names: [
      ['rate', ['\x2d', 0, 1, '\0\x01']],
      ['twice', [nameInName(1), integer(2), '\x05']],
    ],
    links: [['Other', 'total']],
  },
);

test('a mutated sheet converts without an exception, a huge result, or a formula that reaches outside', () => {
  expect(convert(VARIED).problems).toEqual([]);
  const property = fc.property(
    mutationsOf(VARIED, [
      [0x290, VARIED.length],
      [0x2b9, 0x2f0],
    ]),
    (mutated) => {
      const { html = '', csv = '', xlsx, problems, omissions } = convert(mutated);
      expect(html.length + problems.length + omissions.length).toBeGreaterThan(0);
      const xml = xlsx ? Object.values(xlsxParts(xlsx)).join() : '';
      expect(html.length + xml.length).toBeLessThan(1_000_000);
      expect(html + csv + xml).not.toMatch(/NaN|Infinity|undefined|\[object|[\0-\x08\x0b-\x1f]/);
      for (const each of xlsx ? formulasIn(xlsx) : [])
        expect(each?.replace(/"[^"]*"|#[A-Z/0]+!/g, '') ?? '').not.toMatch(/[!|[']/);
    },
  );
  fc.assert(property);
});

testWith('openpyxl')('openpyxl, which pandas uses, reads the values, dates and formulas of an XLSX', () => {
  const space = workspace({ 'varied.xlsx': convert(VARIED).xlsx, 'empty.xlsx': convertRows([]).xlsx });
  const program = `from openpyxl import load_workbook as load
print(load('empty.xlsx').active['A1'].value, *(load('varied.xlsx').active[at].value for at in ['A1', 'B1', 'A2']))`;
  expect(space.exec('/usr/bin/python3', ['-W', 'error::UserWarning', '-c', program])).toMatchObject({
    out: 'None Item 1984-01-24 12:00:00 =IF(-(B1*0.5),rate,"a")\n',
    err: '',
  });
});
