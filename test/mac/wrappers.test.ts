import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../src/base/source.js';
import { expandRuns } from '../../src/codecs/binhex-coding.js';
import { loadWrappedFile } from '../../src/mac/mac-file.js';
import { buildResourceFork, parseResourceFork } from '../../src/mac/resource-fork.js';
import { decodeAppleSingle, encodeAppleSingle } from '../../src/mac/wrappers/applesingle.js';
import { decodeBinHex, encodeBinHex } from '../../src/mac/wrappers/binhex.js';
import { decodeMacBinary, encodeMacBinary, probeMacBinary } from '../../src/mac/wrappers/macbinary.js';
import { macFile, resourceFork } from '../support/mac-builders.js';
import { errorOf, mutationsOf, resultOrError } from '../support/mutation.js';
import { noise } from '../support/volume-builder.js';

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
