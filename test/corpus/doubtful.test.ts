// Real disks with damage that is easy to miss, and with files that are gone.

import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { recoverFile } from '../../src/api/recover/recover.js';
import { checkVolume, convertImage, openImage, openVolume, repairImage } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { corpusBytes, corpusJson, corpusPath, filesIn, sha256 } from '../support/corpus.js';
import { testWith } from '../support/needs.js';

const rawOf = (name) => Buffer.from(convertImage(corpusBytes(name), { format: 'raw' }).bytes);
const forksIn = (bytes) => recoverFile(bytes).map(({ content }) => Buffer.from(content.read()));
const has = (forks, { size, sectors, sha256: hash }, length = size ?? sectors * 512) =>
  forks.some((bytes) => bytes.length <= length + 2048 && sha256(bytes.subarray(0, length)) === hash);

testWith('corpus')('each doubtful sample has its result', () => {
  const space = workspace();
  for (const [name, { sameDiskAs, result }] of Object.entries(corpusJson('doubtful/expected.json'))) {
    const path = `doubtful/${name}`;
    if (result === 'damage') {
      const command = name.endsWith('.dmg')
        ? ['convert', corpusPath(path), 'out']
        : ['check', '--any', corpusPath(path)];
      expect(space.run(...command).status, name).toBe(4);
    } else if (result !== 'for merge') {
      expect(filesIn(openVolume(corpusBytes(path))), name).toEqual(filesIn(openVolume(corpusBytes(sameDiskAs))));
      expect(checkVolume(corpusBytes(path)).ok, name).toBe(true);
    }
  }
});

testWith('corpus')('the file that one bit hides comes back', () => {
  const { rsrc } = filesIn(openVolume(corpusBytes('hfs/afterdark.dsk')))
    .filter(({ path }) => path.at(-1) === 'After Dark')
    .map(({ rsrcSize, rsrcSha256 }) => ({ rsrc: { size: rsrcSize, sha256: rsrcSha256 } }))[0];
  expect(has(forksIn(corpusBytes('doubtful/hfs-one-bit.dsk.gz')), rsrc)).toBe(true);
});

testWith('corpus')('every fork that a Finder deleted comes back', () => {
  for (const [name, files] of Object.entries(corpusJson('deleted/expected.json'))) {
    const forks = forksIn(corpusBytes(`deleted/${name}`));
    const missing = files.filter(({ data, rsrc }) => [data, rsrc].some((fork) => fork && !has(forks, fork)));
    expect(missing, name).toEqual([]);
  }
});

testWith('corpus')('without tags, the forks of App and Both still come back one by one', () => {
  const forks = forksIn(gunzipSync(corpusBytes('deleted/mfs-deleted.dc42.gz')).subarray(84, 84 + 409_600));
  const files = corpusJson('deleted/expected.json')['mfs-deleted.dc42.gz'].filter(({ name }) =>
    /^(App|Both)$/.test(name),
  );
  expect(files.flatMap(({ data, rsrc }) => [data, rsrc].filter(Boolean).map((fork) => has(forks, fork)))).toEqual([
    true,
    true,
    true,
  ]);
});

testWith('corpus', 'hformat')('after a quick format, four fifths of the forks of an HFS floppy come back', () => {
  for (const name of ['hfs/cw-plus.dc42', 'hfs/afterdark.dsk', 'hfs/diskworld.dc42']) {
    const space = workspace({ disk: rawOf(name) });
    expect(space.exec('hformat', ['disk']).status).toBe(0);
    const forks = forksIn(space.read('disk'));
    const wanted = filesIn(openVolume(corpusBytes(name)))
      .flatMap((file) => ['data', 'rsrc'].map((fork) => ({ size: file[`${fork}Size`], sha256: file[`${fork}Sha256`] })))
      .filter(({ size }) => size > 0);
    expect(wanted.filter((fork) => has(forks, fork)).length / wanted.length, name).toBeGreaterThanOrEqual(0.8);
  }
});

testWith('corpus')('System 2.0 without its header is mended whole, with the two forks that fill gaps', () => {
  const sound = corpusBytes('mfs/system-2.0.dsk');
  const report = repairImage(Buffer.from(sound).fill(0, 1024, 1536));
  const gaps = report.mends.flatMap(({ message }) => /blocks ([\d-]+), a gap/.exec(message)?.[1] ?? []);
  expect([report.ok, gaps.sort()]).toEqual([true, ['256-257', '79-83']]);
  expect(filesIn(openImage(report.bytes))).toEqual(filesIn(openImage(sound)));
});
