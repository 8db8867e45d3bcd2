// Loads the command's modules, each when it is first used; scripts/command-modules.ts builds them. What a command
// usually loads is also saved as one script with V8's bytecode, which another Node or kind of machine does without.
// MFSUTIL_DEBUG=1 loads copies that keep the source's names instead.

const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const dist = `${require('node:path').dirname(__dirname)}/dist`;
const isDebugging = process.env.MFSUTIL_DEBUG === '1';
if (isDebugging) Error.stackTraceLimit = 50;

/** @param {string} name */
const savedPath = (name) => `${dist}/saved/${name}.js`;
/** @param {string} name */
const bytecodePath = (name) => `${dist}/saved/${name}.${process.version}-${process.platform}-${process.arch}`;
/** @param {string} id */
const modulePath = (id) => `${dist}/${isDebugging && id.startsWith('src/') ? 'debug' : 'modules'}/${id}.js`;

/** @param {string} filename @param {Buffer} [cachedData] */
const compile = (filename, cachedData) => new Script(readFileSync(filename, 'latin1'), { filename, cachedData });

/** @param {string} command Whose saved script to start from. One that has none uses `other`. */
exports.createLoader = (command) => {
  const name = [/^\w+$/.test(command) ? command : 'other', 'other'].find(
    (one) => !isDebugging && existsSync(savedPath(one)),
  );
  if (!name && !existsSync(`${dist}/modules`)) {
    console.error('mfsutil: not built yet; run "npm install" in its folder');
    process.exit(1);
  }
  const bytecode = name && existsSync(bytecodePath(name)) ? readFileSync(bytecodePath(name)) : undefined;
  const script = name ? compile(savedPath(name), bytecode) : undefined;
  const saved = script?.runInThisContext() ?? {};
  const loaded = new Map();

  /** @param {string} id @returns {any} */
  function evaluate(id) {
    if (id.startsWith('src/') || id.startsWith('packages/')) {
      return (saved[id] ?? compile(modulePath(id)).runInThisContext())(load, require, `${dist}/modules`);
    }
    const external = require(id);
    return Object.create(external, { default: { value: external } });
  }

  /** @param {string} id */
  function load(id) {
    if (!loaded.has(id)) loaded.set(id, evaluate(id));
    return loaded.get(id);
  }

  return { load, loaded, script };
};

exports.paths = { savedPath, bytecodePath, modulePath };
