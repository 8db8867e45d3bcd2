import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { bytesSource } from '../../src/base/source.js';
import { checkImage, convertImage, openImage, openVolume } from '../../src/core.js';
import { imageFileOf } from '../../src/disk/disk-format.js';
import { KRYOFLUX } from '../../src/disk/flux/kryoflux.js';
import { newSurvey, readTracks } from '../../src/disk/flux/read-tracks.js';
import { mfmWith } from '../../src/disk/mfm/mfm.js';
import { workspace } from '../support/cli.js';
import { corpusBytes, corpusJson, corpusPath, EXPECTED, sha256 } from '../support/corpus.js';
import { errorOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

const expectedOf = (name) => JSON.parse(corpusBytes('flux/expected.json').toString())[name];
const salvaged = (name) => convertImage(corpusBytes(name), { format: 'raw', salvage: true });
const tagsOf = (name) => Buffer.from(convertImage(corpusBytes(name), { format: 'dc42' }).bytes).subarray(84 + 409_600);

for (const name of [
  'gw-400k.scp.gz',
  'gw-800k.scp.gz',
  'gw-400k-kryoflux.zip',
  'gw-400k-v1.hfe.gz',
  'gw-800k-v3.hfe.gz',
  'wobble-400k.scp.gz',
  'revs-400k.scp.gz',
  'stale-side-400k.scp.gz',
  'cw-work-v2.a2r.gz',
  'cw-work-v3.a2r.gz',
]) {
  testWith('corpus')(`flux/${name} gives its sectors`, () => {
    const { bytes } = convertImage(corpusBytes(`flux/${name}`), { format: 'raw' });
    expect(sha256(bytes)).toBe(expectedOf(name).sectorsSha256);
  });
}

for (const name of ['flux/cw-work-v2.a2r.gz', 'flux/cw-work-v3.a2r.gz', 'odd/floptool.woz.gz']) {
  testWith('corpus')(`${name} has the tags of its Disk Copy twin`, () => {
    expect(tagsOf(name).equals(corpusBytes('mfs/cw-work.dc42').subarray(84 + 409_600))).toBe(true);
  });
}

testWith('corpus')('a WOZ file of a Mac disk gives its sectors', () => {
  expect(sha256(salvaged('odd/floptool.woz.gz').bytes)).toBe(sha256(salvaged('mfs/cw-work.dc42').bytes));
});

testWith('corpus')('of twenty lost sectors two are mended, and the rest are named', () => {
  const { lost, sameDiskAs } = expectedOf('lost-400k.scp.gz');
  const beyondMending = Object.values(lost)
    .flat()
    .filter((sector) => sector !== 241 && sector !== 353)
    .sort((one, other) => one - other);
  const { bytes, unreadable } = salvaged('flux/lost-400k.scp.gz');
  const clean = Buffer.from(salvaged(sameDiskAs).bytes);
  for (const sector of beyondMending) clean.fill(0, sector * 512, (sector + 1) * 512);
  expect(unreadable.map(({ sector }) => sector)).toEqual(beyondMending);
  expect(clean.equals(bytes)).toBe(true);
  const { status, out } = workspace().run('check', corpusPath('flux/lost-400k.scp.gz'));
  expect([status, out]).toEqual([4, expect.stringContaining('Sectors 241, 353 had to be mended')]);
});

for (const [name, mended] of [
  ['peak-shift.scp.gz', []],
  ['worn-track.scp.gz', [expect.stringMatching(/^Sectors 600-605, 607 had to be mended.*".+" may hold wrong bytes/)]],
]) {
  testWith('corpus')(`doubtful/${name} is read exactly, and what was mended is named`, () => {
    const warnings = [];
    const options = { format: 'dc42', warn: (message) => warnings.push(message) };
    const { bytes } = convertImage(corpusBytes(`doubtful/${name}`), options);
    const twin = corpusBytes(corpusJson('doubtful/expected.json')[name].sameDiskAs);
    expect([sha256(bytes.subarray(84, 84 + 409_600)), warnings]).toEqual([
      sha256(twin.subarray(84, 84 + 409_600)),
      mended,
    ]);
  });
}

for (const name of ['mfm-1440k.scp.gz', 'mfm-1440k.hfe.gz', 'mfm-1440k.moof.gz']) {
  testWith('corpus')(`downloads/${name} gives its sectors and files`, () => {
    const { sectorsSha256, files } = EXPECTED[corpusJson('downloads/expected.json')[name].sameDiskAs];
    const bytes = gunzipSync(corpusBytes(`downloads/${name}`));
    expect(sha256(convertImage(bytes, { format: 'raw' }).bytes)).toBe(sectorsSha256);
    expect(openImage(bytes).list()).toHaveLength(files.length);
  });
}

testWith('corpus')('bad revolutions make sectors weak, and wobble does not', () => {
  const codesOf = (name) => checkImage(corpusBytes(name)).findings.map(({ code }) => code);
  expect(codesOf('flux/revs-400k.scp.gz').filter((code) => /^sector-/.test(code))).toEqual(['sector-weak']);
  expect(codesOf('flux/wobble-400k.scp.gz').filter((code) => /^sector-/.test(code))).toEqual([]);
});

testWith('corpus')('the real track gives all but its copy-protected sector', () => {
  const { bytes } = salvaged('flux/real-track.a2r.gz');
  expect(sha256(bytes.subarray(24 * 512, 36 * 512))).toBe(expectedOf('real-track.a2r.gz').trackSha256WithSector5Zero);
});

testWith('corpus')('a real capture of a PC disk is named', () => {
  const zip = corpusBytes('flux/pc-kryoflux-2-tracks.zip');
  for (const open of [openImage, openVolume]) {
    expect(errorOf(() => open(zip))).toMatchObject({
      code: 'EFTYPE',
      message: expect.stringContaining('a KryoFlux capture of a disk in PC format'),
    });
  }
  expect(errorOf(() => openVolume(zip)).hint).toContain('--archive');
  expect(openVolume(zip, { archive: true }).list()).toHaveLength(2);
});

testWith('corpus')('real MFM flux gives every sector of its tracks', () => {
  const streams = openVolume(corpusBytes('flux/pc-kryoflux-2-tracks.zip'), { archive: true });
  const files = new Map(streams.list().map(({ name }) => [name, bytesSource(streams.readFork(name))]));
  const [[name, first]] = files;
  const survey = newSurvey(mfmWith(9));
  readTracks(survey, KRYOFLUX.read(imageFileOf(first, { name, neighbour: (other) => files.get(other) })).tracks);
  expect([...survey.readings.values()].map(({ tally }) => tally.missing())).toEqual([[], []]);
});

testWith('corpus')("another program's SuperCard Pro checksum is verified", () => {
  const bytes = gunzipSync(corpusBytes('flux/gw-400k.scp.gz'));
  const isFaulted = () => checkImage(bytes).findings.some(({ code }) => code === 'container-checksum');
  expect(isFaulted()).toBe(false);
  bytes[12] ^= 1;
  expect(isFaulted()).toBe(true);
});
