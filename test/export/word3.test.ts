import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withoutRunningHeads } from '../../src/export/documents/document-text.js';
import { workspace } from '../support/cli.js';
import { convert } from '../support/conversion.js';
import { corpusPath, macBinaryData } from '../support/corpus.js';
import { bytes, long, pict } from '../support/document-builders.js';
import { macFile } from '../support/mac-builders.js';
import { mutationsOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { frame, word3 } from '../support/word-builder.js';

const word = (data, type = 'WDBN') => convert(macFile({ type, data }));
const wordsOf = (text) => text.match(/[\p{L}\d]+/gu);

function libmwaw(tool, data) {
  const space = workspace();
  space.write('document', data);
  return space.exec(tool, ['document']).out;
}

const [IN_TABLE, SPECIAL] = ['\x18\x01', '\0\x40'];
const rowEnd = (...edges) => [
  '\x07',
  '',
  bytes(IN_TABLE, '\x19\x01\x98', 2 + 2 * edges.length, Buffer.of(edges.length - 1), edges),
];
const pictureAt = (offset) => bytes(SPECIAL, Buffer.alloc(6), long(offset));

const fastSaved = (version) =>
  word3({
    version,
    runs: [['Dear '], ['stale '], ['reader\r', '\x40'], ['typed later '], ['undone\r']],
    pieces: [
      [0, 5],
      [18, 30, version > 3 ? '\x3c\x81' : 0],
      [11, 18, 0x8000],
    ],
    lists: ['\x05\x01\x11\x02\xd0'],
  });

const withNotes = (version) =>
  word3({
    version,
    runs: [
      ['One'],
      ['\x05', SPECIAL],
      [' two'],
      ['\x05', SPECIAL],
      ['\r'],
      ['\x05 first\r'],
      ['\x05 second\r'],
      ['Top\r\r'],
      ['Page \x02\r\r'],
    ],
    notes: [
      [3, 8],
      [8, 9],
    ],
    heads: [5, 8],
    headBits: 0x0a,
  });

const TABLE = word3({
  runs: [
    ['a\r', '', IN_TABLE],
    ['b\x07', '', IN_TABLE],
    ['\x07', '', IN_TABLE],
    ['c\x07', '', IN_TABLE],
    rowEnd(0, 2000, 3000, 5000),
    ['d\x07', '', IN_TABLE],
    rowEnd(0, 5000),
    ['after\r'],
  ],
});

const withPicture = (picture) =>
  word3({ runs: [['a'], ['\x01', pictureAt(260)], ['b\r']], extra: frame(picture, [0, 0, 20, 30]) });
const DOT = pict([0, 0, 2, 3], [0x31, 0, 0, 1, 1]);

describe.each([3, 4, 5])('Word %i', (version) => {
  test('a fast save gives its pieces in order, with their changes and without stale text', () => {
    const { txt, html, problems, omissions } = word(fastSaved(version));
    expect([txt, problems, omissions]).toEqual(['Dear typed later reader\n', [], []]);
    expect(html).toMatch(/text-align:center[^>]*margin-left:36pt.*<i>reader/);
    expect(html.includes('<b>typed later </b>')).toBe(version > 3);
  });

  test('footnotes are numbered, and the header is told from the footer', () => {
    expect(word(withNotes(version))).toMatchObject({
      txt: '[header]\nTop\n\n[footer]\nPage [#]\n\nOne[1] two[2]\n\n[footnotes]\n[1] first\n[2] second\n',
      problems: [],
    });
  });

  test('it is known without its type', () => {
    expect(word(fastSaved(version), '????')).toEqual(word(fastSaved(version)));
  });

  test('wherever it is cut short, that is damage', () => {
    const data = fastSaved(version);
    for (let end = 4; end < data.length; end += 37)
      expect(word(data.subarray(0, end)).problems, `${end}`).not.toEqual([]);
    expect(word(data.subarray(0, -1))).toMatchObject({
      txt: expect.stringContaining('stale reader'),
      problems: expect.arrayContaining([expect.stringContaining('list of pieces is lost')]),
    });
  });

  testWith('mwaw2text', 'mwaw2raw')('libmwaw reads these made documents the same way', () => {
    expect(wordsOf(libmwaw('mwaw2text', fastSaved(version)))).toEqual(wordsOf(word(fastSaved(version)).txt));
    expect(libmwaw('mwaw2raw', fastSaved(version))).toMatch(/text-align: center.*italic[^\n]*\n[^\n]*reader/s);
    expect(libmwaw('mwaw2raw', withNotes(version))).toMatch(
      /openHeader.*Top.*openFooter.*Page.*One.*openFootnote.*first.*two.*openFootnote.*second/s,
    );
  });
});

test('any pieces of any text are put in order', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab <&\t\r'), minLength: 1 });
  const cuts = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1 });
  const property = fc.property(text, cuts, (stored, pairs) => {
    const pieces = pairs.map((pair) => pair.map((at) => at % (stored.length + 1)).sort((a, b) => a - b));
    const data = word3({ runs: [[`${stored}\r`]], pieces: [...pieces, [stored.length, stored.length + 1]] });
    const expected = `${pieces.map((piece) => stored.slice(...piece)).join('')}\r`.replaceAll('\r', '\n');
    expect(word(data)).toMatchObject({ txt: expected, problems: [] });
  });
  fc.assert(property);
});

