import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { checkVolume, convertImage, openImage, openVolume } from '../../src/core.js';
import { corpusBytes, filesIn, sha256 } from '../support/corpus.js';
import { errorOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

const test = testWith('corpus');
const archive = (name) => corpusBytes(`archives/${name}`);

function entriesWith(key) {
  const entries = Object.entries(JSON.parse(archive('expected.json').toString())).filter(([, entry]) => key in entry);
  expect(entries.length).toBeGreaterThan(0);
  return entries;
}

test('every file in every archive is exact', () => {
  for (const [name, { files }] of entriesWith('files')) {
    const volume = openVolume(archive(name), { archive: true });
    const byPath = (one, other) => one.path.join().localeCompare(other.path.join());
    expect(filesIn(volume).sort(byPath), name).toEqual(files.sort(byPath));
    expect(checkVolume(archive(name), { archive: true }).findings, name).toEqual([]);
  }
});

test('every NDIF and UDIF image gives its sectors, but for bzip2, which is named', () => {
  for (const [name, { sectorsSha256 }] of entriesWith('sectorsSha256')) {
    const convert = () => convertImage(archive(name), { format: 'raw' });
    if (name === 'udif-udbz.dmg') expect(errorOf(convert).message).toMatch(/bzip2.*dmg2img/);
    else expect(sha256(convert().bytes), name).toBe(sectorsSha256);
  }
});

test('each refusal gives its reason and a next step', () => {
  for (const [name, { refusal }] of entriesWith('refusal')) {
    const reason = expect.stringContaining(refusal.includes('NDIF') ? 'lost its resource fork' : refusal);
    expect(
      errorOf(() => openVolume(archive(name))),
      name,
    ).toMatchObject({ code: 'EFTYPE', reason, hint: expect.any(String) });
  }
});

test('both disks of System 1 open', () => {
  for (const volume of [1, 2]) {
    expect(openImage(archive('sit5-two-mfs.sit'), { volume }).stat('Finder').type).toBe('FNDR');
  }
});

test('a self-extracting zip gives its disk', () => {
  const { sameDiskAs } = JSON.parse(corpusBytes('odd/expected.json').toString())['self-extracting.exe.gz'];
  const sectorsOf = (bytes) => sha256(convertImage(bytes, { format: 'raw' }).bytes);
  expect(sectorsOf(gunzipSync(corpusBytes('odd/self-extracting.exe.gz')))).toBe(sectorsOf(corpusBytes(sameDiskAs)));
});
