import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { checkVolume, openVolume } from '../../src/core.js';
import { corpusBytes, corpusJson, sha256 } from '../support/corpus.js';
import { errorOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

// The image stops three sectors before this fork does. Its expected hash has zeros there.
const CUT_SHORT = { 'resedit-short.img': ['/Desktop'] };

testWith('corpus')('every file of the real HFS volumes is exact, and check finds only what is cut off', () => {
  for (const [name, { files }] of Object.entries(corpusJson('hfs/expected.json'))) {
    const stored = corpusBytes(`hfs/${name}`);
    const disk = name.startsWith('complex') ? gunzipSync(stored) : stored;
    if (!files) {
      expect(errorOf(() => openVolume(disk)).code).toBe('EFTYPE');
      continue;
    }
    const volume = openVolume(disk);
    const damaged = [];
    for (const { path: names, ...expected } of files) {
      const path = `/${names.map((part) => part.replaceAll('/', ':')).join('/')}`;
      const { data, rsrc } = volume.readFile(path, () => damaged.push(path));
      expect({ ...volume.stat(path), dataSha256: sha256(data), rsrcSha256: sha256(rsrc) }).toMatchObject(expected);
    }
    expect([volume.info().fileCount, damaged, checkVolume(disk).ok], name).toEqual([
      files.length,
      CUT_SHORT[name] ?? [],
      !CUT_SHORT[name],
    ]);
  }
});
