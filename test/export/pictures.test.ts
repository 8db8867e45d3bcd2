import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/export/budget.js';
import { parsePict } from '../../src/export/pictures/pict.js';
import { convert, rowsOf } from '../support/conversion.js';
import {
  bitRows,
  bytes,
  fixed,
  font,
  long,
  macDraw,
  macDrawText,
  pascal,
  pict,
  pictFile,
  polygon,
  region,
} from '../support/document-builders.js';
import { macFile, resourceFork } from '../support/mac-builders.js';

const picture = (height, width, operations, rsrc) =>
  convert(macFile({ type: 'PICT', data: pictFile(pict([0, 0, height, width], ...operations)), rsrc }));
const drawn = (height, width, ...operations) => rowsOf(picture(height, width, operations).png).join(' ');
const STRIPES = '\xaa'.repeat(8);
const bits = (rows, target, mode = 0) => {
  const bounds = [0, 0, rows.length, rows[0].length];
  return [0x90, 2, bounds, bounds, target, mode, bitRows(rows)];
};

describe('PICT', () => {
  test.each([
    [
      'a frame lies inside its rectangle',
      4,
      6,
      [
        [7, 1, 2],
        [0x30, 0, 0, 4, 6],
      ],
      '###### ##..## ##..## ######',
    ],
    ['an oval', 5, 5, [[0x50, 0, 0, 5, 5]], '.###. #...# #...# #...# .###.'],
    [
      'round corners',
      4,
      6,
      [
        [0x0b, 4, 4],
        [0x41, 0, 0, 4, 6],
      ],
      '.####. ###### ###### .####.',
    ],
    ['a wedge, clockwise from the top', 4, 4, [[0x61, 0, 0, 4, 4, 0, 90]], '..#. ..## .... ....'],
    ['a wedge with a negative sweep', 4, 4, [[0x61, 0, 0, 4, 4, 0, -180]], '.#.. ##.. ##.. .#..'],
    ['a flat line', 2, 6, [[0x20, 0, 0, 1, 5]], '###... ...###'],
    [
      'lines from the last end',
      3,
      3,
      [
        [0x22, 0, 0, '\x02\x02'],
        [0x23, '\xfe\0'],
      ],
      '#.. .#. ###',
    ],
    [
      'the pen hangs below and right',
      3,
      4,
      [
        [7, 2, 2],
        [0x20, 1, 1, 1, 2],
      ],
      '.... .### .###',
    ],
    ['a polygon', 3, 6, [[0x71, polygon([0, 0], [3, 6], [3, 0])]], '#..... ###... #####.'],
    ['a region', 2, 3, [[0x81, region([0, 0, 2, 3], [0, 0, 1], [1, 1, 3], [2, 0, 3])]], '#.. ###'],
    ["a region's frame", 3, 4, [[0x80, region([0, 0, 3, 4])]], '#### #..# ####'],
    ['fill, then invert the same rectangle', 1, 5, [[0x0a, STRIPES], [0x34, 0, 0, 1, 4], [0x3b]], '.#.#.'],
    ['erase uses the background pattern', 1, 4, [[2, STRIPES], [0x31, 0, 0, 1, 4], [0x3a]], '#.#.'],
    [
      'clipping',
      1,
      4,
      [
        [1, region([0, 1, 1, 3])],
        [0x31, 0, 0, 1, 4],
      ],
      '.##.',
    ],
    [
      'a new origin moves shape, clip and pattern',
      1,
      4,
      [
        [1, region([0, 0, 1, 4])],
        [0x0c, 1, 0],
        [9, STRIPES],
        [0x31, 0, 0, 1, 9],
      ],
      '.#..',
    ],
    [
      'the mode for PostScript only, and a pen of no size',
      1,
      2,
      [[8, 23], [0x31, 0, 0, 1, 2], [8, 8], [7, 0, 0], [0x38]],
      '..',
    ],
    [
      'comments are passed over',
      1,
      2,
      [
        [0xa0, 130],
        [0xa1, 100, 2, '\xff\xff'],
        [0x31, 0, 1, 1, 2],
      ],
      '.#',
    ],
    ['bits are stretched', 2, 4, [bits(['#.'], [0, 0, 2, 4])], '##.. ##..'],
    ['black wins when bits shrink', 1, 2, [bits(['.#..'], [0, 0, 1, 2])], '#.'],
    [
      'packed bits, through a mask',
      1,
      6,
      [[0x99, 8, [0, 0, 1, 64], [0, 4, 1, 10], [0, 0, 1, 6], 0, region([0, 1, 1, 6]), pascal('\0\xfe\xfa\x80')]],
      '.##.#.',
    ],
  ])('%s', (_, height, width, operations, expected) => {
    expect(drawn(height, width, ...operations)).toBe(expected);
  });

  test('each transfer mode has its truth table, for bits and for patterns', () => {
    const expected = ['#.#.', '###.', '.##.', '.#..', '.#.#', '##.#', '#..#', '#...'];
    const over = (...operations) => drawn(1, 4, [0x31, 0, 0, 1, 2], ...operations);
    expect(expected.map((_, mode) => over(bits(['#.#.'], [0, 0, 1, 4], mode)))).toEqual(expected);
    expect(expected.map((_, mode) => over([8, 8 + mode], [9, STRIPES], [0x31, 0, 0, 1, 4]))).toEqual(expected);
  });

  test('a line of any slope has one pixel for each step of its longer side, and both its ends', () => {
    const point = fc.tuple(fc.nat(15), fc.nat(15));
    fc.assert(
      fc.property(point, point, (from, to) => {
        const rows = drawn(16, 16, [0x20, from, to]).split(' ');
        expect([from, to].map(([y, x]) => rows[y][x])).toEqual(['#', '#']);
        expect(rows.join('').match(/#/g).length).toBe(1 + Math.max(...from.map((each, at) => Math.abs(each - to[at]))));
      }),
    );
  });

  test('the eight colours are kept', () => {
    const { png, svg } = picture(1, 2, [
      [0x0e, long(205)],
      [0x31, 0, 0, 1, 1],
      [0x0e, long(409)],
      [0x31, 0, 1, 1, 2],
    ]);
    expect([...png.data].map((index) => png.palette[index].slice(0, 3).join())).toEqual(['255,0,0', '0,0,255']);
    expect(svg).toMatch(/#ff0000.*#0000ff/s);
  });

  test('only shapes or text bring an SVG', () => {
    expect(picture(1, 2, [bits(['#.'], [0, 0, 1, 2])]).svg).toBeUndefined();
    expect(
      picture(20, 60, [
        [3, 23],
        [0x28, 12, 0, pascal('a<b')],
      ]).svg,
    ).toContain('>α&lt;β</text>');
  });

  test("text is set in the file's own font, in any face, and else in the fallback", () => {
    const rsrc = resourceFork(['FONT', 3 * 128 + 12, font(0x41, ['#.', '##', '..'], ['#', '#', '#'])]);
    const text = (face, fork) =>
      rowsOf(
        picture(
          4,
          8,
          [
            [3, 1],
            [4, face],
            [0x28, 2, 0, pascal('AB')],
          ],
          fork,
        ).png,
      ).join(' ');
    expect(text('\0', rsrc)).toBe('#..#.... ##.#.... ...#.... ........');
    expect(text('\x01', rsrc)).toBe('##..##.. ###.##.. ....##.. ........');
    expect(text('\x02', rsrc)).toBe('.#..#... ##.#.... ...#.... ........');
    expect(text('\0')).toMatch(/^#.* #.* \.+ \.+$/);
  });

  test('a line that MacDraw cut in a word is one text again', () => {
    const pieces = [
      [0x28, 12, 0, pascal('System Folder:Scrapboo')],
      [0x29, '\x96', pascal('k File')],
    ];
    expect(picture(20, 200, [[0xa0, 150], ...pieces, [0xa0, 151]]).svg).toContain('Scrapbook File<');
    expect(picture(20, 200, pieces).svg).toContain('Scrapboo<');
  });

  test('pieces are joined over the erasing of their ground, and over nothing else', () => {
    const svgWith = (between) =>
      picture(20, 200, [
        [0xa0, 150],
        [0x28, 12, 0, pascal('System Folder:Scrapboo')],
        between,
        [0x29, '\x96', pascal('k File')],
      ]).svg;
    expect(svgWith([0x32, 0, 150, 20, 200])).toMatch(/<path[^>]*#ffffff.*Scrapbook File</s);
    expect(svgWith([0x32, 0, 100, 20, 200])).toMatch(/Scrapboo<.*<path[^>]*#ffffff.*>k File</s);
  });

  test('a broken picture keeps what came before the fault', () => {
    const unknown = picture(1, 2, [[0x31, 0, 0, 1, 1], [0xb7]]);
    expect([rowsOf(unknown.png), unknown.problems]).toEqual([['#.'], [expect.stringContaining('opcode, 0xb7')]]);
    const cut = convert(
      macFile({ type: 'PICT', data: pictFile(pict([0, 0, 2, 2], bits(['#.', '##'], [0, 0, 2, 2]))).subarray(0, -2) }),
    );
    expect([rowsOf(cut.png), cut.problems]).toEqual([['#.', '..'], ['the picture is cut short']]);
  });

  test('version 2 is named, and is no damage', () => {
    const data = pictFile(bytes(0, [0, 0, 9, 9], 0x11, 0x2ff, 0xff));
    expect(convert(macFile({ type: 'PICT', data }))).toEqual({
      problems: [],
      omissions: [expect.stringContaining('version 2')],
    });
  });

  test('a stated size, of the frame or of bits, and the work asked for, have limits', () => {
    const huge = [0, 0, 32_000, 32_000];
    expect(picture(32_000, 32_000, [])).toEqual({
      problems: [expect.stringContaining('limit of 25,000,000')],
      omissions: [],
    });
    expect(picture(9, 9, [[0x98, 4000, huge, huge, huge, 0]]).problems).toEqual([
      expect.stringContaining('over the limit'),
    ]);
    const endless = pict([0, 0, 1, 1], [0x31, [5, 5, 6, 6], Buffer.alloc(500_000, 0x39)]);
    expect(parsePict(endless, new Budget(endless.length)).problems).toEqual([expect.stringContaining('500,000')]);
    expect(picture(30_000, 1, [[0x33, huge], ...Array(500).fill([0x3b])]).problems).toEqual([
      expect.stringContaining('more drawing'),
    ]);
  });
});

describe('MacDraw', () => {
  const drawing = (data) => convert(macFile({ type: 'DRWG', creator: 'MDRW', data }));
  const box = [4, [2, 3, 11, 0], fixed(100, 200, 120, 240)];

  test('objects keep their order, patterns, arrows and text, inside groups too', () => {
    const group = [[10, [2, 3, 1, 0], Buffer.alloc(32)], box, [0, [2, 3, 2, 0]]];
    const line = [3, [3, 3, 1, 1], fixed(100, 200, 100, 240)];
    const { svg, problems } = drawing(
      macDraw(...group, line, macDrawText('a & b\rc', [100, 200, 132, 240], { align: 2 })),
    );
    expect(problems).toEqual([]);
    expect(svg).toMatch(
      /<pattern.*M200 100H240V120H200z" fill="url.*M200 100L240 100".*stroke-width="2".*M240 100L.*z" fill="#000000"/s,
    );
    expect(svg).toMatch(/translate\(220 112\)[^>]*middle[^>]*>a &amp; b<.*translate\(220 128\)[^>]*>c</s);
  });

  test('paragraph text wraps in its box', () => {
    const { svg } = drawing(macDraw(macDrawText('several words in a box', [0, 0, 32, 90])));
    expect(svg.match(/[^>]+(?=<\/text>)/g)).toEqual(['several words in ', 'a box']);
  });

  test('turned text is laid out in its unturned rectangle, and takes the turned one', () => {
    const { svg } = drawing(macDraw(macDrawText('Turned left', [100, 0, 116, 80], { turn: 3 })));
    expect(svg).toMatch(
      /viewBox="20 56 40 104".*translate\(40 108\) rotate\(270\).*translate\(0 112\)[^>]*>Turned left</s,
    );
  });

  test("a font is a place in the header's list", () => {
    const data = macDraw(macDrawText('a', [0, 0, 16, 80]));
    bytes(0, 3, 22).copy(data, 0xe6);
    expect(drawing(data).svg).toContain('Courier');
  });

  test('a drawing that is cut short keeps its first objects', () => {
    for (const cut of [8, 12]) {
      expect(drawing(macDraw(box, box).subarray(0, -cut))).toMatchObject({
        svg: expect.stringContaining('M200 100H240'),
        problems: ['the picture is cut short'],
      });
    }
  });

  test('MacDraw II is named', () => {
    expect(drawing('DRWGD2'.padEnd(600)).omissions).toEqual([expect.stringContaining('MacDraw II')]);
  });
});

test('a startup screen is its raw bits, and a short one says where it stops', () => {
  const data = Buffer.alloc(21_888, 0xf0);
  const whole = convert(macFile({ type: 'SCRN', data }));
  expect([whole.png.height, rowsOf(whole.png)[341], whole.problems]).toEqual([342, '####....'.repeat(64), []]);
  expect(convert(macFile({ type: 'SCRN', data: data.subarray(0, 640) })).problems).toEqual([
    'the picture stops after 10 of 342 rows',
  ]);
});

test('a packed startup screen is unpacked: padded, without its type, or cut short', () => {
  const data = bytes('\xc1\xf0'.repeat(342));
  for (const file of [
    { type: 'SCRN', data },
    { type: 'SCRN', data: bytes(data, Buffer.alloc(84)) },
    { type: '????', data },
  ]) {
    const { png, problems } = convert(macFile(file));
    expect([rowsOf(png)[341], problems]).toEqual(['####....'.repeat(64), []]);
  }
  expect(convert(macFile({ type: 'SCRN', data: data.subarray(0, 200) })).problems).toEqual([
    'the picture stops after 100 of 342 rows',
  ]);
});

test('lists of patterns and small icons become strips', () => {
  const rsrc = resourceFork(['PAT#', 0, bytes(2, STRIPES, '\xf0'.repeat(8))], ['SICN', 0, Buffer.alloc(96, 0xff)]);
  const result = convert(macFile({ rsrc }), { resources: true });
  expect([rowsOf(result['PAT#'])[7], rowsOf(result.SICN)[15]]).toEqual(['#.#.#.#.####....', '#'.repeat(48)]);
});
