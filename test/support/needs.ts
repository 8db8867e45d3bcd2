import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { test } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
const corpusAsGiven = resolve(ROOT, process.env.MFSUTIL_CORPUS ?? '../shared/corpus');
// Commands print real paths, so a corpus behind a link is compared by its target.
export const CORPUS = existsSync(corpusAsGiven) ? realpathSync(corpusAsGiven) : corpusAsGiven;

export const WINE = resolve(ROOT, process.env.MFSUTIL_WINE ?? '.cache/wine');

export const IS_LONG_RUN = process.env.CI === 'true' || process.env.MFSUTIL_LONG === 'true';

function succeeds(work) {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

const outputOf = (script) => spawnSync('sh', ['-c', script], { encoding: 'utf8' }).stdout;

const SPECIAL = {
  corpus: () => existsSync(join(CORPUS, 'expected.json')),
  fuse: () =>
    succeeds(() => accessSync('/dev/fuse', constants.W_OK)) &&
    succeeds(() => createRequire(import.meta.url).resolve('fuse-native')) &&
    has('fusermount3'),
  linux: () => process.platform === 'linux',
  wine: () => existsSync(join(WINE, 'ready')) && outputOf('command -v wine') !== '',
  openpyxl: () => outputOf('/usr/bin/python3 -c "import openpyxl" && echo found') !== '',
  'GNU realpath': () => outputOf('realpath --version').includes('GNU'),
  'GNU time': () => outputOf('env time --version 2>&1').includes('GNU'),
  'a long run': () => IS_LONG_RUN,
};

export function has(need) {
  return SPECIAL[need]?.() ?? outputOf(`command -v ${need}`) !== '';
}

/** `test`, for a test that needs the corpus or a tool. Without it the test skips visibly, or in CI fails. */
export function testWith(...needs) {
  const missing = needs.filter((need) => !has(need)).join(', ');
  if (!missing) return test;
  if (process.env.CI !== 'true') return (name, body) => test.skip(`${name} (needs ${missing})`, body);
  return (name) =>
    test(name, () => {
      throw new Error(`CI must have ${missing}`);
    });
}
