import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertFile, openImage } from '../../src/core.js';
import { findIcons } from '../../src/export/page/finder-icons.js';
import { readableResources } from '../../src/mac/resource-fork.js';
import { DEMO } from '../support/cli.js';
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
  polygon,
  region,
  word1,
} from '../support/document-builders.js';
import { macFile, macWrite6, resourceFork } from '../support/mac-builders.js';
import { mutationsOf } from '../support/mutation.js';

const demo = (name) => openImage(DEMO).readFile(name);
const RECT = [2, 2, 30, 40];
const REGION = region(RECT, [2, 2, 20], [9, 20, 40], [30, 2, 40]);
const PICTURE = pict(
  [0, 0, 40, 50],
  [1, REGION],
  [7, 2, 3],
  [0x0b, 8, 8],
  [0x0c, 1, 1],
  ...[0x30, 0x44, 0x53].map((opcode) => [opcode, RECT]),
  [0x60, RECT, 10, 200],
  ...[0x70, 0x71].map((opcode) => [opcode, polygon([0, 0], [30, 9], [4, 44])]),
  [0x80, REGION],
  [0x22, 3, 3, '\x09\x11'],
  [3, 3],
  [4, '\x1f'],
  [6, long(0)],
  [0x0d, 12],
  [0x10, 1, 1, 1, 1],
  [0x28, 20, 2, pascal('A \x14')],
  [0x99, 8, [0, 0, 1, 64], [0, 0, 1, 64], RECT, 1, REGION, pascal('\xf9\xaa')],
);
const DRAWING = macDraw(
  macDrawText('some words\rmore', [0, 0, 64, 40]),
  [3, [2, 3, 1, 3], fixed(...RECT)],
  [7, [4, 5, 6, 0], fixed(...RECT), 0, 90],
  [8, [2, 3, 6, 0], long(32), 3, fixed(...RECT), 8, fixed(1, 1), '\x01\x02\x03\x04'],
  [11, [2, 3, 1, 0], long(0), [0, 0, 2, 2], fixed(...RECT), long(0), 2, [0, 0, 2, 16], bitRows(['#.', '##'])],
);
const FONT = font(0x41, ['#.', '##', '.#'], ['###', '#.#', '###']);
const FAMILY = bytes(Buffer.alloc(52), 0, [12, 0, 396]);
const WORD = word1(
  [{ runs: [['a\tb\x05\r', '\0\x94\x18']], format: bytes(Buffer.alloc(22), 900, 0x6400) }, { runs: [['\x05c\r']] }],
  [[3, 5]],
);
const MACWRITE = macWrite6([{ ruler: 1 }, { text: 'The\ttitle', style: 7 }, { picture: 'MAGICPIC' }, { text: 'end' }]);

const asData = (type, creator) => (data) => macFile({ type, creator, data });
const withFont = (picture, strike) =>
  macFile({ type: 'FFIL', rsrc: resourceFork(['FONT', 396, strike], ['PICT', 1, picture]) });

test.each([
  ['a picture', PICTURE, [], (picture) => macFile({ type: 'PICT', data: bytes(Buffer.alloc(512), picture) })],
  ['a font, and text in it', FONT, [], (strike) => withFont(PICTURE, strike)],
  [
    'a family record',
    FAMILY,
    [[52, 60]],
    (family) => macFile({ type: 'FFIL', rsrc: resourceFork(['FOND', 3, family], ['NFNT', 396, FONT]) }),
  ],
  ['MacDraw', DRAWING, [[512, DRAWING.length]], asData('DRWG', 'MDRW')],
  [
    'Word',
    WORD,
    [
      [14, 30],
      [256, 276],
      [512, 552],
      [768, 790],
    ],
    asData('WDBN'),
  ],
  [
    'MacWrite 3',
    demo('Notes 1/84').data,
    [
      [0, 16],
      [140, 330],
    ],
    asData('WORD', 'MACA'),
  ],
  [
    'MacWrite 6',
    MACWRITE,
    [
      [0, 16],
      [172, 330],
    ],
    asData('WORD', 'MACA'),
  ],
  ['MacPaint', demo('Mountains').data, [[0, 16]], asData('PNTG')],
  ['a Clipboard', bytes('TEXT', long(2), 'abPICT', long(PICTURE.length), PICTURE), [[0, 20]], asData('CLIP')],
  [
    'a Scrapbook',
    resourceFork(['SMAP', 0, '\x02\x01'], ['TEXT', -32768, 'a'], ['PICT', -32767, PICTURE]),
    [],
    (rsrc) => macFile({ type: 'ZSYS', rsrc }),
  ],
  [
    'a resource fork',
    demo('Greeter').rsrc,
    [
      [0, 16],
      [240, 330],
    ],
    (rsrc) => macFile({ type: 'APPL', rsrc }),
  ],
])('%s, mutated, converts without an exception or a huge result', (_, original, ranges, fileOf) => {
  expect(convertFile(fileOf(original), { resources: true })).toMatchObject({ problems: [], outputs: { 0: {} } });
  const property = fc.property(mutationsOf(original, ranges), (mutated) => {
    const file = fileOf(mutated);
    const { outputs, problems, omissions } = convertFile(file, { resources: true });
    findIcons([{ finderInfo: file.finderInfo, resources: readableResources(file.rsrc) }]);
    expect(outputs.length + problems.length + omissions.length).toBeGreaterThan(0);
    for (const { bytes: output, extension } of outputs) {
      expect(output.length).toBeLessThan(2_000_000);
      if (/svg|html|bdf/.test(extension))
        expect(
          Buffer.from(output)
            .toString()
            .replace(/base64,[^"]*/g, ''),
        ).not.toMatch(/NaN|Infinity|undefined/);
    }
  });
  fc.assert(property);
});
