import { existsSync, mkdirSync, rmdirSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import {
  absoluteNameOfDirectory,
  getcwd,
  lstat,
  MfsError,
  Namespace,
  nameOfDirectory,
  parentOfDirectory,
  readlink,
  resolve,
} from '../../src/index.js';
import { DEMO, workspace } from '../support/cli.js';
import { errorOf, resultOrError } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

function namespaceIn(space, options) {
  const namespace = new Namespace(options);
  namespace.chdir(space.dir);
  onTestFinished(() => namespace.close());
  return namespace;
}

const GNU_ERRORS = {
  'No such file or directory': 'ENOENT',
  'Not a directory': 'ENOTDIR',
  'Too many levels of symbolic links': 'ELOOP',
};

testWith('GNU realpath', 'a long run')('realpath agrees with GNU realpath on random trees', () => {
  const component = fc.constantFrom('a', 'b', 'c', 'd', 'a', 'b', '.', '..', '');
  const path = fc.tuple(fc.boolean(), fc.array(component, { minLength: 1, maxLength: 4 }));
  const entry = fc.record({
    parent: fc.nat(),
    name: fc.constantFrom(...'abcd'),
    kind: fc.constantFrom('dir', 'dir', 'file', 'link', 'link', 'link'),
    target: path,
  });
  const outcomes = new Set();
  const property = fc.property(
    fc.noBias(fc.array(entry, { minLength: 6, maxLength: 16 })),
    fc.noBias(fc.array(path, { minLength: 12, maxLength: 12 })),
    (entries, queries) => {
      const space = workspace();
      const spell = ([isAbsolute, components]) =>
        `${isAbsolute ? space.dir : components[0] ? '' : '.'}${isAbsolute || !components[0] ? '/' : ''}${components.join('/')}`;
      const [directories, taken] = [['.'], new Set()];
      for (const { parent, name, kind, target } of entries) {
        const at = `${directories[parent % directories.length]}/${name}`;
        if (taken.has(at)) continue;
        taken.add(at);
        if (kind === 'link') symlinkSync(spell(target), space.path(at));
        else if (kind === 'file') space.write(at, 'text');
        else mkdirSync(space.path(directories[directories.push(at) - 1]));
      }
      const namespace = namespaceIn(space);
      for (const [index, query] of queries.map(spell).entries()) {
        const mustExist = index % 3 === 0;
        // GNU never ends on a link that grows each time round, like "a -> a/b". The kernel says what that is.
        const loops = space.exec('stat', ['-L', query]).err.includes('Too many levels');
        const gnu = loops ? undefined : space.exec('realpath', [...(mustExist ? ['-e'] : []), query]);
        const expected = loops
          ? 'ELOOP'
          : gnu.status === 0
            ? gnu.out.slice(0, -1)
            : GNU_ERRORS[gnu.err.trim().split(': ').at(-1)];
        const ours = resultOrError(() => namespace.realpath(query, { mustExist }));
        expect(ours instanceof MfsError ? ours.code : ours, query).toBe(expected);
        outcomes.add(ours instanceof MfsError ? ours.code : 'path');
      }
    },
  );
  fc.assert(property);
  expect([...outcomes].sort()).toEqual(['ELOOP', 'ENOENT', 'ENOTDIR', 'path']);
});

test('32 links resolve and 33 do not, counted afresh on each call', () => {
  const space = workspace({ 0: 'text' });
  for (let link = 1; link <= 33; link++) symlinkSync(String(link - 1), space.path(String(link)));
  const namespace = namespaceIn(space);
  expect(errorOf(() => namespace.realpath('33')).code).toBe('ELOOP');
  expect([namespace.realpath('32'), namespace.realpath('32')]).toEqual([space.path('0'), space.path('0')]);
  expect([lstat(namespace, '33').kind, readlink(namespace, '33')]).toEqual(['symlink', '32']);
  expect(errorOf(() => readlink(namespace, '0')).code).toBe('EINVAL');
});

test("host paths obey the host's limits", () => {
  const namespace = namespaceIn(workspace());
  for (const path of ['n'.repeat(256), './'.repeat(2048)])
    expect(errorOf(() => namespace.realpath(path)).code).toBe('ENAMETOOLONG');
});

test('a path enters an image through a link, and leaves it by ..', () => {
  const space = workspace({ 'real/disk': DEMO, 'real/other': DEMO });
  symlinkSync('real/disk', space.path('link'));
  symlinkSync('link/letters', space.path('into'));
  const namespace = namespaceIn(space, { folders: true });
  expect(namespace.realpath('link/./read me')).toBe(space.path('real/disk/Read Me'));
  expect(namespace.realpath('into/../../other/.vol/19')).toBe(space.path('real/other/Letters/Café menu'));
  expect(namespace.mountList().map(({ path }) => path)).toEqual([space.path('real/disk'), space.path('real/other')]);
  expect(resolve(namespace, 'link/Greeter')).toBe(resolve(namespace, 'real/disk/greeter'));

  namespace.chdir('into/drafts');
  expect(getcwd(namespace)).toBe(space.path('real/disk/Letters/Drafts'));
  expect(absoluteNameOfDirectory(namespace, namespace.cwd, 3)).toBe('disk/Letters/Drafts');
  expect(nameOfDirectory(namespace, parentOfDirectory(namespace, resolve(namespace, '../..')))).toBe('real');
  expect(namespace.realpath('../../../other')).toBe(space.path('real/other'));
});

test('a directory that is gone has no name, and neither has a file', () => {
  const space = workspace({ file: '' });
  mkdirSync(space.path('gone'));
  const namespace = namespaceIn(space);
  const gone = resolve(namespace, 'gone');
  rmdirSync(space.path('gone'));
  expect(existsSync(space.path('gone'))).toBe(false);
  expect(errorOf(() => nameOfDirectory(namespace, gone)).code).toBe('ENOENT');
  expect(errorOf(() => nameOfDirectory(namespace, resolve(namespace, 'file'))).code).toBe('ENOTDIR');
});

test('unmounting is busy while a file is open, unless forced', () => {
  const namespace = namespaceIn(workspace({ disk: DEMO }));
  let image = namespace.mount('disk');
  expect(namespace.mount('./disk')).toBe(image);
  let handle = image.open('Read Me');
  expect(errorOf(() => namespace.unmount(image)).code).toBe('EBUSY');
  handle.close();
  namespace.unmount(image);
  expect(namespace.mountList()).toEqual([]);

  image = namespace.mount('disk');
  handle = image.open('Read Me');
  namespace.unmount(image, { force: true });
  expect(errorOf(() => handle.read(0, 1)).code).toBe('EBADF');
});
