// Runs a few commands once, so that the saved bytecode covers what they use. More would only be slower to load.

const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { loadBundle } = require('../bin/load.js');

async function warm(...commandLines) {
  const { main, script, cachePath } = loadBundle(commandLines[0][0]);
  for (const args of commandLines) await main(args);
  writeFileSync(cachePath, script.createCachedData());
}

async function warmBoth(folder) {
  const image = join(folder, 'disk');
  await loadBundle('create').main(['create', image, 'LICENSE']);
  await warm(['convert', image, `${image}.dc42`], ['catalog', '--hash', folder]);
  await warm(['ls', image], ['cat', `${image}.dc42`, 'LICENSE']);
}

const folder = mkdtempSync(join(tmpdir(), 'mfsutil-build-'));
warmBoth(folder).finally(() => rmSync(folder, { recursive: true }));
