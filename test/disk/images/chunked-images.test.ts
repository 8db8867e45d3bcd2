import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkImage, convertImage, MfsError, openImage } from '../../../src/core.js';
import { encodeAppleDouble } from '../../../src/mac/wrappers/applesingle.js';
import { ndif, stuffIt5, udif } from '../../support/archive-builders.js';
import { workspace } from '../../support/cli.js';
import { packAdc, sampleBytes } from '../../support/compressors.js';
import { macFile } from '../../support/mac-builders.js';
import { errorOf, flipped, mutationsOf, resultOrError } from '../../support/mutation.js';
import { TestVolume } from '../../support/volume-builder.js';
import { encodeMacBinary } from '../../support/wrappers.js';

const [NEAR, FAR] = [sampleBytes(3000), sampleBytes(100_000, 2)];
const RAW = new TestVolume([
  { name: 'Near', data: NEAR },
  { name: 'Far', data: FAR },
]).raw();
const wrapped = (forks) => encodeMacBinary(macFile({ type: 'rohd', ...forks }));
const sectorsOf = (bytes) => Buffer.from(convertImage(bytes, { format: 'raw' }).bytes);

describe.each([
  ['Disk Copy 6', (codings) => wrapped(ndif(RAW, codings)), ['raw', 'adc']],
  ['UDIF', (codings) => udif(RAW, codings), ['raw', 'adc', 'zlib']],
  ['UDIF', (codings) => udif(RAW, codings, { hasXml: false }), ['zlib', 'raw']],
])('%s, case %#', (format, build, codings) => {
  const image = build(codings);

  test('gives the same sectors, in any mixture of chunks', () => {
    for (const mixture of [codings, ...codings.map((coding) => [coding])])
      expect(sectorsOf(build(mixture)).equals(RAW)).toBe(true);
    expect(openImage(image).info().containers.at(-1)).toBe(format);
    expect(checkImage(image).ok).toBe(true);
  });

  test('a wrong byte that only the CRC shows is damage for every command', () => {
    const space = workspace({ a: flipped(build(['raw']), 20_000) });
    for (const args of [
      ['check', 'a'],
      ['extract', 'a'],
      ['cat', 'a', 'Far'],
      ['convert', 'a', 'b.dsk'],
    ]) {
      const { status, out, err } = space.run(...args);
      expect([status, out + err]).toEqual([4, expect.stringContaining('fails its CRC')]);
    }
    expect(space.list()).not.toContain('b.dsk');
    expect([space.run('convert', '--salvage', 'a', 'b.dsk').status, space.read('b.dsk').length]).toEqual([
      4,
      RAW.length,
    ]);
  });

  test('no mutation gives an untyped error, or wrong sectors from a table that still has its CRC', () => {
    fc.assert(
      fc.property(mutationsOf(image, [[image.length - 1800, image.length]]), (bytes) => {
        const report = resultOrError(() => checkImage(bytes));
        const sectors = resultOrError(() => sectorsOf(bytes));
        if (report instanceof MfsError || sectors instanceof MfsError) return;
        if (openImage(bytes).info().containers.includes(format)) expect(sectors.equals(RAW)).toBe(true);
      }),
    );
  });
});

test.each([
  ['KenCode', wrapped(ndif(RAW, ['kencode']))],
  ['LZFSE', udif(RAW, ['lzfse'])],
  ['split', wrapped(ndif(RAW, ['adc'], { segmented: 1 }))],
  ['split', udif(RAW, ['zlib'], { segments: 2 })],
])('%s is named, with a next step', (name, bytes) => {
  expect(errorOf(() => openImage(bytes))).toMatchObject({
    code: 'EFTYPE',
    reason: expect.stringContaining(name),
    hint: expect.any(String),
  });
});

