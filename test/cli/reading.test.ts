import { symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { DEMO, lines, workspace } from '../support/cli.js';
import { testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const demoSpace = () => workspace({ disk: DEMO });
const NAMES = ['DeskTop', 'Read Me', 'Greeter', 'Café menu', 'Notes 1/84', 'Mountains', 'Sphere'];

describe('ls', () => {
  test('prints true names in directory order', () => {
    const space = demoSpace();
    expect(lines(space.ok('ls', 'disk'))).toEqual(NAMES);
    expect(space.ok('ls', '-0', 'disk')).toBe(`${NAMES.join('\0')}\0`);
    expect(space.ok('ls', '-l', 'disk', 'Greeter')).toMatch(/APPL +GRTR +0 +748 +1984-01-24 09:00 +Greeter\n$/);
  });

  test('takes patterns, joined to the image or not, and goes on after one that fails', () => {
    const space = demoSpace();
    expect(lines(space.ok('ls', 'disk/*me*'))).toEqual(['Read Me', 'Café menu']);
    expect(lines(space.ok('ls', '--folders', 'disk', '*/[ms]*'))).toEqual(['Mountains', 'Sphere']);
    expect(space.run('ls', 'disk', 'z*', 'S*')).toMatchObject({
      status: 1,
      out: 'Sphere\n',
      err: 'mfsutil: z*: no such file or directory\n',
    });
  });

  test('-R lists each folder', () => {
    const space = demoSpace();
    expect(space.ok('ls', '-R', '--folders', 'disk/letters')).toBe(
      '/Letters:\nDrafts\nCafé menu\nNotes 1/84\n\n/Letters/Drafts:\n',
    );
    expect(space.json('ls', '-R', '--folders', 'disk').map(({ path }) => path)).toContain('/Letters/Notes 1:84');
    expect(space.json('tree', 'disk').children[0]).toMatchObject({
      name: 'Letters',
      children: [{ name: 'Drafts', children: [] }, {}, {}],
    });
  });

  test('reads standard input, a redirection and a substituted process', () => {
    const space = workspace({ disk: DEMO, packed: gzipSync(DEMO) });
    for (const script of [
      'cat packed | mfsutil ls -',
      'mfsutil ls - < disk',
      'mfsutil ls <(cat disk)',
      'cat disk | mfsutil ls /dev/stdin',
    ]) {
      expect(lines(space.sh(script).out), script).toEqual(NAMES);
    }
  });

  test('decodes names in the encoding asked for', () => {
    const space = workspace({ disk: new TestVolume([{ name: '\x93\xfa\x96\x7b', data: '\x95\x5c\r' }]).raw() });
    expect(space.ok('ls', '--encoding', 'shift-jis', 'disk')).toBe('日本\n');
    expect(space.ok('cat', '--text', '--encoding', 'shift-jis', 'disk', '日本')).toBe('表\n');
  });
});

test('stat has the keys of the contract, whatever TZ is', () => {
  expect(
    JSON.parse(demoSpace().runWith({ env: { TZ: 'Asia/Tokyo' } }, 'stat', '--json', 'disk/notes 1:84').out),
  ).toMatchObject({
    name: 'Notes 1/84',
    path: '/Notes 1:84',
    inode: 20,
    kind: 'file',
    type: 'WORD',
    creator: 'MACA',
    finderInfo: '574f52444d4143410000000000000064',
    locked: false,
    created: '1984-01-24T09:00:00Z',
    modified: '1984-01-24T09:00:00Z',
    dataSize: 768,
    rsrcSize: 0,
  });
});

test('every way to the resource fork gives the same bytes', () => {
  const space = workspace({ disk: new TestVolume(THREE_FILES).raw() });
  for (const args of [
    ['cat', '--rsrc', 'disk', 'one'],
    ['cat', 'disk/One/..namedfork/rsrc'],
    ['xattr', '-p', 'com.apple.ResourceFork', 'disk', '/.vol/16'],
  ]) {
    expect(space.run(...args).bytes).toEqual(THREE_FILES[0].rsrc);
  }
  expect(space.json('stat', '--rsrc', 'disk', 'One').size).toBe(700);
});

test('xattr lists, dumps and prints hex', () => {
  const space = demoSpace();
  expect(space.ok('xattr', 'disk', 'Greeter')).toBe('com.apple.FinderInfo\ncom.apple.ResourceFork\n');
  expect(space.ok('xattr', '-l', 'disk', 'Read Me')).toMatch(
    /^com.apple.FinderInfo:\n00000000 {2}54 45 58 54 .*\|TEXTttxt/,
  );
  expect(space.ok('xattr', '-x', '-p', 'com.apple.FinderInfo', 'disk', 'Read Me').replace(/\s/g, '')).toBe(
    '5445585474747874'.padEnd(64, '0'),
  );
  expect(space.run('xattr', '-p', 'other', 'disk', 'Read Me').status).toBe(1);
});

test('a listing can be fed back name by name, however odd the names', () => {
  const names = ['-x', '--Read Me--', ' a ', 'a/b', 'a:b', 'a\tb', '*', 'n\0ul', '\x1b[31m', '..', 'x\x01'];
  const space = workspace({ disk: new TestVolume(names.map((name, index) => ({ name, data: `${index} ` }))).raw() });
  const { out, err } = space.sh('mfsutil ls disk | while IFS= read -r n; do mfsutil cat disk "$n"; done');
  expect([out, err]).toEqual([names.map((_, index) => `${index} `).join(''), '']);
});

test('a closed pipe ends the command quietly', () => {
  const space = workspace({ disk: new TestVolume([{ name: 'big', data: noise(390_000) }]).raw() });
  expect(space.sh('set -o pipefail; mfsutil cat disk big | head -c 1')).toMatchObject({ status: 0, err: '' });
});

describe('damage', () => {
  test.each([
    ['a loop', (volume) => volume.link(7, 6).raw()],
    ['a truncated image', (volume) => volume.raw().subarray(0, 26 * 512 + 100)],
  ])('%s is exit 4 for that file alone', (_, spoil) => {
    const space = workspace({ disk: spoil(new TestVolume(THREE_FILES)) });
    expect(space.run('cat', 'disk', 'Two', 'One')).toMatchObject({
      status: 4,
      bytes: THREE_FILES[0].data,
      err: expect.stringContaining('mfsutil: Two: '),
    });
    const salvaged = space.run('cat', '--salvage', 'disk', 'Two');
    expect([salvaged.status, salvaged.bytes.length, salvaged.err]).toEqual([
      4,
      4000,
      expect.stringMatching(/bytes \d+-3999/),
    ]);
    expect([space.run('ls', 'disk').status, space.run('check', 'disk').status]).toEqual([0, 4]);
  });

  test('an unreadable directory sector makes a listing exit 4', () => {
    const space = workspace({
      disk: new TestVolume([{ name: 'a' }, { name: 'b', sector: 5 }]).fill(4, 1, '-=[BAD SECTOR]=-').raw(),
    });
    expect(space.run('ls', 'disk')).toMatchObject({ status: 4, out: 'b\n' });
    expect(space.run('cat', 'disk', 'a').status).toBe(4);
  });
});

test.each([
  [1, 'ls missing'],
  [1, 'cat disk missing'],
  [1, 'cat disk /'],
  [1, 'cat text/a'],
  [1, 'readlink disk Greeter'],
  [1, 'realpath -e disk missing'],
  [1, 'res disk Greeter CODE 1'],
  [2, 'ls'],
  [2, 'ls disk --bogus'],
  [2, 'lz disk'],
  [2, 'cat disk'],
  [2, 'ls --encoding klingon disk'],
  [2, 'ls --volume 0 disk'],
  [2, 'extract --format tar disk'],
  [2, 'res disk Greeter STR'],
  [2, 'create new --size 3G'],
  [2, '-L'],
  [3, 'ls text'],
  [3, 'check empty'],
  [3, 'recover text'],
])('exit %i and one line for: %s', (status, line) => {
  const result = workspace({ disk: DEMO, text: 'hello\n', empty: '' }).run(...line.split(' '));
  expect(result).toMatchObject({ status, out: '', err: expect.stringMatching(/^mfsutil: [^\n]+: [^\n]+\n$/) });
});

describe('paths', () => {
  test("are the host's without PATH and the volume's with it, and either output works again", () => {
    const space = demoSpace();
    symlinkSync('disk', space.path('link'));
    const results = [
      [['realpath', 'link/./read me'], space.path('disk/Read Me')],
      [['realpath', space.path('disk/Read Me')], space.path('disk/Read Me')],
      [['realpath', 'link/..'], space.dir],
      [['realpath', 'link', '../notes 1/84'], '/Notes 1:84'],
      [['realpath', 'link', 'new'], '/new'],
      [['getcwd'], space.dir],
      [['getcwd', 'link'], space.path('disk')],
      [['getcwd', '--folders', 'link', 'letters/drafts'], '/Letters/Drafts'],
      [['readlink', 'link'], 'disk'],
    ];
    for (const [args, expected] of results) expect(space.ok(...args)).toBe(`${expected}\n`);
  });
});

test('fsctl answers each request, and lists them for an unknown one', () => {
  const space = workspace({ disk: new TestVolume(THREE_FILES).fill(0, 2, 'LK').raw() });
  symlinkSync('disk', space.path('link'));
  expect(space.json('fsctl', 'mount-info', 'link')).toMatchObject({ name: 'Test', blockCount: 391, nextFileNumber: 4 });
  expect(Number(space.ok('fsctl', 'mount-info-size', 'disk'))).toBe(
    space.run('fsctl', 'mount-info', 'disk').bytes.length,
  );
  expect(space.ok('fsctl', 'boot-blocks', 'disk')).toBe('LK'.repeat(512));
  expect(
    space
      .json('fsctl', 'allocation-map', 'disk')
      .slice(0, 4)
      .map(({ next }) => next),
  ).toEqual([3, 4, 1, 1]);
  expect(space.json('fsctl', 'extents', '--rsrc', 'disk', 'One')).toMatchObject([{ firstBlock: 5, firstSector: 22 }]);
  expect(space.run('fsctl', 'mount-info', 'link', '--no-follow').status).toBe(1);
  expect(space.run('fsctl', 'bogus', 'disk')).toMatchObject({
    status: 2,
    err: expect.stringContaining('boot-blocks, allocation-map'),
  });
});

test('info and df describe the volume', () => {
  const space = workspace({ disk: gzipSync(new TestVolume(THREE_FILES).dc42()) });
  expect(space.ok('info', 'disk')).toMatch(/gzip → Disk Copy 4.2 → MFS\n.*name max 255, path max 1024/s);
  expect(space.json('df', 'disk')).toMatchObject([{ mountedOn: space.path('disk'), usedBlocks: 9, freeFiles: 106 }]);
});

test('res takes negative ids, short types and escapes', () => {
  const space = demoSpace();
  expect(space.json('res', 'disk', 'Greeter')).toContainEqual({
    type: 'STR ',
    id: 128,
    name: 'Greeting',
    size: 16,
    attributes: [],
  });
  expect(space.ok('res', 'disk', 'Greeter', 'STR#', '-200')).toContain('Good night');
  for (const type of ['STR', 'STR ', '\\x53TR'])
    expect(space.ok('res', 'disk/Greeter', type, '128')).toBe('\x0fHello from 1984');
});

describe("MFSLives.util's forms", () => {
  const disk = new TestVolume([{ name: 'Caf\x8e\0', data: 'abc', creator: 'a\0\0b', created: 5 }, { name: 'b' }]).raw();

  test('-L, at each level of detail', () => {
    const space = workspace({ disk });
    expect(space.ok('-L', 'disk')).toBe('Cafe\u0301\nb\n');
    expect(lines(space.ok('-v', '-L', 'disk'))[0]).toBe('        16 TEXT a  b          3          0 Cafe\u0301');
    expect(lines(space.ok('-v', '-v', '-L', 'disk')).slice(1, 11)).toEqual([
      'fileNumber: 16',
      'finderInfo: 54 45 58 54 61 00 00 62 00 00 00 00 00 00 00 00',
      'dataLengthInBytes: 3',
      'dataPhysicalLengthInBytes: 1024',
      'rsrcLengthInBytes: 0',
      'rsrcPhysicalLengthInBytes: 0',
      'creationDate: Thu, 01 Jan 1970 00:00:00 UTC',
      'modificationDate: Sat, 04 May 1985 15:40:48 UTC',
      '',
      'name: b',
    ]);
  });

  test('-X extracts and never overwrites; -p answers as Disk Arbitration expects', () => {
    const space = workspace({ disk, text: 'text' });
    space.ok('-X', 'disk', 'Cafe\u0301', 'out');
    expect([space.list(), space.read('out').toString()]).toEqual([['._out', 'disk', 'out', 'text'], 'abc']);
    expect([space.run('-X', 'disk', 'b', 'out').status, space.read('out').toString()]).toEqual([1, 'abc']);
    expect(space.run('-p', 'disk', 'removable', 'readonly')).toMatchObject({ status: 255, out: 'Test\n' });
    expect(space.run('-p', 'text')).toMatchObject({ status: 254, out: '' });
  });
});

describe('on a terminal', () => {
  const disk = new TestVolume([{ name: 'a\x1b[2Jb', rsrc: 'resources' }]).raw();

  testWith('script', 'linux')('names are escaped, tables boxed, and NO_COLOR honoured', () => {
    const space = workspace({ disk });
    expect(space.terminal('mfsutil ls disk').out).toBe('a\\x1b[2Jb\r\n');
    expect(space.terminal('mfsutil ls -l disk').out).toMatch(/┌.*\x1b\[1mType/s);
    expect(
      space.terminal('mfsutil ls -l disk; mfsutil tree disk; mfsutil check --map disk', { NO_COLOR: '1' }).out,
    ).toMatch(/^[^\x1b]*└──[^\x1b]*█·[^\x1b]*$/);
    expect(space.ok('ls', 'disk')).toBe('a\x1b[2Jb\n');
  });

  testWith('script', 'linux')('an empty data fork points to --rsrc, which a pipe is spared', () => {
    const space = workspace({ disk });
    expect(space.terminal('mfsutil cat disk /.vol/16').out).toContain('--rsrc');
    expect(space.run('cat', 'disk', '/.vol/16')).toMatchObject({ status: 0, out: '', err: '' });
  });
});
