import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editImage, recoverImage } from '../../../src/core.js';
import { DEMO } from '../../support/cli.js';
import { resourceFork } from '../../support/mac-builders.js';
import { noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

const RSRC = Buffer.from(resourceFork(['CODE', 1, noise(900)]));
const padded = (bytes, unit) => Buffer.concat([bytes], Math.ceil(bytes.length / unit) * unit);
const FILES = [
  { name: 'One', data: noise(3072), rsrc: RSRC },
  { name: 'Two', data: noise(2048, 2) },
];
const recovered = (bytes) => recoverImage(bytes).map((fork) => ({ ...fork, bytes: Buffer.from(fork.read()) }));

test('a deleted fork comes back in order, wherever its sectors lie', () => {
  const places = fc.uniqueArray(fc.integer({ min: 40, max: 797 }), { minLength: 1, maxLength: 12 });
  const property = fc.property(places, (sectors) => {
    const content = noise(512 * sectors.length, 9);
    const found = recovered(new TestVolume(THREE_FILES).bury(9, 'data', content, sectors).dc42());
    expect(found).toMatchObject([{ fileNumber: 9, fork: 'data', complete: true, bytes: content }]);
  });
  fc.assert(property, { numRuns: 30 });
});

test('the newest copy of a sector wins, whichever comes first on the disk', () => {
  for (const [older, newer] of [
    [100, 200],
    [200, 100],
  ]) {
    const volume = new TestVolume(THREE_FILES)
      .bury(9, 'data', noise(512, 1), [older], 10)
      .bury(9, 'data', noise(512, 2), [newer], 20);
    expect(recovered(volume.dc42())).toMatchObject([{ bytes: noise(512, 2) }]);
  }
});

test('a resource fork keeps what follows its map, and its header shows a lost tail', () => {
  const bury = (sectors) => recovered(new TestVolume(THREE_FILES).bury(9, 'rsrc', RSRC, sectors).dc42());
  expect(bury([100, 101, 102])).toMatchObject([{ complete: true, kind: 'application', bytes: padded(RSRC, 512) }]);
  const long = Buffer.concat([RSRC, noise(3072)], 3072);
  const buryLong = (sectors) => recovered(new TestVolume(THREE_FILES).bury(9, 'rsrc', long, sectors).dc42());
  expect(buryLong([100, 101, 102, 103, 104, 105])).toMatchObject([{ complete: true, bytes: long }]);
  expect(buryLong([100, 101, 102, undefined, 104])).toMatchObject([{ complete: true, bytes: long.subarray(0, 1536) }]);
  expect(bury([100, 101])).toMatchObject([{ complete: false, evidence: expect.stringContaining('lacks its last') }]);
});

test('a gap or an unreadable sector is zeros, and never complete', () => {
  const content = noise(1536);
  const expected = [{ complete: false, bytes: Buffer.from(content).fill(0, 512, 1024) }];
  expect(recovered(new TestVolume(THREE_FILES).bury(9, 'data', content, [100, undefined, 102]).dc42())).toMatchObject(
    expected,
  );
  expect(
    recovered(
      new TestVolume(THREE_FILES).bury(9, 'data', content, [100, 101, 102]).fill(101, 1, '-=[BAD SECTOR]=-').dc42(),
    ),
  ).toMatchObject(expected);
});

test.each([
  ['the directory', (v) => v.fill(4, 12)],
  ['the map', (v) => v.sectors.fill(0, 1088, 2048)],
  ['the header', (v) => v.fill(2, 1, 0xe5)],
  ['the header, map and directory', (v) => v.fill(2, 14)],
  ['all of those and the backup header', (v) => v.fill(0, 16).fill(798, 2)],
])('with %s destroyed, every fork comes back from its tags', (_, destroy) => {
  const volume = new TestVolume(FILES);
  destroy(volume);
  const hasEntries = volume.sectors[2048] !== 0;
  expect(recovered(volume.dc42())).toMatchObject([
    { fileNumber: 1, fork: 'data', complete: true, bytes: FILES[0].data },
    { fileNumber: 1, fork: 'rsrc', complete: true, bytes: hasEntries ? RSRC : padded(RSRC, 512) },
    { fileNumber: 2, fork: 'data', complete: true, bytes: FILES[1].data },
  ]);
});

test('a broken chain is mended from tags, with the name and length of its entry', () => {
  expect(recovered(new TestVolume(THREE_FILES).link(2, 1).dc42())).toMatchObject([
    { name: 'One', complete: true, bytes: THREE_FILES[0].data },
  ]);
});

test('without tags, orphaned chains come back from the map', () => {
  expect(recovered(new TestVolume(FILES).fill(4, 12).raw())).toMatchObject([
    { source: 'chain', fork: 'data', complete: true, bytes: FILES[0].data },
    { source: 'chain', fork: 'rsrc', complete: true, bytes: padded(RSRC, 1024) },
    { source: 'chain', fork: 'data', complete: true, bytes: FILES[1].data },
  ]);
});

test('a leftover entry gives the name and length; only tags or a chain make it complete', () => {
  const volume = new TestVolume(THREE_FILES).entry(2, 0, 1, 0);
  const three = { name: 'Three', fileNumber: 3, bytes: THREE_FILES[2].data };
  expect(recovered(volume.raw())).toMatchObject([{ ...three, complete: true }]);
  volume.link(volume.files[2].data[0], 0);
  expect(recovered(volume.dc42())).toMatchObject([{ ...three, complete: true }]);
  expect(recovered(volume.raw())).toMatchObject([{ ...three, complete: false }]);
});

test('with stale tags or none, free space comes back as fragments', () => {
  const volume = new TestVolume(THREE_FILES).bury(9, 'data', noise(2048), [100, 101, 102, 103]).fill(300, 10, 0xf6);
  for (let sector = 16; sector < 40; sector++) volume.tag(sector, 40, 'data', sector - 16);
  for (const bytes of [volume.dc42(), volume.raw()]) {
    expect(recovered(bytes)).toMatchObject([
      { source: 'fragment', fileNumber: null, complete: false, bytes: noise(2048) },
    ]);
  }
});

test('kinds are guessed from content', () => {
  const emptied = editImage(DEMO, [{ remove: 'Read Me' }, { remove: 'Notes 1/84' }, { remove: 'Sphere' }]);
  expect(recovered(emptied).map(({ kind }) => kind)).toEqual(['text', 'macwrite', 'macpaint']);
});

test('a stray sector comes back alone, with its place in the fork', () => {
  const volume = new TestVolume(THREE_FILES)
    .bury(9, 'data', noise(512, 7), [100])
    .bury(8, 'data', noise(512, 8), [200]);
  volume.tag(200, 9, 'data', 167);
  expect(recovered(volume.dc42())).toMatchObject([
    { fileNumber: 9, complete: false, bytes: noise(512, 7) },
    { fileNumber: 9, complete: false, bytes: noise(512, 8), offset: 167 * 512 },
  ]);
});

test('a garbage map cuts no file short, and makes no chains', () => {
  const files = [...FILES, { name: 'Long', data: noise(30_000, 5) }];
  const property = fc.property(fc.integer({ min: 1, max: 9999 }), fc.constantFrom(1024, 1088), (seed, from) => {
    const volume = new TestVolume(files);
    noise(2048 - from, seed).copy(volume.sectors, from);
    const found = recovered(volume.raw());
    expect(found.map(({ name, bytes }) => [name, bytes.toString('hex')])).toEqual(
      files.flatMap(({ name, data, rsrc }) => [data, rsrc].filter(Boolean).map((fork) => [name, fork.toString('hex')])),
    );
  });
  fc.assert(property, { numRuns: 10 });
});

test.each([
  ['ends early', (v) => v.link(2, 1)],
  ['loops', (v) => v.link(3, 2)],
  ['leads into another', (v) => v.link(2, 9)],
])('without tags, a fork whose chain %s is read straight on', (_, spoil) => {
  const found = recovered(spoil(new TestVolume(THREE_FILES)).raw());
  expect(found[0]).toMatchObject({ name: 'One', complete: false, bytes: THREE_FILES[0].data });
  expect(found.filter(({ name }) => !name)).toEqual([]);
});
