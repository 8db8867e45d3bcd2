// Saves V8's bytecode for what the commands run. Each set covers only its own command, since more is slower to load.

import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { blankMoof } from './blank-moof.js';

type CommandLine = readonly string[];

const WARM_UP = `
const [loader, name, lines] = process.argv.slice(1);
const { main, script, cachePathOf } = require(loader).loadBundle();
(async () => {
  for (const args of JSON.parse(lines)) await main(args);
  require('node:fs').writeFileSync(cachePathOf(name), script.createCachedData());
})();`;

/** A command with no set of its own uses `other`. The first of them makes the images. */
const SETS: Record<string, readonly CommandLine[]> = {
  other: [
    ['create', 'raw', resolve('LICENSE')],
    ['create', 'disk.dc42', resolve('LICENSE')],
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
  extract: [['extract', 'disk.dc42', '-o', 'files']],
  convert: [
    ['convert', 'raw', 'copy'],
    ['convert', 'blank.moof', 'copy.dc42'],
  ],
  catalog: [['catalog', '--hash', 'raw', 'disk.dc42']],
};

export function saveBytecode(): void {
  const cwd = mkdtempSync(join(tmpdir(), 'mfsutil-build-'));
  mkdirSync('dist/bytecode');
  try {
    writeFileSync(join(cwd, 'blank.moof'), blankMoof());
    for (const [name, lines] of Object.entries(SETS)) {
      const args = ['-e', WARM_UP, resolve('bin/load.js'), name, JSON.stringify(lines)];
      execFileSync(process.execPath, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
