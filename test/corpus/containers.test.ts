import { expect } from 'vitest';
import { openVolume } from '../../src/core.js';
import { lines, workspace } from '../support/cli.js';
import { corpusBytes, corpusJson, corpusPath } from '../support/corpus.js';
import { testWith } from '../support/needs.js';

for (const name of ['cd-bad-frame.bin.gz', 'cd-dropped-frame.bin.gz']) {
  testWith('corpus')(`${name}: the file in the frame is named, and all else is exact`, () => {
    const { sameDiskAs, result } = corpusJson('doubtful/expected.json')[name];
    const [sound, cd] = [sameDiskAs, `doubtful/${name}`].map((path) => openVolume(corpusBytes(path)));
    const lost = [];
    for (const { path } of sound.list('/', { recursive: true }).filter(({ kind }) => kind === 'file')) {
      for (const fork of ['data', 'rsrc']) {
        const { bytes, holes } = cd.salvageFork(path, fork);
        const expected = Buffer.from(sound.readFork(path, fork));
        for (const { offset, length } of holes) expected.fill(0, offset, offset + length);
        expect(expected.equals(bytes), path).toBe(true);
        lost.push(...holes.map(({ length }) => ({ path, length })));
      }
    }
    expect([result, lost.reduce((sum, { length }) => sum + length, 0)]).toEqual(['damage', 2048]);
    for (const command of ['extract', 'check']) {
      const { status, out, err } = workspace().run(command, '--filesystem', 'any', corpusPath(`doubtful/${name}`));
      expect(status).toBe(4);
      for (const { path } of lost) expect(out + err).toContain(path.slice(1));
    }
  });
}

testWith('corpus')('chunk-type-lost.dmg is converted only as salvage, which is exact after that chunk', () => {
  const { sameDiskAs, result } = corpusJson('doubtful/expected.json')['chunk-type-lost.dmg'];
  const [space, image] = [workspace(), corpusPath('doubtful/chunk-type-lost.dmg')];
  space.ok('convert', corpusPath(sameDiskAs), 'sound');
  expect([result, space.run('convert', image, 'copy').status, space.list()]).toEqual(['damage', 4, ['sound']]);
  expect(space.run('convert', '--salvage', image, 'copy').status).toBe(4);
  expect(space.read('copy').subarray(512).equals(space.read('sound').subarray(512))).toBe(true);
});

testWith('corpus', 'unzip')('cue-and-bin.zip is one CD, in the zip and through its sheet', () => {
  const { sameDiskAs } = corpusJson('downloads/expected.json')['cue-and-bin.zip'];
  const [space, archive] = [workspace(), corpusPath('downloads/cue-and-bin.zip')];
  const filesOf = (image) => {
    const { status, out, err } = space.run('catalog', '--hash', '--json', image);
    expect([status, err]).toEqual([0, expect.not.stringContaining('passed over')]);
    return lines(out).map((line) => ({ ...JSON.parse(line), image: undefined }));
  };
  space.exec('unzip', [archive, '-d', 'cd']);
  const expected = filesOf(corpusPath(sameDiskAs));
  for (const image of [archive, 'cd/Disc.cue', 'cd']) expect(filesOf(image)).toEqual(expected);
});

testWith('corpus')('check names every doubtful sample that is not read exactly, and no other', () => {
  const { status, out, err } = workspace().run('check', '-q', '--any', corpusPath('doubtful'));
  const samples = Object.entries(corpusJson('doubtful/expected.json'));
  const wanted = samples.filter(([, { result }]) => !['exact', 'for merge'].includes(result));
  expect([status, samples.filter(([name]) => (out + err).includes(name))]).toEqual([4, wanted]);
});

testWith('corpus')('an HFS volume that has lost a file fails grep, and check points to recover', () => {
  const [space, image] = [workspace(), corpusPath('doubtful/hfs-one-bit.dsk.gz')];
  const { status, err } = space.run('grep', '-l', 'Bouncing', image);
  expect([status, lines(err)]).toEqual([4, [expect.stringContaining('files are missing')]]);
  expect(space.run('check', '--any', image).out).toContain('Next: "mfsutil recover"');
});
