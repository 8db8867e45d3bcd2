import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { corpusBytes, corpusPath } from '../support/corpus.js';
import { testWith } from '../support/needs.js';
import { TestVolume, THREE_FILES } from '../support/volume-builder.js';

const PAINTINGS = ['ChipWits Grid', 'ChipWit', 'Robotnik Room Template', 'Ibol Symbols', 'IBOL MOVE'];
const volume = new TestVolume(THREE_FILES);
const spoiled = (sector) => volume.raw().fill(7, sector * 512, sector * 512 + 9);
const captures = () => workspace({ a: spoiled(17), b: spoiled(24), c: volume.dc42() });

test('merge reports the sectors and files that differ, and writes nothing', () => {
  const space = captures();
  expect(space.ok('merge', 'a', 'b', 'c')).toBe(`1  a
2  b
3  c

Differences in 2 of 800 sectors:
  sector 17: from 2, 3, by majority, over 1
  sector 24: from 1, 3, by majority, over 2

Differences in 2 files:
  One (data fork): sector 17
  Two (data fork): sector 24
`);
  expect(space.list()).toEqual(['a', 'b', 'c']);
});

test('-o writes the best sectors, to a file or a pipe', () => {
  const space = captures();
  space.ok('merge', 'a', 'b', 'c', '-o', 'best.dc42');
  expect(space.read('best.dc42').equals(volume.dc42())).toBe(true);
  expect(space.sh('mfsutil merge - b c -o - < a').bytes.equals(volume.raw())).toBe(true);
  expect(space.run('merge', 'a', 'b', 'c', '-o', 'best.dc42')).toMatchObject({ status: 1, out: '' });
});

test('a tie is written, named, and exits 4', () => {
  const space = captures();
  expect(space.run('merge', 'c', 'a', '-o', 'out.dc42')).toMatchObject({
    status: 4,
    err: expect.stringContaining('out.dc42: the captures tie on sector 17'),
  });
  expect(space.read('out.dc42').equals(volume.dc42())).toBe(true);
  expect(space.json('merge', 'c', 'a')).toMatchObject({ ok: false, images: ['c', 'a'], files: [{ file: 'One' }] });
});

test.each(['a', 'b', 'link'])('not even --force writes over %s', (name) => {
  const space = captures();
  symlinkSync('b', space.path('link'));
  const before = space.read(name);
  expect(space.run('merge', 'a', 'link', 'c', '-f', '-o', name).err).toContain('never overwritten');
  expect(space.read(name).equals(before)).toBe(true);
});

test.each([[['a']], [['a', 'b', '--to', 'raw']], [['a', 'b', '-o', '-', '--json']], [['-', '-']]])(
  'merge %j is a usage error',
  (args) => {
    expect(captures().run('merge', ...args)).toMatchObject({ status: 2, out: '' });
  },
);

testWith('corpus')('a real misread and a MOOF give the clean disk, and the five paintings are named', () => {
  const space = workspace();
  const inputs = ['odd/misread-graphics.dsk.gz', 'wrapped/cw-graphics.moof'].map(corpusPath);
  const { ok, files } = space.json('merge', ...inputs, '-o', 'clean.dc42');
  expect([ok, files.map(({ file }) => file)]).toEqual([true, PAINTINGS]);
  expect(space.read('clean.dc42').subarray(64).equals(corpusBytes('mfs/cw-graphics.dc42').subarray(64))).toBe(true);
});

testWith('corpus')('a real misread does not pass for the sector that a MOOF lacks', () => {
  const inputs = ['wrapped/cw-damaged.moof', 'doubtful/misread-plus.dsk.gz'].map(corpusPath);
  expect(workspace().run('merge', ...inputs)).toMatchObject({
    status: 4,
    out: expect.stringMatching(/CW \(.*\): sector 472; damaged/),
    err: expect.stringContaining('CW: Nothing vouches for sector 472'),
  });
});

testWith('hformat')('merge names the files of an HFS volume by their paths', () => {
  const space = workspace({ a: Buffer.alloc(819_200), note: 'needle '.repeat(300) });
  space.sh('export HOME=.; hformat -l Disk a && hmkdir :Folder && hcopy -r note :Folder:Note && humount');
  const good = space.read('a');
  space.write('b', Buffer.from(good).fill(0, good.indexOf('needle needle'), good.indexOf('needle needle') + 3));
  expect(space.json('merge', 'b', 'a', 'a', '-o', 'out')).toMatchObject({ ok: true, files: [{ file: 'Folder/Note' }] });
  expect(space.read('out').equals(good)).toBe(true);
});
