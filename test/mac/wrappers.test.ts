import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../src/base/source.js';
import { expandRuns } from '../../src/codecs/binhex-coding.js';
import { crc16, crc16Arc } from '../../src/codecs/crc.js';
import { encodingNamed, MAC_ROMAN } from '../../src/mac/encodings.js';
import { loadWrappedFile } from '../../src/mac/mac-file.js';
import { buildResourceFork, parseResourceFork } from '../../src/mac/resource-fork.js';
import { decodeAppleSingle, encodeAppleDouble } from '../../src/mac/wrappers/applesingle.js';
import { decodeBinHex } from '../../src/mac/wrappers/binhex.js';
import { decodeMacBinary, probeMacBinary } from '../../src/mac/wrappers/macbinary.js';
import { wrappedNameOf } from '../../src/mac/wrappers/names.js';
import { unwrap } from '../../src/mac/wrappers/unwrap.js';
import { appleFile, macFile, resourceFork } from '../support/mac-builders.js';
import { errorOf, mutationsOf, resultOrError } from '../support/mutation.js';
import { noise } from '../support/volume-builder.js';
import { encodeAppleSingle, encodeBinHex, encodeMacBinary } from '../support/wrappers.js';

const runs = fc.array(fc.tuple(fc.constantFrom(0, 0x90, 0x41, 0xff), fc.nat(300)), { maxLength: 6 });
const fork = fc.oneof(
  fc.uint8Array({ maxLength: 300 }),
  runs.map((all) => Uint8Array.from(all.flatMap(([byte, count]) => Array(count).fill(byte)))),
);
const date = fc.oneof(fc.constantFrom(0, 882_045_952, 882_045_953, 0xffff_ffff), fc.nat(0xffff_ffff));
const anyFile = fc.record(
  {
    nameBytes: fc.uint8Array({ minLength: 1, maxLength: 255, size: 'max' }),
    finderInfo: fc.uint8Array({ minLength: 16, maxLength: 16 }),
    locked: fc.boolean(),
    created: date,
    modified: date,
    data: fork,
    rsrc: fork,
  },
  { noNullPrototype: true },
);

const load = (decode, bytes) => loadWrappedFile(decode(bytesSource(bytes)), {});

describe.each([
  ['MacBinary', encodeMacBinary, decodeMacBinary],
  ['AppleSingle', encodeAppleSingle, decodeAppleSingle],
  ['BinHex', encodeBinHex, decodeBinHex],
])('%s', (_, encode, decode) => {
  const sample = encode(macFile({ data: noise(500), rsrc: noise(300, 2) }));

  test('keeps everything about any file', () => {
    fc.assert(fc.property(anyFile, (file) => void expect(load(decode, encode(file))).toEqual(file)));
  });

  test('mutated, gives a result or a typed error', () => {
    fc.assert(
      fc.property(mutationsOf(sample, [[0, 128]]), (bytes) => resultOrError(() => load(decode, bytes)) !== undefined),
    );
  });

  test('cut short, says so', () => {
    expect(errorOf(() => load(decode, sample.subarray(0, 600))).message).toContain('truncated');
  });
});

test('AppleSingle counts dates from 2000, and marks 1904 unknown rather than wrong', () => {
  const single = Buffer.from(encodeAppleSingle(macFile({ created: 0, modified: 3_029_529_600 - 60 })));
  const datesAt = single.readUInt32BE(26 + 2 * 12 + 4);
  expect([single.readUInt32BE(26 + 2 * 12), single.readUInt32BE(datesAt), single.readInt32BE(datesAt + 4)]).toEqual([
    8,
    2 ** 31,
    -60,
  ]);
  expect(load(decodeAppleSingle, single).created).toBe(0);
});

test('MacBinary I is certain only when its lengths account for the file', () => {
  const first = Buffer.from(encodeMacBinary(macFile({ data: noise(300) }))).fill(0, 101, 128);
  expect(probeMacBinary(bytesSource(first))).toBe('certain');
  expect(probeMacBinary(bytesSource(first.subarray(0, 200)))).toBe('possible');
  expect(probeMacBinary(bytesSource(Buffer.alloc(128)))).toBeUndefined();
});

describe('a sidecar', () => {
  const extended = fc.uint8Array({ minLength: 16, maxLength: 16 }).filter((bytes) => bytes.some(Boolean));

  test('keeps all but the data fork, and like AppleSingle the extended Finder info', () => {
    fc.assert(
      fc.property(anyFile, extended, (plain, extendedFinderInfo) => {
        const file = { ...plain, extendedFinderInfo };
        expect(load(decodeAppleSingle, encodeAppleDouble(file))).toEqual({ ...file, data: new Uint8Array(0) });
        expect(load(decodeAppleSingle, encodeAppleSingle(file))).toEqual(file);
      }),
    );
  });

  const sample = Buffer.from(encodeAppleDouble(macFile({ name: 'Odd', rsrc: 'fork', locked: true })));

  test('is laid out as macOS requires', () => {
    const words = (at, count) => Array.from({ length: count }, (_, index) => sample.readUInt32BE(at + 4 * index));
    expect(sample.toString('latin1', 0, 26)).toBe('\0\x05\x16\x07\0\x02\0\0Mac OS X        \0\x02');
    expect(words(26, 6)).toEqual([9, 50, 162, 2, 212, 4]);
    expect([sample.toString('latin1', 84, 88), ...words(92, 3), sample.readUInt16BE(118)]).toEqual([
      'ATTR',
      212,
      200,
      12,
      3,
    ]);
    const rows = [120, 144, 172].map((at) => [
      ...words(at, 2),
      sample.toString('latin1', at + 11, at + 11 + sample[at + 10]),
    ]);
    expect(rows).toEqual([
      [200, 3, 'mfsutil.name\0'],
      [203, 8, 'mfsutil.dates\0'],
      [211, 1, 'mfsutil.locked\0'],
    ]);
    expect(sample.toString('latin1', 200)).toBe('Odd\x98\0\0\0\x99\0\0\0\x01fork');
  });

  test('mutated, gives a result or a typed error', () => {
    const survives = (bytes) => resultOrError(() => load(decodeAppleSingle, bytes)) !== undefined;
    fc.assert(fc.property(mutationsOf(sample, [[0, sample.length]]), survives));
  });
});

