// Runs a TypeScript file of this project, which Node 20 cannot do by itself: `node scripts/run.js FILE [ARG…]`.

import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const [entry = ''] = process.argv.splice(2, 1);
const outfile = join('.cache', entry.replace(/\.ts$/, '.mjs'));
buildSync({ entryPoints: [entry], outfile, bundle: true, packages: 'external', platform: 'node', format: 'esm' });
await import(pathToFileURL(outfile).href);