test('a format is a difference from its style, and a style from its base', () => {
  const styles = [
    [0, bytes('\x80\x18', 22, '\x24'), bytes('\x05\x02\x0f\x08\0\x02', 2000, 4000, '\0\x44')],
    [1, '\x40', bytes('\x0f\x04\x01', 2000, '\0')],
  ];
  const { html } = word(word3({ styles, runs: [['a\t'], ['b\r', '\x80\x04\0\0\0\0\0\x02', '', 2]] }));
  expect(html).toMatch(/text-align:right.*min-width:200pt.*18pt;font-family:Courier[^>]*><i><b>a<.*dotted.*<u><i>b</);
});

test('a table has a line for each row, and keeps an empty cell', () => {
  const { txt, html, problems } = word(TABLE);
  expect([txt, problems]).toEqual(['a b\t\tc\nd\nafter\n', []]);
  expect(html.match(/<table|<tr|(?<=<td style="width:)\d+/g)).toEqual([
    '<table',
    '<tr',
    '100',
    '50',
    '100',
    '<table',
    '<tr',
    '250',
  ]);
});

test('a picture is drawn in its line, or else named', () => {
  expect(word(withPicture(DOT))).toMatchObject({
    txt: 'a[picture]b\n',
    html: expect.stringMatching(/>a<\/span><img[^>]*width:30pt;height:20pt/),
    omissions: [],
  });
  expect(word(withPicture(bytes(0, [0, 0, 9, 9], 0x11, 0x2ff, 0xff)))).toMatchObject({
    problems: [],
    omissions: [expect.stringMatching(/^picture 1: PICT version 2/)],
  });
  expect(word(word3({ runs: [['\x01', pictureAt(99_999)], ['\r']] })).problems).toEqual(['picture 1: it is missing']);
});

test("a control code is a date only in special characters, and else one of Chicago's signs", () => {
  expect(word(word3({ runs: [['\x13', SPECIAL], ['\x13\x11a\x1fb\x1ec\x0bd\r']] })).txt).toBe('[month]◆⌘ab-c\nd\n');
});

test('what is not understood is named', () => {
  expect(
    word(
      word3({
        runs: [
          ['\x0e', SPECIAL],
          ['a\r', '', '\xee'],
        ],
      }),
    ),
  ).toMatchObject({
    txt: 'a\n',
    problems: [],
    omissions: ['some formatting of an unknown kind', 'a field of an unknown kind'],
  });
});

test('zeros in the text, a wrong length and lost formats are damage', () => {
  const sound = word3({ runs: [['some more text\r']] });
  expect(word(Buffer.from(sound).fill(0, 261, 265))).toMatchObject({
    txt: 'some [unreadable] text\n',
    problems: ['some of its text is missing'],
  });
  expect(word(Buffer.from(sound).fill(2, 39, 40))).toMatchObject({
    txt: 'some more text\n',
    problems: [expect.stringContaining('length of its text')],
  });
  expect(word(Buffer.from(sound).fill(0, 512, 1024))).toMatchObject({
    txt: 'some more text\n',
    problems: [expect.stringContaining('styles')],
  });
});

test('the length of the text has a limit', () => {
  expect(word(word3({ runs: [['a\r']], pieces: [[0, 8_000_001]] })).problems).toEqual([
    expect.stringContaining('limit'),
  ]);
});

test.each([
  ['a fast save', fastSaved(5)],
  ['a fast save of Word 3', fastSaved(3)],
  ['footnotes', withNotes(4)],
  ['a table', TABLE],
  ['a picture', withPicture(DOT)],
])('%s, mutated, converts without an exception or a huge result', (_, original) => {
  const pages = Array.from({ length: Math.floor(original.length / 512) }, (_, page) => [512 * page, 512 * page + 40]);
  const ranges = [[10, 180], [256, 330], [original.length - 200, original.length], ...pages.slice(-4)];
  const property = fc.property(mutationsOf(original, ranges), (data) => {
    const { html = '', problems, omissions } = word(data);
    expect(html.length + problems.length + omissions.length).toBeGreaterThan(0);
    expect(html.length).toBeLessThan(2_000_000);
    expect(html.replace(/base64,[^"]*/g, '')).not.toMatch(/NaN|Infinity|undefined/);
  });
  fc.assert(property);
});

const samples = () => readdirSync(corpusPath('documents')).filter((name) => name.startsWith('word5-'));

testWith('corpus', 'mwaw2text')('the body of each Word 5 sample has the words that libmwaw finds, in order', () => {
  expect(samples()).toHaveLength(8);
  for (const name of samples()) {
    const data = macBinaryData(`documents/${name}`);
    const { txt, problems, omissions } = word(data);
    const body = withoutRunningHeads(txt).replace(/\[(picture|day|month|year)\]/g, '');
    const theirs = wordsOf(libmwaw('mwaw2text', data));
    const heads = wordsOf(txt.slice(0, txt.length - withoutRunningHeads(txt).length)) ?? [];
    // It puts a header or a footer before the body too, but only the first section's.
    const extra = theirs.length - wordsOf(body).length;
    expect([wordsOf(body), problems, omissions], name).toEqual([theirs.slice(extra), [], []]);
    expect(heads, name).toEqual(expect.arrayContaining(theirs.slice(0, extra)));
  }
});

testWith('corpus', 'mwaw2raw')('the Word 5 samples are italic where libmwaw says so', () => {
  const letters = (matches) => [...matches].map(([, text]) => text.replace(/&\w+;|<[^>]*>|[^a-z]/gi, '')).join('');
  // It misses the style of a paragraph that follows a section's end, of which the form has two.
  const lengths = samples()
    .filter((name) => !name.includes('form'))
    .map((name) => {
      const data = macBinaryData(`documents/${name}`);
      const spans =
        libmwaw('mwaw2raw', data)
          .replace(/^.*close(Header|Footer)/s, '')
          .match(/openSpan\([^\n]*italic.*?closeSpan/gs) ?? [];
      const ours = letters(/<article>.*<\/article>/s.exec(word(data).html)[0].matchAll(/<i>(.*?)<\/i>/gs));
      expect(ours, name).toBe(letters(spans.join('\n').matchAll(/insertText\(text: (.*)/g)));
      return ours.length;
    });
  expect(Math.max(...lengths)).toBeGreaterThan(100);
});
