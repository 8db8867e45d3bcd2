// Compiling the bundle takes longer than most commands, so the build saves V8's bytecode for it. On any other
// version of Node or kind of machine, the source is compiled as usual.

const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, '../dist/cli.cjs');
const cachePath = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;

exports.loadBundle = () => {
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
