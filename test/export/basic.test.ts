import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convert } from '../support/conversion.js';
import { corpusBytes, corpusPath, macBinaryData } from '../support/corpus.js';
import { bytes, long, pascal } from '../support/document-builders.js';
import { macFile } from '../support/mac-builders.js';
import { mutationsOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

const list = (data, type = 'MSBB') => convert(macFile({ type, data }));

/** Its lines are numbered in tens. */
function version1(...bodies) {
  let address = 0xfa00;
  const lines = bodies.map((body, index) => {
    address += bytes(body).length + 6;
    return [long(address).subarray(1), 10 * (index + 1), body, '\0'];
  });
  return bytes('\xff', lines, '\0\0\0rubbish');
}

/** Its lines have no numbers, and are indented by two. */
function version3(first, bodies, names = []) {
  const lines = bytes(
    first,
    bodies.map((body) => [bytes(body).length + 4, '\x02', body, '\0']),
    0,
  );
  return bytes(lines, lines.length % 2 ? 'xx' : 'x', names.map(pascal));
}

const ONE = version1(
  '\x94 I\xea\x12 \xe5 \x1c\x01\x00',
  '\xac "\x8e"\x3a\x8e \x0e\0\0\x0a',
  '\x8d \x8e,":":\xf8\x8f\x3a\xaf\xe8\x8e',
);
const THREE = version3(
  '\xf5',
  ['\x02\0\0:', '\x01\0\x01\xea\x1d\x3f\xc0\0\0', '\x97 \x03\0\0\0', '\xf8\x8f'],
  ['Top', 'size'],
);

test('tokens are listed, but not in strings, data or remarks', () => {
  expect(list(ONE)).toEqual({
    txt: '10 FOR I=1 TO 256\n20 PRINT "é"ELSE 10\n30 DATA é,":":END\'é\n',
    problems: [],
    omissions: [],
  });
  expect(list(THREE)).toMatchObject({ txt: '  Top:\n  size=1.5\n  GOTO Top\n  END\n', problems: [] });
});

test('a listed single is its value, to seven digits', () => {
  const property = fc.property(fc.float({ min: 0, noNaN: true, noDefaultInfinity: true }), (value) => {
    const stored = Buffer.alloc(4);
    stored.writeFloatBE(value);
    const { txt } = list(version3('\xf5', [['\x1d', stored]]));
    expect(Number(txt.replace('!', ''))).toBe(Number(value.toPrecision(7)));
  });
  fc.assert(property);
});

test('a protected program and an unknown version are named, and text stays text', () => {
  expect(list('\xf4\xc2\x01', 'MSBD')).toEqual({ problems: [], omissions: [expect.stringContaining('protected')] });
  expect(list('\xf9\0\x05')).toEqual({ problems: [], omissions: [expect.stringContaining('unknown version')] });
  expect(list('10 END\r').txt).toBe('10 END\n');
});

test('without its type, only a faultless program is taken for one', () => {
  for (const data of [ONE, THREE]) expect(list(data, '????')).toEqual(list(data));
  for (const data of [
    ONE.subarray(0, 30),
    bytes('\xff'.repeat(6), Buffer.alloc(99)),
    bytes('\xf5', Buffer.alloc(99)),
  ]) {
    expect(list(data, '????').omissions).toEqual(['data of an unknown format']);
  }
});

test('a program that is cut short anywhere is damage, and keeps its first lines', () => {
  for (const data of [ONE.subarray(0, -'rubbish'.length), THREE]) {
    for (let end = 1; end < data.length; end++) expect(list(data.subarray(0, end)).problems, `${end}`).not.toEqual([]);
  }
  expect(list(THREE.subarray(0, -2)).txt).toContain('Top:\n  [name 1]=1.5');
});

test('an unknown token spoils one line, and zeros in a line are no clean end', () => {
  expect(list(version1('\xac', '\xd0 A', '\xac'))).toMatchObject({
    txt: '10 PRINT\n20 [unreadable] A\n30 PRINT\n',
    problems: ['line 2 of the listing could not be read in full'],
  });
  expect(list(Buffer.from(ONE).fill(0, ONE.length - 17)).problems).toEqual(['it breaks off in line 3']);
  expect(list(version3('\xf7', ['\xac', '\xac 1234']).fill(0, 11)).problems).toEqual([
    expect.stringContaining('line 2'),
  ]);
});

test('a lost sector between two lines is damage, and padding is not', () => {
  for (const [data, at] of [
    [version1('\xac', '\xac'), 8],
    [version3('\xf7', ['\xac', '\xac']), 6],
  ]) {
    expect(list(bytes(data.subarray(0, at), Buffer.alloc(512), data.subarray(at))).problems).toEqual([
      expect.stringContaining('breaks off'),
    ]);
    expect(list(bytes(data, Buffer.alloc(512)))).toEqual(list(data));
  }
});

test('the size of a program has a limit', () => {
  expect(list(bytes(ONE, Buffer.alloc(1_000_000))).problems).toEqual([expect.stringContaining('limit')]);
});

test.each([
  ['1.0', ONE],
  ['3.0', THREE],
])('a program of %s, mutated, is listed or refused', (_, original) => {
  const property = fc.property(mutationsOf(original), (data) => {
    const { txt = '', problems, omissions } = list(data);
    expect(txt.length + problems.length + omissions.length).toBeGreaterThan(0);
    expect(txt).not.toMatch(/NaN|Infinity|undefined/);
  });
  fc.assert(property);
});

testWith('corpus')("every listing equals BASIC's own, with its type and without", () => {
  const listings = readdirSync(corpusPath('basic')).filter((name) => name.endsWith('.txt'));
  expect(listings.length).toBeGreaterThanOrEqual(13);
  for (const name of listings) {
    const data = macBinaryData(`basic/${name.replace(/txt$/, 'bin')}`);
    const txt = new TextDecoder('macintosh').decode(corpusBytes(`basic/${name}`)).replace(/\r/g, '\n');
    for (const type of ['MSBB', '????']) expect(list(data, type), name).toEqual({ txt, problems: [], omissions: [] });
  }
  for (const version of ['1', '3b', '3d']) {
    expect(list(macBinaryData(`basic/basic${version}-report-protected.bin`), 'MSBP').omissions[0]).toContain(
      'protected',
    );
  }
});
