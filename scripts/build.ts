// Builds dist/: the library with its types, the command with its bytecode, the viewer, the man page and the completions.

import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildCommandModules } from './command-modules.js';
import { saveScripts } from './saved-scripts.js';
import { buildViewer } from './viewer.js';

function buildLibrary(): void {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.lib.json'], { stdio: 'inherit' });
}

function licencesOf(inputs: readonly string[]): string {
  const packages = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...packages].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} has no licence file`);
    return `${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(join(folder, licence), 'utf8')}`;
  });
  return `The command and the viewer include these packages.\n\n${notices.join('\n\n')}`;
}

function saveOutput(path: string, ...args: string[]): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, execFileSync(process.execPath, ['bin/mfsutil.js', ...args]));
}

rmSync('dist', { recursive: true, force: true });
buildLibrary();
const inputs = [
  ...(await buildCommandModules('src/cli/main', 'src/cli/jobs/worker')),
  ...(await buildViewer('dist/viewer.html', licencesOf)),
];
writeFileSync('dist/BUNDLED-LICENSES.txt', licencesOf(inputs));
saveScripts();
saveOutput('dist/man/mfsutil.1', '__man');
saveOutput('dist/completions/mfsutil.bash', 'completion', 'bash');
saveOutput('dist/completions/_mfsutil', 'completion', 'zsh');
saveOutput('dist/completions/mfsutil.fish', 'completion', 'fish');
