// Builds dist/: the library with its types, the command with its bytecode, the viewer, the man page and the completions.

import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { saveBytecode } from './bytecode.js';
import { buildViewer } from './viewer.js';

/** Commander loads this, which takes longer than all of `ls`, for subcommands that are programs. We have none. */
const dropChildProcess: Plugin = {
  name: 'drop-child-process',
  setup(bundler): void {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: 'dropped' } : undefined,
    );
    bundler.onLoad({ filter: /.*/, namespace: 'dropped' }, () => ({ contents: 'module.exports = {};' }));
  },
};

function buildLibrary(): void {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.lib.json'], { stdio: 'inherit' });
}

/** bin/load.js reads the bundle as Latin-1, which is quickest. esbuild escapes strings, but not regular expressions. */
function escapeNonAscii(path: string): void {
  const asEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/[\x80-\uffff]/g, asEscape));
}

/** Returns the paths of its inputs. A module behind `import()` is in the bundle, and runs only on first use. */
async function buildCommand(outfile: string): Promise<string[]> {
  const { metafile } = await build({
    entryPoints: ['src/cli/entry.ts'],
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    minify: process.env.MFSUTIL_KEEP_NAMES !== 'true',
    legalComments: 'none',
    // Large, and wanted by one command or only on a terminal.
    external: ['cli-table3', 'csv-stringify', 'opentype.js'],
    // The bundle runs as a script, where import() is not available.
    supported: { 'dynamic-import': false },
    // It is used only to find files beside the bundle, for which a path does as well.
    define: { 'import.meta.url': '__filename' },
    plugins: [dropChildProcess],
    metafile: true,
  });
  escapeNonAscii(outfile);
  return Object.keys(metafile.inputs);
}

function licencesOf(inputs: readonly string[]): string {
  const packages = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...packages].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} has no licence file`);
    return `${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(join(folder, licence), 'utf8')}`;
  });
  return `The bundles include these packages.\n\n${notices.join('\n\n')}`;
}

function saveOutput(path: string, ...args: string[]): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, execFileSync(process.execPath, ['bin/mfsutil.js', ...args]));
}

rmSync('dist', { recursive: true, force: true });
buildLibrary();
const inputs = [...(await buildCommand('dist/cli.cjs')), ...(await buildViewer('dist/viewer.html', licencesOf))];
writeFileSync('dist/BUNDLED-LICENSES.txt', licencesOf(inputs));
saveBytecode();
saveOutput('dist/man/mfsutil.1', '__man');
saveOutput('dist/completions/mfsutil.bash', 'completion', 'bash');
saveOutput('dist/completions/_mfsutil', 'completion', 'zsh');
saveOutput('dist/completions/mfsutil.fish', 'completion', 'fish');
