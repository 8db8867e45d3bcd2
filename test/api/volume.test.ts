import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openImage, openVolume } from '../../src/core.js';
import { fromHostName, HostNames, toHostName } from '../../src/path/host-names.js';
import { udif } from '../support/archive-builders.js';
import { DEMO } from '../support/cli.js';
import { desktop } from '../support/mac-builders.js';
import { errorOf, flipped } from '../support/mutation.js';
import { TestVolume } from '../support/volume-builder.js';

const image = openImage(DEMO);
const withFiles = (files, options) => openImage(new TestVolume(files).raw(), options);
const named = (...names) => withFiles(names.map((name) => ({ name })));

test('the two untyped views of the findings tell of the layers around a volume', () => {
  const sectors = new TestVolume([]).raw();
  const views = (bytes) => {
    const volume = openVolume(bytes);
    return [volume.headerFindings, volume.hiddenDamage()].map((found) => found.map(({ severity }) => severity));
  };
  expect(views(sectors)).toEqual([[], []]);
  expect(views(flipped(udif(sectors, ['raw']), 184))).toEqual([[], ['error']]);
  expect(views(Buffer.from(sectors).fill(200, 1060, 1061))).toEqual([['warning'], []]);
});

describe('a mounted volume', () => {
  test('has a root like that of MFSLives', () => {
    expect(image.stat('/')).toMatchObject({
      inode: 2,
      parentInode: 1,
      mode: 0o555,
      links: 9,
      kind: 'directory',
      modified: '1984-01-24T09:00:00Z',
    });
    expect(image.resolve('..')).toBe(image.root);
    expect(image.stat('Read Me')).toMatchObject({ inode: 17, mode: 0o444, links: 1, dataAllocated: 1024 });
  });

  test('finds files by inode, and nothing at the reserved ones', () => {
    expect(image.lookupInode(17).name).toBe('Read Me');
    for (const inode of [0, 1, 3, 15, 99]) expect(errorOf(() => image.lookupInode(inode)).code).toBe('ENOENT');
  });

  test('gives one object for every way to name a thing', () => {
    for (const path of ['/read me', './READ ME', '../Read Me', '/.vol/17', 'Read Me/..namedfork/data'])
      expect(image.resolve(path)).toBe(image.resolve('Read Me'));
    expect(image.resolve('greeter/..namedfork/rsrc')).toBe(image.resolve('/.vol/18/..namedfork/rsrc'));
    expect(image.stat('greeter/..namedfork/rsrc')).toMatchObject({ size: 748, path: '/Greeter/..namedfork/rsrc' });
  });

  test('resumes a directory only from an offset that it gave', () => {
    const all = image.readDirectory(image.root);
    expect(all.slice(0, 3).map(({ name }) => name)).toEqual(['.', '..', 'DeskTop']);
    expect(image.readDirectory(image.root, all[3].nextOffset)).toEqual(all.slice(4));
    expect(image.readDirectory(image.root, all.at(-1).nextOffset)).toEqual([]);
    expect(errorOf(() => image.readDirectory(image.root, all[3].nextOffset + 1)).code).toBe('EINVAL');
  });

  test.each([
    ['EISDIR', () => image.readFork('/')],
    ['ENOTDIR', () => image.resolve('Read Me/')],
    ['ENOENT', () => image.resolve('Read Me/..namedfork/other')],
    ['ENAMETOOLONG', () => image.resolve('n'.repeat(256))],
    ['ENAMETOOLONG', () => image.resolve('./'.repeat(512))],
    ['ENOATTR', () => image.getXattr('Read Me', 'com.apple.ResourceFork')],
    ['EPERM', () => image.listXattrs('Greeter/..namedfork/rsrc')],
  ])('answers %s', (code, work) => expect(errorOf(work).code).toBe(code));

  test('has extended attributes only where they hold something', () => {
    expect(image.listXattrs('Greeter')).toEqual(['com.apple.FinderInfo', 'com.apple.ResourceFork']);
    expect(Buffer.from(image.getXattr('Read Me', 'com.apple.FinderInfo')).toString()).toBe('TEXTttxt'.padEnd(32, '\0'));
    expect(image.listXattrs('/')).toEqual([]);
    expect(withFiles([{ name: 'a', type: '\0\0\0\0', creator: '\0\0\0\0' }]).listXattrs('a')).toEqual([]);
  });

  test('counts free file nodes as MFSLives does', () => {
    expect(image.statfs()).toMatchObject({
      blocks: 391,
      usedBlocks: 27,
      freeBlocks: 364,
      files: 7,
      freeFiles: 9 * 12 + 1 - 7,
    });
  });
});

