import fc from 'fast-check';
import { expect } from 'vitest';
import { lazy } from '../../../src/base/lazy.js';
import { checkVolume, MfsError, openVolume } from '../../../src/core.js';
import { workspace } from '../../support/cli.js';
import { catalogLeaves, catalogNodes, hfsVolume, recordNamed } from '../../support/hfs-builder.js';
import { errorOf, mutationsOf, resultOrError } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { noise } from '../../support/volume-builder.js';

const withHfsutils = testWith('hformat');
const FILES = ['', 'Outer:', 'Outer:Inner:'].flatMap((folder, depth) =>
  [1, 2, 3, 4, 5].map((index) => ({ path: `${folder}File ${depth}${index}`, data: noise(1500, 10 * depth + index) })),
);
const sound = lazy(() => hfsVolume([{ folder: 'Outer' }, { folder: 'Outer:Inner' }, ...FILES], { size: 2 ** 21 }));
const copy = () => Buffer.from(sound());
const filesOn = (disk) =>
  openVolume(disk)
    .list('/', { recursive: true })
    .filter(({ kind }) => kind === 'file');
const namesOn = (disk) =>
  filesOn(disk)
    .map(({ name }) => name)
    .sort();
const codesOf = (disk, severity) =>
  checkVolume(disk)
    .findings.filter((found) => found.severity === severity)
    .map(({ code }) => code);
const isLossReported = (disk) => openVolume(disk).findings.some(({ severity }) => severity === 'error');

withHfsutils('a damaged leaf costs only its own files', () => {
  const leaves = catalogLeaves(sound());
  expect(leaves.length).toBeGreaterThan(5);
  for (const { number, records } of leaves) {
    for (const fill of [0, 0xff, '-=[BAD SECTOR]=-']) {
      const disk = copy();
      catalogNodes(disk)[number].fill(fill);
      const lost = records.filter(({ kind }) => kind === 'file').map(({ name }) => name);
      expect(namesOn(disk)).toEqual(namesOn(sound()).filter((name) => !lost.includes(name)));
      expect([isLossReported(disk), codesOf(disk, 'error')]).toEqual([true, expect.arrayContaining(['tree-node'])]);
      const volume = openVolume(disk);
      for (const { name, path } of filesOn(disk))
        expect(FILES.find((file) => file.path.endsWith(name)).data.equals(volume.readFork(path))).toBe(true);
    }
  }
});

const HARMLESS = {
  'tree-header': (disk) => catalogNodes(disk)[0].fill(0),
  'tree-index': (disk) => catalogNodes(disk)[catalogNodes(disk)[0].readUInt32BE(16)].fill(0),
  'tree-loop': (disk) => catalogLeaves(disk)[2].node.writeUInt32BE(catalogLeaves(disk)[0].number),
  'tree-node': (disk) => catalogLeaves(disk)[1].node.writeUInt32BE(0),
  'folder-loop': (disk) => recordNamed(disk, 'Outer').key.writeUInt32BE(17, 2),
  'mdb-signature': (disk) => {
    // hfsutils leaves the counts of its backup at zero, as a Mac does.
    disk.fill(0, 1024, 1536);
  },
};

for (const [code, damage] of Object.entries(HARMLESS)) {
  withHfsutils(`${code} is an error that costs no file`, () => {
    const disk = copy();
    damage(disk);
    expect([namesOn(disk), isLossReported(disk)]).toEqual([namesOn(sound()), false]);
    expect(codesOf(disk, 'error')).toContain(code);
  });
}

withHfsutils('an index that points at itself is a finding', () => {
  const disk = copy();
  const number = catalogNodes(disk)[0].readUInt32BE(16);
  catalogNodes(disk)[number].writeUInt32BE(number, 14 + 38);
  expect([codesOf(disk, 'error'), namesOn(disk)]).toEqual([['tree-loop'], namesOn(sound())]);
});

withHfsutils('a folder whose record is lost is put back by its thread, or else at the root', () => {
  const disk = copy();
  recordNamed(disk, 'Inner').data[0] = 9;
  expect(filesOn(disk).map(({ path }) => path)).toContain('/Outer/Inner/File 21');
  const thread = catalogLeaves(disk)
    .flatMap(({ records }) => records)
    .find(({ kind, key }) => kind === 'thread' && key.readUInt32BE(2) === 17);
  thread.data[0] = 9;
  expect(filesOn(disk).map(({ path }) => path)).toContain('/Lost folder 17/File 21');
  expect(workspace({ disk }).run('extract', 'disk')).toMatchObject({ status: 4, out: 'Extracted 15 files to Hard\n' });
});

