import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convert, rowsOf } from '../support/conversion.js';
import { bytes, long, pict, word1 } from '../support/document-builders.js';
import { macFile, macWrite6, resourceFork } from '../support/mac-builders.js';

const DOT = pict([0, 0, 32, 2], [0x31, 0, 0, 1, 1]);
const textOf = (html) =>
  html
    .replace(/.*<main[^>]*>/s, '')
    .replace(/<img[^>]*>/g, '[img]')
    .replace(/<[^>]*>/g, '')
    .trim();

describe('Word 1', () => {
  const word = (data) => convert(macFile({ type: 'WDBN', creator: 'WORD', data }));
  const paragraphFormat = (fields, ...tabs) => {
    const format = Buffer.alloc(22);
    for (const [at, value] of Object.entries(fields)) bytes(value).copy(format, Number(at));
    return bytes(format, tabs);
  };
  const DOCUMENT = word1(
    [
      { runs: [['Page '], ['\x01', '\0\x03\0\x02'], ['\r']], format: paragraphFormat({ 16: '\x70' }) },
      { runs: [['Title\r', '\0\xd4\x24\x8c']], format: paragraphFormat({ 1: '\x40', 6: 720, 12: 240 }) },
      {
        runs: [['a', '\0\x17'], ['2', '\0\x03\0\0\0\x06'], ['\x05\tend\x0bmore\r\x0c']],
        format: paragraphFormat({}, 4000, '\x44\0'),
      },
      { runs: [['\x05 A note\r']] },
    ],
    [[15, 27]],
  );

  test('keeps styles, fonts, indents, tab stops, footers and footnotes', () => {
    const { txt, html, problems } = word(DOCUMENT);
    expect([txt, problems]).toEqual([
      '[footer]\nPage [#]\n\nTitle\nα2[1]\tend\nmore\n\n\n[footnotes]\n[1] A note\n',
      [],
    ]);
    expect(html).toMatch(
      /center[^>]*margin-left:36pt;padding-top:12pt"><span style="font-size:18pt;font-family:Times,serif"><span class="small-caps"><u><i><b>Title/,
    );
    expect(html).toMatch(/min-width:200pt.*<sup>2<\/sup>.*dotted.*<hr>.*<aside>.*<footer>/s);
  });

  test('any text survives', () => {
    const lines = fc.array(fc.string({ unit: fc.constantFrom(...'ab <&\t') }), { minLength: 1 });
    fc.assert(
      fc.property(lines, (all) => {
        expect(word(word1(all.map((line) => ({ runs: [[`${line}\r`]] })))).txt).toBe(`${all.join('\n')}\n`);
      }),
    );
  });

  test('a document that is cut short gives its text, and says what is missing', () => {
    expect(word(DOCUMENT.subarray(0, 140))).toMatchObject({
      txt: 'Page [#]\nTitle\n[unreadable]\n',
      problems: [expect.stringContaining('24 bytes')],
    });
    expect(word(DOCUMENT.subarray(0, 400))).toMatchObject({
      txt: expect.stringContaining('A note'),
      problems: [expect.stringContaining('styles')],
    });
  });

  test('a later Word is named', () => {
    expect(word('\xd0\xcf\x11\xe0')).toEqual({
      problems: [],
      omissions: [expect.stringContaining('another version of Word')],
    });
  });
});

