import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from './needs.js';

export const BIN = join(ROOT, 'bin/mfsutil.js');
export const DEMO = readFileSync(join(ROOT, 'fixtures/demo.dsk'));

const { NODE_EXTRA_CA_CERTS: _slow, SOURCE_DATE_EPOCH: _date, NO_COLOR: _colour, ...ENVIRONMENT } = process.env;

/** An empty directory that lasts for one test, with the built command to run in it. */
export function workspace(files = {}) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'mfsutil-test-')));
  onTestFinished(() => rmSync(home, { recursive: true, force: true, maxRetries: 10 }));
  const [dir, binDir] = [join(home, 'work'), join(home, 'bin')];
  mkdirSync(dir);
  mkdirSync(binDir);
  writeFileSync(join(binDir, 'mfsutil'), `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n`, { mode: 0o755 });
  const baseEnv = {
    ...ENVIRONMENT,
    PATH: `${binDir}:${process.env.PATH}`,
    LC_ALL: 'C.UTF-8',
    TERM: 'xterm',
    TMPDIR: home,
  };

  const exec = (command, args, { env, ...options } = {}) => {
    const result = spawnSync(command, args, {
      cwd: dir,
      env: { ...baseEnv, ...env },
      maxBuffer: 2 ** 28,
      timeout: 150_000,
      ...options,
    });
    if (result.error && result.error.code !== 'EPIPE') throw result.error;
    const out = result.stdout.toString();
    return { status: result.status, signal: result.signal, bytes: result.stdout, out, err: result.stderr.toString() };
  };
  const space = {
    dir,
    home,
    env: baseEnv,
    exec,
    path: (name) => join(dir, name),
    read: (name) => readFileSync(join(dir, name)),
    list: (name = '.') => readdirSync(join(dir, name), { recursive: true }).sort(),
    write(name, content) {
      mkdirSync(dirname(join(dir, name)), { recursive: true });
      writeFileSync(join(dir, name), content);
    },
    run: (...args) => exec(process.execPath, [BIN, ...args]),
    runWith: (options, ...args) => exec(process.execPath, [BIN, ...args], options),
    /** Standard output, from a command that must succeed. */
    ok(...args) {
      const { status, out, err } = space.run(...args);
      if (status !== 0) throw new Error(`mfsutil ${args.join(' ')} exited ${status}: ${err}`);
      return out;
    },
    json: (...args) => JSON.parse(space.run(...args, '--json').out),
    sh: (script, ...args) => exec('bash', ['-c', script, 'bash', ...args]),
    /** Runs a shell command on a pseudo-terminal, with util-linux's `script`. */
    terminal: (script, env) => exec('script', ['-qec', `stty cols 100; ${script}`, '/dev/null'], { env }),
    start: (...args) => spawn(process.execPath, [BIN, ...args], { cwd: dir, env: baseEnv, stdio: 'ignore' }),
  };
  for (const [name, content] of Object.entries(files)) space.write(name, content);
  return space;
}

export const exitOf = (child) =>
  new Promise((resolve) => child.once('exit', (status, signal) => resolve(status ?? signal)));

export const lines = (text) => text.split('\n').slice(0, -1);