describe("other programs' wrappers", () => {
  const made = () => Buffer.from(encodeMacBinary(macFile({ data: 'data', rsrc: 'fork' })));
  const withCrc = (bytes, crc) => {
    bytes.writeUInt16BE(crc(bytes.subarray(0, 124)), 124);
    return bytes;
  };
  const padded = (filler) => Buffer.concat([made().fill(0, 101, 128), Buffer.alloc(640, filler)]);
  const entries = [
    [3, 'Disk'],
    [9, 'dImgdCpy'],
    [2, 'fork'],
    [1, 'data'],
  ];

  test.each([
    ['version 0 and a right CRC', withCrc(made().fill(0, 122, 124), crc16)],
    ['CRC-16/USB', withCrc(made(), (bytes) => crc16Arc(bytes, 0xffff) ^ 0xffff)],
    ['XMODEM padding', padded(0x1a)],
    ['padding of zeros', padded(0)],
    ['little-endian AppleSingle', appleFile('single', entries, { littleEndian: true })],
  ])('are read with %s', (_, bytes) => {
    const { nameBytes, data, rsrc, finderInfo } = load(unwrap, bytes);
    expect([nameBytes, finderInfo.subarray(0, 8), data, rsrc].map(MAC_ROMAN.decode)).toEqual([
      'Disk',
      'dImgdCpy',
      'data',
      'fork',
    ]);
  });

  test('are not seen where other bytes follow, and are refused with a wrong CRC', () => {
    expect(unwrap(bytesSource(padded(0x41)))).toBeUndefined();
    expect(errorOf(() => unwrap(bytesSource(withCrc(made(), () => 1)))).message).toContain('fails its CRC');
  });
});

describe('a wrapped name', () => {
  const nameIn = (wrap, nameBytes, hostName, encoding = MAC_ROMAN) =>
    wrappedNameOf(unwrap(bytesSource(wrap({ ...macFile(), nameBytes }))), encoding, hostName);
  const foreignSingle = ({ nameBytes }) => appleFile('single', [[3, nameBytes]]);

  test.each(['Letter™', 'Café', 'Cafe\u0301', 'Привет', '日本', 'a↗'])('in UTF-8 is read as that: %s', (name) => {
    for (const wrap of [encodeMacBinary, foreignSingle]) expect(nameIn(wrap, Buffer.from(name))).toBe(name.normalize());
  });

  test.each(['l’été', '“Édition', '«é', 'Toolsƒ™', 'Café'])('in MacRoman stays that: %s', (name) => {
    expect(nameIn(encodeMacBinary, MAC_ROMAN.encode(name))).toBe(name);
  });

  test('that could be either is settled by the host name, or by who wrote it', () => {
    const bytes = MAC_ROMAN.encode('√π');
    expect(nameIn(encodeMacBinary, bytes, '√π.bin')).toBe('√π');
    expect(nameIn(encodeMacBinary, bytes, 'x.bin')).toBe('ù');
    expect(nameIn(encodeMacBinary, Buffer.from('Łyk'), 'Łyk.bin')).toBe('Łyk');
    expect([encodeAppleSingle, encodeBinHex].map((wrap) => nameIn(wrap, bytes))).toEqual(['√π', '√π']);
    expect(nameIn(encodeMacBinary, bytes, undefined, encodingNamed('sjis'))).toBe('ﾃｹ');
  });
});

test('a BinHex run may repeat an escaped mark', () => {
  expect([...expandRuns(Uint8Array.of(0x2b, 0x90, 0, 0x90, 3), 4)]).toEqual([0x2b, 0x90, 0x90, 0x90]);
});

describe('resource forks', () => {
  test('parse to what they were built from', () => {
    const resource = fc.record({
      type: fc.constantFrom('STR ', 'ICN#', 'é\0ab'),
      id: fc.integer({ min: -32_768, max: 32_767 }),
      attributes: fc.nat(255),
      nameBytes: fc.option(fc.uint8Array(), { nil: undefined }),
      data: fc.uint8Array(),
    });
    const byType = (all) => all.toSorted((one, other) => one.type.localeCompare(other.type));
    fc.assert(
      fc.property(
        fc.array(resource),
        (all) => void expect(byType(parseResourceFork(buildResourceFork(all)).resources)).toEqual(byType(all)),
      ),
    );
  });

  const sample = resourceFork(['STR ', 1, 'abc', 'name'], ['STR ', 2, 'def'], ['CODE', 0, noise(40)]);

  test('mutated, give a result or a typed error', () => {
    const mutations = mutationsOf(sample, [
      [0, 16],
      [256, sample.length],
    ]);
    fc.assert(fc.property(mutations, (bytes) => resultOrError(() => parseResourceFork(bytes)) !== undefined));
  });

  test('lose only the resource that points outside', () => {
    const broken = Buffer.from(sample).fill(0xff, 256, 259);
    expect(parseResourceFork(broken)).toMatchObject({
      resources: [{ id: 2 }, { id: 0 }],
      faults: ["resource 'STR ' 1 lies outside the fork"],
    });
  });
});