withHfsutils('extents are checked against the volume, each other and the bitmap', () => {
  const [outside, short, shared, free] = [copy(), copy(), copy(), copy()];
  recordNamed(outside, 'File 01').data.writeUInt16BE(60_000, 74);
  recordNamed(short, 'File 01').data.writeUInt16BE(1, 76);
  for (const [disk, code] of [
    [outside, 'extent-outside'],
    [short, 'extent-short'],
  ]) {
    expect([codesOf(disk, 'error'), errorOf(() => openVolume(disk).readFork('File 01')).code]).toEqual([[code], 'EIO']);
  }
  const block = recordNamed(shared, 'File 21').data.readUInt16BE(74);
  recordNamed(shared, 'File 01').data.writeUInt16BE(block, 74);
  expect(checkVolume(shared).findings.map(({ code, file }) => [code, file])).toEqual(
    expect.arrayContaining([
      ['cross-link', 'File 01'],
      ['cross-link', 'Outer/Inner/File 21'],
      ['orphan-blocks', undefined],
    ]),
  );
  expect(workspace({ shared }).run('extract', 'shared').err).toContain(
    'warning: Outer/Inner/File 21: Its data fork shares blocks',
  );
  free[1536 + (block >> 3)] &= ~(0x80 >> (block & 7));
  expect(codesOf(free, 'warning')).toEqual(['bitmap-free', 'free-count']);
});

withHfsutils('reading one file tells whether its blocks are its own', () => {
  const firstBlockOf = (name) => recordNamed(sound(), name).data.readUInt16BE(74);
  const movedTo = (block) => {
    const disk = copy();
    recordNamed(disk, 'File 01').data.writeUInt16BE(block, 74);
    return disk;
  };
  const space = workspace({
    sound: sound(),
    shared: movedTo(firstBlockOf('File 02')),
    overlapping: movedTo(firstBlockOf('File 02') - 1),
    inCatalog: movedTo(sound().readUInt16BE(1024 + 150)),
    inFreeSpace: movedTo(3000),
  });
  const statuses = (disk) => ['File 01', 'File 02', 'File 04'].map((name) => space.run('cat', disk, name).status);
  expect(['sound', 'shared', 'overlapping', 'inCatalog', 'inFreeSpace'].map(statuses)).toEqual([
    [0, 0, 0],
    [4, 4, 0],
    [4, 4, 0],
    [4, 0, 0],
    [4, 0, 0],
  ]);
});

withHfsutils('an image cut short costs only the files past the cut', () => {
  const start = sound().readUInt16BE(1052) * 512 + recordNamed(sound(), 'File 25').data.readUInt16BE(74) * 512;
  const space = workspace({ disk: sound().subarray(0, start + 512) });
  expect(space.run('extract', 'disk')).toMatchObject({
    status: 4,
    out: 'Extracted 14 files to Hard\n',
    err: expect.stringContaining('Outer/Inner/File 25: not extracted'),
  });
});

withHfsutils('folders nested beyond all reason are still a tree', () => {
  const folders = Array.from({ length: 600 }, (_, index) => ({ folder: `D${index}` }));
  const disk = hfsVolume(folders, { size: 2 ** 25 });
  for (const { kind, key, data } of catalogLeaves(disk).flatMap(({ records }) => records)) {
    if (kind === 'folder' && data.readUInt32BE(6) > 16) key.writeUInt32BE(data.readUInt32BE(6) - 1, 2);
  }
  expect([openVolume(disk).list('/', { recursive: true }).length, codesOf(disk, 'warning')]).toEqual([
    600,
    expect.arrayContaining(['folder-depth']),
  ]);
});

withHfsutils('a mutated volume gives a result or a typed error', () => {
  const disk = sound().subarray(0, 2 ** 17);
  const catalog = catalogNodes(sound())[0].byteOffset - sound().byteOffset;
  fc.assert(
    fc.property(
      mutationsOf(disk, [
        [1024, 1190],
        [catalog, catalog + 64],
        [catalog, catalog + 6000],
        [catalog, catalog + 6000],
      ]),
      (bytes) => {
        resultOrError(() => checkVolume(bytes));
        const volume = resultOrError(() => openVolume(bytes));
        if (volume instanceof MfsError) return;
        for (const { path, inode, kind } of volume.list('/', { recursive: true })) {
          expect(volume.resolve(path).inode).toBe(inode);
          if (kind === 'file') expect(volume.salvageFork(path).bytes.length).toBeLessThanOrEqual(2 ** 26);
        }
      },
    ),
  );
});
