import { chmodSync, existsSync, mkdirSync, readFileSync, statSync, truncateSync, utimesSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { DEMO, workspace } from '../support/cli.js';
import { zip } from '../support/container-builders.js';
import { testWith } from '../support/needs.js';
import { VIEWER, withViewer } from '../support/viewer.js';
import { noise, TestVolume } from '../support/volume-builder.js';

/** With a temporary folder of its own, no desktop, and a "browser" that notes its arguments. */
function viewSpace(files = {}) {
  const space = workspace({ 'demo.dsk': DEMO, 'my browser': '#!/bin/sh\necho "$@" > opened\n', ...files });
  mkdirSync(space.path('tmp'));
  chmodSync(space.path('my browser'), 0o755);
  const env = {
    TMPDIR: space.path('tmp'),
    BROWSER: space.path('my browser'),
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    WSL_DISTRO_NAME: '',
  };
  return { ...space, viewEnv: env, view: (...args) => space.runWith({ env }, 'view', ...args) };
}

test('in a pipe, view prints the path of the page and opens nothing', () => {
  const space = viewSpace();
  expect(space.view()).toMatchObject({ status: 0, out: `${VIEWER}\n`, err: '' });
  expect(existsSync(space.path('opened'))).toBe(false);
});

test('the copy with an image is private, and a later run removes it once it is old', () => {
  const space = viewSpace();
  const [old, recent] = [1, 2].map(() => space.view('demo.dsk').out.trim());
  expect([old, dirname(old)].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0]);
  expect(readFileSync(old, 'utf8').startsWith(readFileSync(VIEWER, 'utf8'))).toBe(true);
  utimesSync(dirname(old), 0, 0);
  space.view('demo.dsk');
  expect([dirname(old), recent].map(existsSync)).toEqual([false, true]);
});

test('what the page could only refuse is refused as ls refuses it, and leaves no copy', () => {
  const space = viewSpace({ junk: noise(5000), huge: DEMO });
  for (const args of [['junk'], ['missing'], ['--volume', '2', 'demo.dsk']]) {
    const { status, err } = space.run('ls', ...args);
    expect(space.view(...args), args.join(' ')).toMatchObject({ status, err, out: '' });
  }
  truncateSync(space.path('huge'), 2 ** 31);
  expect(space.view('huge')).toMatchObject({ status: 1, err: expect.stringContaining('drop this one on the page') });
  expect(space.list('tmp')).toEqual([]);
});

testWith('linux', 'script')('on a terminal, view opens the browser, or says that it could not', () => {
  const space = viewSpace();
  const { status, out } = space.terminal('mfsutil view demo.dsk', space.viewEnv);
  expect([status, out.trim()]).toEqual([0, space.read('opened').toString().trim()]);
  for (const BROWSER of ['', 'false', 'no-such-browser']) {
    expect(space.terminal('mfsutil view', { ...space.viewEnv, BROWSER }).out).toMatch(/viewer\.html\r\n.*no browser/);
  }
});

testWith('chromium')('the copy has the image loaded, from a file, a pipe or a volume, with the options given', () => {
  const disk = (name) => new TestVolume([{ name }]).raw();
  const files = {
    'two.zip': zip([
      ['a.dsk', disk('First')],
      ['b.dsk', disk('\x8c\xe8\xf0')],
    ]),
  };
  return withViewer(files, async ({ space, load, idle, names, texts }) => {
    for (const command of ['mfsutil view two.zip', 'cat two.zip | mfsutil view -']) {
      await load(space.sh(command).out.trim());
      await idle();
      expect(await texts('#overview b'), command).toEqual(['No damage found', 'No damage found']);
    }
    for (const [command, name] of [
      ['cat two.zip | mfsutil view --volume 1 -', 'First'],
      ['mfsutil view two.zip/b.dsk', 'åË\u{f8ff}'],
      ['mfsutil view --volume 2 --encoding mac-cyrillic two.zip', 'Мир'],
    ]) {
      await load(space.sh(command).out.trim());
      await idle();
      expect((await names())[0].slice(0, 2), command).toBe(name.slice(0, 2));
    }
  });
});
