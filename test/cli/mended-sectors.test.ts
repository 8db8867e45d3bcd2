import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { fluxOf, placed, scp } from '../support/flux-builder.js';
import { gcrTracks, moof, withRuinedAddresses } from '../support/moof-builder.js';
import { testWith } from '../support/needs.js';
import { TestVolume, THREE_FILES } from '../support/volume-builder.js';

// "One" has sectors 16-23, and "Two" 24-31.
const volume = new TestVolume(THREE_FILES);
const mendedAt = (sectors, disk = volume) => moof(gcrTracks(disk, withRuinedAddresses(sectors)));
const image = mendedAt([17, 500]);

test.each([
  [['cat', 'a', 'One'], 'One: Sector 17 had to be mended'],
  [['extract', 'a', '-o', 'out'], 'One: Sector 17 had to be mended'],
  [['check', 'a'], /One.*Sector 17 had to be mended/],
  [['convert', 'a', 'b.dc42'], /Sectors 17, 500 had to be mended.*"One"/],
  [['repair', 'a'], /Sectors 17, 500 had to be mended.*"One"/],
  [['recover', 'a'], /Sectors 17, 500 had to be mended.*"One"/],
])('%j warns of a mended sector, and names its file', (args, words) => {
  const { status, out, err } = workspace({ a: image }).run(...args);
  expect(status).toBe(0);
  expect(err + out).toMatch(words);
});

test('work that relies on no mended sector says nothing, and the directory is relied on by all', () => {
  const space = workspace({ a: image, b: mendedAt([4]) });
  expect([space.run('cat', 'a', 'Two').err, space.run('ls', 'a').err]).toEqual(['', '']);
  expect(space.run('ls', 'b').err).toMatch(/Sector 4 had to be mended.*the directory/);
});

test('an image in a mended file inherits the doubt', () => {
  const inner = new TestVolume([{ name: 'Note', data: Buffer.from('hello') }]).raw().subarray(0, 20 * 512);
  const space = workspace({ a: mendedAt([18], new TestVolume([{ name: 'Inner', data: inner }])) });
  expect(space.run('cat', 'a/Inner/Note')).toMatchObject({
    status: 0,
    out: 'hello',
    err: expect.stringContaining('Inner: Sector 18 had to be mended'),
  });
});

test('the file is named in a track layout that moves its sectors', () => {
  // Each track of the front is followed by a blank back.
  const sectors = Buffer.alloc(819_200);
  for (let track = 0; track < 3; track++)
    volume.raw().copy(sectors, 24 * track * 512, 12 * track * 512, 12 * (track + 1) * 512);
  const tracks = gcrTracks({ sectors, tags: Buffer.alloc(1600 * 12) }, withRuinedAddresses([49]), { cylinders: 3 });
  const space = workspace({
    a: scp(
      placed(
        tracks.map((bits) => fluxOf(bits)),
        2,
      ),
    ),
  });
  expect(space.run('cat', '--layout', 'two-sided', 'a', 'Two').err).toContain('Two: Sector 25 had to be mended');
});

testWith('hformat')('a file on HFS is named by its path', () => {
  const space = workspace({ a: Buffer.alloc(819_200), note: 'needle '.repeat(300) });
  space.sh('export HOME=.; hformat -l Disk a && hmkdir :Folder && hcopy -r note :Folder:Note && humount');
  const sectors = space.read('a');
  const spoil = withRuinedAddresses([sectors.indexOf('needle needle') >> 9]);
  const tracks = gcrTracks({ sectors, tags: Buffer.alloc(1600 * 12) }, spoil, { cylinders: 3 });
  space.write(
    'b',
    scp(
      placed(
        tracks.map((bits) => fluxOf(bits)),
        2,
      ),
    ),
  );
  expect(space.run('cat', 'b', 'Folder/Note').err).toMatch(/Folder\/Note: Sector \d+ had to be mended/);
});
