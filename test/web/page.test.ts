import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { stuffIt } from '../support/archive-builders.js';
import { DEMO } from '../support/cli.js';
import { fluxOf, placed, scp } from '../support/flux-builder.js';
import { gcrTracks } from '../support/moof-builder.js';
import { testWith } from '../support/needs.js';
import { VIEWER, withViewer } from '../support/viewer.js';
import { TestVolume, THREE_FILES } from '../support/volume-builder.js';

const inChromium = testWith('chromium');
const focused = (page) => page.evaluate(() => document.activeElement.textContent);

test('the page carries the licences of the packages in it', () => {
  expect(readFileSync(VIEWER, 'utf8')).toMatch(/<pre>.*\nfflate\n.*\nopentype\.js\n.*<\/pre>/s);
});

inChromium('the policy stops the page, and any worker of its, from loading or running anything else', () =>
  withViewer(
    { 'beside.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>' },
    async ({ page, space }) => {
      const stopped = await page.evaluate(
        async (beside) => {
          const violation = () =>
            new Promise((resolve) =>
              addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective), { once: true }),
            );
          const after = (act) => Promise.all([violation(), act()]).then(([directive]) => directive);
          const add = (tag, properties) => document.body.append(Object.assign(document.createElement(tag), properties));
          const inWorker = `fetch('data:,x').then(() => postMessage('fetched'), () => postMessage('refused'))`;
          return [
            await after(() => fetch('data:,x').catch(() => {})),
            await after(() => add('img', { src: beside })),
            await after(() => add('script', { text: 'document.title = "ran"' })),
            await new Promise((resolve) => {
              new Worker(URL.createObjectURL(new Blob([inWorker]))).onmessage = ({ data }) => resolve(data);
            }),
          ];
        },
        `file://${space.path('beside.svg')}`,
      );
      expect(stopped).toEqual(['connect-src', 'img-src', 'script-src-elem', 'refused']);
    },
    { expectedFaults: /Content Security Policy|beside\.svg/ },
  ),
);

testWith('chromium', 'unzip')('hostile names and text stay text, on the page and in the zip', () => {
  const hostile = [
    '<img src=x onerror=alert(1)>',
    '"><script>alert(1)</script>',
    '../../up',
    "' data-enter='3",
    '&amp;',
  ];
  const files = [...hostile, 'line\nend'].map((name) => ({ name, type: 'TEXT', data: `</pre><u>${name}</u>` }));
  const volume = new TestVolume(
    [...files, { name: '<u>broken', type: '<u>"', data: 'x'.repeat(3000) }],
    '</title><u>x',
  );
  volume.link(volume.files.at(-1).data[0], 0);
  const image = '<u>$&<!--<script>.dsk';
  return withViewer({ [image]: volume.raw() }, async ({ page, space, load, idle, names, press, download, texts }) => {
    const injected = () =>
      page.locator('body :is(u, img[src=x], [onerror], [data-enter]), main :is(b, script)').count();
    await load(space.ok('view', image).trim());
    await idle();
    expect(await names()).toEqual([...hostile, 'line\\x0aend', '<u>broken'].sort());
    expect([await page.title(), await injected()]).toEqual(['</title><u>x – mfsutil', 0]);
    for (const name of hostile) {
      await press(name);
      expect([await texts('dialog h2, .shown pre'), await injected()]).toEqual([
        [name, expect.stringContaining(name)],
        0,
      ]);
      await press('Close');
    }
    await page.fill('#find', '<u>broken');
    await idle();
    expect([await names('found'), await injected()]).toEqual([['<u>broken'], 0]);
    await press('Download all…');
    const paths = space
      .exec('unzip', ['-Z1', await download('data')])
      .out.trim()
      .split('\n');
    expect([paths.length, paths.filter((path) => !/^%3C%2Ftitle%3E%3Cu%3Ex\/[^/<>]*$/.test(path))]).toEqual([7, []]);
    expect(await injected()).toBe(0);
  });
});

