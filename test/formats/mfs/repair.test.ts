import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkImage, editImage, MfsError, openImage, repairImage } from '../../../src/core.js';
import { DEMO } from '../../support/cli.js';
import { mutationsOf, resultOrError } from '../../support/mutation.js';
import { emptyResourceFork, noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

const FILLER = '-=[BAD SECTOR]=-';
const codesOf = (list) => list.map(({ code }) => code);
const eraseMap = (volume) => volume.sectors.fill(0, 1088, 2048) && volume;

/** Each fork that reads, in hex. */
function forksOn(bytes) {
  const image = resultOrError(() => openImage(bytes));
  if (image instanceof MfsError) return {};
  const forks = image
    .list()
    .flatMap(({ name, path }) =>
      ['data', 'rsrc'].map((fork) => [
        `${name} ${fork}`,
        resultOrError(() => Buffer.from(image.readFork(path, fork)).toString('hex')),
      ]),
    );
  return Object.fromEntries(forks.filter(([, content]) => typeof content === 'string'));
}

const SOUND = forksOn(new TestVolume(THREE_FILES).raw());

test('a sound volume is copied as it is', () => {
  for (const bytes of [DEMO, new TestVolume(THREE_FILES).dc42()]) {
    const report = repairImage(bytes);
    expect([report.mends, report.remaining, bytes.equals(report.bytes)]).toEqual([[], [], true]);
  }
});

test.each([
  ['file-count', 'raw', (v) => v.mdb(12, 2, 9)],
  ['free-count', 'raw', (v) => v.mdb(34, 2, 999)],
  ['mdb-next-file-number', 'raw', (v) => v.mdb(30, 4, 2)],
  ['mdb-clump-size', 'raw', (v) => v.mdb(24, 4, 1500)],
  ['mdb-name', 'raw', (v) => v.mdb(36, 1, 0)],
  ['orphan-blocks', 'raw', (v) => v.link(300, 301).link(301, 300)],
  ['mdb-signature', 'raw', (v) => v.sectors.fill(0xe5, 1024, 1088) && v],
  ['mdb-block-size', 'raw', (v) => v.mdb(20, 4, 0)],
  ['map-overlap', 'raw', (v) => v.mdb(14, 2, 3)],
  ['directory-twin', 'raw', (v) => v.copy(4, 7)],
  ['physical-length', 'raw', (v) => v.entry(0, 28, 4, 512)],
  ['chain-loop', 'raw', (v) => v.link(4, 2)],
  ['physical-length', 'raw', (v) => v.link(4, 7)],
  ['chain-free', 'raw', (v) => v.link(5, 0)],
  ['chain-free', 'dc42', eraseMap],
  ['chain-short', 'dc42', (v) => v.link(2, 1)],
  ['chain-outside', 'dc42', (v) => noise(960).copy(v.sectors, 1088) && v],
  ['mdb-signature', 'dc42', (v) => v.fill(2, 2, FILLER)],
])('%s is mended in a %s image (%#)', (code, format, spoil) => {
  const bytes = spoil(new TestVolume(THREE_FILES))[format]();
  const before = Buffer.from(bytes);
  const report = repairImage(bytes);
  expect(codesOf(report.mends)).toContain(code);
  expect([report.ok, report.remaining, forksOn(report.bytes), bytes.equals(before)]).toEqual([true, [], SOUND, true]);
  expect(repairImage(report.bytes).mends).toEqual([]);
});

test.each([
  ['chain-free', 'no tags and content that proves nothing', (v) => eraseMap(v).raw()],
  ['chain-free', 'a sector without its tag', (v) => eraseMap(v).tag(19, 0, 'data', 0).dc42()],
  ['chain-free', 'two copies of one age', (v) => eraseMap(v).bury(1, 'data', noise(3000, 9), [90, 91, 92, 93]).dc42()],
  ['chain-free', 'a resource fork that does not verify', (v) => v.link(5, 0).fill(22, 1).raw()],
  ['cross-link', 'forks that both read', (v) => v.link(2, 8).dc42()],
  ['sector-unreadable', 'a lost sector', (v) => v.fill(17, 1, FILLER).dc42()],
  ['sector-unreadable', 'a lost directory', (v) => v.fill(4, 1, FILLER).dc42()],
  ['mdb-signature', 'no backup', (v) => v.fill(2, 1).fill(798, 2).dc42()],
  ['map-overlap', 'no backup', (v) => v.mdb(14, 2, 3).fill(798, 2).raw()],
])('%s is left, with %s', (code, _, spoil) => {
  const report = repairImage(spoil(new TestVolume(THREE_FILES)));
  expect([report.ok, checkImage(report.bytes).ok, codesOf(report.mends).includes('orphan-blocks')]).toEqual([
    false,
    false,
    false,
  ]);
  expect(codesOf(report.remaining)).toContain(code);
});

test('without tags, a painting, a resource fork and a short text verify, and a long text fills its gap', () => {
  const { mends, bytes } = repairImage(Buffer.from(DEMO).fill(0, 1088, 2048));
  expect(mends.flatMap(({ file }) => file ?? [])).toEqual([
    'DeskTop',
    'Read Me',
    'Greeter',
    'Café menu',
    'Notes 1/84',
    'Mountains',
    'Sphere',
  ]);
  expect(forksOn(DEMO)).toMatchObject(forksOn(bytes));
});

test('whatever the damage to header and map, what read before reads the same, and what is mended is right', () => {
  const link = fc.tuple(fc.integer({ min: 2, max: 12 }), fc.oneof(fc.nat(13), fc.nat(4095)));
  const property = fc.property(
    fc.array(link, { maxLength: 5 }),
    fc.boolean(),
    fc.nat(4),
    fc.boolean(),
    (links, hasTags, dice, undelete) => {
      const volume = new TestVolume(THREE_FILES);
      for (const [block, next] of links) volume.link(block, next);
      if (dice === 0) volume.mdb(0, 2, 0);
      const bytes = hasTags ? volume.dc42() : volume.raw();
      const report = repairImage(bytes, { undelete });
      const [before, after] = [forksOn(bytes), forksOn(report.bytes)];
      expect(after).toMatchObject(before);
      expect(checkImage(report.bytes).ok).toBe(report.ok);
      for (const { file, message } of report.mends.filter(({ message }) => /tags|verifies/.test(message))) {
        const key = `${file} ${message.includes('data fork') ? 'data' : 'rsrc'}`;
        expect(after[key]).toBe(SOUND[key]);
      }
      if (dice !== 0)
        for (const key in after) if (key in SOUND && !(key in before)) expect(after[key]).toBe(SOUND[key]);
    },
  );
  fc.assert(property);
});

test('a mutated header or directory gives a report that is true of the copy, or a typed error', () => {
  const property = fc.property(
    mutationsOf(DEMO, [
      [1024, 1140],
      [2048, 2500],
    ]),
    (bytes) => {
      const report = resultOrError(() => repairImage(bytes, { undelete: true }));
      if (!(report instanceof MfsError))
        expect(resultOrError(() => checkImage(report.bytes)).ok ?? false).toBe(report.ok);
    },
  );
  fc.assert(property, { numRuns: 0.4 * fc.readConfigureGlobal().numRuns });
});

test('undelete gives complete forks an entry, under their old name if that survives', () => {
  const rsrc = emptyResourceFork(1024, 5);
  const volume = new TestVolume(THREE_FILES)
    .entry(2, 0, 1, 0)
    .bury(8, 'data', noise(1024, 6), [100, 101])
    .bury(8, 'rsrc', rsrc, [200, 201])
    .bury(9, 'data', noise(2048, 7), [300, undefined, 302]);
  expect(repairImage(volume.dc42()).lostFiles).toBe(2);
  const { bytes, lostFiles } = repairImage(volume.dc42(), { undelete: true });
  const found = {
    'Recovered file 8 data': noise(1024, 6).toString('hex'),
    'Recovered file 8 rsrc': rsrc.toString('hex'),
  };
  expect([forksOn(bytes), lostFiles, checkImage(bytes).findings]).toEqual([{ ...SOUND, ...found }, 0, []]);
  expect(checkImage(editImage(bytes, [{ remove: 'Three' }])).findings).toEqual([]);
});

test('undelete rebuilds a lost directory from the chains', () => {
  const { bytes, ok } = repairImage(new TestVolume(THREE_FILES).fill(4, 12).raw(), { undelete: true });
  expect([ok, openImage(bytes).list().length]).toEqual([true, 4]);
  expect(forksOn(bytes)['Recovered at sector 16 data'].slice(0, 6000)).toBe(SOUND['One data']);
});
