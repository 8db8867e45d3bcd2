import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkVolume, MfsError, openImage, openVolume } from '../../../src/core.js';
import { CREATED, compactPro, MODIFIED, ndif, stuffIt, stuffIt5 } from '../../support/archive-builders.js';
import { workspace } from '../../support/cli.js';
import { sampleBytes } from '../../support/compressors.js';
import { dart } from '../../support/container-builders.js';
import { macFile } from '../../support/mac-builders.js';
import { errorOf, mutationsOf, resultOrError } from '../../support/mutation.js';
import { TestVolume } from '../../support/volume-builder.js';
import { encodeBinHex, encodeMacBinary } from '../../support/wrappers.js';

const NONE = Buffer.alloc(0);
const DISK = new TestVolume();
const hex = (bytes = NONE) => Buffer.from(bytes).toString('hex');
const flipMiddle = (bytes) => bytes.map((byte, at) => (at === bytes.length >> 1 ? byte ^ 0x10 : byte));
const file = (name, seed, more) => ({ name, data: sampleBytes(700, seed), rsrc: sampleBytes(300, -seed), ...more });
const ITEMS = [
  file('First', 1, { method: 15 }),
  { name: 'Folder', items: [file('Inner', 2, { method: 2 }), { name: 'Empty', items: [] }] },
  file('Last', 3),
];

function flatten(items, folder = '') {
  return items.flatMap(({ name, items: inner, data, rsrc }) =>
    inner
      ? [[`${folder}/${name}`], ...flatten(inner, `${folder}/${name}`)]
      : [[`${folder}/${name}`, hex(data), hex(rsrc)]],
  );
}

/** A fork that cannot be read is undefined. */
function contentsOf(volume) {
  const read = (path, fork) => {
    const bytes = resultOrError(() => volume.readFork(path, fork));
    return bytes instanceof MfsError ? undefined : hex(bytes);
  };
  return volume
    .list('/', { recursive: true })
    .map(({ path, kind }) => (kind === 'file' ? [path, read(path, 'data'), read(path, 'rsrc')] : [path]));
}

const forks = fc.oneof(
  fc.constant(NONE),
  fc.tuple(fc.nat(600), fc.nat()).map((args) => sampleBytes(...args)),
);
const name = fc.stringMatching(/^[a-z][a-z ]{0,30}$/);
const { trees } = fc.letrec((tie) => ({
  item: fc.oneof(
    { maxDepth: 3 },
    fc.record({
      name,
      data: forks,
      rsrc: forks,
      method: fc.constantFrom(0, 1, 2, 3, 13, 15),
      flags: fc.constantFrom(0, 2, 4, 6),
    }),
    fc.record({ name, items: tie('trees') }),
  ),
  trees: fc.uniqueArray(tie('item'), { maxLength: 3, selector: (item) => item.name }),
}));

