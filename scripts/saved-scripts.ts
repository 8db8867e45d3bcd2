// Saves, for each busy command, the modules that it usually loads as one script, with V8's bytecode for what it runs.

import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { blankMoof } from './blank-moof.js';
import { storedStuffIt } from './stored-stuffit.js';

type CommandLine = readonly string[];

/** Each covers only its own command, since more is slower to load. A command that has none uses `other`. */
const SETS: Record<string, readonly CommandLine[]> = {
  other: [
    ['create', '-f', 'new', 'LICENSE'],
    ['info', 'raw'],
    ['check', 'raw'],
  ],
  ls: [
    ['ls', 'raw'],
    ['ls', '-l', 'disk.dc42'],
  ],
  cat: [
    ['cat', 'raw', 'LICENSE'],
    ['cat', 'disk.dc42/LICENSE'],
  ],
  stat: [
    ['stat', 'raw', 'LICENSE'],
    ['stat', 'disk.dc42/LICENSE'],
  ],
  extract: [
    ['extract', '-f', 'disk.dc42', '-o', 'files'],
    ['extract', '-f', 'raw.sit', '-o', 'files'],
  ],
  convert: [
    ['convert', '-f', 'raw', 'copy'],
    ['convert', '-f', 'blank.moof', 'copy.dc42'],
  ],
  catalog: [
    ['catalog', '--hash', 'raw', 'disk.dc42'],
    ['catalog', 'box'],
  ],
};

export function saveScripts(): void {
  const cwd = mkdtempSync(join(tmpdir(), 'mfsutil-build-'));
  const run = (script: string, ...args: string[]): void =>
    void execFileSync(process.execPath, [resolve(script), ...args], { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
  mkdirSync('dist/saved');
  try {
    copyFileSync('LICENSE', join(cwd, 'LICENSE'));
    writeFileSync(join(cwd, 'blank.moof'), blankMoof());
    for (const image of ['raw', 'disk.dc42']) run('bin/mfsutil.js', 'create', image, 'LICENSE');
    mkdirSync(join(cwd, 'box'));
    copyFileSync(join(cwd, 'raw'), join(cwd, 'box/raw'));
    writeFileSync(join(cwd, 'raw.sit'), storedStuffIt('raw', readFileSync(join(cwd, 'raw'))));
    for (const [name, lines] of Object.entries(SETS)) {
      for (const step of ['script', 'bytecode']) run('scripts/warm-up.cjs', step, name, JSON.stringify(lines));
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
