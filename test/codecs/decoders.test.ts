import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expandAdc } from '../../src/codecs/adc.js';
import { expandArsenic } from '../../src/codecs/arsenic.js';
import { expandCompactProLzh } from '../../src/codecs/compact-pro-lzh.js';
import { expandCompactProRuns } from '../../src/codecs/compact-pro-runs.js';
import { expandLzw } from '../../src/codecs/lzw.js';
import { expandRle90 } from '../../src/codecs/rle90.js';
import { expandStuffItHuffman } from '../../src/codecs/stuffit-huffman.js';
import { expandStuffItLzss } from '../../src/codecs/stuffit-lzss.js';
import { PRESET_LENGTHS } from '../../src/codecs/stuffit-lzss-tables.js';
import { compactPro, stuffIt, stuffIt5, udif } from '../support/archive-builders.js';
import { workspace } from '../support/cli.js';
import * as pack from '../support/compressors.js';
import { crc32 } from '../support/container-builders.js';
import { mutationsOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

const arsenicBytes = (packed, limit) => expandArsenic(packed, limit).bytes;
const PRESETS = [0, 1, 2, 3, 4, 5];
const CODECS = [
  ['RLE90', pack.packRle90, expandRle90],
  ['LZW', pack.packLzw, expandLzw],
  ['Huffman', pack.packHuffman, expandStuffItHuffman],
  ...PRESETS.map((preset) => [`LZSS, preset ${preset}`, (bytes) => pack.packLzss(bytes, preset), expandStuffItLzss]),
  ['Arsenic', pack.packArsenic, arsenicBytes],
  ['Arsenic with flips', (bytes) => pack.packArsenic(bytes, { flips: true }), arsenicBytes],
  ['Compact Pro runs', pack.packCompactProRuns, expandCompactProRuns],
  ['Compact Pro LZH', pack.packCompactProLzh, expandCompactProLzh],
  ['ADC', pack.packAdc, expandAdc],
];

const samples = fc.oneof(
  fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  fc.tuple(fc.nat(2500), fc.nat()).map(([size, seed]) => pack.sampleBytes(size, seed)),
);
const same = (actual, expected) => expect(Buffer.compare(actual, expected)).toBe(0);

describe.each(CODECS)('%s', (name, encode, decode) => {
  const original = pack.sampleBytes(3000);
  const packed = encode(original);

  test('gives back what was packed, up to any limit', () => {
    fc.assert(
      fc.property(samples, fc.nat(3000), (bytes, cut) => {
        const [coded, limit] = [encode(bytes), Math.min(cut, bytes.length)];
        same(decode(coded, bytes.length), bytes);
        const start = decode(coded, limit);
        same(start, bytes.subarray(0, name.startsWith('Arsenic') ? Math.min(limit, start.length) : limit));
      }),
    );
  });

  test('gives only true bytes from input that is cut short', () => {
    fc.assert(
      fc.property(fc.nat(packed.length), (length) => {
        const bytes = decode(packed.subarray(0, length), original.length);
        same(bytes, original.subarray(0, bytes.length));
      }),
    );
  });

  test('neither throws nor passes the limit on mutated or random input', () => {
    fc.assert(
      fc.property(fc.oneof(mutationsOf(packed, [[0, 16]]), fc.uint8Array()), fc.nat(20_000), (input, limit) => {
        expect(decode(input, limit).length).toBeLessThanOrEqual(limit);
      }),
    );
  });

  test('does not allocate by the limit', () => {
    expect(decode(packed, 2 ** 32 - 1).buffer.byteLength).toBeLessThan(100_000);
  });
});

test('every preset of method 13 is a complete code', () => {
  const kraftSum = (digits) => [...digits].reduce((sum, digit) => sum + 2 ** -Number.parseInt(digit, 36), 0);
  expect(PRESET_LENGTHS.flatMap(Object.values).map(kraftSum)).toEqual(Array(15).fill(1));
});

test('Arsenic gives the CRC that ends its stream', () => {
  const bytes = pack.sampleBytes(5000);
  expect(expandArsenic(pack.packArsenic(bytes), bytes.length).statedCrc).toBe(crc32(bytes));
});

test('a Huffman tree of one leaf takes no bits', () => {
  expect([...expandStuffItHuffman(Uint8Array.of(0xa0, 0x80), 3)]).toEqual([0x41, 0x41, 0x41]);
});

describe('against other programs', () => {
  // Enough to fill LZW's dictionary and a block of Compact Pro's.
  const data = pack.sampleBytes(200_000);
  const small = data.subarray(0, 45_000);

  function unar(archive, items) {
    const space = workspace({ archive: archive(items) });
    expect(space.exec('unar', ['-no-directory', 'archive'])).toMatchObject({ status: 0 });
    for (const item of items) same(space.read(item.name), item.data);
  }

  testWith('unar')('unar reads what the test encoders write', () => {
    unar(stuffIt, [
      ...[1, 2].map((method) => ({ name: `method ${method}`, data, method })),
      ...PRESETS.map((options) => ({ name: `preset ${options}`, data, options })),
    ]);
    unar(stuffIt5, [
      { name: 'blocks', data: small, method: 15 },
      { name: 'flips', data: small, method: 15, options: { flips: true, blockBits: 16 } },
    ]);
    unar(compactPro, [
      { name: 'runs', data, flags: 0 },
      { name: 'lzh', data },
    ]);
  });

  test.each(CODECS)('%s at that size', (name, encode, decode) => {
    const bytes = name.startsWith('Arsenic') ? small : data;
    same(decode(encode(bytes, { blockBits: 16 }), bytes.length), bytes);
  });

  testWith('compress')('LZW reads what compress writes', () => {
    const input = Buffer.concat([Buffer.alloc(300_000, 'abc'), data, data.toReversed()]);
    same(expandLzw(execFileSync('compress', ['-b14', '-cf'], { input }).subarray(3), input.length), input);
  });

  testWith('dmg2img')('dmg2img reads the ADC that the test encoder writes', () => {
    const sectors = data.subarray(0, 512 * 300);
    const space = workspace({ 'in.dmg': udif(sectors, ['adc']) });
    space.exec('dmg2img', ['in.dmg', 'out.img']);
    same(space.read('out.img'), sectors);
  });
});