describe('MacWrite', () => {
  const macWrite = (data) => convert(macFile({ type: 'WORD', creator: 'MACA', data }));
  const FIRST_PARAGRAPH = 298;

  test('each tab goes to the first stop past the text before it', () => {
    const data = macWrite6([{ ruler: 0 }, { text: 'a\tb' }, { text: 'a rather longer start\t12.50' }]);
    bytes('\x02', 0, 0, 40, -300).copy(data, FIRST_PARAGRAPH + 5);
    const { html } = macWrite(data);
    expect(html.match(/(?<=min-width:)\d+/g)).toEqual(['40', '300']);
    expect(html).toMatch(/>12<\/span><\/span><\/span><span[^>]*>\.50/);
  });

  test('a picture is drawn in its place', () => {
    const data = macWrite6([{ picture: ' '.repeat(DOT.length) }]);
    bytes([0, 100, 32, 102], DOT).copy(data, FIRST_PARAGRAPH);
    expect(macWrite(data)).toMatchObject({
      html: expect.stringMatching(/margin-left:100pt"><img[^>]*data:image\/png/),
      txt: '[picture]\n',
      problems: [],
    });
  });

  test('the page number goes into the gap under it, and the date after the text', () => {
    const data = macWrite6([{ ruler: 0 }, { text: 'page       of 5' }]);
    data.copy(data, 172, 264, 270);
    bytes([2, 30], [2, 300], [-14, 442]).copy(data, 184);
    expect(macWrite(data).txt).toBe('[footer]\npage [#] of 5\t[date]\n\npage       of 5\n');
  });

  test('the apple needs no font', () => {
    const { txt, html } = macWrite(macWrite6([{ text: '\x11Q \x14\xf0' }]));
    expect([txt, html.match(/<span class="apple">/g).length]).toEqual(['⌘Q 🍎🍎\n', 2]);
  });
});

test('TeachText pictures stand at the no-break spaces, in place of the blank lines', () => {
  const rsrc = resourceFork(['PICT', 1000, DOT], ['PICT', 1001, DOT]);
  const { html, txt } = convert(macFile({ type: 'ttro', data: 'one\r\xca\r\rtwo', rsrc }));
  expect([textOf(html), txt]).toEqual(['one\n[img]\ntwo\n[img]', 'one\n\u00a0\n\ntwo']);
});

test('a Scrapbook is in the order of its map, and names what it leaves out', () => {
  const rsrc = resourceFork(
    ['SMAP', 0, '\x03\x01\x02'],
    ['TEXT', -32768, 'last'],
    ['PICT', -32767, DOT],
    ['snd ', -32766, 'x'],
  );
  const result = convert(macFile({ type: 'ZSYS', rsrc }));
  expect(textOf(result.html)).toMatch(/^1 \/ 3\s+\[img\]\s+2 \/ 3.*snd.*3 \/ 3\s+last$/s);
  expect([rowsOf(result['page 1.png'])[0], result['page 3.txt'], result.omissions]).toEqual([
    '#.',
    'last',
    [expect.stringMatching(/^page 2: only 'snd '/)],
  ]);
});

test('a Clipboard gives its text and its picture, but not the stale bytes after them', () => {
  const data = bytes('TEXT', long(3), 'a\rb\0', 'PICT', long(DOT.length), DOT, 'some older text');
  for (const type of ['CLIP', '\0\0\0\0']) {
    expect(convert(macFile({ type, data }))).toMatchObject({ txt: 'a\nb', png: { width: 2 }, problems: [] });
  }
  expect(convert(macFile({ type: 'CLIP', data: data.subarray(0, 10) }))).toMatchObject({
    txt: 'a\n',
    problems: ['it is cut short'],
  });
});

test('a Note Pad in any language gives its pages, without the old text after each', () => {
  const data = ['one\0stale', '', 'three\rlines', '', '', '', '', ''].map((page) => page.padEnd(256, '\0')).join('');
  expect(convert(macFile({ name: 'Calepin', type: 'ZSYS', data })).txt).toBe(
    '[page 1]\none\n\n[page 3]\nthree\nlines\n',
  );
});

test('Forth screens become lines, and a binary one is named', () => {
  const data = '\x01\x02'.repeat(512) + ' '.repeat(1024) + `${'( a )'.padEnd(64)}: b ;`.padEnd(1024);
  expect(convert(macFile({ type: 'BLKS', data }))).toEqual({
    txt: '[screen 2]\n( a )\n: b ;\n',
    problems: [],
    omissions: ['screen 0: not text'],
  });
});

test('text of any type is text, and an empty file gives nothing', () => {
  expect(convert(macFile({ type: 'MSBA', data: '10 PRINT\r\0\0' })).txt).toBe('10 PRINT\n');
  expect(convert(macFile({ type: '????', data: Buffer.from('\ufeff日本 é\r\n') })).txt).toBe('日本 é\n');
  expect(convert(macFile({ type: '????', data: 'FNDRMACS \0\0\0' })).txt).toBeUndefined();
  expect(convert(macFile({ type: 'TEXT' }))).toEqual({ problems: [], omissions: ['empty'] });
});
