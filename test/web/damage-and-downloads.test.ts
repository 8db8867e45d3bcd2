import { statSync } from 'node:fs';
import { expect } from 'vitest';
import { inPageWords } from '../../src/web/page/page-words.js';
import { DEMO } from '../support/cli.js';
import { testWith } from '../support/needs.js';
import { withViewer } from '../support/viewer.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const inChromium = testWith('chromium', 'unzip');

function contentsOf(space, folder) {
  const files = space.list(folder).filter((name) => statSync(space.path(`${folder}/${name}`)).isFile());
  return files.map((name) => [name, space.read(`${folder}/${name}`).toString('base64')]);
}

function unzipped(space, name, folder) {
  expect(space.exec('unzip', ['-q', name, '-d', folder])).toMatchObject({ status: 0, err: '' });
  return contentsOf(space, folder);
}

function brokenDisk() {
  const volume = new TestVolume(THREE_FILES);
  return volume.link(volume.files[1].data[1], 0).raw();
}

inChromium('the zip of everything holds what extract or export writes, in every format', () =>
  withViewer({ 'demo.dsk': DEMO }, async ({ space, pick, press, download, texts }) => {
    const { name } = space.json('info', 'demo.dsk');
    await pick('demo.dsk');
    await press('Download all…');
    for (const format of ['appledouble', 'macbinary', 'applesingle', 'binhex', 'converted', 'data']) {
      const command = format === 'converted' ? ['export'] : ['extract', '--format', format];
      space.ok(...command, '--folders', 'demo.dsk', '-o', `command-${format}/${name}`);
      expect(unzipped(space, await download(format), format), format).toEqual(contentsOf(space, `command-${format}`));
    }
    const timeIn = (folder) => statSync(space.path(`${folder}/${name}/Read Me`)).mtimeMs;
    expect(timeIn('data')).toBe(timeIn('command-data'));
    expect((await texts('dialog output p')).join('\n')).toMatch(/Greeter: dropped its resource fork/);
  }),
);

testWith('chromium', 'unar')('unar finds both forks in a single download, and a converted file can be saved', () =>
  withViewer({ disk: new TestVolume(THREE_FILES).raw(), 'demo.dsk': DEMO }, async (viewer) => {
    const { page, space, pick, press, download, saved } = viewer;
    await pick('disk');
    await press('One');
    for (const format of ['macbinary', 'applesingle', 'binhex', 'appledouble']) {
      space.exec('unar', ['-q', '-D', '-k', 'visible', '-o', format, await download(format)]);
      expect(space.read(`${format}/One`).equals(THREE_FILES[0].data), format).toBe(true);
      expect(space.read(`${format}/One.rsrc`).includes(THREE_FILES[0].rsrc), format).toBe(true);
    }
    await pick('demo.dsk');
    await press('Sphere');
    const png = await saved(() => page.getByRole('link', { name: 'Save picture (.png)' }).click());
    space.ok('export', 'demo.dsk', 'Sphere', '-o', 'site');
    expect(space.read(png).equals(space.read('site/Sphere.png'))).toBe(true);
  }),
);

inChromium('check’s findings are shown, and a damaged file is marked and downloads only as salvage', () =>
  withViewer({ disk: brokenDisk() }, async ({ page, space, pick, press, download, texts }) => {
    await pick('disk');
    const { findings } = space.json('check', 'disk');
    expect(await texts('#findings td')).toEqual(
      findings.flatMap(({ severity, file = '', message, code }) => [
        severity,
        file,
        `${inPageWords(message)} [${code}]`,
      ]),
    );
    expect([await texts('#files li:has(.problem) h3'), await texts('.summary a.error')]).toEqual([
      ['Two'],
      [expect.stringMatching(/^Damaged, 1 error/)],
    ]);
    await press('Download all…');
    expect(unzipped(space, await download('data'), 'all').map(([name]) => name)).toEqual(['Test/One', 'Test/Three']);
    expect(await texts('output .problem')).toEqual([expect.stringMatching(/^Two: not extracted: the data fork/)]);
    await press('Close');
    await page.click('#findings button.name');
    await press('Download');
    expect((await texts('output p'))[0]).toBe('Nothing was downloaded');
    await page.getByLabel('Salvage').check();
    expect(space.read(await download('data')).equals(space.run('cat', '--salvage', 'disk', 'Two').bytes)).toBe(true);
  }),
);

inChromium('deleted files are previewed and saved as recover saves them, even with the header gone', () => {
  const volume = new TestVolume(THREE_FILES);
  volume.bury(40, 'data', 'A letter that was thrown away. '.repeat(40), [300, 301, 302]);
  volume.bury(41, 'rsrc', noise(1024), [310, 311]);
  const files = { disk: volume.dc42(), headless: volume.fill(0, 16).dc42() };
  return withViewer(files, async ({ space, pick, press, download, names, texts }) => {
    // With no map, nothing tells a deleted file from one that was in use.
    for (const [image, area, title] of [
      ['disk', 'deleted', 'Deleted files'],
      ['headless', 'lost', 'Lost files'],
    ]) {
      await pick(image);
      space.run('recover', image, '-o', `command-${image}/${title}`);
      expect(await names(area)).toEqual(space.list(`command-${image}/${title}`));
      expect((await texts(`#${area} pre`)).join()).toContain('A letter that was thrown away.');
      await press('Download these…');
      expect(unzipped(space, await download(), `page-${image}`)).toEqual(contentsOf(space, `command-${image}`));
    }
    expect(await texts('[role=alert]')).toHaveLength(1);
  });
});
