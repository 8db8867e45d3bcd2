import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { buildImage, newFile } from '../../src/core.js';
import { encodeAppleDouble } from '../../src/mac/wrappers/applesingle.js';
import { ndif, stuffIt, udif } from '../support/archive-builders.js';
import { DEMO } from '../support/cli.js';
import { zip } from '../support/container-builders.js';
import { corpusBytes, EXPECTED } from '../support/corpus.js';
import { fluxOf, kryoFlux, placed } from '../support/flux-builder.js';
import { macFile, resourceFork } from '../support/mac-builders.js';
import { gcrTracks } from '../support/moof-builder.js';
import { testWith } from '../support/needs.js';
import { withViewer } from '../support/viewer.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const inChromium = testWith('chromium');
const THREE = ['One', 'Three', 'Two'];
const diskWith = (name) => new TestVolume([{ name, data: 'text' }], `${name} disk`).raw();
const messageOf = (space, ...args) => space.run(...args).err.replace(/^mfsutil: |\n$/g, '');

inChromium('a dropped disk shows the windows that export writes, with previews', () =>
  withViewer({ 'demo.dsk': DEMO, 'demo.dsk.gz': gzipSync(DEMO) }, async ({ page, space, drop, texts, press }) => {
    await drop('demo.dsk.gz');
    space.ok('export', 'demo.dsk', '-o', 'site');
    const exported = [
      ...space
        .read('site/index.html')
        .toString()
        .matchAll(/<h3>(?:<a .*?>)?(.*?)</g),
    ];
    expect(await texts('section[id^=files] h3')).toEqual(exported.map(([, name]) => name));
    expect(await texts('.summary')).toEqual([expect.stringMatching(/^gzip → .*MFSNo damage found/)]);
    await press('Sphere');
    expect(await page.locator('.shown img').evaluate((img) => img.decode().then(() => img.naturalWidth))).toBe(576);
    await press('Close');
    await page.locator('a:text-is("page")').first().click();
    expect(await page.frameLocator('.shown iframe').locator('main').textContent()).toMatch(/\w+ \w+/);
  }),
);

inChromium('several volumes, an archive’s own files and an image inside a volume can each be chosen', () => {
  const inner = stuffIt([{ name: 'Packed', data: Buffer.from('packed text') }]);
  const outer = new TestVolume([{ name: 'Inner.sit', data: inner, type: 'SIT!' }], 'Outer').raw();
  const files = {
    'all.zip': zip([
      ['a.dsk', diskWith('Alpha')],
      ['b.dsk', outer],
      ['notes.txt', Buffer.from('hi')],
    ]),
  };
  return withViewer(files, async ({ pick, choose, names, texts, press }) => {
    await pick('all.zip');
    await press('Alpha disk');
    expect([await names(), await texts('#item option')]).toEqual([
      ['Alpha'],
      ['Alpha disk (MFS, in all.zip/a.dsk)', 'Outer (MFS, in all.zip/b.dsk)', 'all.zip: the archive’s own files'],
    ]);
    await choose('#item', { index: 2 });
    expect(await names()).toEqual(['a.dsk', 'b.dsk', 'notes.txt']);
    await choose('#item', { index: 1 });
    await press('Look inside');
    expect([await names(), await texts('.preview pre')]).toEqual([['Packed'], ['packed text']]);
    await choose('#item', { index: 1 });
    expect(await names()).toEqual(['Inner.sit']);
  });
});

inChromium('an image with its sidecar, and a KryoFlux set, are each one image', () => {
  const volume = new TestVolume(THREE_FILES);
  const { data, rsrc } = ndif(volume.raw());
  const streams = kryoFlux(placed(gcrTracks(volume).map((bits) => fluxOf(bits))));
  const files = {
    'disk.img': data,
    '._disk.img': encodeAppleDouble(macFile({ rsrc })),
    ...Object.fromEntries(Object.entries(streams).map(([name, bytes]) => [`capture/${name}`, bytes])),
  };
  return withViewer(files, async ({ page, space, drop, idle, load, names, texts }) => {
    const shown = async () => [await names(), (await texts('#item option')).length];
    for (const dropped of [['capture'], ['disk.img', '._disk.img']]) {
      await drop(...dropped);
      expect(await shown(), dropped[0]).toEqual([THREE, 1]);
    }
    await page.setInputFiles('#folder-files', space.path('capture'));
    await page.waitForSelector('.summary:has-text("KryoFlux")');
    await idle();
    expect(await shown()).toEqual([THREE, 1]);
    for (const image of ['disk.img', 'capture']) {
      await load(space.ok('view', image).trim());
      await idle();
      expect(await shown(), image).toEqual([THREE, 1]);
    }
  });
});

