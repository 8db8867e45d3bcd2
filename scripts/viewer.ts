// Builds the viewer: one page that holds its script, which in turn holds its worker's.

import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { frameHtml } from '../src/web/frame.js';

async function bundle(entry: string, define: Record<string, string> = {}): Promise<{ code: string; inputs: string[] }> {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    platform: 'browser',
    target: 'es2022',
    minify: process.env.MFSUTIL_KEEP_NAMES !== 'true',
    legalComments: 'none',
    define,
    write: false,
    metafile: true,
  });
  return { code: outputFiles[0]?.text ?? '', inputs: Object.keys(metafile.inputs) };
}

/** Returns the paths of its inputs. The page travels alone, so it carries what `noticesOf` says of them. */
export async function buildViewer(
  outfile: string,
  noticesOf: (inputs: readonly string[]) => string,
): Promise<string[]> {
  const worker = await bundle('src/web/worker/main.ts');
  const page = await bundle('src/web/page/main.ts', { WORKER_SOURCE: JSON.stringify(worker.code) });
  // esbuild escapes "</script", but the start of a comment too can change where a script element ends.
  const script = page.code.replaceAll('<!--', '\\x3c!--');
  const inputs = [...worker.inputs, ...page.inputs];
  writeFileSync(outfile, frameHtml(script, createHash('sha256').update(script).digest('base64'), noticesOf(inputs)));
  return inputs;
}
