// What the Finder needs of a disk, beyond a sound volume.

import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  buildImage,
  buildResourceFork,
  checkImage,
  editImage,
  newFile,
  openImage,
  repairImage,
} from '../../../src/core.js';
import { corpusBytes } from '../../support/corpus.js';
import { resultOrError } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';

const K = 1024;
const filesOf = (sizes) => sizes.map((size, index) => newFile({ name: `File ${index}`, data: new Uint8Array(size) }));
const finderDisk = (name) => gunzipSync(corpusBytes(`finder/${name}.dsk.gz`));

/** Each FOBJ by its name, read at the Finder's own offsets. */
function recordsOf(bytes) {
  const records = openImage(bytes)
    .resources('DeskTop')
    .resources.filter(({ type }) => type === 'FOBJ');
  return Object.fromEntries(
    records.map(({ nameBytes, data }) => {
      const words = (...offsets) => offsets.map((offset) => Buffer.from(data).readInt16BE(offset));
      return [
        Buffer.from(nameBytes).toString('latin1'),
        { spot: words(2, 4), window: words(44, 46, 48, 50), scroll: words(52, 54) },
      ];
    }),
  );
}

function expectInView({ spot: [top, left] }, { window, scroll }) {
  expect([top >= scroll[0], left >= scroll[1]]).toEqual([true, true]);
  expect(top + 32 - scroll[0]).toBeLessThan(window[2] - window[0] - 36);
  expect(left + 32 - scroll[1]).toBeLessThan(window[3] - window[1] - 15);
}

test.each([
  [[], 400],
  [[390 * K], 400],
  // The Finder needs a block for its DeskTop.
  [[391 * K], 800],
  [Array(150).fill(1), 800],
  [[900 * K], 1440],
  [[3000 * K], 3040],
])('an automatic size, case %#', (sizes, expected) => {
  expect(buildImage({ size: 'auto', files: filesOf(sizes) }).length / K).toBe(expected);
});

test('an automatic size holds any files and folders, with no warning, and no smaller floppy would', () => {
  const sizes = fc.array(fc.noBias(fc.nat(150_000)), { maxLength: 30, size: 'max' });
  const property = fc.property(sizes, fc.nat(40), (lengths, folderCount) => {
    const folders = Array.from({ length: folderCount }, (_, index) => ({ path: [`Folder ${index}`] }));
    const options = { files: filesOf(lengths), tree: { files: [], folders }, desktop: true };
    const bytes = buildImage({ ...options, size: 'auto', warn: (message) => expect.unreachable(message) });
    expect([checkImage(bytes).ok, openImage(bytes).list().length]).toEqual([true, lengths.length + 1]);
    const smaller = [1440 * K, 800 * K, 400 * K].find((size) => size < bytes.length);
    if (smaller) expect(resultOrError(() => buildImage({ ...options, size: smaller })).code).toBe('ENOSPC');
  });
  fc.assert(property, { numRuns: 20 });
});

testWith('corpus')('a DeskTop with no folders is like the one that Finders accepted', () => {
  const firstTwo = (bytes) =>
    openImage(bytes)
      .resources('DeskTop')
      .resources.slice(0, 2)
      .map(({ data, nameBytes = [], ...rest }) => [rest, [...nameBytes], [...data].fill(0, 26, 34)]);
  expect(firstTwo(buildImage({ name: 'Folders', desktop: true }))).toEqual(firstTwo(finderDisk('minimal-folders')));
});

testWith('corpus')('a folder goes where its window shows it, however that is scrolled', () => {
  const made = recordsOf(editImage(corpusBytes('mfs/system-2.0.dsk'), [{ mkdir: 'New' }]));
  expectInView(made.New, made['System Disk']);
  const moved = recordsOf(
    editImage(finderDisk('scrolled-finder-4.1'), [{ rename: 'Made', to: 'ByFinder' }], { folders: true }),
  );
  expectInView(moved.Made, moved.ByFinder);
});

test('labels do not overlap, and no window opens exactly over its parent or off the screen', () => {
  const property = fc.property(fc.array(fc.integer({ min: 3, max: 63 }), { maxLength: 30 }), (lengths) => {
    const names = lengths.map((length, index) => String(index).padEnd(length, 'x'));
    const records = recordsOf(
      buildImage({ desktop: true, tree: { files: [], folders: names.map((name) => ({ path: [name] })) } }),
    );
    const labels = names.map((name) => ({ spot: records[name].spot, half: Math.max(32, 5.3 * name.length) / 2 }));
    const clash = (one, other) =>
      one.spot[0] === other.spot[0] && Math.abs(one.spot[1] - other.spot[1]) < one.half + other.half;
    expect(labels.filter((one) => labels.some((other) => other !== one && clash(one, other)))).toEqual([]);
  });
  fc.assert(property);

  const path = [...'abcdefghijkl'];
  const records = recordsOf(buildImage({ tree: { files: [], folders: [{ path }] } }));
  for (const [depth, name] of path.entries()) {
    const { window } = records[name];
    expect(window).not.toEqual(records[path[depth - 1] ?? 'Untitled'].window);
    expect([window[2] < 342, window[3] < 512]).toEqual([true, true]);
  }
});

testWith('corpus')("a DeskTop from another disk takes the new disk's name, and keeps the disk's comment", () => {
  const source = openImage(corpusBytes('wrapped/mds2.img.zip'));
  const files = [source.readFile('DeskTop')];
  const renamed = buildImage({ name: 'Mine', files });
  expect([Object.hasOwn(recordsOf(renamed), 'Mine'), openImage(renamed).stat('/').comment]).toEqual([
    true,
    source.stat('/').comment,
  ]);
  expect([...openImage(buildImage({ files })).readFork('DeskTop', 'rsrc')]).toEqual([...files[0].rsrc]);
});

test("a folder's long name is not said to crash the Finder", () => {
  const warnings = [];
  buildImage({
    tree: { files: [], folders: [{ path: ['n'.repeat(100)] }] },
    warn: (message) => warnings.push(message),
  });
  expect(warnings).toEqual([expect.stringContaining('most Macs show or open only 31')]);
});

test('repair gives a DeskTop its version string, once, and only if it is the Finder’s', () => {
  const rsrc = buildResourceFork([{ type: 'ICN#', id: 1, attributes: 0, data: new Uint8Array(256) }]);
  const diskWith = (type) => buildImage({ files: [newFile({ name: 'DeskTop', type, rsrc })] });
  const { bytes, mends } = repairImage(diskWith('FNDR'));
  expect([mends.map(({ code }) => code), repairImage(bytes).mends, repairImage(diskWith('TEXT')).mends]).toEqual([
    ['desktop'],
    [],
    [],
  ]);
  expect(
    openImage(bytes)
      .resources('DeskTop')
      .resources.map(({ type }) => type),
  ).toEqual(['ICN#', 'STR ', 'FOBJ']);
});
