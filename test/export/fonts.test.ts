import fc from 'fast-check';
import opentype from 'opentype.js';
import { afterEach, expect, test, vi } from 'vitest';
import { convertFile } from '../../src/export/converters.js';
import { convert, glyphOfOutline, glyphsOfBdf } from '../support/conversion.js';
import { bytes, font } from '../support/document-builders.js';
import { macFile, resourceFork } from '../support/mac-builders.js';

const GLYPH = ['#.', '##', '.#'];
const suitcase = (...resources) => macFile({ type: 'FFIL', rsrc: resourceFork(...resources) });
const outputOf = (file, wanted) => convertFile(file).outputs.find(({ extension }) => extension === wanted).bytes;
const openTypeOf = (file) => opentype.parse(outputOf(file, '.otf').slice().buffer);
const namesOf = (file, options) =>
  convertFile(file, options).outputs.map(({ part, extension }) => part.name + extension);

afterEach(() => vi.useRealTimers());

test('a font is named from its family, by number or by a family record', () => {
  const family = bytes(Buffer.alloc(52), 0, [14, 1, 7000]);
  const file = suitcase(
    ['FONT', 200 * 128, '', 'Caf\x8e'],
    ['FONT', 200 * 128 + 9, font(65, GLYPH)],
    ['FOND', 300, family, 'Zed'],
    ['NFNT', 7000, font(65, GLYPH)],
    ['FONT', 4 * 128 + 12, font(65, GLYPH)],
  );
  const expected = ['Café 9', 'Monaco 12', 'Zed 14 Bold'].flatMap((name) =>
    ['png', 'bdf', 'otf'].map((end) => `${name}.${end}`),
  );
  expect(namesOf(file)).toEqual(expected);
  expect(['fontFamily', 'postScriptName'].map((name) => openTypeOf(file).getEnglishName(name))).toEqual([
    'Café 9',
    'Cafe9-Regular',
  ]);
});

test("the System's fonts need `resources`, and a FONT that is no font is passed over", () => {
  const rsrc = resourceFork(['FONT', 12, font(65, GLYPH)], ['FONT', 268, '.,;$'.repeat(8)], ['CODE', 0, 'x']);
  const system = macFile({ type: 'ZSYS', rsrc });
  expect(convert(system).omissions).toEqual(['system software, with fonts that --resources converts']);
  expect(namesOf(system, { resources: true })).toEqual(['Chicago 12.png', 'Chicago 12.bdf', 'Chicago 12.otf']);
  expect(convertFile(system, { resources: true }).problems).toEqual([]);
});

test('any glyph has the same pixels in the BDF and in the outlines', () => {
  const row = fc.string({ unit: fc.constantFrom('#', '.'), minLength: 9, maxLength: 9 });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 7 }), (rows) => {
      const file = suitcase(['FONT', 12, font(65, rows)]);
      const pixels = rows.flatMap((each, y) =>
        [...each.matchAll(/#/g)].map(({ index }) => `${index},${rows.length - 2 - y}`),
      );
      const outlines = openTypeOf(file);
      expect(glyphsOfBdf(convert(file)['Chicago 12.bdf']).get(65)).toEqual({ advance: 10, pixels });
      expect(glyphOfOutline(outlines.charToGlyph('A'), outlines.unitsPerEm / 12)).toEqual({ advance: 10, pixels });
    }),
  );
});

test("OpenType maps Chicago's signs, Mac accents and Symbol's Greek", () => {
  const has = (id, code, character) =>
    openTypeOf(suitcase(['FONT', id, font(code, GLYPH)])).charToGlyphIndex(character);
  const cases = [
    [12, 0x11, '⌘'],
    [12, 0x14, '\uf8ff'],
    [12, 0x14, '🍎'],
    [12, 0x8e, 'é'],
    [23 * 128 + 12, 0x61, 'α'],
  ];
  expect(cases.map((each) => has(...each))).toEqual([1, 1, 2, 1, 1]);
});

test('an OpenType file does not depend on the clock, and its checksum holds', () => {
  const [first, second] = [2001, 2020].map((year) => {
    vi.setSystemTime(new Date(year, 1));
    return Buffer.from(outputOf(suitcase(['FONT', 12, font(65, GLYPH)]), '.otf'));
  });
  let sum = 0;
  for (let at = 0; at < first.length; at += 4) sum = (sum + first.readUInt32BE(at)) >>> 0;
  expect([first.equals(second), sum]).toEqual([true, 0xb1b0afba]);
});

test('a font that is cut short keeps its first glyphs, and does not cost its neighbours', () => {
  const whole = font(65, GLYPH, GLYPH);
  const result = convert(
    suitcase(['FONT', 9, whole.subarray(0, -6)], ['FONT', 10, whole.subarray(0, 30)], ['FONT', 12, whole]),
  );
  expect(result.problems).toEqual([
    "resource 'FONT' 9: 1 glyph could not be read",
    "resource 'FONT' 10: the font is cut short or garbled",
  ]);
  expect(['Chicago 9.bdf', 'Chicago 12.bdf'].map((name) => glyphsOfBdf(result[name]).size)).toEqual([1, 2]);
});

test('a family in another script has a PostScript name of its own', () => {
  const file = suitcase(['FONT', 200 * 128, '', '\xbd'], ['FONT', 200 * 128 + 9, font(65, GLYPH)]);
  expect(openTypeOf(file).getEnglishName('postScriptName')).toBe('3a99-Regular');
});