describe('the resource fork of a Disk Copy 6 image', () => {
  const { data, rsrc } = ndif(RAW, ['adc']);

  test('may be in a sidecar on the host', () => {
    const space = workspace({ 'a.img': data, '._a.img': encodeAppleDouble(macFile({ rsrc })) });
    expect(space.run('cat', 'a.img', 'Far').bytes.equals(FAR)).toBe(true);
  });

  test('may be on the volume that holds the image', () => {
    const space = workspace({ outer: new TestVolume([{ name: 'Image', data, rsrc }]).raw() });
    expect(space.run('cat', 'outer/Image/Far').bytes.equals(FAR)).toBe(true);
  });

  const firstBlock = 512 * RAW.readUInt16BE(1024 + 28);
  test.each([
    ['packed from its first sector', data],
    ['packed after its directory', Buffer.concat([RAW.subarray(0, firstBlock), packAdc(RAW.subarray(firstBlock))])],
    ['with free blocks left out', Buffer.concat([RAW.subarray(0, 150_016), RAW.subarray(1024, 1536)])],
  ])('is missed in an image %s', (_, bytes) => {
    expect(errorOf(() => openImage(bytes)).message).toContain('has lost its resource fork');
  });

  test('is not missed in a raw image that is just cut short', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 20, max: 790 }),
        (count) => openImage(RAW.subarray(0, 512 * count)).name === 'Test',
      ),
    );
  });

  test('is damage if it fails its CRC in an archive', () => {
    const archive = stuffIt5([{ name: 'a.img', data, rsrc, method: 0 }]);
    expect(errorOf(() => openImage(flipped(archive, archive.indexOf(rsrc) + 300)))).toMatchObject({ code: 'EIO' });
  });
});

test('a read/write Disk Copy 6 image is a raw one', () => {
  const full = Buffer.from(RAW).fill(1, 200_000, 400_000).fill(1, 100_000, 200_000);
  expect(openImage(wrapped(ndif(full, ['raw'], { crc: 0 }))).info().containers).toEqual(['MacBinary', 'raw']);
});

test('a chunk of a .dmg is read only when it is needed, and its damage costs only its own files', () => {
  const image = udif(RAW, ['zlib']);
  const bytes = flipped(image, image.indexOf('<?xml') - 2000);
  let bytesRead = 0;
  const read = (offset, length) => {
    bytesRead += length;
    return bytes.subarray(offset, offset + length);
  };
  const volume = openImage({ size: bytes.length, read });
  expect(NEAR.equals(volume.readFork('Near'))).toBe(true);
  expect(bytesRead).toBeLessThan(bytes.length / 2);
  expect(errorOf(() => volume.readFork('Far')).message).toContain('chunk that does not decompress');
});

test('a .dmg that ends an archive does not make the archive a .dmg', () => {
  expect(openImage(stuffIt5([{ name: 'a.dmg', data: udif(RAW), method: 0 }])).info().containers).toEqual([
    'StuffIt 5',
    'UDIF',
  ]);
});

describe.each([
  ['a floppy', RAW],
  ['a disk too large for its CRC to be verified as a rule', Buffer.concat([RAW], 33 * 2 ** 20)],
])('a zlib chunk that has become zeros, in %s', (_, sectors) => {
  const image = udif(sectors, ['zlib'], { hasXml: false });
  const row = image.lastIndexOf('mish') + 204 + 2 * 40;
  const doubtsOf = (bytes) => openImage(bytes).findings.map(({ severity, code }) => `${severity} ${code}`);

  test('is damage for work that only reads files, even if its length is lost too', () => {
    const retyped = Buffer.from(image).fill(0, row, row + 4);
    const skipped = Buffer.from(retyped).fill(2, row + 3, row + 4);
    expect(doubtsOf(image)).toEqual([]);
    for (const bytes of [retyped, skipped, Buffer.from(retyped).fill(0, row + 24, row + 40)])
      expect(doubtsOf(bytes)).toEqual(['error container-checksum']);
  });
});
