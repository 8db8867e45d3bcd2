import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { joined } from '../../src/base/source.js';
import { buildImage, catalog, extractFiles, newFile, openVolume } from '../../src/index.js';
import { ENCODING_NAMES, encodingNamed } from '../../src/mac/encodings.js';
import { decodeMacText, inWholeCharacters } from '../../src/mac/text.js';
import { streamBinHex } from '../../src/mac/wrappers/binhex.js';
import { workspace } from '../support/cli.js';
import { sha256 } from '../support/corpus.js';
import { macFile } from '../support/mac-builders.js';
import { noise } from '../support/volume-builder.js';
import { encodeAppleSingle, encodeBinHex, encodeMacBinary } from '../support/wrappers.js';

const MIB = 2 ** 20;
const [DATA, RSRC] = [Buffer.alloc(2.5 * MIB + 3, noise(1001)), Buffer.alloc(MIB + 1, noise(777, 2))];
const DISK = Buffer.from(buildImage({ size: 4 * MIB, files: [newFile({ name: 'f', data: DATA, rsrc: RSRC })] }));
const DATA_START = DISK.indexOf(DATA.subarray(0, 1001));

const piecesOf = (...bytes) =>
  fc.array(
    fc
      .array(fc.tuple(fc.constantFrom(...bytes), fc.constantFrom(1, 1, 1, 3, 4, 254)), { maxLength: 5 })
      .map((runs) => Buffer.concat(runs.map(([byte, count]) => Buffer.alloc(count, byte)))),
  );

test('BinHex is the same however the fork is cut into pieces', () => {
  fc.assert(
    fc.property(piecesOf(0, 1, 0x90), (pieces) => {
      const file = macFile({ data: Buffer.concat(pieces) });
      const data = { length: file.data.length, [Symbol.iterator]: () => pieces.values() };
      expect(joined(streamBinHex({ ...file, data }))).toEqual(encodeBinHex(file));
    }),
  );
});

test.each(['macroman', 'sjis'])('%s text is the same however it is cut into pieces', (name) => {
  const decode = (bytes) => decodeMacText(bytes, encodingNamed(name));
  fc.assert(
    fc.property(piecesOf(0x0a, 0x0d, 0x41, 0x83, 0x9f), (pieces) => {
      expect(Array.from(inWholeCharacters(pieces), decode).join('')).toBe(decode(Buffer.concat(pieces)));
    }),
  );
});

test.each([
  ['macbinary', 'f.bin', encodeMacBinary],
  ['applesingle', 'f.as', encodeAppleSingle],
  ['binhex', 'f.hqx', encodeBinHex],
  ['appledouble', 'f', ({ data }) => data],
])('a large file is read once, by range, for %s', (format, name, encode) => {
  const [space, lengths] = [workspace(), []];
  const read = (offset, length) => {
    lengths.push(length);
    return DISK.subarray(offset, offset + length);
  };
  expect(extractFiles(openVolume({ size: DISK.length, read }), { output: space.dir, format }).errors).toEqual([]);
  expect(space.read(name).equals(encode(openVolume(DISK).readFile('f')))).toBe(true);
  expect(Math.max(...lengths)).toBeLessThanOrEqual(MIB);
  expect(lengths.reduce((sum, length) => sum + length)).toBeLessThan(DISK.length);
});

describe('a large fork with a hole that two pieces share', () => {
  const [from, to] = [2 * MIB - 1024, 2 * MIB + 512];
  const DAMAGED = Buffer.from(DISK).fill('-=[BAD SECTOR]=-', DATA_START + from, DATA_START + to);
  const SALVAGED = Buffer.from(DATA).fill(0, from, to);
  const HOLE = expect.stringContaining(`bytes ${from}-${to - 1} (each of sectors`);

  test('gives cat no byte, unless it is salvaged', () => {
    const space = workspace({ disk: DAMAGED });
    expect(space.run('cat', 'disk', 'f')).toMatchObject({ status: 4, out: '', err: HOLE });
    const { status, bytes, err } = space.run('cat', '--salvage', 'disk', 'f');
    expect([status, bytes.equals(SALVAGED), err]).toEqual([4, true, HOLE]);
  });

  test('leaves no file, unless it is salvaged', () => {
    const space = workspace();
    const extract = (salvage) => extractFiles(openVolume(DAMAGED), { output: space.dir, salvage }).errors;
    expect([extract(false), space.list()]).toMatchObject([[{ code: 'EIO', message: HOLE }], []]);
    expect([extract(true), space.read('f').equals(SALVAGED)]).toMatchObject([[{ message: HOLE }], true]);
  });

  test('is hashed as it would be salvaged', () => {
    const [{ files }] = catalog([workspace({ disk: DAMAGED }).path('disk')], { hash: true });
    expect(files).toMatchObject([{ dataSha256: sha256(SALVAGED), rsrcSha256: sha256(RSRC), damage: HOLE }]);
  });

  test('is named even if it appears only at the second reading', () => {
    let passes = 0;
    const read = (offset, length) => {
      if (offset === DATA_START) passes++;
      return (passes < 2 ? DISK : DAMAGED).subarray(offset, offset + length);
    };
    const { errors } = extractFiles(openVolume({ size: DISK.length, read }), {
      output: workspace().dir,
      salvage: true,
    });
    expect(errors).toMatchObject([{ message: HOLE }]);
  });
});

test.each(ENCODING_NAMES)('a long text in %s decodes as its short pieces do', (name) => {
  const [{ decode }, line] = [encodingNamed(name), Buffer.from([...Array(256).keys(), 0x20])];
  expect(decode(Buffer.concat(Array(20).fill(line)))).toBe(decode(line).repeat(20));
});
