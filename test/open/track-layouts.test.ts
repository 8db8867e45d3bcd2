import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildImage, checkImage, convertImage, editImage, newFile, openImage, openVolume } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { tagged524 } from '../support/container-builders.js';
import { corpusBytes, corpusJson, corpusPath, sha256 } from '../support/corpus.js';
import { resourceFork } from '../support/mac-builders.js';
import { errorOf, exercise, mutationsOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { diskCopy, noise, TestVolume } from '../support/volume-builder.js';

/** `stored` as an imaging tool lays it out. `filler(length)` gives the slots that hold no sector. */
function spread(stored, layout, filler = Buffer.alloc, slotSize = 512) {
  const sides = stored.length / slotSize / 800;
  const parts = [];
  for (let track = 0, at = 0; track < 80 * sides; track++) {
    const count = 12 - Math.floor(track / sides / 16);
    const slots = (layout.includes('padded') ? 12 : count) * (layout.includes('two-sided') ? 2 : 1);
    parts.push(stored.subarray(at, at + count * slotSize), filler((slots - count) * slotSize));
    at += count * slotSize;
  }
  return Buffer.concat(parts);
}

const withoutBlankTail = (bytes) =>
  bytes.subarray(0, 512 * Math.ceil((bytes.findLastIndex((byte) => byte !== 0) + 1) / 512));
const withoutBackup = (bytes) => Buffer.from(bytes).fill(0, bytes.length - 1024);
const contentOf = (image) =>
  image
    .list('/', { recursive: true })
    .filter(({ kind }) => kind === 'file')
    .map(({ path }) => [path, sha256(image.readFork(path)), sha256(image.readFork(path, 'rsrc'))]);

const DOCUMENTS = [1, 2, 3, 4].map((seed) => ({ name: `Data ${seed}`, data: noise(50_000, seed) }));
const PROGRAMS = [1, 2, 3, 4].map((seed) => ({
  name: `App ${seed}`,
  rsrc: resourceFork(['CODE', 1, noise(50_000, seed)]),
}));
const LAYOUTS = ['two-sided', 'padded', 'padded-two-sided'];
const junk = (length) => noise(length, 99);

test('a floppy of any size and layout gives its files, with or without its backup header and blank tail', () => {
  const disks = fc.record({
    sizes: fc.array(fc.integer({ min: 600, max: 60_000 }), { minLength: 1, maxLength: 6 }),
    isDouble: fc.boolean(),
    layout: fc.constantFrom('plain', ...LAYOUTS),
    fill: fc.constantFrom(0, 0, 0xe5, '-=[BAD SECTOR]=-'),
    isCut: fc.boolean(),
  });
  fc.assert(
    fc.property(disks, ({ sizes, isDouble, layout, fill, isCut }) => {
      const files = sizes.map((size, index) =>
        newFile({ name: `F${index}`, data: noise(size, index + 1).map((byte) => byte | 1) }),
      );
      const disk = Buffer.from(buildImage({ files, size: isDouble ? 819_200 : 409_600 }));
      const stored = spread(
        isCut ? withoutBackup(disk) : disk,
        isDouble ? layout.replace('two-sided', '') : layout,
        (length) => Buffer.alloc(length, fill),
      );
      const image = isCut && fill === 0 ? Buffer.concat([withoutBlankTail(stored), Buffer.alloc(4096)]) : stored;
      expect(contentOf(openImage(image))).toEqual(contentOf(openImage(disk)));
    }),
    { numRuns: 60 },
  );
});

test.each(LAYOUTS)('each kind of evidence alone shows the %s layout', (layout) => {
  const [documents, programs] = [new TestVolume(DOCUMENTS), new TestVolume(PROGRAMS)];
  const tagged = tagged524({ sectors: withoutBackup(documents.raw()), tags: documents.tags }, false);
  const cases = [
    ['the backup header', documents, spread(documents.raw(), layout, junk)],
    ['the sector tags', documents, spread(tagged, layout, junk, 524)],
    ['the resource forks', programs, spread(withoutBackup(programs.raw()), layout, junk)],
    ['the blank slots', documents, spread(withoutBackup(documents.raw()), layout)],
  ];
  for (const [witness, volume, image] of cases) {
    expect(contentOf(openImage(image)), witness).toEqual(contentOf(openImage(volume.raw())));
    expect(checkImage(image).findings).toContainEqual({
      severity: 'note',
      code: 'track-layout',
      message: expect.stringContaining(`${layout} layout, on the evidence of ${witness}.`),
    });
  }
});

test('a padded image cut to exactly 400K is not taken for a whole one', () => {
  const disk = new TestVolume(DOCUMENTS).raw();
  expect(contentOf(openImage(spread(disk, 'padded').subarray(0, 409_600)))).toEqual(contentOf(openImage(disk)));
});

test.each([491_520, 819_200, 983_040])('a true volume at the start of %i bytes reads as it is', (size) => {
  const zeros = [{ name: 'Zeros', data: Buffer.alloc(150_000) }];
  for (const volume of [DOCUMENTS, PROGRAMS, zeros].map((files) => new TestVolume(files))) {
    for (const disk of [volume.raw(), withoutBackup(volume.raw())]) {
      for (const tail of [Buffer.alloc, junk]) {
        const image = openImage(Buffer.concat([disk, tail(size - disk.length)]));
        expect([image.info().containers, contentOf(image)]).toEqual([['raw'], contentOf(openImage(disk))]);
      }
    }
  }
});

test('split evidence is refused by every command, until --layout settles it', () => {
  const disk = new TestVolume(PROGRAMS).raw();
  const split = spread(withoutBackup(disk), 'two-sided', junk);
  disk.copy(split, 798 * 512, 1024, 1536);
  const space = workspace({ split });
  for (const args of [['ls'], ['check'], ['recover'], ['rm', 'App 1'], ['convert', 'out']]) {
    const { status, err } = space.run(args[0], 'split', ...args.slice(1));
    expect([status, err]).toEqual([
      2,
      expect.stringMatching(/the backup header for plain, the resource forks for two-sided.*--layout/),
    ]);
  }
  expect(
    space.run('cat', '--rsrc', '--layout', 'two-sided', 'split', 'App 1').bytes.equals(Buffer.from(PROGRAMS[0].rsrc)),
  ).toBe(true);
  expect(space.ok('info', '--layout', 'two-sided', 'split')).toContain('two-sided layout → MFS');
});

test('such an image converts to the floppy itself, and is not edited', () => {
  const volume = new TestVolume(DOCUMENTS);
  const image = diskCopy(spread(volume.raw(), 'two-sided'), spread(volume.tags, 'two-sided', Buffer.alloc, 12));
  expect(Buffer.from(convertImage(image, { format: 'dc42' }).bytes).equals(volume.dc42())).toBe(true);
  expect(errorOf(() => editImage(image, [{ remove: 'Data 1' }])).code).toBe('EROFS');
  expect(errorOf(() => editImage(spread(volume.raw(), 'padded'), [{ remove: 'Data 1' }])).code).toBe('EROFS');
});

function twoImg(sectors, size = sectors.length) {
  const header = Buffer.alloc(64);
  header.write('2IMGTEST');
  for (const [at, value] of [
    [12, 1],
    [20, sectors.length / 512],
    [24, 64],
    [28, size],
  ])
    header.writeUInt32LE(value, at);
  return Buffer.concat([header, sectors]);
}

test('2MG opens, also where its writer left the size at zero', () => {
  const disk = new TestVolume(DOCUMENTS).raw();
  for (const image of [twoImg(disk), twoImg(disk, 0)])
    expect(contentOf(openImage(image))).toEqual(contentOf(openImage(disk)));
});

test('a mutated 2MG of a two-sided read gives a result or a typed error', () => {
  const image = twoImg(spread(new TestVolume([{ name: 'A', data: noise(9000) }]).raw(), 'two-sided'));
  fc.assert(
    fc.property(
      mutationsOf(image, [
        [0, 64],
        [1088, 1200],
        [2112, 2200],
      ]),
      exercise,
    ),
    { numRuns: 30 },
  );
});

testWith('corpus')('each odd layout and wrapper gives the files of the disk that it was made from', () => {
  const samples = Object.entries(corpusJson('odd/expected.json')).filter(([name]) => !name.startsWith('misread'));
  expect(samples.length).toBeGreaterThan(7);
  for (const [name, { sameDiskAs }] of samples) {
    expect(contentOf(openImage(corpusBytes(`odd/${name}`))), name).toEqual(
      contentOf(openImage(corpusBytes(sameDiskAs))),
    );
  }
  expect(workspace().ok('info', corpusPath('odd/padded-tracks.img.gz'))).toContain('gzip → padded layout → MFS');
});

testWith('corpus')('real 800K and HFS floppies are found in padded and two-sided images', () => {
  for (const [name, layout] of [
    ['mfs/system-2.1-800k.dsk', 'padded'],
    ['hfs/afterdark.dsk', 'padded'],
    ['other/hfs-400k.dsk', 'two-sided'],
  ]) {
    const disk = corpusBytes(name);
    for (const stored of [spread(disk, layout), spread(withoutBackup(disk), layout, junk)]) {
      expect(contentOf(openVolume(stored)), name).toEqual(contentOf(openVolume(disk)));
    }
  }
});
