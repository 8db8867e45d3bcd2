import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { buildImage, checkImage, editImage, openImage, repairImage } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { corpusBytes, corpusPath, sha256, testEachDisk } from '../support/corpus.js';
import { testWith } from '../support/needs.js';

testEachDisk(/^mfs\//, 'extract then create gives the same files, and check finds nothing', (name, { files }) => {
  const space = workspace();
  const { sectors, containers } = space.json('info', corpusPath(name));
  space.ok('extract', '-o', 'out', corpusPath(name));
  space.sh(
    'mfsutil create new --size "$1" --to "$2" out/*',
    `${sectors / 2}K`,
    containers[0] === 'raw' ? 'raw' : 'dc42',
  );
  const image = openImage(space.read('new'));
  expect(image.list()).toHaveLength(files.length);
  for (const { inode: _inode, folder: _folder, ...file } of files) {
    const [dataSha256, rsrcSha256] = ['data', 'rsrc'].map((fork) => sha256(image.readFork(file.name, fork)));
    expect({ ...image.stat(file.name), dataSha256, rsrcSha256 }).toMatchObject(file);
  }
  expect(space.json('check', 'new')).toEqual({ ok: true, verdict: 'sound', findings: [] });
});

testEachDisk(/system-2|additions/, "a blank volume's header equals its format-time backup", (name) => {
  const real = corpusBytes(name);
  const backup = real.subarray(-1024);
  const date = new Date(Date.UTC(1904, 0) + 1000 * backup.readUInt32BE(2));
  const blank = Buffer.from(
    buildImage({ size: real.length, date, name: backup.toString('latin1', 37, 37 + backup[36]) }),
  );
  expect(blank.subarray(1024, 2048).toString('hex')).toBe(backup.toString('hex'));
});

const finderDisk = (name) => gunzipSync(corpusBytes(`finder/${name}.gz`));
const listingOf = (bytes) => openImage(bytes, { folders: true }).list('/', { recursive: true });

testEachDisk(/^mfs\/(nested|system-1|system-2.0)/, 'keeps its tree, places and comments through --folders', (name) => {
  const space = workspace();
  space.ok('extract', '--folders', '-o', 'out', corpusPath(name));
  space.ok('create', '--folders', 'new', 'out');
  const factsOf = (bytes) =>
    listingOf(bytes)
      .map(({ path, finderInfo, rsrcSize, comment }) => `${path} ${finderInfo} ${rsrcSize} ${comment}`)
      .sort();
  expect(factsOf(space.read('new'))).toEqual(factsOf(corpusBytes(name)));
});

testWith('corpus')('mkdir and mv file things as the Finder did, in records like those that it accepted', () => {
  const edits = [
    { mkdir: 'Outer' },
    { mkdir: 'Outer/Inner' },
    { rename: 'Gamma', to: 'Outer' },
    { rename: 'Zeta', to: 'Outer/Inner' },
  ];
  const ours = editImage(finderDisk('before.dc42'), edits, { folders: true });
  const filed = (bytes) =>
    listingOf(bytes)
      .map(({ path }) => path)
      .filter((path) => path.startsWith('/Outer'));
  expect(filed(ours)).toEqual(filed(finderDisk('after-finder-4.1.dc42')));

  // A folder's number, name and dates are its own.
  const recordsOf = (bytes) =>
    openImage(bytes)
      .resources('DeskTop')
      .resources.slice(0, 3)
      .map(({ type, attributes, data }) => {
        const bytes = Buffer.from(data);
        // So is its window, which is staggered.
        if (type === 'FOBJ' && bytes[1] === 8) bytes.fill(0, 44, 52);
        return [type, attributes, (type === 'FOBJ' ? bytes.fill(0, 26, 34) : bytes).toString('hex')];
      });
  const accepted = finderDisk('minimal-folders.dsk');
  expect(recordsOf(ours)).toEqual(recordsOf(accepted));
  expect(openImage(ours).stat('DeskTop').finderInfo).toBe(openImage(accepted).stat('DeskTop').finderInfo);
});

testWith('corpus')('comments that Finders wrote are shown, on files and on a disk', () => {
  expect(openImage(finderDisk('after-finder-5.3.dc42')).stat('Alpha').comment).toBe('Comment typed in Finder 5.3');
  expect(listingOf(corpusBytes('wrapped/mcus.img.bin')).filter(({ comment }) => comment)).toHaveLength(11);
  expect(openImage(corpusBytes('wrapped/mds2.img.zip')).stat('/').comment).toMatch(/^MDS2--Release/);
});

testWith('corpus')('a disk that was not ejected checks clean after repair', () => {
  const { bytes } = repairImage(finderDisk('not-ejected.dsk'));
  expect(checkImage(bytes).findings).toEqual([]);
  expect(openImage(bytes).resources('DeskTop').resources[0]).toMatchObject({ type: 'STR ', id: 0 });
});

testEachDisk(
  /mfs\/(cw-work|cw-graphics|system-1.0)/,
  'with its map zeroed has every fork exact after repair',
  (name, { files }) => {
    const { bytes } = repairImage(corpusBytes(name).fill(0, 84 + 1088, 84 + 2048));
    const image = openImage(bytes);
    expect(checkImage(bytes).ok).toBe(true);
    for (const { name, dataSha256, rsrcSha256 } of files) {
      expect(['data', 'rsrc'].map((fork) => sha256(image.readFork(name, fork)))).toEqual([dataSha256, rsrcSha256]);
    }
  },
);
