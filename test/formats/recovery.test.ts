// Recovery by content, on both file systems, and of what only HFS has.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recoverFile } from '../../src/api/recover/recover.js';
import { bytesSource } from '../../src/base/source.js';
import { recoverImage, repairImage } from '../../src/core.js';
import { recognise } from '../../src/formats/recovery/recognise.js';
import { workspace } from '../support/cli.js';
import { word1 } from '../support/document-builders.js';
import { catalogLeaves, catalogNodes, hfsVolume } from '../support/hfs-builder.js';
import { macWrite6 } from '../support/mac-builders.js';
import {
  ALL_NAMES,
  blanked,
  exactFilesOn,
  MIXED_FILES,
  mixedHfs,
  mixedMfs,
  painting,
  program,
  prose,
  SECTOR,
} from '../support/mixed-disks.js';
import { errorOf, mutationsOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { diskCopy, noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const found = (bytes) =>
  recoverFile(bytes).map(({ facts, content }) => ({ ...facts, bytes: Buffer.from(content.read()) }));
const holding = (forks, fork) =>
  forks.find(({ bytes }) => bytes.length < fork.length + 2048 && fork.equals(bytes.subarray(0, fork.length)));
const forkOf = ({ data, rsrc }) => (data.length > 0 ? data : rsrc);
const from = (first, content) =>
  Array.from({ length: Math.ceil(content.length / SECTOR) }, (_, index) => first + index);

function carvesEachFile(disk) {
  const forks = found(disk);
  const states = MIXED_FILES.map((file) => holding(forks, forkOf(file))?.complete);
  expect(states).toEqual(MIXED_FILES.map(({ type }) => type === 'APPL' || type === 'PNTG'));
  expect(forks.every(({ lost }) => lost)).toBe(true);
}

test('with all of MFS gone, each file comes back on its own, and only what verifies is complete', () =>
  carvesEachFile(blanked(mixedMfs(), 0, 30)));

testWith('hformat')('so it does with all of the HFS catalog gone', () => {
  const disk = mixedHfs();
  for (const node of catalogNodes(disk)) node.fill(0);
  carvesEachFile(disk);
});

test('a resource fork is followed around another, and one that was written over is not complete', () => {
  const [outer, inner] = [program(1, 9000), program(2, 500)];
  const places = from(100, outer).map((sector, index) => (index < 6 ? sector : sector + 4));
  const around = found(new TestVolume().bury(0, 'rsrc', outer, places).bury(0, 'rsrc', inner, from(106, inner)).raw());
  expect([holding(around, outer)?.complete, holding(around, inner)?.complete]).toEqual([true, true]);
  const over = found(
    new TestVolume().bury(0, 'rsrc', outer, from(100, outer)).bury(0, 'rsrc', inner, from(106, inner)).raw(),
  );
  expect(over.map(({ complete, lost }) => [complete, lost])).toEqual([
    [false, false],
    [true, false],
  ]);
});

test('what starts like a known kind of fork never claims more than is there', () => {
  const samples = [program(1, 900), painting(1), macWrite6(['Hello']), word1([{ runs: [['Hello']] }])].map((bytes) =>
    Buffer.from(bytes),
  );
  for (const sample of samples) {
    const property = fc.property(mutationsOf(sample), (bytes) => {
      expect(recognise(bytesSource(bytes))?.length ?? 0).toBeLessThanOrEqual(Math.max(bytes.length, SECTOR));
    });
    fc.assert(property, { numRuns: 50 });
  }
  expect(samples.slice(0, 3).map((sample) => recognise(bytesSource(sample)).what)).toEqual([
    'a resource fork',
    'a MacPaint picture',
    'a MacWrite document',
  ]);
});

test('a fork that exactly fills a gap is mended, unless the map holds a chain that could be its own', () => {
  const erased = Buffer.from(mixedMfs()).fill(0, 1088, 2048);
  // The last has nothing after it to close its gap.
  expect(exactFilesOn(repairImage(erased).bytes)).toEqual(ALL_NAMES.slice(0, -1));
  const moved = new TestVolume(THREE_FILES).link(2, 0).link(3, 0).link(4, 0).link(200, 201).link(201, 1);
  expect(repairImage(moved.raw()).ok).toBe(false);
});

/** A resource fork with the copy of its file's record that a Mac leaves in the header. */
function withRecord(rsrc, name, dataLength) {
  rsrc.write(`${String.fromCharCode(name.length)}${name}\x02`, 48, 'latin1');
  rsrc.write('BINAtest', 82);
  rsrc.writeUInt32BE(dataLength, 118);
  return rsrc;
}

test.each(['dc42', 'raw'])(
  '--format gives both forks in one file, with its name and type, from a %s image',
  (format) => {
    const [data, rsrc] = [noise(2048, 5), withRecord(program(3, 600), 'Diary', 2048)];
    const disk = new TestVolume(THREE_FILES)
      .bury(9, 'data', data, from(100, data))
      .bury(9, 'rsrc', rsrc, from(104, rsrc));
    const space = workspace({ disk: disk[format]() });
    const name = format === 'dc42' ? 'Diary.bin' : 'Diary (partial).bin';
    expect(space.json('recover', 'disk', '-o', 'out', '--format', 'macbinary').map(({ output }) => output)).toEqual([
      name,
      name,
    ]);
    const file = space.read(`out/${name}`);
    expect([file.toString('latin1', 1, 7), file.toString('latin1', 65, 73)]).toEqual(['\x05Diary', 'BINAtest']);
    expect(file.subarray(128, 128 + data.length + rsrc.length).equals(Buffer.concat([data, rsrc]))).toBe(true);
    expect(space.ok('recover', 'disk')).toMatch(/--format .*repair --undelete/);
  },
);

testWith('hformat')('HFS leaves are gathered with both headers and the index gone, with names and folders', () => {
  const disk = mixedHfs(2 * 2 ** 20);
  const leaves = new Set(catalogLeaves(disk).map(({ number }) => number));
  for (const [number, node] of catalogNodes(disk).entries()) if (!leaves.has(number)) node.fill(0);
  const bytes = blanked(blanked(disk, 0, 4), 4094);
  const forks = found(bytes);
  for (const file of MIXED_FILES)
    expect(forks.find(({ name }) => name === file.name).bytes.equals(forkOf(file))).toBe(true);
  const space = workspace({ 'box/disk': bytes });
  space.ok('recover', '--each', 'box', '-o', 'out', '--format', 'data');
  expect(space.list('out').some((path) => path.endsWith('/Work/File 01'))).toBe(true);
  expect(errorOf(() => recoverImage(mixedHfs())).code).toBe('EFTYPE');
});

testWith('hformat')('a deleted HFS file comes back by its tags, in spite of a stray', () => {
  const data = Buffer.concat([noise(3072, 7), prose(1, 40)]);
  const disk = hfsVolume([{ path: 'Gone', data }, { remove: 'Gone' }]);
  for (const node of catalogNodes(disk))
    node.fill(0, ...(node.includes('Gone') ? [node.indexOf('Gone'), node.indexOf('Gone') + 4] : [0, 0]));
  const tags = Buffer.alloc(1600 * 12);
  for (const [index, sector] of from(disk.indexOf(data.subarray(0, 64)) / SECTOR, data).entries()) {
    tags.writeUInt32BE(index === 3 ? 40 : 41, 12 * sector);
    tags.writeUInt16BE(index, 12 * sector + 6);
  }
  const forks = found(diskCopy(disk, tags));
  expect([forks.length, holding(forks, data)]).toMatchObject([1, { fileNumber: 41, complete: true, lost: false }]);
});
