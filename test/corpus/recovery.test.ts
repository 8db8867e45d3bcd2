import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { checkImage, openImage, parseResourceFork, recoverImage } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { corpusBytes, EXPECTED, sha256, testEachDisk } from '../support/corpus.js';
import { testWith } from '../support/needs.js';

const zeroed = (name, first, end) => corpusBytes(name).fill(0, 84 + first * 512, 84 + end * 512);
const find = (forks, number, fork) => forks.find((found) => found.fileNumber === number && found.fork === fork);

testEachDisk(/system-1.0|cw-work|cw-demo/, 'gives back its deleted forks', (name) => {
  const twin = name.replace(/wrapped(.*)moof/, 'mfs$1dc42');
  const forks = recoverImage(corpusBytes(name));
  expect(EXPECTED[twin].deleted.length).toBeGreaterThan(0);
  for (const { fileNumber, fork, sha256: expected } of EXPECTED[twin].deleted) {
    const found = find(forks, fileNumber, fork);
    expect([found.complete, sha256(found.read())]).toEqual([true, expected]);
    if (fork === 'rsrc')
      expect(parseResourceFork(found.read())).toMatchObject({
        faults: [],
        resources: expect.arrayContaining([expect.anything()]),
      });
  }
});

testWith('corpus')('cw-work has a BinHex text in three runs, and file 43 in an orphaned chain', () => {
  const forks = recoverImage(corpusBytes('mfs/cw-work.dc42'));
  expect(find(forks, 250, 'data')).toMatchObject({ kind: 'text', evidence: expect.stringContaining('3 runs') });
  expect(Buffer.from(find(forks, 250, 'data').read()).toString('latin1')).toMatch(/binhex/i);
  expect(find(forks, 43, 'data')).toMatchObject({ size: 4096, evidence: expect.stringContaining('blocks 354-357') });
});

testEachDisk(/mfs\/(cw-graphics|system-1.0)/, 'with sectors 2-15 zeroed gives back every fork', (name, { files }) => {
  const forks = recoverImage(zeroed(name, 2, 16));
  const image = openImage(corpusBytes(name));
  for (const file of files) {
    for (const fork of ['data', 'rsrc'].filter((which) => file[`${which}Size`] > 0)) {
      const [found, original] = [find(forks, file.inode - 15, fork), Buffer.from(image.readFork(file.name, fork))];
      expect(original.equals(found.read().subarray(0, original.length)), `${file.name} ${fork}`).toBe(true);
    }
  }
});

testEachDisk(
  /sample.img|bad-checksum/,
  'has stale tags, so only content makes a fork complete, even with its directory gone',
  (name) => {
    for (const bytes of [corpusBytes(name), zeroed(name, 2, 16)]) {
      const forks = recoverImage(bytes);
      expect([forks.length > 0, forks.filter(({ complete, source }) => complete && source !== 'content')]).toEqual([
        true,
        [],
      ]);
    }
    expect(recoverImage(zeroed(name, 4, 16)).filter(({ source }) => source === 'tags')).toEqual([]);
  },
);

const findingsOf = (name, code) => checkImage(corpusBytes(name)).findings.filter((found) => found.code === code);

testEachDisk(/^(mfs|wrapped)\//, 'shows no twins, overlap or broken forks', (name) => {
  const codes = checkImage(corpusBytes(name)).findings.map(({ code }) => code);
  expect(codes.filter((code) => /twin|overlap|resource|painting|macwrite|folder/.test(code))).toEqual([]);
});

testWith('corpus')('misread-graphics has two paintings that stop short', () => {
  expect(findingsOf('odd/misread-graphics.dsk.gz', 'painting-short')).toHaveLength(2);
});

testWith('corpus')('misread-twins has four pairs, in System and Finder', () => {
  const twins = findingsOf('odd/misread-twins.dsk.gz', 'sector-twins');
  const pairs = twins.map(({ message }) => message.match(/\d+/g).sort().join('/'));
  expect(new Set(pairs)).toEqual(new Set(['109/114', '157/162', '172/178', '168/179']));
  expect(new Set(twins.map(({ file }) => file))).toEqual(new Set(['System', 'Finder']));
});

testWith('corpus')('misread-work gives its 11 named files at full length, and no chains', () => {
  const forks = recoverImage(corpusBytes('odd/misread-work.dsk.gz'));
  const clean = openImage(corpusBytes('mfs/cw-work.dc42'));
  const named = forks.filter(({ name }) => name);
  expect(named.map(({ size }) => size)).toEqual(named.map(({ name, fork }) => clean.readFork(name, fork).length));
  expect([named.length, forks.filter(({ source }) => source === 'chain')]).toEqual([11, []]);
});

testWith('corpus')('map-overlap is an error to check, extract and add', () => {
  const space = workspace({ disk: gunzipSync(corpusBytes('odd/map-overlap.dsk.gz')), a: 'a' });
  expect(findingsOf('odd/map-overlap.dsk.gz', 'map-overlap')).toMatchObject([{ severity: 'error' }]);
  expect(space.run('extract', 'disk')).toMatchObject({ status: 4, err: expect.stringMatching(/files .* missing/) });
  expect(space.run('add', 'disk', 'a')).toMatchObject({ status: 4, err: expect.stringContaining('not changing') });
});