describe.each([
  ['StuffIt', stuffIt, { method: 0x8d }],
  ['StuffIt 5', stuffIt5, { isEncrypted: true }],
  ['Compact Pro', compactPro, { flags: 7 }],
])('%s', (format, build, encryption) => {
  const archive = build(ITEMS);

  test('gives back any tree of files', () => {
    fc.assert(
      fc.property(trees, (items) => {
        const all = [...items, file('Last', 3)];
        expect(contentsOf(openVolume(build(all)))).toEqual(flatten(all));
        expect(checkVolume(build(all))).toEqual({ ok: true, findings: [], filesystem: format });
      }),
      { numRuns: 40 },
    );
  });

  test('keeps codes, flags and dates, and decodes names as asked', () => {
    const bytes = build([file('\x80/b', 1, { type: 'APPL' })]);
    expect(openVolume(bytes).list()).toMatchObject([{ name: 'Ä/b', path: '/Ä:b', type: 'APPL', creator: 'test' }]);
    expect(openVolume(bytes, { encoding: 'cyrillic' }).list()[0].name).toBe('А/b');
    const { created, modified, finderInfo } = openVolume(bytes).readFile('Ä:b');
    expect([created, modified, finderInfo[8]]).toEqual([CREATED, MODIFIED, 0x20]);
  });

  test.each([
    ['MacBinary', encodeMacBinary],
    ['BinHex', encodeBinHex],
  ])('opens as a self-extracting application in %s', (_, wrap) => {
    const application = wrap(macFile({ type: 'APPL', data: archive, rsrc: sampleBytes(999) }));
    expect(contentsOf(openVolume(application))).toEqual(flatten(ITEMS));
  });

  test('a damaged file exits 4, and the others come out', () => {
    const space = workspace({ 'a.sit': build([file('Bad', 1, { spoil: flipMiddle }), file('Good', 2)]) });
    expect(space.run('ls', 'a.sit')).toMatchObject({ status: 0, out: 'Bad\nGood\n' });
    expect(space.run('extract', 'a.sit')).toMatchObject({
      status: 4,
      err: expect.stringContaining('Bad: not extracted'),
    });
    expect([space.list('a'), hex(space.read('a/Good'))]).toEqual([['._Good', 'Good'], hex(sampleBytes(700, 2))]);
    expect(space.run('check', '--archive', 'a.sit')).toMatchObject({
      status: 4,
      out: expect.stringContaining('Bad: The data fork'),
    });
  });

  test('encryption is named, for the archive or for one file', () => {
    const secret = file('Secret', 1, encryption);
    expect(errorOf(() => openVolume(build([secret])))).toMatchObject({ code: 'EFTYPE', reason: 'encrypted' });
    const mixed = build([secret, file('Open', 2)]);
    expect(errorOf(() => openVolume(mixed).readFork('Secret'))).toMatchObject({ code: 'EFTYPE', reason: 'encrypted' });
    expect(checkVolume(mixed).findings[0]).toMatchObject({ severity: 'warning', file: 'Secret' });
  });

  test('a disk is found whatever its name and type say', () => {
    const images = [
      { data: DISK.dc42(), type: 'rohd' },
      { data: DISK.raw() },
      { data: dart(DISK, true) },
      ndif(DISK.raw(), ['adc']),
    ];
    for (const image of images)
      expect(openImage(build([file('Read Me', 1), { name: 'Notes', ...image }])).name).toBe('Test');
  });

  test('the check of a disk verifies the files beside it', () => {
    const bytes = build([{ name: 'Disk', data: DISK.dc42() }, file('Bad', 1, { rsrc: NONE, spoil: flipMiddle })]);
    expect(checkVolume(bytes)).toMatchObject({
      ok: false,
      findings: [{ code: 'container-member', file: 'Bad' }, { severity: 'note' }],
    });
  });

  test('a damaged disk is not passed over in silence', () => {
    const disks = [
      { name: 'Bad', data: DISK.raw(), spoil: flipMiddle },
      { name: 'Good', data: DISK.raw() },
    ];
    const space = workspace({ a: build(disks) });
    for (const args of [[], ['--volume', '2']]) {
      expect(space.run('ls', 'a', ...args)).toMatchObject({ status: 4, err: expect.stringContaining('Bad') });
    }
  });

  test('listing reads only the start of plain files', () => {
    const bytes = build(['a', 'b'].map((name) => ({ name, data: sampleBytes(200_001), method: 0, flags: 0 })));
    let bytesRead = 0;
    const read = (offset, length) => {
      bytesRead += Math.min(length, bytes.length - offset);
      return bytes.subarray(offset, offset + length);
    };
    expect(openVolume({ size: bytes.length, read }).list()).toHaveLength(2);
    expect(bytesRead).toBeLessThan(bytes.length / 2);
  });

  test('no mutation gives wrong bytes, or loses a file without an error', () => {
    const sound = flatten(ITEMS);
    fc.assert(
      fc.property(
        mutationsOf(archive, [
          [0, 250],
          [archive.length - 200, archive.length],
        ]),
        (bytes) => {
          const volume = resultOrError(() => openVolume(bytes));
          if (volume instanceof MfsError) return;
          const contents = contentsOf(volume);
          const read = contents.flatMap(([, ...both]) => both.filter(Boolean));
          expect(sound.flat()).toEqual(expect.arrayContaining(read));
          const report = checkVolume(bytes);
          if (report.ok) expect(contents).toEqual(sound);
        },
      ),
      { numRuns: 400 },
    );
  });
});

