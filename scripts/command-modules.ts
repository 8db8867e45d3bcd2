// Builds the command as a file for each module, in which an import is loaded when it is first used. So a command pays
// only for the code that it runs, and the source needs no more than plain imports. bin/load.js is the other half.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, posix } from 'node:path';
import { build, type Plugin, transform } from 'esbuild';

/** Bundled, each as one module, since Node is slow to find and read a package. The others are required as they are. */
const BUNDLED_PACKAGES = [
  'chalk',
  'commander',
  'csv-stringify/browser/esm/sync',
  'excel-builder-vanilla',
  'fast-png',
  'numfmt',
  'pako',
];
/** These are small, used by all, and called in the hottest loops. */
const BOUND_AT_ONCE = 'src/base/';

// esbuild prints imports and exports in just these forms.
const STATIC_IMPORT = /^import (?:(\w+),? ?)?(?:\* as (\w+)|\{([^}]*)\})? ?from "([^"]+)";$/gm;
const EXPORTS = /^export \{([^}]*)\};$/m;

/** Commander loads this, which takes longer than all of `ls`, for subcommands that are programs. We have none. */
const dropChildProcess: Plugin = {
  name: 'drop-child-process',
  setup(bundler): void {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path }) => ({ path, namespace: 'dropped' }));
    bundler.onLoad({ filter: /.*/, namespace: 'dropped' }, () => ({ contents: 'module.exports = {};' }));
  },
};

/** Each `a` or `a as b` of a list, as `[a, b]`. */
function pairsIn(list = ''): [string, string][] {
  return [...list.matchAll(/([\w$]+)(?: as ([\w$]+))?/g)].map(([, first = '', second = first]) => [first, second]);
}

/** A module's id is its path without the extension. That of a package that is not bundled is its name. */
function idOf(specifier: string, importer: string): string {
  if (specifier.startsWith('.')) return posix.join(posix.dirname(importer), specifier).replace(/\.js$/, '');
  return BUNDLED_PACKAGES.includes(specifier) ? `packages/${specifier}` : specifier;
}

/** The body of a function that returns the module's exports, and the ids that it may load. */
async function compileSource(id: string): Promise<{ body: string; needs: string[] }> {
  const esm = await transform(readFileSync(`${id}.ts`, 'utf8'), { loader: 'ts', format: 'esm', target: 'node20' });
  if (/\bimport\(/.test(esm.code)) throw new Error(`${id}.ts: use a plain import, which loads on first use`);
  const needs: string[] = [];
  /** What gives each imported name its value. Each has a variable of its own, which is quicker than a property. */
  const loads: string[] = [];
  // It is used only to find files in dist/, for which a path does as well.
  const define: Record<string, string> = { 'import.meta.url': '__filename' };
  const code = esm.code
    .replace(STATIC_IMPORT, (_, byDefault?: string, whole?: string, list?: string, specifier = '') => {
      const need = idOf(specifier, id);
      const load = `$load("${need}")`;
      const names = pairsIn(byDefault ? `default as ${byDefault}, ${list ?? ''}` : list);
      needs.push(need);
      if (need.startsWith(BOUND_AT_ONCE))
        return `const { ${names.map((pair) => pair.join(': ')).join(', ')} } = ${load};`;
      const declare = (local: string, value: string): string => {
        const index = loads.push(value) - 1;
        define[local] = `$import${index}`;
        return `var $value${index};`;
      };
      return whole ? declare(whole, load) : names.map(([name, local]) => declare(local, `${load}.${name}`)).join(' ');
    })
    .replace(EXPORTS, (_, list: string) => {
      return `$exports = { ${pairsIn(list)
        .map(([local, name]) => `${name}: ${local}`)
        .join(', ')} };`;
    });
  // `define` knows scopes, so it leaves alone a local that has an import's name.
  const bound = (await transform(code, { define })).code;
  const lazy = bound.replace(/\$import(\d+)/g, (_, index: string) => `($value${index} ??= ${loads[Number(index)]})`);
  return { body: `var $exports = {};\n${lazy}\nreturn $exports;`, needs };
}

async function compilePackage(name: string, inputs: string[]): Promise<string> {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export * from '${name}';`, resolveDir: '.' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    plugins: [dropChildProcess],
    metafile: true,
    write: false,
  });
  inputs.push(...Object.keys(metafile.inputs));
  return `var module = {};\n${outputFiles[0]?.text}\nreturn module.exports;`;
}

function save(path: string, code: string): void {
  // The loader reads Latin-1, which is quickest. esbuild escapes strings, but not regular expressions.
  const asEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `(${code.replace(/^\$ ?= ?|;\s*$/g, '').replace(/[\x80-\uffff]/g, asEscape)})`);
}

async function writeModule(id: string, body: string): Promise<void> {
  const wrapped = `$ = function ($load, require, __filename) {\n"use strict";\n${body}\n}`;
  const { code } = await transform(wrapped, { minify: true, legalComments: 'none', target: 'node20' });
  save(`dist/modules/${id}.js`, code);
  if (id.startsWith('src/')) save(`dist/debug/${id}.js`, wrapped);
}

/** Builds the entries and all that they may load. Returns the files of the packages that it bundled. */
export async function buildCommandModules(...entries: string[]): Promise<string[]> {
  const seen = new Set<string>();
  const packageInputs: string[] = [];
  async function visit(id: string): Promise<void> {
    if (seen.has(id)) return;
    seen.add(id);
    if (id.startsWith('packages/'))
      return writeModule(id, await compilePackage(id.slice('packages/'.length), packageInputs));
    if (!id.startsWith('src/')) return;
    const { body, needs } = await compileSource(id);
    await Promise.all([writeModule(id, body), ...needs.map(visit)]);
  }
  await Promise.all(entries.map(visit));
  return packageInputs;
}
