// The guards of users' data. Each test fails if its guard is taken out.

import { cpSync, linkSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { NestedWalk } from '../../src/api/nested.js';
import { imageFileEdit } from '../../src/host/edit/edit-image-file.js';
import { NO_INPUTS, writeFiles } from '../../src/host/files/safe-write.js';
import { buildImage, newFile, openVolume } from '../../src/index.js';
import { ndif } from '../support/archive-builders.js';
import { DEMO, workspace } from '../support/cli.js';
import { zip } from '../support/container-builders.js';
import { fluxOf, kryoFlux, placed } from '../support/flux-builder.js';
import { gcrTracks } from '../support/moof-builder.js';
import { errorOf } from '../support/mutation.js';
import { noise, TestVolume } from '../support/volume-builder.js';

const holding = (name, data, size) =>
  Buffer.from(buildImage({ size, files: [newFile({ name, data: Buffer.from(data), type: 'TEXT' })] }));

describe('no flag lets an output replace an input', () => {
  test.each([
    ['mfsutil create -f --boot x.dsk x.dsk', 'x.dsk'],
    ['mfsutil create -f n.txt n.txt', 'n.txt'],
    ['mfsutil create -f box/n.txt box', 'box/n.txt'],
    ['mfsutil create -f --size 800K ._Greeter Greeter', '._Greeter'],
    ['mfsutil export -f Letter Letter.txt -o .', 'Letter.txt'],
    ['mfsutil convert -f - x.dsk < x.dsk', 'x.dsk'],
    ['mfsutil convert -f x.dsk hard', 'hard'],
    ['mfsutil convert -f link link', 'link'],
    ['mfsutil convert -f packed .rsrc/packed', '.rsrc/packed'],
    ['mfsutil repair -f x.dsk -o x.dsk', 'x.dsk'],
    ['mfsutil extract -f self -o .', 'self'],
    ['mfsutil export -f index.html -o .', 'index.html'],
    ['mfsutil export --each -f index.html -o .', 'index.html'],
    [
      'mfsutil extract --each self -o out; cp x.dsk out/self/self; cp x.dsk before; mfsutil extract --each -f self out/self/self -o out',
      'out/self/self',
    ],
  ])('%s', (script, input) => {
    const { data, rsrc } = ndif(DEMO);
    const space = workspace({
      ...{ 'x.dsk': DEMO, 'index.html': DEMO, self: holding('self', 'other'), packed: data, '.rsrc/packed': rsrc },
      ...{ 'n.txt': 'notes\n', 'box/n.txt': 'notes\n', Letter: 'Dear Sir\r', 'Letter.txt': 'Dear Madam\r' },
    });
    linkSync(space.path('x.dsk'), space.path('hard'));
    symlinkSync('x.dsk', space.path('link'));
    space.ok('extract', 'x.dsk', 'Greeter', '-o', '.');
    const before = input.startsWith('out/') ? DEMO : space.read(input);
    expect(space.sh(script)).toMatchObject({ status: 1, err: expect.stringContaining('never overwritten') });
    expect(space.read(input).equals(before)).toBe(true);
  });
});

test('a file that appears while another is being written is not replaced', () => {
  const space = workspace();
  const file = { path: space.path('out'), bytes: Buffer.from('ours'), complete: () => space.write('out', 'theirs') };
  expect(errorOf(() => writeFiles([file], { inputs: NO_INPUTS })).code).toBe('EEXIST');
  expect([space.list(), space.read('out').toString()]).toEqual([['out'], 'theirs']);
});

test('files that belong together are taken back if one of them cannot be placed', () => {
  const space = workspace();
  const second = { path: space.path('b'), bytes: Buffer.from('ours'), complete: () => space.write('b', 'theirs') };
  errorOf(() => writeFiles([{ path: space.path('a'), bytes: Buffer.from('ours') }, second], { inputs: NO_INPUTS }));
  expect(space.list()).toEqual(['b']);
});

test('no image is written over a KryoFlux stream, even one of another capture', () => {
  const streams = kryoFlux(placed([fluxOf(gcrTracks(new TestVolume())[0])]), 'a');
  const space = workspace({ ...streams, disk: DEMO });
  expect(space.run('convert', '-f', 'disk', 'a00.0.raw').err).toContain('is a KryoFlux stream');
  expect(space.read('a00.0.raw').equals(streams['a00.0.raw'])).toBe(true);
});

test('export --each keeps an index.html that is not its own page', () => {
  const space = workspace({ disk: DEMO, 'out/index.html': 'mine' });
  expect([space.run('export', '--each', 'disk', '-o', 'out').status, space.read('out/index.html').toString()]).toEqual([
    1,
    'mine',
  ]);
});

test('--each leaves alone the unfinished folder of a run that is still going', () => {
  const theirs = `out/.mfsutil-each/${process.pid}-abc.partial/file`;
  const space = workspace({ disk: DEMO, [theirs]: 'theirs' });
  space.ok('extract', '--each', 'disk', '-o', 'out');
  expect(space.read(theirs).toString()).toBe('theirs');
});

test('--each does not write where a tampered record points', () => {
  const space = workspace({ disk: DEMO });
  const record = { source: space.path('disk'), base: '.mfsutil-each', folder: '.mfsutil-each', recipe: '' };
  space.write('out/.mfsutil-each/.mfsutil-each.json', JSON.stringify(record));
  expect(space.ok('extract', '--each', '-f', 'disk', '-o', 'out')).toContain('out/disk');
});

test('--each does not count a folder as done if the host refused a file in it', () => {
  const space = workspace({ disk: holding('Big', noise(100_000)) });
  expect(space.sh('trap "" XFSZ; ulimit -f 50; mfsutil extract --each disk -o out').status).toBe(1);
  space.ok('extract', '--each', 'disk', '-o', 'out');
  expect(space.read('out/disk/Big')).toHaveLength(100_000);
});

test.each([
  ['written to', (path) => writeFileSync(path, holding('Theirs', 'x'))],
  [
    'replaced, with its size and date kept',
    (path) => {
      writeFileSync(`${path}.new`, holding('Theirs', 'x'));
      utimesSync(`${path}.new`, 1000, 1000);
      renameSync(`${path}.new`, path);
    },
  ],
])('an edit is given up if the image is %s meanwhile', (_, change) => {
  const space = workspace({ disk: holding('Old', 'x') });
  utimesSync(space.path('disk'), 1000, 1000);
  const steps = imageFileEdit(space.path('disk'), [{ remove: 'Old' }], {});
  steps.next();
  change(space.path('disk'));
  expect(errorOf(() => steps.next()).code).toBe('EBUSY');
  expect([space.list(), space.ok('ls', 'disk')]).toEqual([['disk'], 'Theirs\n']);
});

test('--nested stops where the inner files outgrow the outer ones', () => {
  const MIB = 2 ** 20;
  const outer = openVolume(zip([['inner.zip', zip([['big', Buffer.alloc(100 * MIB, 'text ')]])]]), { archive: true });
  const walk = new NestedWalk(outer, { filesystem: 'any' });
  const [{ image }] = walk.volumesIn(outer.resolve('inner.zip'));
  const enter = () => walk.volumesIn(image.resolve('big'));
  expect([enter(), enter()]).toEqual([[], []]);
  expect(errorOf(enter).message).toContain("32 times the outer files' size");
});

describe('--each again', () => {
  const again = (space, operand) => space.run('extract', '--each', operand, '-o', 'out');
  const DONE = { status: 0, out: expect.stringContaining('already done') };
  const NOT_DONE = { status: 1, err: expect.stringContaining('before the image changed') };

  test('is not done after the image that holds the operand has changed', () => {
    const space = workspace({ y: holding('a', holding('Note', 'old'), 819_200) });
    again(space, 'y/a');
    expect(again(space, 'y/a')).toMatchObject(DONE);
    space.write('y', holding('a', holding('Note', 'new'), 819_200));
    expect(again(space, 'y/a')).toMatchObject(NOT_DONE);
  });

  test("is not done after the image's sidecar has changed", () => {
    const { data, rsrc } = ndif(DEMO);
    const space = workspace({ packed: data, '.rsrc/packed': rsrc });
    again(space, 'packed');
    utimesSync(space.path('.rsrc/packed'), 1000, 1000);
    expect(again(space, 'packed')).toMatchObject(NOT_DONE);
  });

  test.each([
    ['moved', renameSync],
    [
      'copied with new dates, and deleted',
      (from, to) => [cpSync(from, to, { recursive: true }), rmSync(from, { recursive: true })],
    ],
  ])('is done after the box was %s', (_, move) => {
    const space = workspace({
      'box/a': holding('Note', 'a'),
      'box/twin': holding('Note', 'a'),
      'box/b.zip': zip([
        ['1', DEMO],
        ['2', DEMO],
      ]),
    });
    again(space, 'box');
    const before = space.list('out');
    move(space.path('box'), space.path('shelf'));
    for (let run = 0; run < 2; run++) expect(again(space, 'shelf').out).toContain('4 volumes to out; 4 already done');
    expect(space.list('out')).toEqual(before);
  });

  test('does not take another image of the same name, size and date for one that was moved', () => {
    const space = workspace({ 'box/a': holding('Note', 'one'), 'other/a': holding('Note', 'two') });
    for (const box of ['box', 'other']) utimesSync(space.path(`${box}/a`), 1000, 1000);
    again(space, 'box');
    rmSync(space.path('box'), { recursive: true });
    again(space, 'other');
    expect(['a', 'a~2'].map((folder) => space.read(`out/${folder}/Note`).toString())).toEqual(['one', 'two']);
  });
});
