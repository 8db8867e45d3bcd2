import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MfsError, openImage } from '../../../src/core.js';
import { DEMO } from '../../support/cli.js';
import { errorOf, exercise, mutationsOf } from '../../support/mutation.js';
import { noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

const names = (bytes) =>
  openImage(bytes)
    .list()
    .map(({ name }) => name);

test('an empty or cleared directory sector hides nothing after it', () => {
  const volume = new TestVolume([
    { name: 'a' },
    { name: 'gone', sector: 6 },
    { name: 'b', sector: 9 },
    { name: 'c', sector: 15 },
  ]);
  expect(names(volume.entry(1, 0, 1, 0).raw())).toEqual(['a', 'b', 'c']);
});

test('a scattered fork reads right at any offset', () => {
  const content = noise(5000);
  const volume = new TestVolume([{ name: 'a', data: content }]);
  // Moves the second of blocks 2-6 to block 100.
  volume.sectors.copy(volume.sectors, volume.sectorOf(100) * 512, 18 * 512, 20 * 512);
  const image = openImage(volume.fill(18, 2).link(2, 100).link(100, 4).link(3, 0).raw());
  const handle = image.open('a');
  fc.assert(
    fc.property(fc.nat(5200), fc.nat(3000), (offset, length) =>
      content.subarray(offset, offset + length).equals(handle.read(offset, length)),
    ),
  );
  expect(image.extents('a').map(({ offset, firstBlock, blockCount }) => [offset, firstBlock, blockCount])).toEqual([
    [0, 2, 1],
    [1024, 100, 1],
    [2048, 4, 3],
  ]);
  expect(image.blockMap('a', 2600)).toEqual({ sector: 21, contiguousBytes: 2520 });
  expect(errorOf(() => image.blockMap('a', 5000)).code).toBe('EINVAL');
});

test.each([
  ['loops back to block 2', 2],
  ["leaves the volume's file space at block 900", 900],
  ['runs into free space at block 300', 300],
  ['ends early', 1],
])('a chain that %s spoils only the rest of its own fork', (reason, next) => {
  const image = openImage(new TestVolume(THREE_FILES).link(3, next).raw());
  expect(errorOf(() => image.readFork('One'))).toMatchObject({ code: 'EIO', subject: 'One' });
  const { bytes, holes } = image.salvageFork('One');
  expect(holes).toEqual([{ offset: 2048, length: 952, reason: `its chain of blocks ${reason}` }]);
  expect(Buffer.from(bytes)).toEqual(Buffer.concat([THREE_FILES[0].data.subarray(0, 2048)], 3000));
  expect(Buffer.from(image.readFork('Two'))).toEqual(THREE_FILES[1].data);
});

test('a length of 4 GB is not made up with zeros', () => {
  const image = openImage(new TestVolume(THREE_FILES).entry(0, 24, 4, 0xffff_ffff).raw());
  expect(image.salvageFork('One').bytes).toHaveLength(3072);
});

test("a device's read error costs one sector", () => {
  const raw = new TestVolume(THREE_FILES).raw();
  const read = (offset, length) => {
    if (offset <= 17 * 512 && offset + length > 17 * 512) throw new MfsError('EIO', 'input/output error');
    return raw.subarray(offset, offset + length);
  };
  expect(openImage({ size: raw.length, read }).salvageFork('One').holes).toMatchObject([{ offset: 512, length: 512 }]);
});

test('a wrong geometry is replaced by the backup, and without one the names still list', () => {
  const volume = new TestVolume(THREE_FILES).mdb(20, 4, 0);
  expect(Buffer.from(openImage(volume.raw()).readFork('Two'))).toEqual(THREE_FILES[1].data);
  const image = openImage(volume.fill(798, 2).raw());
  expect(image.list()).toHaveLength(3);
  expect(errorOf(() => image.readFork('Two')).code).toBe('EIO');
});

test('a lost header points to recover', () => {
  expect(errorOf(() => openImage(new TestVolume().fill(2, 1).raw()))).toMatchObject({
    code: 'EFTYPE',
    hint: expect.stringContaining('recover'),
  });
  expect(errorOf(() => openImage(new TestVolume().fill(2, 1, '-=[BAD SECTOR]=-').raw())).code).toBe('EIO');
  expect(errorOf(() => openImage(new TestVolume().mdb(16, 2, 0).fill(798, 2).raw())).message).toContain(
    'directory no sectors',
  );
});

test.each([
  ['with a backup header', DEMO],
  ['without one', Buffer.from(DEMO).fill(0, 798 * 512)],
])('a mutated volume %s gives a result or a typed error', (_, bytes) => {
  const ranges = [
    [1024, 1064],
    [1024, 1064],
    [1088, 1140],
    [2048, 2500],
    [8192, 14_000],
  ];
  fc.assert(fc.property(mutationsOf(bytes, ranges), exercise), { numRuns: 2 * fc.readConfigureGlobal().numRuns });
});

test('mutated tags give a result or a typed error', () => {
  const bytes = new TestVolume(THREE_FILES).bury(9, 'rsrc', noise(1500), [50, 51, 52]).dc42();
  fc.assert(
    fc.property(
      mutationsOf(bytes, [
        [409_684 + 16 * 12, 409_684 + 54 * 12],
        [1108, 1200],
      ]),
      exercise,
    ),
  );
});
