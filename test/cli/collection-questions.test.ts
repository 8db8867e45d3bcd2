// What is damaged, where is it, and which are copies?

import { symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { errorOf, warningOf } from '../../src/base/findings.js';
import { conditionOf } from '../../src/base/verdict.js';
import { stuffIt } from '../support/archive-builders.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { zip } from '../support/container-builders.js';
import { corpusPath } from '../support/corpus.js';
import { testWith } from '../support/needs.js';
import { diskCopy, emptyResourceFork, noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const BAD = '-=[BAD SECTOR]=-';
const diskOf = (files, name = 'Test') => new TestVolume(files, name).raw();
const SOUND = diskOf(THREE_FILES);
const DOUBTFUL = diskOf([{ name: 'Art', type: 'PNTG', data: Buffer.alloc(600) }]);
const DAMAGED = new TestVolume(THREE_FILES).fill(16, 1, BAD).raw();
const LETTER = diskOf([{ name: 'To 1/2', data: 'Dear Ann,\rthe caf\x8e is shut.\rDEAR me' }], 'Letters');

describe('check', () => {
  const slip = warningOf('tag-mismatch', 'A stray tag.', 'A');
  test.each([
    ['sound', [slip, warningOf('orphan-blocks', 'Old.'), { ...slip, cost: 'choice' }]],
    ['doubtful', [warningOf('tag-blank', 'Blank.', 'A')]],
    ['doubtful', [{ ...slip, cost: 'fork' }]],
    ['doubtful', [{ ...warningOf('file-count', 'Short.'), cost: 'files' }]],
    ['doubtful', [{ ...warningOf('container-checksum', 'Wrong.'), cost: 'anywhere' }]],
    ['damaged', [errorOf('mdb-signature', 'Lost.')]],
  ])('case %#: the verdict is %s', (verdict, findings) => {
    expect(conditionOf(findings).verdict).toBe(verdict);
  });

  test('--quiet names the files of each damaged or doubtful volume, and a tally follows', () => {
    const space = workspace({ 'box/a': SOUND, 'box/b': DOUBTFUL, 'box/c': DAMAGED, 'box/notes': 'hello' });
    expect(space.run('check', '-q', 'box')).toMatchObject({
      status: 4,
      out: 'box/b: doubtful; in doubt: "Art"\nbox/c: damaged; bytes wrong or missing: "One"\n',
      err: 'Checked 3 volumes: 1 sound, 1 doubtful, 1 damaged; 1 other file with no image\n',
    });
    expect(space.json('check', 'box').map(({ verdict }) => verdict)).toEqual([
      'sound',
      'doubtful',
      'damaged',
      undefined,
    ]);
    const { status, out } = space.run('check', 'box/b');
    expect([status, lines(out)[0]]).toEqual([0, 'box/b: ok, 0 errors, 1 warning; 1 file in doubt']);
  });

  test('findings that say the same are one, but not in the JSON, and wrap on a terminal', () => {
    const files = ['A', 'B', 'C', 'D'].map((name) => ({ name, data: noise(900) }));
    const space = workspace({ disk: new TestVolume(files).fill(16, 8, BAD).raw() });
    const { out } = space.run('check', 'disk');
    expect(lines(out)[1]).toBe('  Bytes wrong or missing: "A", "B", "C", "D"');
    expect(out).toMatch(/error: A: .*\n {4}and 3 more like it, in "B", "C", "D"\n/);
    expect(space.json('check', 'disk').findings.filter(({ file }) => file)).toHaveLength(4);
    const screen = space.terminal('stty cols 50; mfsutil check disk', { NO_COLOR: '1' }).out;
    expect(Math.max(...screen.split('\r\n').map(({ length }) => length))).toBeLessThanOrEqual(50);
    expect(screen.split(/\s+/)).toEqual(out.split(/\s+/));
  });

  test('a lost directory sector is told as missing files', () => {
    const disk = new TestVolume([...THREE_FILES, { name: 'Four', sector: 5 }]).fill(5, 1, BAD).raw();
    expect(workspace({ disk }).run('check', '-q', 'disk').out).toBe('disk: damaged; files are missing, or may be\n');
  });

  test('--any accepts what is not MFS', () => {
    const space = workspace({ a: stuffIt([{ name: 'A', data: Buffer.from('text') }]) });
    expect(space.run('check', 'a')).toMatchObject({ status: 3, err: expect.stringMatching(/checked, but.*--any/) });
    expect(['check', 'info'].map((command) => space.run(command, '--any', 'a').status)).toEqual([0, 0]);
  });
});

describe('grep', () => {
  test('each line has a path that works in cat, through archives and nested images', () => {
    const outer = diskOf([
      { name: 'In.sit', data: stuffIt([{ name: 'Memo', type: 'TEXT', data: Buffer.from('Dear Bo') }]) },
    ]);
    const two = zip([
      ['x/one.dsk', LETTER],
      ['two.dsk', outer],
    ]);
    const space = workspace({ 'box/a.gz': gzipSync(LETTER), 'box/two.zip': two, 'box/loose': 'Dear Cy\n' });
    const found = ['box/a.gz/To 1:2:Dear Ann,', 'box/loose:Dear Cy', 'box/two.zip/x/one.dsk/To 1:2:Dear Ann,'];
    expect(lines(space.ok('grep', 'Dear', 'box'))).toEqual(found);
    const paths = lines(space.ok('grep', '-l', '--nested', 'Dear', 'box'));
    expect(paths.at(-1)).toBe('box/two.zip/two.dsk/In.sit/Memo');
    for (const path of paths) {
      expect(space.ok('cat', '--export', path)).toMatch(/^Dear/);
      expect(space.ok('grep', '-l', 'Dear', path)).toBe(`${path}\n`);
    }
  });

  test('options, JSON and exit codes', () => {
    const space = workspace({ a: LETTER, b: DAMAGED });
    expect(space.ok('grep', '-ic', '^dear', 'a')).toBe('a/To 1:2:2\n');
    expect(space.json('grep', '-i', 'CAFÉ', 'a')).toEqual([
      { image: 'a', volume: 'Letters', volumeNumber: 1, path: 'a/To 1:2', line: 2, text: 'the café is shut.' },
    ]);
    const statusOf = (line) => space.run('grep', ...line.split(' ')).status;
    expect(['A.n a', '-F A.n a', '( a', 'Ann a b', 'Ann a none'].map(statusOf)).toEqual([0, 1, 2, 4, 1]);
    expect(space.terminal('mfsutil grep Ann a').out).toContain('Dear \x1b[31mAnn\x1b[39m,');
    expect(space.list()).toEqual(['a', 'b']);
  });

  test('it says what it could not read', () => {
    const disk = diskOf([
      { name: 'Stack', type: 'STAK', data: noise(900) },
      { name: 'App', type: 'APPL', data: noise(900) },
    ]);
    expect(workspace({ disk }).run('grep', 'x', 'disk').err).toMatch(/could not read 1 file, .*: disk\/Stack;/);
  });

  test('--deleted searches what recover finds', () => {
    const text = Buffer.from('The treasure is under the oak.\r'.repeat(30));
    const volume = new TestVolume(THREE_FILES);
    volume.bury(9, 'data', text, [400, 401]);
    const space = workspace({ disk: volume.raw() });
    expect(space.run('grep', 'treasure', 'disk').status).toBe(1);
    expect(space.ok('grep', '-l', '--deleted', 'treasure', 'disk')).toMatch(/^disk\/\S+\.txt \(deleted\)\n$/);
  });

  testWith('corpus')('on real disks it finds what GNU grep finds in their export', () => {
    const space = workspace();
    const images = ['mfs/macwrite-bad-checksum.image', 'mfs/system-1.0.dsk', 'hfs/cw-plus.dc42'].map(corpusPath);
    space.run('export', '--each', ...images, '-o', 'site');
    const theirs = space.sh('grep -rhaiE --include=*.txt --include=*.csv "mac|the " site').out;
    const ours = space.json('grep', '-i', 'mac|the ', ...images).map(({ text }) => text);
    expect([ours.length > 100, ours.sort()]).toEqual([true, lines(theirs).sort()]);
  });

  testWith('corpus')('a line from a partition gives the --volume', () => {
    const space = workspace();
    const [line] = lines(space.run('grep', '-l', 'ChipWit', corpusPath('downloads/cue-and-bin.zip')).out);
    const [, path, number] = /^(.*) \(--volume (\d+)\)$/.exec(line);
    expect(space.run('cat', '--export', '--volume', number, path).out).toContain('ChipWit');
  });
});

test('cat --export prints what export writes, and cat --text points to it', () => {
  const space = workspace({ demo: DEMO });
  const { files } = space.json('export', 'demo', '-o', 'site');
  const { path, outputs } = files.find((file) => file.outputs.some((output) => output.endsWith('.html')));
  const text = space.read(`site/${outputs.find((output) => output.endsWith('.txt'))}`).toString();
  space.write('bare', space.run('cat', 'demo', path).bytes);
  expect([space.ok('cat', '--export', 'demo', path), space.ok('cat', '--export', 'bare')]).toEqual([text, text]);
  expect(space.run('cat', '--text', 'demo', path).err).toContain('--export');
  expect(space.run('cat', '--export', 'demo', 'Sphere')).toMatchObject({ status: 1, out: '' });
});

test('export --nested gives an inner volume a folder and a page, and is another recipe for --each', () => {
  const inner = stuffIt([{ name: 'Memo', type: 'TEXT', data: Buffer.from('inner words') }]);
  const space = workspace({ disk: diskOf([{ name: 'In.sit', data: inner }]) });
  expect(space.json('export', '--nested', 'disk', '-o', 'site').files).toEqual([
    { name: 'Memo', path: '/In.sit/Memo', outputs: ['In.sit/Memo.txt'] },
  ]);
  expect(space.read('site/index.html').toString()).toContain('href="In.sit/index.html"');
  space.ok('export', '--each', '--nested', 'disk', '-o', 'all');
  expect(space.read('all/index.html').toString()).toContain('inner words');
  expect(space.run('export', '--each', 'disk', '-o', 'all').status).toBe(1);
});

test('the index of a collection has the verdicts, and keeps an unread image until it is read', () => {
  const cut = gzipSync(SOUND).subarray(0, 900);
  const space = workspace({ 'box/a': SOUND, 'box/b': DOUBTFUL, 'box/c': DAMAGED, 'box/cut.gz': cut, more: LETTER });
  const pageAfter = (path) => {
    space.run('export', '--each', path, '-o', 'site');
    return space.read('site/index.html').toString();
  };
  expect(pageAfter('box')).toMatch(/1 sound, 1 doubtful, 1 damaged.*In doubt: &quot;Art.*id="unread".*box\/cut\.gz/s);
  expect(pageAfter('more')).toMatch(/2 sound, 1 doubtful, 1 damaged.*id="unread"/s);
  space.write('box/cut.gz', gzipSync(SOUND));
  expect(pageAfter('box')).not.toContain('id="unread"');
});

describe('dupes', () => {
  const groupsOf = (space, ...paths) =>
    space.json('dupes', ...paths).map(({ kind, volumes }) => [kind, ...volumes.map(({ image }) => image)].join(' '));
  const changed = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);

  test('each kind is found, and empty volumes are left out', () => {
    const [one, ...others] = THREE_FILES;
    const desktop = { name: 'DeskTop', type: 'FNDR', rsrc: emptyResourceFork(400) };
    const space = workspace({
      a: SOUND,
      b: gzipSync(diskCopy(SOUND)),
      c: diskOf([...others, desktop, { ...one, rsrc: changed(one.rsrc, 100) }], 'Other'),
      d: diskOf(others, 'Part'),
      e: diskOf([{ ...one, rsrc: changed(one.rsrc, 256) }, ...others]),
      f: diskOf([]),
      g: diskOf([]),
    });
    expect(groupsOf(space, ...'abcdefg')).toEqual(['sectors a b', 'files a b c', 'subset a d', 'similar a b e']);
    expect(space.ok('dupes', 'a', 'b', 'e')).toContain('To combine them: mfsutil merge a e -o');
  });

  test('a change to any sector, in a file or not, tells two disks apart', () => {
    const places = [0, 799, ...Array.from({ length: 20 }, (_, index) => 16 + index)].flatMap((sector) => [
      sector * 512 + 20,
      sector * 512 + 511,
    ]);
    const space = workspace({
      'box/a': SOUND,
      ...Object.fromEntries(places.map((at) => [`box/${at}`, changed(SOUND, at)])),
    });
    expect(groupsOf(space, 'box').filter((group) => group.startsWith('sectors'))).toEqual([]);
  });

  test('a file is no copy of itself, however it is named', () => {
    const space = workspace({ 'box/a': SOUND });
    symlinkSync('a', space.path('box/link'));
    expect(groupsOf(space, 'box', 'box/a', './box/a')).toEqual([]);
  });

  test('a damaged volume is never said to have the same files as another, or a part of them', () => {
    const lost = new TestVolume([...THREE_FILES, { name: 'Four', sector: 5 }]).fill(5, 1, BAD).raw();
    const space = workspace({ a: SOUND, b: lost, c: DAMAGED });
    expect([groupsOf(space, ...'abc'), space.run('dupes', ...'abc').status]).toEqual([['similar a b c'], 4]);
  });

  testWith('corpus')('real reads of one floppy are told from its exact copies', () => {
    const images = ['mfs/cw-graphics.dc42', 'wrapped/cw-graphics.moof', 'odd/misread-graphics.dsk.gz'].map(corpusPath);
    expect(groupsOf(workspace(), ...images, corpusPath('mfs/cw-work.dc42'))).toEqual([
      `sectors ${images[0]} ${images[1]}`,
      `similar ${images.join(' ')}`,
    ]);
  });
});
