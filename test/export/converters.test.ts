import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convertFile, openImage } from '../../src/core.js';
import { DEMO } from '../support/cli.js';
import { convert } from '../support/conversion.js';
import { macFile, macWrite6, resourceFork } from '../support/mac-builders.js';
import { noise } from '../support/volume-builder.js';

const demo = (name) => openImage(DEMO).readFile(name);
const word = (data, rsrc = '') => macFile({ type: 'WORD', creator: 'MACA', data, rsrc });

const VERSION_6 = macWrite6([
  { ruler: 1 },
  { text: 'The <b>title</b>', style: 7 },
  { text: 'Caf\x8e, not compressed', status: 0x42 },
  { picture: 'drawing' },
  { picture: 'MAGICPIC' },
  { text: 'the last of it' },
]);

test('text becomes UTF-8 with LF, in the encoding asked for', () => {
  expect(convert(macFile({ type: 'ttro', data: 'a\x8e\rb\r\n' })).txt).toBe('aé\nb\n');
  expect(convert(macFile({ type: 'TEXT', data: '\x93\xfa\r' }), { encoding: 'sjis' }).txt).toBe('日\n');
});

describe('MacWrite', () => {
  test('format 3 keeps header, footer, alignment, styles and size', () => {
    const { txt, html, problems } = convert(demo('Notes 1/84'));
    expect([txt.split('\n').slice(0, 7), problems]).toEqual([
      ['[header]', 'Notes on MFS', '', '[footer]', 'The demo disk', '', 'A Flat File System'],
      [],
    ]);
    expect(html).toMatch(
      /<header>.*text-align:right.*Notes on MFS.*text-align:center[^>]*><span style="font-size:18pt"><b>A Flat.*<i>two<\/i>.*<u>data<\/u>.*<footer>/s,
    );
  });

  test('format 6 expands its text, marks pictures, and keeps markup as text', () => {
    const { txt, html } = convert(word(VERSION_6));
    expect(txt).toBe('The <b>title</b>\nCafé, not compressed\n[picture]\n\nthe last of it\n');
    expect(html).toMatch(
      /center.*14pt"><u><i><b>The &lt;b&gt;title&lt;\/b&gt;<\/b>.*text-align:right.*\[picture, 80 × 50\].*<hr>.*center/s,
    );
  });

  test('any text survives compression', () => {
    const text = fc.string({ unit: fc.constantFrom(...' etnropXYZ.\t1'), minLength: 1 }).map((body) => `x${body}`);
    fc.assert(fc.property(text, (line) => convert(word(macWrite6([{ text: line }]))).txt === `${line}\n`));
  });

  test("a document's own table of common letters is used", () => {
    const letters = 'abcdefghijklmno';
    expect(
      convert(word(macWrite6([{ text: 'bonjour' }], letters), resourceFork(['STR ', 700, `\x0f${letters}`]))).txt,
    ).toBe('bonjour\n');
  });

  test('a truncated document gives what is there, and says so', () => {
    const { data } = demo('Notes 1/84');
    expect(convert(word(data.subarray(0, 560)))).toMatchObject({
      txt: expect.stringMatching(/A Flat.*\[unreadable\]/s),
      problems: [expect.any(String)],
    });
    const withoutTable = convert(word(VERSION_6.subarray(0, -16 * 6)));
    expect(withoutTable.txt).toBe('[unreadable]\nThe <b>title</b>\nCafé, not compressed\nthe last of it\n');
    expect(withoutTable.problems).toHaveLength(2);
  });

  test("another program's WORD file is skipped, and a garbled MacWrite one is damage", () => {
    expect(convert(macFile({ type: 'WORD', creator: 'ABCD', data: noise(999) }))).toEqual({
      problems: [],
      omissions: ['data of an unknown format'],
    });
    expect(convert(word(noise(999))).problems).toEqual([expect.stringContaining('format version')]);
  });
});

