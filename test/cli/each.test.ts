import { spawn } from 'node:child_process';
import { existsSync, readdirSync, renameSync, statSync, utimesSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { buildImage, editImage, newFile } from '../../src/core.js';
import { BIN, DEMO, exitOf, lines, workspace } from '../support/cli.js';
import { partitioned, zip } from '../support/container-builders.js';
import { testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const diskWith = (text, name = 'Untitled') =>
  Buffer.from(buildImage({ name, files: [newFile({ name: 'Note', type: 'TEXT', data: Buffer.from(text) })] }));
const visible = (space, folder) =>
  readdirSync(space.path(folder))
    .filter((name) => !name.startsWith('.'))
    .sort();
const BOX = {
  'box/a/disk.dsk': diskWith('a'),
  'box/b/DISK.dsk': diskWith('b'),
  'box/broken.gz': gzipSync(DEMO).subarray(0, 2000),
  'box/notes.txt': 'not an image\n',
  'box/parts': partitioned([
    ['Apple_MFS', diskWith('first')],
    ['Apple_MFS', diskWith('second')],
  ]),
  'box/two.zip': zip([
    ['x/one', diskWith('one')],
    ['y/one', diskWith('two')],
  ]),
};

test('every volume gets a folder of its own, a bad image stops nothing, and other files are skipped', () => {
  const space = workspace(BOX);
  const { status, out, err } = space.run('extract', '--each', 'box', '-o', 'out');
  expect([status, lines(err), lines(out).at(-1)]).toEqual([
    4,
    [expect.stringContaining('box/broken.gz: gzip: truncated')],
    'Extracted 6 files from 6 volumes to out; 1 image failed; skipped 1 other file',
  ]);
  expect(visible(space, 'out').map((folder) => [folder, space.read(`out/${folder}/Note`).toString()])).toEqual([
    ['a - disk.dsk', 'a'],
    ['b - DISK.dsk', 'b'],
    ['parts #1 partition 1', 'first'],
    ['parts #2 partition 2', 'second'],
    ['two.zip #1 one', 'one'],
    ['two.zip #2 one', 'two'],
  ]);
});

test("names do not collide: not with each other, an earlier run's, or the user's own", () => {
  const space = workspace({ ...BOX, 'more/disk.dsk': diskWith('c'), 'out/disk.dsk/mine': 'mine' });
  space.ok('extract', '--each', 'box/b/DISK.dsk', 'box/a/disk.dsk', '-o', 'out');
  space.ok('extract', '--each', 'more', 'box/a', '-o', 'out');
  expect(
    space
      .list('out')
      .filter((path) => /\/(Note|mine)$/.test(path))
      .map((path) => [path, space.read(`out/${path}`).toString()]),
  ).toEqual([
    ['DISK.dsk~2/Note', 'b'],
    ['disk.dsk/mine', 'mine'],
    ['disk.dsk~3/Note', 'a'],
    ['disk.dsk~4/Note', 'c'],
  ]);
});

test('a second run redoes nothing, and still reports the damage', () => {
  const space = workspace({ 'box/good': DEMO, 'box/cut': new TestVolume(THREE_FILES).link(3, 0).raw() });
  const first = space.run('extract', '--each', 'box');
  space.write('extracted/good/Read Me', 'changed by the user');
  const second = space.run('extract', '--each', 'box');
  expect([first.status, second.status, second.err]).toEqual([4, 4, first.err]);
  expect([lines(second.out).at(-1), space.read('extracted/good/Read Me').toString()]).toEqual([
    expect.stringContaining('2 already done; 1 with errors'),
    'changed by the user',
  ]);
});

test('a folder is not taken for done if the options or the image have changed', () => {
  const space = workspace({ disk: diskWith('old') });
  space.ok('extract', '--each', 'disk');
  expect(space.run('extract', '--each', '--format', 'binhex', 'disk')).toMatchObject({
    status: 1,
    err: expect.stringContaining('--force'),
  });
  space.write('disk', diskWith('new'));
  utimesSync(space.path('disk'), 1, 1);
  expect([space.run('extract', '--each', 'disk').status, space.read('extracted/disk/Note').toString()]).toEqual([
    1,
    'old',
  ]);
  space.ok('extract', '--each', '--force', 'disk');
  expect([space.read('extracted/disk/Note').toString(), space.ok('extract', '--each', 'disk')]).toEqual([
    'new',
    expect.stringContaining('already done'),
  ]);
});

test.each(['out', '.'])('what is written into %s is not taken for more of the collection', (output) => {
  const space = workspace({
    outer: Buffer.from(buildImage({ size: 819_200, files: [newFile({ name: 'Inner', data: DEMO })] })),
  });
  for (let run = 0; run < 2; run++)
    expect(lines(space.ok('extract', '--each', '.', '-o', output)).at(-1)).toContain('1 file from 1 volume');
});

const MANY = Object.fromEntries(
  Array.from({ length: 120 }, (_, index) => [
    `box/${index}`,
    index % 17 === 3 ? noise(3000) : new TestVolume(THREE_FILES, `V${index}`).raw(),
  ]),
);

test('after Ctrl-C, running it again finishes the job', async () => {
  const space = workspace(MANY);
  const child = spawn(process.execPath, [BIN, 'extract', '--each', 'box', '-o', 'out'], {
    cwd: space.dir,
    env: space.env,
  });
  const [ended, said] = [exitOf(child), child.stderr.toArray()];
  const hasStarted = () => existsSync(space.path('out')) && visible(space, 'out').length >= 3;
  while (child.exitCode === null && !hasStarted()) await setTimeout(1);
  child.kill('SIGINT');
  expect([await ended, (await said).join('')]).toEqual(['SIGINT', expect.stringContaining('goes on from here')]);
  // As if the signal had come while a record was being written.
  space.write(`out/.mfsutil-each/.mfsutil-${child.pid}-0.tmp`, '{');
  const done = visible(space, 'out').map((name) => [name, statSync(space.path(`out/${name}/One`)).ino]);
  space.ok('extract', '--each', 'box', '-o', 'out');
  expect(done.map(([name]) => [name, statSync(space.path(`out/${name}/One`)).ino])).toEqual(done);
  renameSync(space.path('out'), space.path('resumed'));
  space.ok('extract', '--each', 'box', '-o', 'out');
  expect(space.sh('diff -r out resumed')).toMatchObject({ status: 0, out: '' });
});

test.each([
  ['catalog', '--hash'],
  ['catalog', '--format', 'dfxml'],
  ['check', '--json'],
  ['check'],
  ['dupes'],
  ['grep', '-c', '.'],
  ['ls', '--each', '-l'],
])('case %#: %s gives the same output on any number of threads', (...args) => {
  const space = workspace(MANY);
  const [one, ...others] = ['1', '2', '5'].map((jobs) => space.run(...args, '--jobs', jobs, 'box'));
  expect(one.out).toContain('box/119');
  for (const { status, out, err } of others) expect([status, out, err]).toEqual([one.status, one.out, one.err]);
});

test('many images start workers, and a single one starts none', () => {
  const spy = `const threads = require('node:worker_threads');
    if (threads.isMainThread) threads.Worker = class extends threads.Worker {
      constructor(...args) { super(...args); require('node:fs').writeSync(2, 'worker\\n'); }
    };`;
  const space = workspace({ ...MANY, 'spy.cjs': spy, large: Buffer.concat([DEMO], 2 ** 24) });
  const started = (...args) =>
    lines(space.runWith({ env: { NODE_OPTIONS: `--require ${space.path('spy.cjs')}` } }, ...args).err).filter(
      (line) => line === 'worker',
    ).length;
  const workersOf = (...args) => started(...args, '--jobs', '3');
  expect(started('catalog', 'box'), 'too little work for the default').toBe(0);
  expect([
    workersOf('catalog', 'box'),
    workersOf('catalog', '--hash', 'large'),
    workersOf('extract', '--each', 'large'),
  ]).toEqual([2, 0, 0]);
});

test('ls --each names each volume, and its JSON is one array of files', () => {
  const space = workspace(BOX);
  expect(space.run('ls', '--each', 'box/a', 'box/two.zip')).toMatchObject({
    status: 0,
    out: 'box/a/disk.dsk (Untitled):\nNote\n\nbox/two.zip: x/one (Untitled):\nNote\n\nbox/two.zip: y/one (Untitled):\nNote\n\n',
    err: 'Listed 3 items from 3 volumes\n',
  });
  expect(space.json('ls', '--each', 'box/parts', 'box/broken.gz')).toMatchObject([
    { image: 'box/parts', volumeNumber: 1, name: 'Note', dataSize: 5 },
    { image: 'box/parts', volumeNumber: 2, name: 'Note', dataSize: 6 },
    { image: 'box/broken.gz', error: expect.stringContaining('truncated') },
  ]);
  expect(space.sh('mfsutil ls --each -0 box/a box/two.zip | xargs -0 -n1 mfsutil cat').out).toBe('aonetwo');
});

test('recover --each saves what each disk has lost', () => {
  const full = buildImage({
    format: 'dc42',
    files: [newFile({ name: 'Gone', data: Buffer.from('lost words '.repeat(200)) })],
  });
  const space = workspace({
    'box/deleted': editImage(full, [{ remove: 'Gone' }]),
    'box/whole': full,
    'box/readme': 'text',
  });
  expect(space.run('recover', '--each', 'box')).toMatchObject({
    status: 0,
    out: expect.stringMatching(/box\/deleted.*\ncomplete/),
  });
  expect(existsSync(space.path('found'))).toBe(false);
  space.ok('recover', '--each', 'box', '-o', 'found');
  expect(space.read('found/deleted/file-1.txt').toString()).toContain('lost words');
  expect(space.run('recover', 'box/deleted', 'box/whole')).toMatchObject({
    status: 2,
    err: expect.stringContaining('--each'),
  });
});

testWith('script', 'linux')('a terminal shows progress', () => {
  expect(workspace(MANY).terminal('mfsutil extract --each box > log').out).toMatch(/\d+ volumes? done, 0 failed…/);
});

testWith('a long run')('a zip of more floppies than the limit would hold is read whole', () => {
  const space = workspace({
    'box.zip': zip(Array.from({ length: 700 }, (_, index) => [`${index}`, diskWith(`${index}`)])),
  });
  expect(lines(space.ok('catalog', 'box.zip'))).toHaveLength(700);
  expect(space.ok('cat', '--volume', '700', 'box.zip', 'Note')).toBe('699');
  expect(space.run('ls', 'box.zip')).toMatchObject({
    status: 2,
    err: expect.stringContaining('holds 700 MFS volumes'),
  });
});
