// Runs command lines, and saves what they loaded: `warm-up.cjs script|bytecode NAME LINES`. See saved-scripts.ts.

// The loader would take other modules.
delete process.env.MFSUTIL_DEBUG;

const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { createLoader, paths } = require('../bin/load.js');

const [step, name = '', lines = '[]'] = process.argv.slice(2);

async function warmUp() {
  const { load, loaded, script } = createLoader(name);
  for (const args of JSON.parse(lines)) await load('src/cli/main').main(args);
  if (step === 'bytecode') return writeFileSync(paths.bytecodePath(name), script?.createCachedData() ?? '');
  const own = [...loaded.keys()].filter((id) => !id.startsWith('node:') && existsSync(paths.modulePath(id)));
  const entries = own.map((id) => `"${id}":${readFileSync(paths.modulePath(id), 'latin1')}`);
  writeFileSync(paths.savedPath(name), `({${entries.join(',\n')}})`);
}

warmUp();
