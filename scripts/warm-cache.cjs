// Runs `ls` and `cat` once, so that the saved bytecode covers what they use. Covering more would slow them down.

const { execFileSync } = require('node:child_process');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { main, script, cachePath } = require('../bin/load.js').loadBundle();

async function warm(image) {
  execFileSync(process.execPath, ['bin/mfsutil.js', 'create', image, 'LICENSE']);
  await main(['ls', image]);
  await main(['cat', image, 'LICENSE']);
  writeFileSync(cachePath, script.createCachedData());
}

const folder = mkdtempSync(join(tmpdir(), 'mfsutil-build-'));
warm(join(folder, 'disk.dc42')).finally(() => rmSync(folder, { recursive: true }));
