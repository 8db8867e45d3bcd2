// `mount` as it runs on macOS, against a stand-in for the system's programs.

import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { BIN, exitOf } from '../support/cli.js';
import { mountSpace } from '../support/mounts.js';
import { ROOT, testWith } from '../support/needs.js';
import { TestVolume, THREE_FILES } from '../support/volume-builder.js';

const STAND_IN = join(ROOT, 'test/support/macos-stand-in.cjs');
const OTHER_MOUNTS = '/dev/disk3s1 on / (apfs, local)\nhttps://example.invalid/dav/ on /Volumes/dav (webdav, nodev)\n';
const WAIT = { timeout: 30_000 };

function macSpace() {
  const space = mountSpace({ disk: new TestVolume(THREE_FILES, 'My/Disk').link(2, 2).raw() });
  for (const program of ['mount', 'mount_webdav', 'umount', 'logger']) {
    const script = `#!/bin/sh\nNODE_OPTIONS= exec '${process.execPath}' '${STAND_IN}' ${program} "$@"\n`;
    writeFileSync(join(space.home, 'bin', program), script, { mode: 0o755 });
  }
  const env = { ...space.env, STAND_IN_HOME: space.home, NODE_OPTIONS: `--require "${STAND_IN}"` };
  const set = (name, content = '') => writeFileSync(join(space.home, name), content);
  const get = (name) => readFileSync(join(space.home, name), 'utf8');
  set('table', OTHER_MOUNTS);
  return { ...space, env, set, get, onMac: (...args) => space.runWith({ env }, ...args) };
}

testWith('linux', 'pgrep')('mount hands its server to mount_webdav, and df and unmount find it', async () => {
  const { onMac, mnt, get, set, servers, path } = macSpace();
  expect(onMac('mount', 'disk', mnt)).toMatchObject({ status: 0, out: '', err: '' });
  const [, url, directory] = /^mount_webdav -S -v My:Disk (\S+) (.*)$/m.exec(get('calls'));
  expect([directory, (await fetch(`${url}._Two`)).status, (await fetch(`${url}One`)).status]).toEqual([mnt, 200, 500]);
  await expect.poll(() => get('calls'), WAIT).toMatch(/^logger -t mfsutil -- One: the data fork is unreadable/m);

  expect(JSON.parse(onMac('df', '--json').out)).toMatchObject([
    { mountedFrom: path('disk'), mountedOn: mnt, files: 3 },
  ]);
  expect(onMac('mount', 'disk', mnt).err).toContain('already mounted');
  expect(onMac('unmount', '.').err).toContain('not an mfsutil mount');
  set('busy');
  expect(onMac('unmount', mnt).err).toContain('use --force');
  expect([onMac('unmount', '--force', mnt).status, get('table')]).toEqual([0, OTHER_MOUNTS]);
  await expect.poll(servers, WAIT).toEqual([]);
});

testWith('linux', 'pgrep')('in the foreground it unmounts on Ctrl-C, and a refusal leaves no server', async () => {
  const { onMac, mnt, get, set, servers, env, dir } = macSpace();
  const server = spawn(process.execPath, [BIN, 'mount', '--foreground', 'disk', mnt], { cwd: dir, env });
  onTestFinished(() => void server.kill('SIGKILL'));
  await expect.poll(() => get('table'), WAIT).toContain(mnt);
  server.kill('SIGINT');
  expect([await exitOf(server), get('table')]).toEqual([0, OTHER_MOUNTS]);

  set('broken');
  const refused = onMac('mount', 'disk', mnt);
  expect(refused).toMatchObject({ status: 1, err: expect.stringMatching(/not permitted.*mfsutil serve/) });
  await expect.poll(servers, WAIT).toEqual([]);
});
