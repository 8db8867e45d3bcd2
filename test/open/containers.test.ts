import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expandLzh } from '../../src/codecs/lzh.js';
import { expandWordRuns } from '../../src/codecs/word-runs.js';
import { checkImage, convertImage, openImage } from '../../src/core.js';
import { dart, packWordRuns, partitioned, tagged524, zip } from '../support/container-builders.js';
import { macFile } from '../support/mac-builders.js';
import { gcrTracks, moof } from '../support/moof-builder.js';
import { errorOf, exercise, mutationsOf } from '../support/mutation.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';
import { encodeAppleSingle, encodeBinHex, encodeMacBinary } from '../support/wrappers.js';

const volume = new TestVolume(THREE_FILES);
const [RAW, DC42] = [volume.raw(), volume.dc42()];
const wrap = (encode, data) => Buffer.from(encode(macFile({ data })));
const binhexText = wrap(encodeBinHex, DC42)
  .toString('latin1')
  .replace(/\n\n\(Macintosh.*/s, '\n');
const latin1 = (text) => Buffer.from(text, 'latin1');

const DISK_COPY = 'Disk Copy 4.2';
const TAGGED = 'raw with 524-byte sectors';
const CONTAINERS = [
  ['raw', RAW, ['raw']],
  ['Disk Copy', DC42, [DISK_COPY]],
  ['524 bytes, tags first', tagged524(volume, true), [TAGGED]],
  ['524 bytes, tags last', tagged524(volume, false), [TAGGED]],
  ['DART, uncompressed', dart(volume, false), ['DART']],
  ['DART, fast', dart(volume, true), ['DART']],
  ['MOOF', moof(gcrTracks(volume)), ['MOOF']],
  ['gzip', gzipSync(DC42), ['gzip', DISK_COPY]],
  [
    'zip',
    zip([
      ['Read me.txt', latin1('hi')],
      ['__MACOSX/._a', DC42],
      ['d/', latin1('')],
      ['d/a', DC42],
    ]),
    ['zip', DISK_COPY],
  ],
  ['MacBinary', wrap(encodeMacBinary, DC42), ['MacBinary', DISK_COPY]],
  ['AppleSingle', wrap(encodeAppleSingle, DC42), ['AppleSingle', DISK_COPY]],
  ['BinHex', latin1(binhexText), ['BinHex', DISK_COPY]],
  [
    'a partition map',
    partitioned([
      ['Apple_MFS', noise(2048)],
      ['Apple_HFS', RAW],
    ]),
    ['Apple partition map'],
  ],
];

const VARIANTS = [
  ['MacBinary I', wrap(encodeMacBinary, RAW).fill(0, 101, 128), ['MacBinary', 'raw']],
  [
    'gzip in two members, padded',
    Buffer.concat([gzipSync(RAW.subarray(0, 5000)), gzipSync(RAW.subarray(5000)), Buffer.alloc(99, 26)]),
    ['gzip', 'raw'],
  ],
  ['a stored zip entry', zip([['a', RAW, { method: 0 }]]), ['zip', 'raw']],
  [
    'BinHex under mail headers',
    latin1(`Subject: disk\nX: y\n\n:-) here it is\n\n${binhexText}-- \nsig\n`),
    ['BinHex', DISK_COPY],
  ],
  ['BinHex with CR', latin1(binhexText.replaceAll('\n', '\r')), ['BinHex', DISK_COPY]],
  ['BinHex with CRLF and trailing spaces', latin1(binhexText.replaceAll('\n', ' \r\n')), ['BinHex', DISK_COPY]],
  [
    'BinHex with another banner',
    latin1(binhexText.replace(/.*/, '(Convert me; you knew that already.)')),
    ['BinHex', DISK_COPY],
  ],
  [
    'BinHex in two parts',
    latin1(binhexText.replace(/(.*\n){9}/, '$&--- end of part 1 ---\nSubject: 2 of 2\n\n---\n')),
    ['BinHex', DISK_COPY],
  ],
  [
    'four layers',
    zip([['a.hqx', wrap(encodeBinHex, gzipSync(dart(volume, true)))]]),
    ['zip', 'BinHex', 'gzip', 'DART'],
  ],
];

test.each([...CONTAINERS, ...VARIANTS])('%s gives its sectors, and its tags if it has any', (_, bytes, containers) => {
  const image = openImage(bytes);
  expect(image.info().containers).toEqual(containers);
  expect(Buffer.from(image.readFork('One')).equals(THREE_FILES[0].data)).toBe(true);
  const keepsTags = !['raw', 'Apple partition map'].includes(containers.at(-1));
  const converted = Buffer.from(convertImage(bytes, { format: keepsTags ? 'dc42' : 'raw' }).bytes);
  expect(converted.equals(keepsTags ? DC42 : RAW)).toBe(true);
});

test.each(CONTAINERS)('%s, mutated, gives a result or a typed error', (name, bytes) => {
  const ranges = [
    [0, 100],
    [0, Math.min(2600, bytes.length)],
    [bytes.length - 200, bytes.length],
  ];
  const numRuns = fc.readConfigureGlobal().numRuns * (name === 'MOOF' ? 0.3 : 0.6);
  fc.assert(fc.property(mutationsOf(bytes, ranges), exercise), { numRuns });
});

describe('DART', () => {
  test('word runs expand to what was packed', () => {
    const words = fc
      .array(fc.constantFrom(0, 0, 1, 0xfe01), { minLength: 1, maxLength: 80 })
      .map((all) => Buffer.from(Uint16Array.from(all).buffer));
    fc.assert(fc.property(words, (bytes) => bytes.equals(expandWordRuns(packWordRuns(bytes), bytes.length))));
  });

  test('LZH gives the size asked or nothing, whatever the input', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 400 }), (bytes) =>
        [undefined, 2000].includes(expandLzh(bytes, 2000)?.length),
      ),
    );
  });

  test('a truncated file loses only its last chunks', () => {
    const cut = dart(volume, false).subarray(0, 50_000);
    expect(openImage(cut).readFork('Two')).toHaveLength(4000);
    expect(errorOf(() => convertImage(cut, { format: 'raw' })).message).toMatch(/sectors 80-799.*DART/);
  });
});