describe.each([
  ['StuffIt', stuffIt],
  ['StuffIt 5', stuffIt5],
])('%s alone', (_, build) => {
  const archive = build(ITEMS);

  test('opens after a program for Windows', () => {
    const program = Buffer.from('MZ...SIT!......rLau...StuffIt (c)1997-'.padEnd(70_000, '.'));
    expect(contentsOf(openVolume(Buffer.concat([program, archive])))).toEqual(flatten(ITEMS));
  });

  test('a damaged header costs only its own file', () => {
    const volume = openVolume(Buffer.from(archive).fill('?', archive.indexOf('Inner'), archive.indexOf('Inner') + 1));
    expect(contentsOf(volume)).toEqual(flatten(ITEMS).filter(([path]) => !path.endsWith('Inner')));
    expect(volume.findings).toMatchObject([{ severity: 'error', code: 'entry-malformed' }]);
  });

  test('a download that stopped keeps the start of its last file', () => {
    const volume = openVolume(archive.subarray(0, -100));
    const { bytes, holes } = volume.salvageFork('Last');
    expect(volume.findings).toMatchObject([
      { code: 'container-truncated', message: expect.stringContaining('100 bytes') },
    ]);
    expect(holes[0].offset).toBeGreaterThan(100);
    expect(hex(bytes)).toBe(hex(sampleBytes(700, 3).fill(0, holes[0].offset)));
  });

  test('another method is named', () => {
    const volume = openVolume(build([file('Odd', 1, { method: 14 })]));
    expect(errorOf(() => volume.readFork('Odd')).message).toMatch(/method 14.*unar/);
  });
});

test('a stated size is neither allocated nor filled with zeros', () => {
  const sized = (statedSize) => openVolume(stuffIt([file('Huge', 1, { statedSize })]), { archive: true });
  expect(sized(200e6 + 1).salvageFork('Huge')).toMatchObject({ bytes: { length: 0 }, holes: [{ length: 200e6 + 1 }] });
  expect(errorOf(() => sized(4e9).readFork('Huge')).code).toBe('EFBIG');
});

test('many files that each unpack to a lot stop at the limit together', () => {
  const names = ['a', 'b', 'c'];
  const volume = openVolume(stuffIt(names.map((name) => file(name, 1, { statedSize: 100e6 }))), { archive: true });
  expect(names.map((name) => errorOf(() => volume.readFork(name)).code)).toEqual(['EIO', 'EIO', 'EFBIG']);
});

test('folders past the limit of depth lose no file', () => {
  const nest = (depth) => (depth === 0 ? file('Deep', 1) : { name: 'f', items: [nest(depth - 1)] });
  const volume = openVolume(stuffIt([nest(300)]));
  expect(volume.findings).toMatchObject([{ code: 'folder-depth' }]);
  expect(volume.list('/', { recursive: true }).at(-1).name).toBe('Deep');
});

test('a part of a split Compact Pro archive is named, and a cut one by its name', () => {
  expect(errorOf(() => openVolume(compactPro([file('a', 1, { volume: 2 })]))).message).toMatch(/split archive; join/);
  const space = workspace({ 'a.cpt': compactPro(ITEMS).subarray(0, 999) });
  expect(space.run('ls', 'a.cpt')).toMatchObject({ status: 4, err: expect.stringContaining('Compact Pro: truncated') });
});

test('a path goes on into a disk, and names stay inside the output folder', () => {
  const disk = new TestVolume([{ name: 'Letter', data: Buffer.from('Dear') }]).raw();
  const space = workspace({
    'a.sit': stuffIt5([{ name: 'Disks', items: [{ name: 'One', data: disk }] }]),
    b: stuffIt([{ name: '..', items: [file('../x', 1)] }]),
  });
  expect(space.ok('cat', 'a.sit/Disks/One/Letter')).toBe('Dear');
  space.ok('extract', 'b');
  expect(space.list().filter((path) => !path.startsWith('b Folder'))).toEqual(['a.sit', 'b']);
});
