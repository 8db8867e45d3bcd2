import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { withPage } from './browser.js';
import { workspace } from './cli.js';
import { ROOT } from './needs.js';

export const VIEWER = join(ROOT, 'dist/viewer.html');

/** The viewer in Chromium, with `files` in a workspace. Any request, script error or breach of policy fails the test. */
export function withViewer(files, work, { expectedFaults = /$^/ } = {}) {
  const space = workspace(files);
  return withPage(async (page) => {
    const faults = [];
    const pages = [];
    page.on('request', (request) => {
      if (!/^(blob|data):/.test(request.url()) && !pages.includes(request.url())) faults.push(request.url());
    });
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    const viewer = {
      page,
      space,
      async load(path) {
        pages.push(pathToFileURL(path).href);
        await page.goto(pages.at(-1));
      },
      idle: () => page.waitForSelector('#desk[aria-busy=false]', { state: 'attached', timeout: 120_000 }),
      async pick(...names) {
        await page.setInputFiles('#files', names.map(space.path));
        await viewer.idle();
      },
      /** As from a file manager, so it may be a folder. */
      async drop(...names) {
        const session = await page.context().newCDPSession(page);
        const data = { items: [], files: names.map(space.path), dragOperationsMask: 1 };
        await page.evaluate(() => {
          window.dropped = new Promise((resolve) => addEventListener('drop', () => resolve(), { once: true }));
        });
        for (const type of ['dragEnter', 'dragOver', 'drop'])
          await session.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
        await page.evaluate(() => window.dropped);
        await viewer.idle();
      },
      async choose(id, option) {
        await page.selectOption(id, option);
        await viewer.idle();
      },
      async press(name) {
        await page.getByRole('button', { name, exact: true }).first().click();
        await viewer.idle();
      },
      texts: (selector) => page.locator(selector).allTextContents(),
      names: async (area = 'files') => (await viewer.texts(`section[id^=${area}] button.name`)).sort(),
      /** Saves what `start` downloads in the workspace, and gives its name. */
      async saved(start) {
        const [download] = await Promise.all([page.waitForEvent('download'), start()]);
        await download.saveAs(space.path(download.suggestedFilename()));
        return download.suggestedFilename();
      },
      async download(format) {
        if (format) await page.selectOption('dialog select', format);
        return viewer.saved(() => viewer.press('Download'));
      },
    };
    await viewer.load(VIEWER);
    await work(viewer);
    expect(faults.filter((fault) => !expectedFaults.test(fault))).toEqual([]);
  });
}
