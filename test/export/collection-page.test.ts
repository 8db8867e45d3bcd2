import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { buildImage, newFile } from '../../src/core.js';
import { withPage } from '../support/browser.js';
import { DEMO, workspace } from '../support/cli.js';
import { testWith } from '../support/needs.js';

const HOSTILE = '</script><img src=x onerror="document.title=1">';
const OTHER = buildImage({
  name: '<b>Bold',
  files: [newFile({ name: HOSTILE, type: 'TEXT', data: Buffer.from(`The quick zebra ${HOSTILE}`) })],
});

testWith('chromium')('the front page shows the disks of every run, and finds names and text from file://', async () => {
  const space = workspace({ 'box/demo #1?.dsk': DEMO, 'later/other': OTHER });
  for (const folder of ['box', 'later']) space.ok('export', '--each', folder, '-o', 'site');
  await withPage(async (page) => {
    await page.goto(pathToFileURL(space.path('site/index.html')).href);
    expect(await page.locator('#disks h3').allTextContents()).toEqual(['Demo', '<b>Bold']);
    expect(
      await page.$$eval('#disks img', (images) =>
        Promise.all(images.map((image) => image.decode().then(() => image.naturalWidth))),
      ),
    ).toContain(576);
    const find = async (words) => {
      await page.fill('#search', words);
      return page.locator('#matches h3').allTextContents();
    };
    expect([await find('ZEBRA quick'), await find('no such words'), await page.title()]).toEqual([
      [HOSTILE],
      [],
      'site',
    ]);
    expect(await find('creme')).toEqual(['Café menu']);
    await page.click('#matches h3 a');
    await page.waitForURL(/menu\.txt$/);
  });
});

test("an index.html of the user's own is kept", () => {
  const space = workspace({ disk: DEMO, 'site/index.html': 'mine' });
  expect([
    space.run('export', '--each', 'disk', '-o', 'site').status,
    space.read('site/index.html').toString(),
  ]).toEqual([1, 'mine']);
});
