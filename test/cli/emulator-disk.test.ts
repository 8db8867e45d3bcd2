// Disks made from other disks and from downloads.

import { describe, expect, test } from 'vitest';
import { buildImage, newFile, openImage } from '../../src/core.js';
import { stuffIt, udif } from '../support/archive-builders.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { corpusPath } from '../support/corpus.js';
import { testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const pathsOn = (bytes) =>
  openImage(bytes, { folders: true })
    .list('/', { recursive: true })
    .map(({ path }) => path)
    .sort();
const ARCHIVE = stuffIt([{ name: 'Member', data: Buffer.from('text'), method: 0 }]);

describe('a path into an image', () => {
  test('gives both forks and all metadata, in the order named', () => {
    const odd = newFile({ name: 'Odd', type: '\0\0\0\0', creator: '\0\0\0\0', locked: true, data: noise(700) });
    const space = workspace({ demo: DEMO, other: buildImage({ files: [odd] }), host: 'x', 'a.sit': ARCHIVE });
    expect(space.run('create', 'new', 'demo/Greeter', 'host', 'other/Odd')).toMatchObject({ status: 0, err: '' });
    space.ok('add', 'new', 'a.sit/Member', 'demo/Notes 1:84', 'demo/S*');
    const made = openImage(space.read('new'));
    expect(made.list().map(({ name }) => name)).toEqual(['Greeter', 'host', 'Odd', 'Member', 'Notes 1/84', 'Sphere']);
    const facts = ({ data, rsrc, nameBytes, finderInfo, ...rest }) => [
      rest,
      [data, rsrc, nameBytes, finderInfo].map((bytes) => [...bytes]),
    ];
    expect(facts(made.readFile('Greeter'))).toEqual(facts(openImage(DEMO).readFile('Greeter')));
    expect(facts(made.readFile('Odd'))).toEqual(facts(odd));
  });

  test('may be a whole disk with its folders, or with --folders one of them', () => {
    const space = workspace({ demo: DEMO });
    space.ok('create', 'flat', 'demo/');
    space.ok('create', '--folders', 'tree', 'demo/');
    expect([pathsOn(space.read('flat')), pathsOn(space.read('tree'))]).toEqual([pathsOn(DEMO), pathsOn(DEMO)]);
    space.ok('create', '--folders', 'part', 'demo/Pictures');
    space.ok('add', '--folders', 'part', 'demo/Letters');
    expect(pathsOn(space.read('part'))).toEqual([
      '/DeskTop',
      '/Letters',
      '/Letters/Café menu',
      '/Letters/Drafts',
      '/Letters/Notes 1:84',
      '/Mountains',
      '/Sphere',
    ]);
  });

  test.each([['add demo other/'], ['add --force demo other/'], ['create -f demo copy/ other/']])(
    '%s passes over the second DeskTop',
    (line) => {
      const tree = { files: [{ ...newFile({ name: 'New' }), folderPath: ['Theirs'] }] };
      const space = workspace({ demo: DEMO, copy: DEMO, other: buildImage({ tree }) });
      const { status, err } = space.run(...line.split(' '));
      expect([status, lines(err)]).toEqual([0, [expect.stringContaining('DeskTop: left out')]]);
      expect(pathsOn(space.read('demo'))).toEqual([...pathsOn(DEMO), '/New'].sort());
    },
  );

  test("of a second disk loses its icon's place, which is taken on the first", () => {
    const placed = buildImage({
      files: [
        newFile({ name: 'DeskTop', type: 'FNDR', rsrc: openImage(DEMO).readFork('DeskTop', 'rsrc') }),
        newFile({ name: 'New', flags: 0x100 }),
      ],
    });
    const space = workspace({ demo: DEMO, placed });
    space.ok('create', 'alone', 'placed/');
    space.ok('create', 'both', 'demo/', 'placed/New');
    expect(['alone', 'both'].map((name) => openImage(space.read(name)).stat('New').finderInfo.slice(16, 20))).toEqual([
      '0100',
      '0000',
    ]);
  });

  const sound = new TestVolume(THREE_FILES).raw();
  const dmg = udif(sound, ['raw']);
  test.each([
    ['a cross-link', new TestVolume(THREE_FILES).link(2, 7).raw(), 'x/One'],
    ['a broken chain', new TestVolume(THREE_FILES).link(2, 1).raw(), 'x/'],
    ['a wrong CRC around it', Buffer.from(dmg).fill(dmg[100] ^ 1, 100, 101), 'x/One'],
    [
      'a lost directory sector',
      new TestVolume([...THREE_FILES, { name: 'Four', sector: 5 }]).fill(5, 1, '-=[BAD SECTOR]=-').raw(),
      'x/*',
    ],
  ])('with %s is exit 4, and nothing is written', (_, x, path) => {
    const space = workspace({ x, demo: DEMO });
    expect([space.run('create', 'new', path).status, space.run('add', 'demo', path).status]).toEqual([4, 4]);
    expect([space.list(), space.read('demo').equals(DEMO)]).toEqual([['demo', 'x'], true]);
  });

  test('is an input, which is never replaced', () => {
    const space = workspace({ 'a.sit': stuffIt([{ name: 'Disk', data: DEMO, method: 0 }]) });
    expect(space.run('create', '-f', 'a.sit', 'a.sit/Disk/Sphere')).toMatchObject({
      status: 1,
      err: expect.stringContaining('is an input'),
    });
  });
});

test('a full disk gives the totals, and a command that makes room', () => {
  const space = workspace({ 'my disk.dsk': DEMO, a: noise(300_000), b: noise(300_000) });
  const { err } = space.run('add', 'my disk.dsk', 'a', 'b');
  expect(err).toContain('the 2 files need 586 blocks');
  expect(err).toContain(`${586 - openImage(DEMO).info().freeBlocks}K short`);
  expect(space.sh(err.split('copy with: ')[1])).toMatchObject({ status: 0, err: '' });
  space.ok('add', 'my disk-800K.dsk', 'a', 'b');
  expect(pathsOn(space.read('my disk-800K.dsk'))).toEqual([...pathsOn(DEMO), '/a', '/b'].sort());
  expect(openImage(space.read('my disk-800K.dsk')).name).toBe('Demo');
  expect(space.run('create', 'new', 'a', 'b').err).toMatch(/195K short; --size auto makes a disk of 800K/);
  space.write('A/a', 'a name that is taken');
  expect(space.run('create', 'new', 'a', 'b', 'A').err).toContain('--size auto');
});

test.each([
  ['create new a.sit', 0, '--unpack puts its files'],
  ['add demo a.sit', 0, '--unpack puts its files'],
  ['create new demo', 1, '"mfsutil convert"'],
  ['create --size auto --unpack new disk.sit', 0, '"mfsutil convert"'],
  ['convert a.sit new', 3, 'mfsutil create new --size auto --unpack a.sit'],
  ['create new --boot start', 0, 'no System file'],
])('mfsutil %s exits %i and says %j', (line, status, advice) => {
  const disk = stuffIt([{ name: 'Disk', data: DEMO, method: 0 }]);
  const space = workspace({
    demo: DEMO,
    'a.sit': ARCHIVE,
    'disk.sit': disk,
    start: new TestVolume().fill(0, 2, 'LK').raw(),
  });
  expect(space.run(...line.split(' '))).toMatchObject({ status, err: expect.stringContaining(advice) });
});

test('--raw stores an archive without a word', () => {
  expect(workspace({ 'a.sit': ARCHIVE }).run('create', '--raw', 'new', 'a.sit')).toMatchObject({ status: 0, err: '' });
});

testWith('corpus')('a startup disk is made from the files of a real one, MFS or HFS', () => {
  const space = workspace();
  for (const [name, folder] of [
    ['mfs/system-2.0.dsk', ''],
    ['hfs/diskworld.dc42', '/System Folder'],
  ]) {
    const disk = corpusPath(name);
    const files = ['System', 'Finder'].map((file) => `${disk}${folder}/${file}`);
    expect(space.run('create', '-f', 'new', '--size', 'auto', '--boot', disk, ...files)).toMatchObject({
      status: 0,
      err: '',
    });
    expect([space.json('info', 'new').bootable, space.json('info', disk).bootable]).toEqual([true, true]);
    expect(space.run('cat', '--rsrc', 'new/System').bytes.equals(space.run('cat', '--rsrc', files[0]).bytes)).toBe(
      true,
    );
  }
  expect(space.ok('info', corpusPath('mfs/cw-graphics.dc42'))).toContain('Bootable: no (boot blocks');
});
