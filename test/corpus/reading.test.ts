import { expect } from 'vitest';
import { checkImage, convertImage, openImage } from '../../src/core.js';
import { lines, workspace } from '../support/cli.js';
import { corpusBytes, corpusPath, EXPECTED, sha256, testEachDisk } from '../support/corpus.js';
import { testWith } from '../support/needs.js';

const MFS = /^(mfs|wrapped)\//;
const DAMAGED_MOOF = 'wrapped/cw-damaged.moof';
const statOf = ({ folder: _folder, dataSha256: _data, rsrcSha256: _rsrc, ...stat }) => stat;

testEachDisk(
  MFS,
  'lists and extracts as expected, and is left unchanged',
  (name, { files, sectorsSha256, ...volume }) => {
    const space = workspace({ disk: corpusBytes(name) });
    const { created, blockSize, blocks, freeBlocks } = volume;
    expect(space.json('info', 'disk')).toMatchObject({
      name: volume.name,
      created,
      blockSize,
      blocks,
      freeBlocks,
      fileCount: files.length,
    });
    expect(space.json('ls', 'disk')).toMatchObject(files.map(statOf));

    const { status, out } = space.run('extract', '--json', '--salvage', '-o', 'out', 'disk');
    expect(status).toBe(name === DAMAGED_MOOF ? 4 : 0);
    const hashes = JSON.parse(out).files.map(({ outputs: [data, sidecar] }, index) => {
      const bytes = space.read(`out/${sidecar}`);
      return {
        dataSha256: sha256(space.read(`out/${data}`)),
        rsrcSha256: sha256(bytes.subarray(bytes.length - files[index].rsrcSize)),
      };
    });
    expect(files).toMatchObject(hashes);
    expect(sha256(convertImage(space.read('disk'), { format: 'raw', salvage: true }).bytes)).toBe(sectorsSha256);
    expect(space.read('disk').equals(corpusBytes(name))).toBe(true);
  },
);

testEachDisk(/^mfs\//, 'every listed name can be given to cat', (name, { files }) => {
  const { out, err } = workspace().sh(
    'mfsutil ls "$1" | while IFS= read -r n; do mfsutil cat "$1" "$n" | sha256sum; done',
    corpusPath(name),
  );
  const doubts = {
    'mfs/cw-damaged.dc42': /^mfsutil: warning: CW: .* blank.*\n$/,
    'mfs/macwrite-bad-checksum.image': /^(.*warning: .* Disk Copy checksum .*\n)+$/,
  };
  expect([lines(out), err]).toEqual([
    files.map(({ dataSha256 }) => `${dataSha256}  -`),
    expect.stringMatching(doubts[name] ?? /^$/),
  ]);
});

testEachDisk(MFS, 'has the expected folders, and every resource fork lists', (name, { files }) => {
  const image = openImage(corpusBytes(name), { folders: true });
  const foldersAbove = ({ parent }) => (parent.parent ? [...foldersAbove(parent), parent.name] : []);
  expect(files.map(({ inode }) => foldersAbove(image.lookupInode(inode)))).toEqual(files.map(({ folder }) => folder));
  expect(files.flatMap(({ inode }) => image.resources(`/.vol/${inode}`).faults)).toEqual([]);
});

testEachDisk(/^(mfs|wrapped)\/(?!cw-damaged)/, 'raises no false alarm', (name) => {
  const { ok, findings } = checkImage(corpusBytes(name));
  expect([ok, findings.length <= 2]).toEqual([true, true]);
});

testWith('corpus')('check points at CW on both damaged captures', () => {
  const about = (name) => checkImage(corpusBytes(name)).findings.filter(({ file }) => file === 'CW');
  expect(about(DAMAGED_MOOF)).toMatchObject([
    { severity: 'error', message: expect.stringContaining('sector 472 fails its checksum') },
  ]);
  expect(about('mfs/cw-damaged.dc42')).toMatchObject([
    { code: 'tag-blank', message: expect.stringContaining('sector 472') },
  ]);
});

testEachDisk(/^wrapped\/cw-/, 'has the sectors and tags of its Disk Copy twin', (name) => {
  const converted = Buffer.from(convertImage(corpusBytes(name), { format: 'dc42', salvage: true }).bytes);
  expect(converted.subarray(64).equals(corpusBytes(name.replace(/wrapped(.*)moof/, 'mfs$1dc42')).subarray(64))).toBe(
    true,
  );
});

testEachDisk(/^other\//, 'is named where only MFS counts', (name, { filesystem }) => {
  expect(workspace().run('ls', '--filesystem', 'mfs', corpusPath(name))).toMatchObject({
    status: 3,
    err: expect.stringContaining(filesystem),
  });
});

testEachDisk(/^other\/(?!hfs-flux)/, 'converts to its sectors', (name, { sectorsSha256 }) => {
  const space = workspace();
  space.ok('convert', corpusPath(name), 'out', '--to', 'raw');
  expect(sha256(space.read('out'))).toBe(sectorsSha256);
});

// The expected hash is from floptool, which gives zeros for the whole of this disk's one flux track, sectors 24-35.
// Eleven of those pass their checksums. Sector 29 is a copy protection, with no data field of its own.
testEachDisk(/hfs-flux/, 'converts to its sectors, and to more on the flux track', (name, { sectorsSha256 }) => {
  const { bytes, unreadable } = convertImage(corpusBytes(name), { format: 'raw', salvage: true });
  expect(unreadable.map(({ sector }) => sector)).toEqual([29]);
  expect(Buffer.from(bytes).toString('latin1', 28 * 512, 28 * 512 + 4)).toBe('OIDS');
  expect(sha256(Buffer.from(bytes).fill(0, 24 * 512, 36 * 512))).toBe(sectorsSha256);
});

testWith('corpus')('catalog --hash agrees with the whole corpus', () => {
  const records = lines(
    workspace().ok('catalog', '--hash', '--filesystem', 'mfs', ...['mfs', 'wrapped', 'other'].map(corpusPath)),
  ).map((line) => JSON.parse(line));
  for (const [name, { name: volume, files }] of Object.entries(EXPECTED)) {
    const expected = files?.map(({ folder: _folder, ...file }) => ({ ...file, volume })) ?? [
      { error: expect.stringContaining('not an MFS') },
    ];
    expect(records.filter(({ image }) => image === corpusPath(name))).toMatchObject(expected);
  }
});
