import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkImage, editImage, mapImage, openImage } from '../../../src/core.js';
import { DEMO, lines, workspace } from '../../support/cli.js';
import { emptyResourceFork, noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

const FILLER = '-=[BAD SECTOR]=-';

/** Sound volumes, each with a victim whose data fork has three blocks or more, and another such file. */
const scenes = fc
  .tuple(fc.array(fc.integer({ min: 2049, max: 9000 }), { minLength: 3, maxLength: 7 }), fc.nat())
  .map(([sizes, pick]) => {
    const files = sizes.map((size, index) => ({
      name: `File ${index}`,
      data: noise(size, index + 1),
      rsrc: emptyResourceFork(286 + (size % 700), index + 20),
    }));
    return { files, victim: pick % sizes.length, other: (pick + 1) % sizes.length };
  });

/** Code, severity, whether the finding names the victim, and the damage. */
const DAMAGE = [
  ['mdb-signature', 'error', false, (v) => v.mdb(0, 2, 0)],
  ['mdb-directory', 'error', false, (v) => v.mdb(16, 2, 0)],
  ['mdb-directory', 'error', false, (v) => v.mdb(14, 2, 900)],
  ['mdb-block-size', 'error', false, (v) => v.mdb(20, 4, 0)],
  ['mdb-block-size', 'error', false, (v) => v.mdb(20, 4, 1000).fill(798, 2)],
  ['mdb-allocation-area', 'error', false, (v) => v.mdb(18, 2, 500)],
  ['mdb-next-file-number', 'warning', false, (v) => v.mdb(30, 4, 1)],
  ['mdb-free-blocks', 'warning', false, (v) => v.mdb(34, 2, 392)],
  ['mdb-clump-size', 'warning', false, (v) => v.mdb(24, 4, 1500)],
  ['mdb-name', 'warning', false, (v) => v.mdb(36, 1, 0)],
  ['mdb-name', 'warning', false, (v) => v.mdb(36, 1, 28)],
  ['mdb-backup', 'warning', false, (v) => v.mdb(18, 2, 390)],
  ['file-count', 'warning', false, (v) => v.mdb(12, 2, 0)],
  ['free-count', 'warning', false, (v) => v.mdb(34, 2, 1)],
  ['file-number', 'warning', true, (v, { index }) => v.entry(index, 18, 4, 99)],
  ['file-number', 'warning', false, (v, { index, other }) => v.entry(index, 18, 4, other + 1)],
  ['entry-malformed', 'error', false, (v) => v.entry(0, 50, 1, 255).entry(0, 306, 1, 0x80).entry(0, 356, 1, 255)],
  [
    'duplicate-name',
    'warning',
    false,
    (v, { index, other }) => v.entry(index, 51, 1, 0x66).entry(index, 56, 1, 48 + other),
  ],
  ['chain-loop', 'error', true, (v, { blocks }) => v.link(blocks[1], blocks[0])],
  ['chain-loop', 'warning', true, (v, { blocks }) => v.link(blocks.at(-1), blocks[0])],
  ['chain-outside', 'error', true, (v, { blocks }) => v.link(blocks[0], 2000)],
  ['chain-free', 'error', true, (v, { blocks }) => v.link(blocks[1], 0)],
  ['chain-short', 'error', true, (v, { blocks }) => v.link(blocks[0], 1)],
  ['cross-link', 'error', true, (v, { blocks, other }) => v.link(blocks[0], v.files[other].data[1])],
  ['cross-link', 'warning', true, (v, { blocks, other }) => v.link(blocks.at(-1), v.files[other].data[1])],
  ['orphan-blocks', 'warning', false, (v) => v.link(300, 301).link(301, 1)],
  ['orphan-blocks', 'warning', false, (v) => v.link(300, 301).link(301, 300)],
  ['physical-length', 'warning', true, (v, { index }) => v.entry(index, 28, 4, 512)],
  ['sector-unreadable', 'error', true, (v, { sector }) => v.fill(sector, 1, FILLER)],
  ['sector-unreadable', 'error', false, (v) => v.fill(4, 1, FILLER)],
  ['sector-unreadable', 'warning', false, (v) => v.fill(700, 3, FILLER)],
  ['mdb-directory', 'error', false, (v) => v.mdb(16, 2, 14)],
  ['mdb-directory', 'error', false, (v) => v.mdb(16, 2, 14).fill(798, 2)],
  ['mdb-directory', 'error', false, (v) => v.mdb(14, 2, 700).fill(798, 2)],
  ['map-overlap', 'error', false, (v) => v.mdb(14, 2, 3)],
  ['map-overlap', 'error', false, (v) => v.mdb(14, 2, 3).fill(798, 2)],
  ['mdb-backup', 'warning', false, (v) => v.mdb(18, 2, 392).copy(2, 798)],
  ['directory-twin', 'warning', false, (v) => v.copy(4, 9)],
  ['sector-twins', 'warning', true, (v, { sector }) => v.copy(sector, sector + 1)],
  ['resource-map', 'warning', true, (v, { index }) => v.fill(v.sectorOf(v.files[index].rsrc[0]), 1)],
  ['resource-map', 'warning', true, (v, { index }) => v.entry(index, 34, 4, 270)],
  ['folder-missing', 'note', true, (v, { index }) => v.entry(index, 16, 2, 1500)],
  ['tag-mismatch', 'warning', true, (v, { sector }) => v.tag(sector, 77, 'data', 0)],
  ['tag-blank', 'warning', true, (v, { sector }) => v.fill(sector, 1).tags.fill(0, sector * 12, sector * 12 + 12)],
];

test('a sound volume has no findings', () => {
  fc.assert(
    fc.property(scenes, ({ files }) => checkImage(new TestVolume(files).dc42()).findings.length === 0),
    { numRuns: 20 },
  );
});

test.each(DAMAGE)('injected damage %# gives %s as %s', (code, severity, namesVictim, inject) => {
  const property = fc.property(scenes, ({ files, victim, other }) => {
    const volume = new TestVolume(files);
    const blocks = volume.files[victim].data;
    inject(volume, { index: victim, other, blocks, sector: volume.sectorOf(blocks[1]) });
    const bytes = volume.dc42();
    const report = checkImage(bytes);
    expect(report.findings).toContainEqual(
      expect.objectContaining({ code, severity, ...(namesVictim && { file: files[victim].name }) }),
    );
    expect(report.ok).toBe(severity !== 'error');
    expect(bytes.equals(volume.dc42())).toBe(true);
  });
  fc.assert(property, { numRuns: 8 });
});

test('an unreadable map sector cuts the chains that pass through it', () => {
  const volume = new TestVolume([{ name: 'Big', data: noise(350_000) }]).fill(3, 1, FILLER);
  expect(checkImage(volume.dc42()).findings[0]).toMatchObject({
    code: 'chain-unknown',
    severity: 'error',
    file: 'Big',
  });
});

test('stale or absent tags are one note', () => {
  const volume = new TestVolume(THREE_FILES);
  expect(checkImage(volume.raw()).findings).toMatchObject([{ severity: 'note', code: 'tags-absent' }]);
  for (let sector = 16; sector < 100; sector++) volume.tag(sector, 40, 'data', sector - 16);
  expect(checkImage(volume.dc42()).findings).toMatchObject([{ severity: 'note', code: 'tags-stale' }]);
});

test('files may share a name if their versions differ, and flag 0x40 is harmless', () => {
  expect(
    checkImage(
      new TestVolume([
        { name: 'a', data: 'x', flags: 0xc0 },
        { name: 'a', version: 1 },
      ]).dc42(),
    ).findings,
  ).toEqual([]);
});

test("an unused fork's stale first block is no cross-link", () => {
  expect(checkImage(new TestVolume(THREE_FILES).entry(1, 32, 2, 2).dc42()).findings).toEqual([]);
});

test('the map shows each state', () => {
  const volume = new TestVolume([{ name: 'a', data: noise(2048) }])
    .fill(18, 1, FILLER)
    .bury(9, 'data', noise(512), [20]);
  expect(mapImage(volume.dc42()).slice(0, 4)).toEqual(['used', 'unreadable', 'recoverable', 'free']);
});

const codesOf = (bytes) => checkImage(bytes).findings.map(({ code }) => code);

test('equal sectors are no twins if they are plain, on two tracks, unused, or in copies of one file', () => {
  const big = () => new TestVolume([{ name: 'Big', data: noise(20_000) }]);
  const plain = Buffer.from(Array.from({ length: 512 }, (_, index) => index % 47));
  const copies = new TestVolume(['a', 'b'].map((name) => ({ name, data: noise(900) })));
  for (const volume of [big().fill(24, 2, plain), big().copy(23, 24), big().copy(54, 58), copies]) {
    expect(codesOf(volume.dc42())).toEqual([]);
  }
  plain[0] = 99;
  expect(codesOf(big().fill(24, 2, plain).dc42())).toEqual(['sector-twins']);
});

test('twins name both of their files, and extract repeats them', () => {
  const space = workspace({ disk: new TestVolume(THREE_FILES).copy(25, 32).dc42() });
  const { status, err } = space.run('extract', 'disk');
  expect([status, lines(err)]).toEqual([
    0,
    [expect.stringMatching(/Two: Sector 25 .* sector 32 .*"Three"/), expect.stringMatching(/Three: Sector 32/)],
  ]);
});

test('a directory sector that appears twice is one finding, and its files are listed once', () => {
  const bytes = new TestVolume([...THREE_FILES, { name: 'Lost', sector: 5 }]).copy(4, 5).dc42();
  expect(checkImage(bytes).findings).toMatchObject([
    { code: 'directory-twin', severity: 'error' },
    { code: 'file-count' },
  ]);
  expect(openImage(bytes).list()).toHaveLength(3);
  expect(() => editImage(new TestVolume(THREE_FILES).copy(4, 5).raw(), [{ remove: 'One' }])).toThrow(/damaged/);
});

test('a directory may go on into blocks that the map sets aside for it', () => {
  const volume = new TestVolume([{ name: 'Far', sector: 17 }])
    .mdb(16, 2, 14)
    .link(2, 0xfff)
    .mdb(34, 2, 390)
    .copy(2, 798);
  expect([codesOf(volume.raw()), openImage(volume.raw()).list().length]).toEqual([['tags-absent'], 1]);
});

test.each([
  ['Sphere', 'PNTG', 'MPNT', 'painting-short'],
  ['Notes 1/84', 'WORD', 'MACA', 'macwrite-table'],
])('%s is sound whole, and warned of when cut short', (name, type, creator, code) => {
  const whole = openImage(DEMO).readFork(name);
  const diskWith = (data) => new TestVolume([{ name, type, creator, data }]).dc42();
  expect(codesOf(diskWith(whole))).toEqual([]);
  expect(checkImage(diskWith(whole.subarray(0, -200))).findings).toMatchObject([
    { code, severity: 'warning', file: name },
  ]);
});

test('a name of 64 bytes is noted', () => {
  const { findings } = checkImage(
    new TestVolume([{ name: 'a'.repeat(63), data: 'x' }, { name: 'b'.repeat(64) }]).dc42(),
  );
  expect(findings).toMatchObject([{ code: 'name-length', severity: 'note', file: 'b'.repeat(64) }]);
});