describe('names', () => {
  test('ignore case and composition, but not accents', () => {
    for (const name of ['CAFÉ MENU', 'cafe\u0301 menu']) expect(image.resolve(name).inode).toBe(19);
    expect(errorOf(() => image.resolve('Cafe menu')).code).toBe('ENOENT');
  });

  test('that the encoding cannot express match nothing', () => {
    expect(errorOf(() => named('\xb9').resolve('Π')).code).toBe('ENOENT');
  });

  test('may hold a slash, typed as it is or as a colon', () => {
    for (const path of ['Notes 1/84', '/Notes 1:84', '/notes 1/84']) expect(image.realpath(path)).toBe('/Notes 1:84');
  });

  test('that are exact win over other cases and over patterns', () => {
    const volume = named('ab', 'AB', 'a*', '[x]');
    expect(
      ['AB', 'a*', 'a?', '[x]', '[!a]*', '/*B'].map((pattern) => volume.glob(pattern).map(({ name }) => name)),
    ).toEqual([['AB'], ['a*'], ['ab', 'AB', 'a*'], ['[x]'], ['[x]'], ['ab', 'AB']]);
  });

  test('never keep a file from having a path of its own', () => {
    const name = fc.oneof(
      fc.constantFrom('', '.', '..', '.vol', '/.vol/16', '/a', 'a', '..namedfork'),
      fc.string({ unit: fc.constantFrom(...'aA/:.\0'), maxLength: 3 }),
    );
    const files = fc.array(fc.record({ name, number: fc.nat(6) }), { maxLength: 12 });
    const property = fc.property(files, (all) => {
      const volume = withFiles(all.map((file, index) => ({ ...file, data: `${index}` })));
      expect(volume.list().map(({ path }) => Buffer.from(volume.readFork(path)).toString())).toEqual(
        all.map((_, index) => `${index}`),
      );
    });
    fc.assert(property, { numRuns: 500 });
  });
});

describe('Finder folders', () => {
  const paths = (...files) =>
    withFiles(files, { folders: true })
      .list('/', { recursive: true })
      .map(({ path }) => path);

  test('hint at --folders in the flat view', () => {
    expect(errorOf(() => image.resolve('letters/Café menu')).message).toContain('--folders');
  });

  test('put the desktop, the Trash and unknown folders at the root, and treat -1 as ordinary', () => {
    const files = [-1, -2, -3, 55].map((folder) => ({ name: `in ${folder}`, folder }));
    expect(paths(desktop([-1, 'Empty Folder', 0], [-3, 'Trash', 0]), ...files)).toEqual([
      '/Empty Folder',
      '/Empty Folder/in -1',
      '/DeskTop',
      '/in -2',
      '/in -3',
      '/in 55',
    ]);
  });

  test('of one name merge, and give way to a file of their name', () => {
    const files = [{ name: 'a', folder: 1 }, { name: 'b', folder: 2 }, { name: 'c', folder: 3 }, { name: 'App' }];
    expect(paths(desktop([1, 'F', 0], [2, 'F', 0], [3, 'app', 0]), ...files)).toEqual([
      '/F',
      '/F/a',
      '/F/b',
      '/app (folder)',
      '/app (folder)/c',
      '/DeskTop',
      '/App',
    ]);
  });

  test('never hide a file, however cyclic, repeated or damaged', () => {
    const number = fc.integer({ min: -3, max: 6 });
    const folders = fc.array(fc.tuple(number, fc.constantFrom('F', 'f', '..', '', 'a/b', 'file 0', '.vol'), number), {
      maxLength: 8,
    });
    const property = fc.property(
      folders,
      fc.array(number, { maxLength: 6 }),
      fc.option(fc.nat(900)),
      (all, homes, cut) => {
        const { rsrc, ...rest } = desktop(...all);
        const volume = withFiles(
          [
            { ...rest, rsrc: rsrc.subarray(0, cut ?? undefined) },
            ...homes.map((folder, index) => ({ name: `file ${index}`, folder })),
          ],
          { folders: true },
        );
        const files = volume.list('/', { recursive: true }).filter(({ kind }) => kind === 'file');
        expect(new Set(files.map(({ path }) => volume.resolve(path).name)).size).toBe(homes.length + 1);
      },
    );
    fc.assert(property, { numRuns: 300 });
  });
});

describe('host names', () => {
  test.each([
    ['a/b:c%', 'a%2Fb%3Ac%25'],
    ['..', '.%2E'],
    ['._x', '%2E_x'],
    ['end ', 'end%20'],
    ['nul.txt', '%6Eul.txt'],
    ['COM1', '%43OM1'],
    ['Icon\r', 'Icon%0D'],
    [' Café™.c', ' Café™.c'],
  ])('%j is %j', (name, hostName) => expect(toHostName(name)).toBe(hostName));

  const name = fc.string({ unit: fc.constantFrom(...'aA%2Fé™/. _~\0'), minLength: 1, maxLength: 255, size: 'medium' });

  test('can be turned back', () => {
    fc.assert(fc.property(name, (text) => fromHostName(toHostName(text)) === text));
    expect(['100%', 'a%20b'].map(fromHostName)).toEqual(['100%', 'a%20b']);
  });

  test('are distinct on any host, and short enough for a sidecar', () => {
    const property = fc.property(fc.array(name, { maxLength: 6 }), (some) => {
      const names = new HostNames();
      const claimed = [...some, ...some.map((text) => text.toUpperCase())].map(
        (text) => `._${names.claim(text, ['.bin'])}.bin`,
      );
      expect(new Set(claimed.map((text) => text.toLowerCase())).size).toBe(claimed.length);
      expect(claimed.filter((text) => Buffer.byteLength(text) > 255)).toEqual([]);
    });
    fc.assert(property);
  });
});

test('host names that are alike once shortened or folded are numbered in turn', () => {
  const names = new HostNames();
  const long = Array.from({ length: 11 }, (_, index) => names.claim('a'.repeat(260) + index));
  expect(long.slice(8)).toEqual([`${'a'.repeat(251)}~9`, `${'a'.repeat(250)}~10`, `${'a'.repeat(250)}~11`]);
  const short = ['ab', 'Ab', 'ab~3', 'aB', 'ab'].map((name) => names.claim(name));
  expect(short).toEqual(['ab', 'Ab~2', 'ab~3', 'aB~4', 'ab~5']);
});
