import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editImage, recoverImage } from '../../../src/core.js';
import { DEMO } from '../../support/cli.js';
import { resourceFork } from '../../support/mac-builders.js';
import { noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

const RSRC = Buffer.from(resourceFork(['CODE', 1, noise(900)]));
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

test('a resource fork is trimmed by its header, which also shows a lost tail', () => {
  const bury = (sectors) => recovered(new TestVolume(THREE_FILES).bury(9, 'rsrc', RSRC, sectors).dc42());
  expect(bury([100, 101, 102])).toMatchObject([{ complete: true, kind: 'application', bytes: RSRC }]);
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
  expect(recovered(volume.dc42())).toMatchObject([
    { fileNumber: 1, fork: 'data', complete: true, bytes: FILES[0].data },
    { fileNumber: 1, fork: 'rsrc', complete: true, bytes: RSRC },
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
    { source: 'chain', fork: 'rsrc', complete: true, bytes: RSRC },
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