describe('Disk Copy', () => {
  test('wrong checksums and trailing bytes are warnings', () => {
    const { ok, findings } = checkImage(Buffer.concat([Buffer.from(DC42).fill(1, 72, 80), noise(9)]));
    expect([ok, ...findings.map(({ code }) => code)]).toEqual([
      true,
      'container-checksum',
      'container-checksum',
      'container-trailing-bytes',
    ]);
  });

  test('a truncated file still gives the files before the cut', () => {
    const cut = DC42.subarray(0, 84 + 26 * 512);
    expect(openImage(cut).readFork('One')).toHaveLength(3000);
    expect(checkImage(cut).findings.map(({ code, file }) => file ?? code)).toEqual([
      'Two',
      'Three',
      'container-truncated',
      'tags-absent',
    ]);
  });
});

describe('probes are not fooled', () => {
  const lookalikes = CONTAINERS.slice(1).map(([name, bytes]) => [name, bytes.subarray(0, 1024)]);
  lookalikes.push(
    ['StuffIt', latin1('SIT!\0\0\0\0\0\0rLau')],
    ['FAT', Buffer.from('eb3c904d53444f53352e300002010100020000', 'hex')],
  );

  test.each(lookalikes)('by a boot block like %s', (_, start) => {
    const disguised = new TestVolume(THREE_FILES);
    start.copy(disguised.sectors);
    expect(openImage(disguised.raw()).info().containers).toEqual(['raw']);
    expect(openImage(disguised.dc42()).info().containers).toEqual([DISK_COPY]);
  });

  test.each(lookalikes)('by a Disk Copy name like %s', (_, start) => {
    const disguised = Buffer.from(DC42);
    start.copy(disguised, 0, 0, 64);
    expect(openImage(disguised).info().containers).toEqual([DISK_COPY]);
  });

  test('by a Disk Copy boot block that looks like a raw volume header', () => {
    const disguised = Buffer.from(DC42);
    RAW.copy(disguised, 1024, 1024, 1088);
    expect(openImage(disguised).list()).toHaveLength(3);
  });
});

