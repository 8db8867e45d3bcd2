// Compiling the bundle takes longer than most commands, so the build saves V8's bytecode for it. Any other version of
// Node or kind of machine compiles the source.

const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, '../dist/cli.cjs');

/** @param {string} name */
function cachePathOf(name) {
  return join(__dirname, '../dist/bytecode', `${name}.${process.version}-${process.platform}-${process.arch}`);
}

/** @param {string} [command] Whose bytecode to use. */
exports.loadBundle = (command) => {
  if (!existsSync(filename)) {
    console.error('mfsutil: not built yet; run "npm install" in its folder');
    process.exit(1);
  }
  const names = command === undefined ? [] : [/^\w+$/.test(command) ? command : 'other', 'other'];
  const cachePath = names.map(cachePathOf).find((path) => existsSync(path));
  const source = `(function (module, require, __filename) {${readFileSync(filename, 'latin1')}\n})`;
  const script = new Script(source, { filename, cachedData: cachePath ? readFileSync(cachePath) : undefined });
  const bundle = { exports: { main: async (/** @type {string[]} */ _args) => {}, work: async () => {} } };
  script.runInThisContext()(bundle, require, filename);
  return { main: bundle.exports.main, work: bundle.exports.work, script, cachePathOf };
};