inChromium('a disk can be opened, browsed and downloaded from with the keyboard alone', () =>
  withViewer({ 'demo.dsk': DEMO }, async ({ page, space, load, idle, saved, texts }) => {
    const press = (key) => page.keyboard.press(key);
    const tabTo = async (text) => {
      for (let count = 0; count < 40 && (await focused(page)) !== text; count++) await press('Tab');
      expect(await focused(page)).toBe(text);
    };
    // Playwright does not wait for the browser to start catching choosers, and a key can overtake that. A load cannot.
    const choosing = page.waitForEvent('filechooser');
    await load(VIEWER);
    await press('Tab');
    await press('Space');
    await (await choosing).setFiles(space.path('demo.dsk'));
    await idle();
    await tabTo('Pictures');
    await press('Enter');
    await tabTo('Mountains');
    await press('ArrowRight');
    expect(await focused(page)).toBe('Sphere');
    await press('Enter');
    await idle();
    await tabTo('Download');
    expect(await saved(() => press('Enter'))).toBe('Sphere.bin');
    await press('Escape');
    await page.waitForSelector('dialog', { state: 'detached' });
    expect(await focused(page)).toBe('Sphere');
    await press('ArrowUp');
    expect(await texts('section:focus-within h2')).not.toEqual([expect.stringContaining('Pictures')]);
    await page.locator('a:text-is("page")').first().press('Enter');
    await page.frameLocator('iframe').locator('main').click();
    await press('Escape');
    await page.waitForSelector('dialog', { state: 'detached' });
  }),
);

inChromium('the page answers while a capture is decoded, and another file can take its place', () => {
  const capture = scp(placed(gcrTracks(new TestVolume(THREE_FILES)).map((bits) => fluxOf(bits))));
  return withViewer({ 'capture.scp': capture, 'demo.dsk': DEMO }, async ({ page, space, pick, names }) => {
    // The page's own thread has no way left to read a file, and notes each frame that it draws while it waits.
    await page.evaluate(() => {
      for (const method of ['arrayBuffer', 'bytes', 'stream', 'slice']) delete Blob.prototype[method];
      window.FileReader = undefined;
      window.seen = new Set();
      const note = () => seen.add(document.getElementById('status').textContent) && requestAnimationFrame(note);
      note();
    });
    await pick('capture.scp');
    expect([await names(), await page.evaluate(() => seen.has('Reading capture.scp…'))]).toEqual([
      ['One', 'Three', 'Two'],
      true,
    ]);
    await page.setInputFiles('#files', space.path('capture.scp'));
    await pick('demo.dsk');
    expect(await names()).toContain('Sphere');
  });
});

inChromium('of thousands of files, only those in open windows are drawn and converted', () => {
  const filesIn = (folder) =>
    Array.from({ length: 450 }, (_, index) => ({
      name: `${folder}-${index}`,
      data: Buffer.from(`text ${index}`),
      method: 0,
    }));
  const archive = stuffIt([...'ABCDEF'].map((name) => ({ name, items: filesIn(name) })));
  return withViewer({ archive }, async ({ page, pick, press, idle, names, texts }) => {
    await page.evaluate(() => {
      const post = Worker.prototype.postMessage;
      window.asked = new Set();
      Worker.prototype.postMessage = function (request) {
        if (request.method === 'convert') for (const inode of request.args[1]) asked.add(inode);
        post.call(this, request);
      };
    });
    const counts = async () => [(await names()).length, await page.evaluate(() => asked.size)];
    await pick('archive');
    expect(await counts()).toEqual([0, 0]);
    await page.click('h3 a:text-is("C")');
    await idle();
    expect([await counts(), (await texts('.preview')).length]).toEqual([[200, 200], 200]);
    await press('Show more (250 left)');
    expect([await counts(), await focused(page)]).toEqual([[400, 400], 'C-200']);
    await page.fill('#find', 'f-449');
    await idle();
    expect(await texts('#found :is(h3, pre)')).toEqual(['text 449', 'F-449']);
  });
});
