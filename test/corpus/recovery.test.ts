import { expect } from 'vitest';
import { openImage, parseResourceFork, recoverImage } from '../../src/core.js';
import { corpusBytes, EXPECTED, sha256, testEachDisk } from '../support/corpus.js';
import { testWith } from '../support/needs.js';

const zeroed = (name, first, end) => corpusBytes(name).fill(0, 84 + first * 512, 84 + end * 512);
const find = (forks, number, fork) => forks.find((found) => found.fileNumber === number && found.fork === fork);

testEachDisk(/system-1.0|cw-work|cw-demo/, 'gives back its deleted forks', (name) => {
  const twin = name.replace(/wrapped(.*)moof/, 'mfs$1dc42');
  const [forks, disk] = [recoverImage(corpusBytes(name)), corpusBytes(twin).subarray(84)];
  expect(EXPECTED[twin].deleted.length).toBeGreaterThan(0);
  for (const { fileNumber, fork, sha256: expected } of EXPECTED[twin].deleted) {
    const found = find(forks, fileNumber, fork);
    // The expected hash covers whole sectors, and a resource fork is trimmed.
    const slack = disk.subarray(found.sectors.at(-1) * 512).subarray(found.size % 512 || 512, 512);
    expect([found.complete, sha256(Buffer.concat([found.read(), slack]))]).toEqual([true, expected]);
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
      // Some resource forks were stored with padding after their map, which their header does not count.
      const length = fork === 'rsrc' ? original.readUInt32BE(4) + original.readUInt32BE(12) : original.length;
      expect(original.subarray(0, length).equals(found.read().subarray(0, length)), `${file.name} ${fork}`).toBe(true);
    }
  }
});

testEachDisk(/sample.img|bad-checksum/, 'has stale tags, and nothing complete even with its directory gone', (name) => {
  for (const bytes of [corpusBytes(name), zeroed(name, 2, 16)]) {
    const forks = recoverImage(bytes);
    expect([forks.length > 0, forks.filter(({ complete }) => complete)]).toEqual([true, []]);
  }
  expect(recoverImage(zeroed(name, 4, 16)).filter(({ source }) => source === 'tags')).toEqual([]);
});