test('a picture is a 1-bit PNG, and a truncated one says where it stops', () => {
  const file = demo('Sphere');
  expect(convert(file)).toMatchObject({ png: { width: 576, height: 720, depth: 1, channels: 1 }, problems: [] });
  const cut = convert({ ...file, data: file.data.subarray(0, 6000) });
  expect(cut.problems).toEqual([expect.stringMatching(/stops after \d+ of 720 rows/)]);
  expect(Buffer.from(cut.png.data.subarray(0, 72 * 200)).equals(convert(file).png.data.subarray(0, 72 * 200))).toBe(
    true,
  );
});

test('content decides where the type is missing', () => {
  const kinds = (data, type = '\0\0\0\0') => Object.keys(convert(macFile({ type, data }))).slice(2);
  expect(['Read Me', 'Notes 1/84', 'Sphere'].map((name) => kinds(demo(name).data))).toEqual([
    ['txt'],
    ['html', 'txt'],
    ['png'],
  ]);
  expect([
    kinds(noise(9000)),
    kinds(Buffer.alloc(60_000)),
    kinds(demo('Sphere').data, 'DATA'),
    kinds('text', 'DATA'),
  ]).toEqual([[], [], [], []]);
});

test('resources become pictures with their masks, and text', () => {
  const masked = (size) =>
    Buffer.concat([Buffer.concat([Buffer.of(0x80)], size), Buffer.concat([Buffer.of(0xc0)], size)]);
  const rsrc = resourceFork(
    ['ICN#', 1, masked(128)],
    ['CURS', 1, masked(32)],
    ['ICON', 1, noise(128)],
    ['PAT ', 1, '\x80\0\0\0\0\0\0\0'],
    ['STR ', 1, '\x02\x8e\r'],
    ['STR#', 1, '\0\x02\x01a\x01b'],
    ['ICON', 2, 'x'],
  );
  const result = convert(macFile({ rsrc }), { resources: true });
  for (const type of ['ICN#', 'CURS'])
    expect([...result[type].data.subarray(0, 6)]).toEqual([0, 255, 255, 255, 255, 0]);
  expect(result).toMatchObject({
    'ICN#': { width: 32 },
    CURS: { width: 16 },
    ICON: { width: 32, depth: 1 },
    'STR ': 'é\n\n',
    'STR#': 'a\nb\n',
  });
  expect([result['PAT '].data[0], result.problems]).toEqual([
    0x7f,
    ["resource 'ICON' 2: it has 1 bytes and needs 128"],
  ]);
});

test("today's formats are copied, whatever their type, but not a text about one", () => {
  const extensionOf = (data) =>
    convertFile(macFile({ type: 'TEXT', data }))
      .outputs.map(({ extension }) => extension)
      .join();
  const starts = ['%PDF-1.3\n', '\x89PNG\r\n\x1a\n\0', 'GIF89a\x01\0', '\xff\xd8\xff\xe0\0', 'GIF89a is a format'];
  expect(starts.map(extensionOf)).toEqual(['.pdf', '.png', '.gif', '.jpg', '.txt']);
});

test('a compressed resource is named, and is no damage', () => {
  const rsrc = resourceFork(['PICT', 1, 'ADCR\x03'], ['NFNT', 2, '\xa8\x9f\x65\x72'], ['TEXT', 3, '\xa8\x9f\0\x0c']);
  expect(convert(macFile({ type: 'APPL', rsrc }), { resources: true })).toEqual({
    problems: [],
    omissions: [
      'an application',
      "resource 'PICT' 1: it is compressed",
      "resource 'TEXT' 3: it is compressed",
      "resource 'NFNT' 2: it is compressed",
    ],
  });
  const packed = '\xa8\x9f\0\x0c'.padEnd(300, 'x');
  const scraps = resourceFork(['SMAP', 0, '\x01\x02'], ['TEXT', -32768, packed], ['PICT', -32767, packed]);
  expect(convert(macFile({ type: 'ZSYS', rsrc: scraps }))).toMatchObject({
    problems: [],
    omissions: ['page 1: its text is compressed', 'page 2: it is compressed'],
  });
});
