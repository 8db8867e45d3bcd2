// Builds dist/: the library with its types, the command's bundles, the man page and the completions.

import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { QUICK_COMMANDS } from '../bin/load.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Slow to load, and not needed by most commands. Each is required on the first use of one of its exports. */
const DEFERRED = /^(node:(child_process|crypto|module|os|tty|worker_threads)|pako|csv-stringify\/sync)$/;

const deferLoading = {
  name: 'defer-loading',
  setup(bundler) {
    bundler.onResolve({ filter: DEFERRED }, ({ path, namespace }) =>
      namespace === 'deferred' ? { path, external: true } : { path, namespace: 'deferred' },
    );
    // The proxy is a prototype because esbuild copies a module's own properties, which would load it.
    bundler.onLoad({ filter: /.*/, namespace: 'deferred' }, ({ path }) => ({
      contents: `let loaded;
        const get = (_, name) => name === '__esModule' ? undefined : (loaded ??= require(${JSON.stringify(path)}))[name];
        module.exports = Object.create(new Proxy({}, { get }));`,
    }));
  },
};

/** Leaves out whatever the dispatcher would load for any other command line. */
const onlyQuickCommands = {
  name: 'only-quick-commands',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\// }, ({ path, kind }) => {
      const isQuick = QUICK_COMMANDS.some((name) => path === `./commands/${name}.js`);
      return kind === 'dynamic-import' && !isQuick ? { path, external: true } : undefined;
    });
  },
};

function buildLibrary() {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.lib.json'], { stdio: 'inherit' });
}

async function buildCommand(outfile, ...plugins) {
  const { metafile } = await build({
    entryPoints: ['src/cli/main.ts'],
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    minify: true,
    legalComments: 'none',
    external: ['cli-table3'],
    // The bundle runs as a script, where import() is not available.
    supported: { 'dynamic-import': false },
    // Its one use is as the base for createRequire, which takes a path just as well.
    define: { 'import.meta.url': '__filename' },
    plugins: [deferLoading, ...plugins],
    metafile: true,
  });
  escapeNonAscii(outfile);
  return Object.keys(metafile.inputs);
}

function writeBundledLicences(inputs) {
  const packages = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...packages].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(join(folder, licence), 'utf8')}`;
  });
  writeFileSync(
    'dist/BUNDLED-LICENSES.txt',
    `The command's bundles include these packages.\n\n${notices.join('\n\n')}`,
  );
}

/** bin/load.js reads the bundle as Latin-1, which is quickest. esbuild escapes strings, but not regular expressions. */
function escapeNonAscii(path) {
  const asEscape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/[\x80-\uffff]/g, asEscape));
}

function saveOutput(path, ...args) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, execFileSync(process.execPath, ['bin/mfsutil.js', ...args]));
}

rmSync('dist', { recursive: true, force: true });
buildLibrary();
writeBundledLicences(await buildCommand('dist/cli.cjs'));
await buildCommand('dist/quick.cjs', onlyQuickCommands);
execFileSync(process.execPath, ['scripts/warm-cache.cjs']);
saveOutput('dist/man/mfsutil.1', '__man');
saveOutput('dist/completions/mfsutil.bash', 'completion', 'bash');
saveOutput('dist/completions/_mfsutil', 'completion', 'zsh');
saveOutput('dist/completions/mfsutil.fish', 'completion', 'fish');
