import { cpSync, existsSync, lstatSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { ROOT, testWith } from '../support/needs.js';

const USER_PROGRAM = `
import { type FileStat, openImageFile } from 'mfsutil';
import { buildImage, openImage } from 'mfsutil/core';
const files: FileStat[] = openImageFile('disk').list();
// @ts-expect-error A size is a number, so this fails unless the types are really there.
const wrong: string = files[0]?.dataSize;
console.log(files.length, openImage(buildImage()).name, wrong);
`;

/** A user's project, beside a copy of this one, so that packing cannot rebuild dist/ under the other tests. */
function projects() {
  const space = workspace({ 'package.json': '{ "type": "module" }', disk: DEMO, 'use.ts': USER_PROGRAM });
  const copy = join(space.home, 'copy');
  const listed = space.exec('git', ['ls-files', '--cached', '--others', '--exclude-standard'], { cwd: ROOT }).out;
  for (const path of lines(listed).filter((file) => existsSync(join(ROOT, file))))
    cpSync(join(ROOT, path), join(copy, path));
  const run = (cwd, command, ...args) => {
    // npm's own variables would point a nested npm back at this checkout.
    const env = {
      ...Object.fromEntries(
        Object.keys(process.env).map((key) => [
          key,
          /^npm_(?!config_registry)/.test(key) ? undefined : process.env[key],
        ]),
      ),
    };
    const result = space.exec(command, args, { cwd, env, timeout: 600_000 });
    expect(result.status, result.out + result.err).toBe(0);
    return result.out;
  };
  return { space, copy, run };
}

function expectUsable({ space, run }) {
  const command = space.path('node_modules/.bin/mfsutil');
  expect(run(space.dir, command, 'ls', '-l', 'disk')).toContain('Café menu');
  run(space.dir, command, 'extract', 'disk');
  run(space.dir, command, 'export', 'disk', '-o', 'site');
  expect(run(space.dir, command, 'catalog', '--format', 'csv', 'disk')).toContain('Sphere');
  expect([space.read('Demo/Read Me').length, existsSync(space.path('site/Sphere.png'))]).toEqual([140, true]);
  run(
    space.dir,
    join(ROOT, 'node_modules/.bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'use.ts',
  );
  expect(run(space.dir, process.execPath, 'use.js')).toBe('7 Untitled 0\n');
  expect(existsSync(space.path('node_modules/fuse-native'))).toBe(false);
}

/** Installs into a prefix of its own, and says whether the package there is a link. */
function installGlobally({ space, run }, cwd, what) {
  const prefix = join(space.home, 'prefix');
  run(cwd, 'npm', 'install', '--global', '--prefix', prefix, '--prefer-offline', what);
  expect(run(space.dir, join(prefix, 'bin/mfsutil'), 'ls', 'disk')).toContain('Café menu');
  expect(existsSync(join(prefix, 'share/man/man1/mfsutil.1'))).toBe(true);
  return { isLink: lstatSync(join(prefix, 'lib/node_modules/mfsutil')).isSymbolicLink() };
}

function gitUrlOf({ copy, run }) {
  run(copy, 'git', 'init', '--quiet');
  run(copy, 'git', 'add', '.');
  run(copy, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '--quiet', '-m', 'copy');
  return `git+file://${copy}`;
}

testWith('a long run', 'git')('the tarball holds only what users need, and installs without the FUSE binding', () => {
  const { space, copy, run } = projects();
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const tarball = join(copy, lines(run(copy, 'npm', 'pack', '--silent')).at(-1));
  const needed = /^package\/(bin\/|dist\/|docs\/[\w-]+\.md$|(README\.md|LICENSE|package\.json)$)/;
  expect(lines(run(copy, 'tar', '-tzf', tarball)).filter((path) => !needed.test(path))).toEqual([]);
  run(space.dir, 'npm', 'install', '--prefer-offline', tarball);
  expectUsable({ space, run });
  expect(installGlobally({ space, run }, space.dir, tarball)).toEqual({ isLink: false });
});

testWith('a long run', 'git')('it installs from a git URL', () => {
  const { space, copy, run } = projects();
  run(space.dir, 'npm', 'install', '--prefer-offline', gitUrlOf({ copy, run }));
  expectUsable({ space, run });
});

testWith('a long run', 'git')('it installs globally from a git URL', () => {
  const both = projects();
  expect(installGlobally(both, both.space.dir, gitUrlOf(both))).toEqual({ isLink: false });
});

testWith('a long run', 'git')('it installs globally from a fresh clone', () => {
  const both = projects();
  expect(installGlobally(both, both.copy, '.')).toEqual({ isLink: true });
});

test("the library's types compile without what is internal", () => {
  const tsc = [
    join(ROOT, 'node_modules/.bin/tsc'),
    ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2022', join(ROOT, 'dist/lib/index.d.ts')],
  ];
  expect(workspace().exec(...tsc)).toMatchObject({ status: 0, out: '' });
});

test('the library exports just what is meant to be supported', () => {
  expect(Object.keys(library).sort().join(' ')).toBe(
    'MfsError MountTable Namespace absoluteNameOfDirectory buildImage buildResourceFork catalog checkImage checkVolume convertFile convertImage editImage editImageFile exportFiles extractFiles getcwd importFiles importTree liveMounts lstat mapImage mergeImages mountFuse nameOfDirectory newFile openImage openImageFile openVolume openVolumeFile parentOfDirectory parseResourceFork readlink realpath recoverImage repairImage resolve serveWebDav unmountFuse',
  );
});
