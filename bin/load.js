// Compiling a bundle takes longer than most commands. So the two that scripts call in loops have a small bundle of
// their own, and the build saves V8's bytecode. Any other version of Node or kind of machine compiles the source.

const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

exports.QUICK_COMMANDS = ['ls', 'cat'];

exports.loadBundle = (command) => {
  const filename = join(__dirname, '../dist', exports.QUICK_COMMANDS.includes(command) ? 'quick.cjs' : 'cli.cjs');
  const cachePath = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
  if (!existsSync(filename)) {
    console.error('mfsutil: not built yet; run "npm install" in its folder');
    process.exit(1);
  }
  const source = `(function (module, require, __filename) {${readFileSync(filename, 'latin1')}\n})`;
  const script = new Script(source, {
    filename,
    cachedData: existsSync(cachePath) ? readFileSync(cachePath) : undefined,
  });
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, require, filename);
  return { main: bundle.exports.main, script, cachePath };
};
