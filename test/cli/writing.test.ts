import { utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { demoDisk } from '../../scripts/demo/disk.js';
import * as library from '../../src/core.js';
import { encodeAppleDouble } from '../../src/mac/wrappers/applesingle.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { macFile } from '../support/mac-builders.js';
import { testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';
import { encodeBinHex } from '../support/wrappers.js';

test('the demo disk is what its script makes', () => {
  expect(DEMO.equals(demoDisk(library))).toBe(true);
});

describe('create', () => {
  test("is reproducible with SOURCE_DATE_EPOCH, whatever the files' times", () => {
    const space = workspace({ a: 'a' });
    const create = (out) =>
      space.runWith({ env: { SOURCE_DATE_EPOCH: '443782800' } }, 'create', out, 'a', '--to', 'dc42');
    create('one');
    utimesSync(space.path('a'), 5, 5);
    create('two');
    expect(space.read('one').equals(space.read('two'))).toBe(true);
    expect([space.json('info', 'one').created, space.json('stat', 'one/a').modified]).toEqual([
      '1984-01-24T09:00:00Z',
      '1984-01-24T09:00:00Z',
    ]);
  });

  test('takes sizes, a name and boot blocks, and does not overwrite', () => {
    const space = workspace({ system: new TestVolume([{ name: 'System' }]).fill(0, 2, 'LK').dc42() });
    for (const [size, bytes] of [
      ['800K', 819_200],
      ['1.44MB', 1_474_560],
      ['32m', 2 ** 25],
    ]) {
      space.ok('create', size, '--size', size, '--name', 'Mé', '--boot', 'system', 'system/System');
      expect(space.json('info', size)).toMatchObject({ name: 'Mé', sectors: bytes / 512, bootable: true });
    }
    expect(space.run('create', 'system')).toMatchObject({ status: 1, err: expect.stringContaining('--force') });
  });

  testWith('file')('makes raw images that file(1) knows', () => {
    const space = workspace();
    for (const size of ['400K', '800K', '1440K', '5M', '32M']) {
      space.ok('create', size, '--size', size, '--name', 'Mine');
      expect(space.exec('file', [size]).out).toMatch(/Macintosh MFS data.*volume name: Mine/);
    }
  });

  testWith('floptool')('makes Disk Copy images that floptool reads, as does convert', () => {
    const space = workspace({ a: noise(99_000) });
    for (const size of ['400K', '800K']) {
      space.ok('create', '-f', 'made', 'a', '--size', size, '--to', 'dc42');
      space.ok('convert', '-f', 'made', 'raw', '--to', 'raw');
      space.ok('convert', '-f', 'raw', 'converted', '--to', 'dc42');
      for (const image of ['made', 'converted']) {
        space.exec('floptool', ['flopconvert', 'dc42', 'apple_gcr', image, `${image}${size}`]);
        expect(space.read(`${image}${size}`).equals(space.read('raw'))).toBe(true);
      }
    }
  });
});

describe('add', () => {
  const hqx = encodeBinHex(macFile({ name: 'Inner', data: 'data', rsrc: 'rsrc', type: 'APPL' }));

  test('unwraps by content, unless --raw or a sidecar says that the file is a data fork', () => {
    const space = workspace({
      disk: DEMO,
      a: hqx,
      b: hqx,
      '._b': encodeAppleDouble(macFile({ name: 'Outer', type: 'TEXT' })),
    });
    space.ok('add', 'disk', 'a', 'b', '._b');
    space.ok('add', '--raw', '--type', 'BINA', '--creator', 'ab', 'disk', 'a');
    expect(space.json('ls', 'disk').slice(7)).toMatchObject([
      { name: 'Inner', type: 'APPL', dataSize: 4, rsrcSize: 4 },
      { name: 'Outer', type: 'TEXT', dataSize: hqx.length },
      { name: 'a', type: 'BINA', creator: 'ab  ', dataSize: hqx.length },
    ]);
  });

  test('converts text, and names what it cannot', () => {
    const space = workspace({ disk: DEMO, 'a%2Fb': Buffer.from('\ufeffé\r\n', 'utf16le'), bad: 'ok\n✓' });
    space.ok('add', '--text', 'disk', 'a%2Fb');
    expect([space.run('cat', 'disk', 'a/b').bytes.toString('hex'), space.json('stat', 'disk', 'a/b').type]).toEqual([
      '8e0d',
      'TEXT',
    ]);
    expect(space.run('add', '--text', 'disk', 'bad')).toMatchObject({
      status: 1,
      err: expect.stringContaining('bad: line 2: "✓" (U+2713)'),
    });
  });

  test('replaces only with --force, and takes standard input under a name', () => {
    const space = workspace({ disk: DEMO, sphere: 'new' });
    expect(space.run('add', 'disk', 'sphere')).toMatchObject({ status: 1, err: expect.stringContaining('--force') });
    space.ok('add', '--force', 'disk', 'sphere');
    space.runWith({ input: 'piped' }, 'add', 'disk', '-', '--as', 'In');
    expect(space.ok('cat', 'disk', 'Sphere', 'In')).toBe('newpiped');
  });
});

test('mv renames as typed, and with --folders moves', () => {
  const space = workspace({ disk: DEMO });
  space.ok('mv', 'disk', 'sphere', 'Ball 1/2');
  space.ok('mv', 'disk/Read Me', 'READ ME');
  space.ok('mv', '--folders', 'disk', 'read me', 'Letters');
  space.ok('mv', '--folders', 'disk', 'Pictures/Mountains', '/Hills');
  expect(space.json('ls', '-R', '--folders', 'disk').map(({ path }) => path)).toEqual(
    expect.arrayContaining(['/Pictures/Ball 1:2', '/Letters/READ ME', '/Hills']),
  );
  expect(space.run('mv', 'disk', 'Hills', 'a:b').err).toContain('cannot contain ":"');
  expect(space.run('mv', 'disk', 'Hills', 'n'.repeat(32))).toMatchObject({
    status: 0,
    err: expect.stringContaining('warning'),
  });
});

describe('folders', () => {
  const treeOf = (space, image) =>
    space
      .json('ls', '-R', '--folders', image)
      .map(({ path }) => path)
      .sort();

  test('come from the host with --folders, and a plain create writes no DeskTop', () => {
    const space = workspace({ 'in/a': 'a', 'in/Sub/b': 'b', 'More/c': 'c', d: 'd' });
    space.exec('mkdir', ['in/Empty']);
    space.ok('create', 'flat', 'in');
    expect(treeOf(space, 'flat')).toEqual(['/a', '/b']);
    space.ok('create', '--folders', 'disk', 'in');
    space.ok('add', '--folders', 'disk', 'More');
    space.ok('add', '--into', 'Sub', 'disk', 'd');
    expect(treeOf(space, 'disk')).toEqual(['/DeskTop', '/Empty', '/More', '/More/c', '/Sub', '/Sub/b', '/Sub/d', '/a']);
  });

  test('are made, moved and removed', () => {
    const space = workspace({ disk: DEMO });
    space.ok('mkdir', '-p', 'disk', 'Old/1:84', 'Letters');
    space.ok('mv', '--folders', 'disk', 'Pictures', 'Old/1:84');
    space.ok('mv', '--folders', 'disk', 'Old', 'OLD');
    space.ok('rm', '-r', 'disk/Letters');
    const pictures = ['', '/Mountains', '/Sphere'].map((name) => `/OLD/1:84/Pictures${name}`);
    expect(treeOf(space, 'disk')).toEqual(['/DeskTop', '/Greeter', '/OLD', '/OLD/1:84', ...pictures, '/Read Me']);
  });
});

test('repair lists, writes only a copy, and exits 4 for what it leaves', () => {
  const [slipped, broken] = [
    new TestVolume(THREE_FILES).mdb(12, 2, 2).raw(),
    new TestVolume(THREE_FILES).fill(16, 1, '-=[BAD SECTOR]=-').raw(),
  ];
  const space = workspace({ slipped, broken });
  expect(space.ok('repair', 'slipped')).toMatch(/^to mend: The count of files goes from 2 to 3/);
  expect(space.run('repair', '-f', 'slipped', '-o', 'slipped').status).toBe(1);
  expect(space.json('repair', 'slipped', '-o', 'out')).toMatchObject({
    ok: true,
    mends: [{ code: 'file-count' }],
    output: 'out',
  });
  expect([space.read('slipped').equals(slipped), space.read('out').equals(new TestVolume(THREE_FILES).raw())]).toEqual([
    true,
    true,
  ]);
  expect(space.run('repair', 'broken')).toMatchObject({ status: 4, out: expect.stringContaining('error left: One') });
});

describe('convert', () => {
  test('takes its output after -o too, but not twice', () => {
    const space = workspace({ disk: DEMO });
    space.ok('convert', 'disk', '-o', 'out');
    expect(space.read('out').equals(DEMO)).toBe(true);
    expect([space.run('convert', 'disk', 'a', '-o', 'b').status, space.run('convert', 'disk').status]).toEqual([2, 2]);
  });

  test('warns when it drops tags, and never overwrites its input', () => {
    const space = workspace({ disk: new TestVolume(THREE_FILES).dc42() });
    expect(lines(space.run('convert', 'disk', 'out', '--to', 'raw').err)).toEqual([
      expect.stringMatching(/warning.*tags/),
    ]);
    expect(space.run('convert', 'out', 'back', '--to', 'dc42')).toMatchObject({ status: 0, err: '' });
    expect([space.run('convert', 'disk', 'out').status, space.run('convert', '-f', 'disk', 'disk').status]).toEqual([
      1, 1,
    ]);
  });

  test.each([
    ['a filled sector', (volume) => volume.fill(700, 1, '-=[BAD SECTOR]=-').raw()],
    ['a truncated raw image', (volume) => volume.raw().subarray(0, 51_200)],
  ])('needs --salvage for %s, and still exits 4', (_, spoil) => {
    const space = workspace({ disk: spoil(new TestVolume(THREE_FILES)) });
    expect([space.run('convert', 'disk', 'out', '--to', 'raw').status, space.list()]).toEqual([4, ['disk']]);
    expect([space.run('convert', '--salvage', 'disk', 'out', '--to', 'raw').status, space.read('out').length]).toEqual([
      4, 409_600,
    ]);
  });
});