inChromium('a disk inside a .dmg that fails its CRC is damaged, whether it is entered or given to view', () => {
  const files = [newFile({ name: 'inner', data: diskWith('Alpha') })];
  const outer = udif(Buffer.from(buildImage({ size: 819_200, files })), ['raw']).fill(1, 100, 101);
  return withViewer({ outer }, async ({ space, load, idle, pick, press, names, texts }) => {
    const shown = async () => [await names(), (await texts('#findings')).join()];
    const damaged = [['Alpha'], expect.stringMatching(/Damaged.*fails its CRC/s)];
    await pick('outer');
    await press('Look inside');
    expect(await shown()).toEqual(damaged);
    await load(space.ok('view', 'outer/inner').trim());
    await idle();
    expect(await shown()).toEqual(damaged);
  });
});

inChromium('loose documents are shown together, wrapped, with a sidecar or bare', () =>
  withViewer({ 'demo.dsk': DEMO }, async ({ space, pick, names, texts, page }) => {
    space.ok('extract', 'demo.dsk', 'Read Me', '--format', 'binhex', '-o', '.');
    space.ok('extract', 'demo.dsk', 'Notes 1/84', '-o', '.');
    space.write('bare', space.run('cat', 'demo.dsk', 'Sphere').bytes);
    await pick('Read Me.hqx', 'Notes 1%2F84', '._Notes 1%2F84', 'bare');
    expect([await names(), await texts('#item option')]).toEqual([['Notes 1/84', 'Read Me', 'bare'], ['Documents']]);
    expect(await page.locator('.preview').count()).toBe(3);
  }),
);

inChromium('a refusal is the command’s own message, and the next file still opens', () => {
  const files = { junk: noise(5000), empty: '', 'cut.gz': gzipSync(DEMO).subarray(0, 900), good: diskWith('Alpha') };
  return withViewer(files, async ({ space, pick, press, texts, names }) => {
    for (const name of ['junk', 'empty', 'cut.gz']) {
      await pick(name);
      expect(await texts('[role=alert]')).toEqual([messageOf(space, 'ls', name)]);
    }
    await pick('junk', 'good');
    await press('Alpha disk');
    expect([await names(), await texts('[role=alert], #item option')]).toEqual([
      ['Alpha'],
      ['Alpha disk (MFS, in good)', 'junk (not read)'],
    ]);
  });
});

inChromium('the encoding can be chosen, and so can a track layout that is undecided', () => {
  const programs = [1, 2, 3, 4].map((seed) => ({
    name: `App ${seed}`,
    rsrc: resourceFork(['CODE', 1, noise(50_000, seed)]),
  }));
  const disk = new TestVolume(programs).raw();
  const [split, tracks] = [noise(819_200, 99), Buffer.from(disk).fill(0, disk.length - 1024)];
  for (let track = 0, at = 0; track < 80; track++) {
    const size = 512 * (12 - (track >> 4));
    tracks.copy(split, 2 * at, at, at + size);
    at += size;
  }
  disk.copy(split, 798 * 512, 1024, 1536);
  return withViewer(
    { split, russian: diskWith('\x8c\xe8\xf0') },
    async ({ page, space, pick, choose, names, texts }) => {
      await pick('split');
      expect(await texts('[role=alert]')).toEqual([
        messageOf(space, 'ls', 'split').replace(
          /choose one with.*/,
          'choose a Track layout above, and see which has no damage',
        ),
      ]);
      await choose('#layout', 'two-sided');
      expect([(await names()).length, await texts('[role=alert]')]).toEqual([4, []]);
      await pick('russian');
      expect(await page.isVisible('#layout')).toBe(false);
      await choose('#encoding', 'mac-cyrillic');
      expect(await names()).toEqual(['Мир']);
    },
  );
});

testWith('chromium', 'corpus')('real disks in every wrapper list their files', () =>
  withViewer({}, async ({ page, space, pick, press, names }) => {
    for (const name of Object.keys(EXPECTED).filter((each) => each.startsWith('wrapped/'))) {
      space.write('image', corpusBytes(name));
      await pick('image');
      if (await page.isVisible('#overview')) await press(EXPECTED[name].name);
      const visible = (file) => file.name.replace(/\t/g, '\\x09');
      expect(await names(), name).toEqual(EXPECTED[name].files.map(visible).sort());
    }
  }),
);