describe('a broken wrapper names its layer', () => {
  const spoilt = (bytes, at) =>
    Buffer.from(bytes).fill(bytes.at(at) ^ 1, at < 0 ? bytes.length + at : at, (at < 0 ? bytes.length + at : at) + 1);
  test.each([
    [gzipSync(RAW).subarray(0, 3000), /^gzip: truncated/],
    [spoilt(gzipSync(RAW), -6), /^gzip: the data fails its CRC/],
    [zip([['a', RAW]]).subarray(0, 3000), /^zip: truncated/],
    [zip([['a', RAW, { crc: 1 }]]), /^a: zip: the data fails its CRC/],
    [zip([['a', RAW, { size: 9 }]]), /^a: zip: holds 409600 bytes/],
    [gzipSync(wrap(encodeMacBinary, DC42).subarray(0, 9000)), /^gzip → MacBinary: truncated/],
    [spoilt(wrap(encodeMacBinary, DC42), 5), /^MacBinary: the header fails its CRC/],
    [wrap(encodeAppleSingle, DC42).subarray(0, 9000), /^AppleSingle: truncated/],
    [latin1(binhexText.slice(0, 3000)), /^BinHex: truncated/],
    [
      latin1(`${binhexText.slice(0, 3000)}${binhexText[3000] === 'A' ? 'B' : 'A'}${binhexText.slice(3001)}`),
      /^BinHex: the data fork fails its CRC/,
    ],
    [moof(gcrTracks(volume)).subarray(0, 100), /^MOOF: truncated/],
  ])('case %#', (bytes, message) => {
    expect(errorOf(() => openImage(bytes))).toMatchObject({ code: 'EIO', message: expect.stringMatching(message) });
  });
});

describe('several volumes', () => {
  const other = new TestVolume([], 'Other').raw();
  test.each([
    [
      'a zip',
      zip([
        ['a', RAW],
        ['b', other],
      ]),
    ],
    [
      'a partition map',
      partitioned([
        ['Apple_MFS', RAW],
        ['Apple_Free', other],
      ]),
    ],
  ])('in %s are listed, and can be picked', (_, bytes) => {
    expect(errorOf(() => openImage(bytes)).message).toMatch(/2 MFS volumes: 1 "Test".* 2 "Other".*--volume/);
    expect(openImage(bytes, { volume: 2 }).name).toBe('Other');
    expect(errorOf(() => openImage(bytes, { volume: 3 })).message).toContain('no volume 3');
  });

  test("in the Macintosh Plus's older map are found too", () => {
    const map = Buffer.alloc(1024);
    map.write('ER');
    Buffer.from('5453000000020000032054465331', 'hex').copy(map, 512);
    expect(openImage(Buffer.concat([map, RAW])).name).toBe('Test');
    // An entry that starts at 0 ends the map, whatever its size and whatever follows it.
    Buffer.from('000000000000032054465331000000020000032054465331', 'hex').copy(map, 526);
    expect(openImage(Buffer.concat([map, RAW])).name).toBe('Test');
  });

  test('a broken neighbour in a zip is a warning', () => {
    expect(
      checkImage(
        zip([
          ['a', RAW, { crc: 1 }],
          ['b', DC42],
        ]),
      ).findings,
    ).toMatchObject([{ code: 'container-member' }]);
  });
});
