// Windows' rules for paths, on any system: folders of the workspace stand for drives and shares.

import fs from 'node:fs';
import { join, win32 } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expandWildcards } from '../../src/host/namespace/wildcards.js';
import { WindowsFs } from '../../src/host/namespace/windows-fs.js';
import { getcwd, MountTable, openVolume, realpath, resolve } from '../../src/index.js';
import { fromHostName, toHostName } from '../../src/path/host-names.js';
import { DEMO, workspace } from '../support/cli.js';
import { errorOf } from '../support/mutation.js';

const FILES = {
  'C/Work/Disks/Demo.dsk': DEMO,
  ...Object.fromEntries(
    [
      'C/Work/a.dsk',
      'C/Work/B.DSK',
      'C/Work/._a.dsk',
      'C/Work/[1].dsk',
      'C/Work/Plain',
      'D/Top/x',
      'nas/box/Old/y',
    ].map((path) => [path, 'text']),
  ),
};

function windows(cwd = 'C:\\Work') {
  const space = workspace(FILES);
  const paths = { ...win32, resolve: (...parts) => win32.resolve('D:\\Top', cwd, ...parts) };
  const stored = (folder, name) =>
    (fs.existsSync(folder) && fs.statSync(folder).isDirectory() ? fs.readdirSync(folder) : []).find(
      (other) => other.toUpperCase() === name.toUpperCase(),
    ) ?? name;
  const place = (path) =>
    paths
      .resolve(path)
      .split(/[:\\]+/)
      .reduce((folder, name) => join(folder, stored(folder, name)), space.dir);
  const calls = { realpath: place };
  for (const name of ['lstatSync', 'statSync', 'readdirSync', 'readlinkSync', 'existsSync'])
    calls[name] = (path, options) => fs[name](place(path), options);
  const host = new WindowsFs(paths, calls);
  const automount = ({ node }) => (node.fs === host ? openVolume(fs.readFileSync(place(node.path))) : undefined);
  const context = { root: host.root, cwd: host.workingDirectory(), mounts: new MountTable(), automount };
  return { space, context, calls, paths };
}

test.each([
  ['C:/Work/Disks/Demo.dsk', 'C:\\Work\\Disks\\Demo.dsk'],
  ['c:\\work\\DISKS/demo.dsk\\read me', 'C:\\Work\\Disks\\Demo.dsk\\Read Me'],
  ['Disks\\Demo.dsk\\Notes 1/84', 'C:\\Work\\Disks\\Demo.dsk\\Notes 1:84'],
  ['Disks\\Demo.dsk\\Greeter\\..namedfork\\rsrc', 'C:\\Work\\Disks\\Demo.dsk\\Greeter\\..namedfork\\rsrc'],
  ['Disks\\Demo.dsk\\..\\..\\a.dsk', 'C:\\Work\\a.dsk'],
  ['Missing\\..\\new', 'C:\\Work\\new'],
  ['..\\..\\..', 'C:\\'],
  ['\\Work', 'C:\\Work'],
  ['C:a.dsk', 'C:\\Work\\a.dsk'],
  ['d:x', 'D:\\Top\\x'],
  ['D:/', 'D:\\'],
  ['\\\\nas\\box', '\\\\nas\\box\\'],
  ['//nas/box/../old/y', '\\\\nas\\box\\Old\\y'],
  ['\\\\?\\C:\\Work\\a.dsk', 'C:\\Work\\a.dsk'],
  ['\\\\?\\UNC\\nas\\box\\Old', '\\\\nas\\box\\Old'],
])('%s is %s', (typed, real) => {
  const { context } = windows();
  expect([realpath(context, typed), realpath(context, real)]).toEqual([real, real]);
});

test('a path names what Windows makes of it', () => {
  const { context, paths } = windows();
  const steps = fc.array(fc.constantFrom('Disks\\..', 'Gone/..', '.', '', '..\\Work'), { maxLength: 5 });
  const start = fc.constantFrom('.', 'C:.', 'C:\\Work', '/Work', '..\\..\\Work');
  fc.assert(
    fc.property(start, steps, fc.constantFrom('/', '\\'), (first, rest, separator) => {
      const path = [first, ...rest, 'Plain'].join(separator);
      expect(realpath(context, path, { mustExist: true })).toBe(paths.resolve(path));
    }),
  );
});

test('a missing drive is ENOENT, and a trailing separator enters an image', () => {
  const { context } = windows();
  expect(errorOf(() => resolve(context, 'Q:\\x.dsk')).code).toBe('ENOENT');
  const kinds = ['', '\\', '/', '\\.'].map((end) => resolve(context, `Disks\\Demo.dsk${end}`).kind);
  expect(kinds).toEqual(['file', 'directory', 'directory', 'directory']);
});

test('a link may lead to another drive', () => {
  const { space, context } = windows();
  fs.symlinkSync('D:\\Top', space.path('C/Work/Junction'));
  expect(realpath(context, 'Junction\\x')).toBe('D:\\Top\\x');
  expect(realpath(context, 'Junction\\..\\Plain')).toBe('C:\\Work\\Plain');
});

test('getcwd has the drive or share, and goes on into an image', () => {
  expect(['C:\\', 'D:\\Top', '\\\\nas\\box\\Old'].map((cwd) => getcwd(windows(cwd).context))).toEqual([
    'C:\\',
    'D:\\Top',
    '\\\\nas\\box\\Old',
  ]);
  const { context } = windows();
  const inside = { ...context, cwd: resolve(context, 'Disks\\Demo.dsk\\') };
  expect([getcwd(inside), getcwd(inside, 2)]).toEqual(['C:\\Work\\Disks\\Demo.dsk', 'Disks\\Demo.dsk']);
});

test.each([
  ['*.dsk', ['B.DSK', '[1].dsk', 'a.dsk']],
  ['?.dsk', ['B.DSK', 'a.dsk']],
  ['[1]*', ['[1].dsk']],
  ['._*', ['._a.dsk']],
  ['*.*', ['B.DSK', 'Disks', 'Plain', '[1].dsk', 'a.dsk']],
  ['Disks/*', ['Disks/Demo.dsk']],
  ['*\\demo.dsk', ['Disks\\demo.dsk']],
  ['C:\\W*\\D*\\*', ['C:\\Work\\Disks\\Demo.dsk']],
  ['D:*', ['D:x']],
  ['\\\\nas\\box\\*', ['\\\\nas\\box\\Old']],
  ['\\\\?\\C:\\Work\\P*', ['C:\\Work\\Plain']],
  ['Disks\\Demo.dsk\\R*', []],
  ['a.dsk', []],
])('the pattern %s matches %j', (pattern, matches) => {
  expect(expandWildcards(pattern, windows().calls)).toEqual(matches);
});

test.each(['CONIN$', 'conout$', 'CONOUT$.txt', 'NUL', 'com1 .c', 'LPT²'])(
  '%s is a device, so it is escaped',
  (name) => {
    expect(toHostName(name)).toMatch(/^%[46][3CE]/);
    expect(fromHostName(toHostName(name))).toBe(name);
  },
);
