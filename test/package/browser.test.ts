import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { renderedDom } from '../support/browser.js';
import { DEMO, workspace } from '../support/cli.js';
import { ROOT, testWith } from '../support/needs.js';

testWith('chromium')('the core bundles for a browser, and lists an image there', async () => {
  const space = workspace({ 'page.html': '<meta charset="utf-8"><body><script src="bundle.js"></script>' });
  const contents = `
    import { convertFile, openImage } from 'mfsutil/core';
    const image = openImage(Uint8Array.from(atob('${gzipSync(DEMO).toString('base64')}'), (c) => c.charCodeAt(0)));
    const [png] = convertFile(image.readFile('Sphere')).outputs;
    document.body.textContent = [...image.list().map((file) => file.name), String.fromCharCode(...png.bytes.slice(1, 4))].join('|');`;
  await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    platform: 'browser',
    outfile: space.path('bundle.js'),
  });
  expect(renderedDom(space, 'page.html')).toContain(
    '<body>DeskTop|Read Me|Greeter|Café menu|Notes 1/84|Mountains|Sphere|PNG',
  );
});
