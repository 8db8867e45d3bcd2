import { deflateRawSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UnpackBudget } from '../../src/base/limits.js';
import { bytesSource } from '../../src/base/source.js';
import { decodeByRange } from '../../src/codecs/by-range.js';
import { crc16Arc } from '../../src/codecs/crc.js';
import { Inflater } from '../../src/codecs/inflate.js';
import { openImage } from '../../src/core.js';
import { unpackLarge } from '../../src/formats/archives/stuffit-fork.js';
import { packArsenic, packLzss, sampleBytes } from '../support/compressors.js';
import { zip } from '../support/container-builders.js';
import { errorOf, mutationsOf } from '../support/mutation.js';
import { noise, TestVolume } from '../support/volume-builder.js';

const MIB = 2 ** 20;
// Noise makes stored blocks, and the spans start inside those, inside long matches and inside ordinary text.
const PLAIN = Buffer.concat([noise(1_200_000), Buffer.alloc(8 * MIB), Buffer.alloc(2 * MIB, sampleBytes(70_001))]);
const byRange = (packed, format) =>
  decodeByRange(new Inflater(bytesSource(packed), format), 0, new UnpackBudget(packed.length));

test.each([
  ['raw', () => deflateRawSync(PLAIN)],
  ['gzip', () => Buffer.concat([PLAIN.subarray(0, MIB), PLAIN.subarray(MIB)].map((part) => gzipSync(part)))],
])('any range of a %s stream is exact, in any order', (format, pack) => {
  const content = byRange(pack(), format);
  expect([content.size, PLAIN.equals(content.read(0, Infinity))]).toEqual([PLAIN.length, true]);
  fc.assert(
    fc.property(fc.noBias(fc.nat(PLAIN.length + 100)), fc.nat(MIB), (offset, length) =>
      PLAIN.subarray(offset, offset + length).equals(content.read(offset, length)),
    ),
    { numRuns: 40 },
  );
});

test('a stream that is cut short or fails its CRC is refused before any of it is read', () => {
  const packed = gzipSync(PLAIN.subarray(0, 2 * MIB));
  expect(errorOf(() => byRange(packed.subarray(0, -20), 'gzip')).message).toContain('truncated');
  expect(errorOf(() => byRange(packed.fill(0, packed.length - 8, packed.length - 4), 'gzip')).message).toContain('CRC');
});

test('a large member of a zip is verified', () => {
  const disk = Buffer.concat([new TestVolume().raw()], 65 * MIB);
  const packed = deflateRawSync(disk, { level: 1 });
  expect(openImage(zip([['a.iso', disk, { packed }]])).name).toBe('Test');
  expect(errorOf(() => openImage(zip([['a.iso', disk, { packed, crc: 1 }]]))).message).toContain('CRC');
});

test('a disk may unpack to 1 GiB, a bomb to little more than 256 MiB, and nesting earns nothing twice', () => {
  const reach = (budget, ratio, stated = 0) => {
    const charge = budget.startStream(stated);
    let size = 0;
    const { message } = errorOf(() => {
      for (; ; size++) charge((size + 1) * MIB, ((size + 1) * MIB) / ratio);
    });
    return [size, /\d+ .iB/.exec(message)[0]];
  };
  expect(reach(new UnpackBudget(1024 * MIB), 50)).toEqual([1024, '1 GiB']);
  expect(reach(new UnpackBudget(10 * MIB), 1000)).toEqual([284, '256 MiB']);
  const blank = new UnpackBudget(MIB);
  expect([1, 2].map(() => reach(blank, 1000, 1024 * MIB))).toEqual([
    [1024, '1 GiB'],
    [284, '256 MiB'],
  ]);
  expect(reach(new UnpackBudget(MIB), 2)).toEqual([356, '256 MiB']);
});

test.each([
  [0, (bytes) => bytes],
  [13, packLzss],
  [15, packArsenic],
])('a large fork in StuffIt method %i is exact by range, and its damage shows', (method, pack) => {
  const plain = Buffer.alloc(2_400_001, Buffer.concat([sampleBytes(300), Buffer.alloc(20_000, 7)]));
  const packed = Buffer.from(pack(plain));
  const fields = { method, size: plain.length, packedSize: packed.length, crc: crc16Arc(plain) };
  const unpack = (bytes) => unpackLarge(bytesSource(bytes), fields, new UnpackBudget(bytes.length));
  const { content, fault } = unpack(packed);
  expect([fault, content.size]).toEqual([undefined, plain.length]);
  for (const at of [2 * MIB, 0, MIB - 5]) expect(plain.subarray(at, at + MIB).equals(content.read(at, MIB))).toBe(true);
  const cut = unpack(packed.subarray(0, 0.8 * packed.length));
  expect([cut.fault, cut.content.size > MIB]).toEqual([expect.stringContaining('truncated'), true]);
  expect(plain.subarray(0, cut.content.size).equals(cut.content.read(0, Infinity))).toBe(true);
  fc.assert(
    fc.property(mutationsOf(packed), (bytes) => {
      const result = unpack(bytes);
      return result.fault !== undefined || plain.equals(result.content.read(0, Infinity));
    }),
    { numRuns: 10 },
  );
});
