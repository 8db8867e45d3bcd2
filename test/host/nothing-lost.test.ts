import { chmodSync, lstatSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { checkImage, openImage } from '../../src/core.js';
import { BIN, DEMO, exitOf, lines, workspace } from '../support/cli.js';
import { ROOT, testWith } from '../support/needs.js';
import { noise } from '../support/volume-builder.js';

const INJECTOR = join(ROOT, 'test/support/fault-injector.cjs');

/** Runs a command with a fault at each step in turn, until one run gets through. Returns the calls that were hit. */
function atEachStep(mode, files, args, verify) {
  const calls = [];
  for (let step = 1; ; step++) {
    const space = workspace(files);
    const result = space.exec(process.execPath, ['-r', INJECTOR, BIN, ...args], {
      env: { MFSUTIL_FAULT: `${mode}:${step}` },
    });
    const [, call] = /^fault in (\w+)/.exec(result.err) ?? [];
    if (!call) return calls;
    calls.push(call);
    verify(space, result);
  }
}

test.each(['kill', 'fail'])(
  'a writer made to %s at each step leaves the old or the new image, and blocks nobody',
  (mode) => {
    const outcomes = new Set();
    const calls = atEachStep(
      mode,
      { disk: DEMO, a: noise(5000), b: 'b' },
      ['add', 'disk', 'a'],
      (space, { status }) => {
        const isOld = space.read('disk').equals(DEMO);
        outcomes.add(isOld);
        if (mode === 'fail') expect(status).toBe(isOld ? 1 : 0);
        if (!isOld) expect(noise(5000).equals(openImage(space.read('disk')).readFork('a'))).toBe(true);
        space.ok('add', 'disk', 'b');
        expect(checkImage(space.read('disk')).findings).toEqual([]);
        expect(space.list()).toEqual(['a', 'b', 'disk']);
      },
    );
    expect(calls.join(' ')).toMatch(/openSync writeSync .*fsyncSync renameSync fsyncSync/);
    expect(outcomes.size).toBe(2);
  },
);

test('Ctrl-C leaves no temporary file, and the old image unless the new one is already going into place', () => {
  const outcomes = [];
  const calls = atEachStep('interrupt', { disk: DEMO }, ['rm', 'disk', 'Sphere'], (space, { signal }) => {
    expect([signal, space.list()]).toEqual(['SIGINT', ['disk']]);
    outcomes.push(space.read('disk').equals(DEMO));
  });
  expect(outcomes).toEqual(calls.map((_, index) => index < calls.indexOf('renameSync')));
  const created = atEachStep('interrupt', {}, ['create', 'new'], (space) => expect(space.list()).toEqual(['new']));
  expect(created).toContain('writeSync');
});

test('an edit works where the host has no modes or owners', () => {
  const space = workspace({ disk: DEMO });
  const args = ['-r', INJECTOR, BIN, 'rm', 'disk', 'Sphere'];
  expect(space.exec(process.execPath, args, { env: { MFSUTIL_FAULT: 'fat:0' } }).status).toBe(0);
  expect(space.ok('ls', 'disk')).not.toContain('Sphere');
});

testWith('linux', 'setfattr')("an edit keeps the image's extended attributes", () => {
  const space = workspace({ disk: DEMO });
  const script =
    'setfattr -n user.origin -v attic disk && mfsutil rm disk Sphere && getfattr --only-values -n user.origin disk';
  expect(space.sh(script).out).toBe('attic');
});

test('a full disk at any step of an extraction leaves a file whole with its sidecar, or absent', () => {
  const calls = atEachStep(
    'fail',
    { disk: DEMO },
    ['extract', 'disk', 'Read Me', '-o', 'out'],
    (space, { status, err }) => {
      const visible = space.list('out').filter((name) => status !== 0 || !name.endsWith('.tmp'));
      expect(visible).toEqual(status === 0 ? ['._Read Me', 'Read Me'] : []);
      if (status === 0) expect(space.read('out/Read Me')).toHaveLength(140);
      else expect(lines(err)[1]).toMatch(/^mfsutil: out\/.*Read Me: no space left on device$/);
    },
  );
  expect(calls).toContain('writeSync');
});

test('racing writers all take effect', async () => {
  const names = Array.from({ length: 10 }, (_, index) => `file${index}`);
  const space = workspace({ disk: DEMO, ...Object.fromEntries(names.map((name) => [name, name])) });
  symlinkSync('disk', space.path('link'));
  const statuses = await Promise.all(
    names.map((name, index) => exitOf(space.start('add', index % 2 ? 'disk' : 'link', name))),
  );
  expect(statuses).toEqual(names.map(() => 0));
  expect(lines(space.ok('ls', 'disk', 'file*')).sort()).toEqual(names);
  expect(checkImage(space.read('disk')).findings).toEqual([]);
});

test('a ticket whose owner seems alive holds a writer back until it is old', async () => {
  const space = workspace({ disk: DEMO, a: 'a' });
  space.exec(process.execPath, ['-r', INJECTOR, BIN, 'add', 'disk', 'a'], { env: { MFSUTIL_FAULT: 'kill:2' } });
  const ticket = space.list()[0].replace(/-\d+-(\w+\.tmp)$/, `-${process.pid}-$1`);
  space.write(ticket, '');
  const writer = exitOf(space.start('add', 'disk', 'a'));
  await expect.poll(() => space.list().filter((name) => name.endsWith('.tmp')), { timeout: 20_000 }).toEqual([ticket]);
  expect(space.read('disk').equals(DEMO)).toBe(true);
  utimesSync(space.path(ticket), 0, 0);
  expect(await writer).toBe(0);
});

test('an edit keeps the mode, and follows a link', () => {
  const space = workspace({ 'real/disk': DEMO });
  chmodSync(space.path('real/disk'), 0o640);
  symlinkSync('real/disk', space.path('link'));
  space.ok('rm', 'link/Sphere');
  expect([lstatSync(space.path('link')).isSymbolicLink(), statSync(space.path('real/disk')).mode & 0o777]).toEqual([
    true,
    0o640,
  ]);
  expect(space.ok('ls', 'real/disk')).not.toContain('Sphere');
});

test('one refusal among several changes leaves the image as it was', () => {
  const space = workspace({ disk: DEMO, small: 'x', huge: noise(400_000) });
  expect(space.run('add', 'disk', 'small', 'huge')).toMatchObject({
    status: 1,
    err: expect.stringContaining('disk full'),
  });
  expect(space.run('rm', 'disk', 'Sphere', 'nothing').status).toBe(1);
  expect([space.read('disk').equals(DEMO), space.list()]).toEqual([true, ['disk', 'huge', 'small']]);
});

testWith('linux')('other containers, pipes and devices are not edited', () => {
  const space = workspace({ 'disk.gz': gzipSync(DEMO) });
  expect(space.run('rm', 'disk.gz', 'Sphere')).toMatchObject({
    status: 1,
    err: expect.stringContaining('mfsutil convert'),
  });
  space.exec('mkfifo', ['pipe']);
  for (const image of ['-', 'pipe'])
    expect(space.run('rm', image, 'a')).toMatchObject({ status: 1, err: expect.stringContaining('device or pipe') });
  expect(space.run('create', '--force', 'pipe')).toMatchObject({
    status: 1,
    err: expect.stringContaining('never overwritten'),
  });
});
