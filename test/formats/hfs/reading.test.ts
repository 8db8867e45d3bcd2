import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect } from 'vitest';
import { checkVolume, openImage, openVolume } from '../../../src/core.js';
import { DEMO, lines, workspace } from '../../support/cli.js';
import { partitioned, zip } from '../../support/container-builders.js';
import { hfsVolume, recordNamed } from '../../support/hfs-builder.js';
import { resourceFork } from '../../support/mac-builders.js';
import { errorOf } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { diskCopy, noise } from '../../support/volume-builder.js';

const withHfsutils = testWith('hformat');
const small = () =>
  hfsVolume([{ folder: 'Docs' }, { path: 'Docs:A/B', data: 'inner', rsrc: 'fork' }, { path: 'Top', data: 'top' }]);

withHfsutils('whatever hfsutils writes and deletes is read back exactly, and checks clean', () => {
  const step = fc.record({
    action: fc.constantFrom('file', 'file', 'file', 'folder', 'remove'),
    pick: fc.nat(),
    name: fc.stringMatching(/^[A-Za-z0-9 ./!\r-]{0,26}$/),
    sizes: fc.tuple(fc.nat(9000), fc.constantFrom(0, 0, 1, 512, 3000)),
  });
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 70, size: 'max' }), (actions) => {
      const [steps, folders, files] = [[], [''], new Map()];
      for (const [index, { action, pick, name, sizes }] of actions.entries()) {
        const path = `${folders[pick % folders.length]}${name}_${index}`;
        const victim = [...files.keys()][pick % files.size];
        if (action === 'folder') steps.push({ folder: path }) && folders.push(`${path}:`);
        else if (action === 'remove' && victim) steps.push({ remove: victim }) && files.delete(victim);
        else
          steps.push(
            files.set(path, { path, data: noise(sizes[0], index + 1), rsrc: noise(sizes[1], index + 99) }).get(path),
          );
      }
      const disk = hfsVolume(steps);
      const volume = openVolume(disk);
      const asPath = (path) =>
        `/${path
          .split(':')
          .map((name) => name.replaceAll('/', ':'))
          .join('/')}`;
      const expected = [...files.keys(), ...folders.slice(1).map((folder) => folder.slice(0, -1))].map(asPath);
      expect(
        volume
          .list('/', { recursive: true })
          .map(({ path }) => path)
          .sort(),
      ).toEqual(expected.sort());
      for (const { path, data, rsrc } of files.values()) {
        const file = volume.readFile(asPath(path));
        expect([data.equals(file.data), rsrc.equals(file.rsrc), file.modified]).toEqual([true, true, 0x9900_0000]);
      }
      // These resource forks are noise.
      expect(checkVolume(disk).findings.filter(({ code }) => code !== 'resource-map')).toEqual([]);
    }),
    { numRuns: 15 },
  );
});

withHfsutils('a fork in dozens of extents, and a catalog in many, come from the overflow tree', () => {
  const fillers = Array.from({ length: 300 }, (_, index) => ({ path: `F${index}`, data: noise(2048, index + 1) }));
  const holes = fillers.filter((_, index) => index % 2).map(({ path }) => ({ remove: path }));
  const data = noise(300_000);
  const disk = hfsVolume([...fillers, ...holes, { path: 'Scattered', data }]);
  const volume = openVolume(disk);
  const [inHeader, catalogSize] = [
    [0, 4, 8].reduce((sum, at) => sum + disk.readUInt16BE(1176 + at), 0),
    disk.readUInt32BE(1170),
  ];
  expect([inHeader * 512 < catalogSize, volume.list().length, data.equals(volume.readFork('Scattered'))]).toEqual([
    true,
    151,
    true,
  ]);
  expect(data.subarray(200_001, 205_001).equals(volume.open('Scattered').read(200_001, 5000))).toBe(true);
  expect(checkVolume(disk).findings).toEqual([]);
});

withHfsutils('all 32 bytes of Finder info reach the attribute and the sidecar', () => {
  const disk = small();
  recordNamed(disk, 'Top').data.fill(0xab, 56, 72);
  recordNamed(disk, 'Docs').data.fill(0xcd, 22, 54);
  const space = workspace({ disk });
  const info = space.run('xattr', '-p', 'com.apple.FinderInfo', 'disk', 'Top').bytes;
  expect(info.toString('hex')).toMatch(/^5445585474657374.{16}(ab){16}$/);
  expect(space.run('xattr', '-p', 'com.apple.FinderInfo', 'disk', 'Docs').bytes.equals(Buffer.alloc(32, 0xcd))).toBe(
    true,
  );
  expect(space.json('stat', 'disk', 'Top')).toMatchObject({
    finderInfo: info.toString('hex', 0, 16),
    extendedFinderInfo: 'ab'.repeat(16),
  });
  space.ok('extract', 'disk');
  expect(space.read('Hard/._Top').includes(info)).toBe(true);
});

withHfsutils('a comment is found by its id, and forks are looked into', () => {
  const desktop = resourceFork(['FCMT', -5, Buffer.from('\x04Mine')]);
  const disk = hfsVolume([
    { path: 'Desktop', rsrc: desktop },
    { path: 'Odd', rsrc: noise(600) },
  ]);
  recordNamed(disk, 'Odd').data.writeInt16BE(-5, 66);
  expect(
    openVolume(disk)
      .list()
      .map(({ comment }) => comment),
  ).toEqual([undefined, 'Mine']);
  expect(checkVolume(disk)).toMatchObject({ ok: true, findings: [{ code: 'resource-map', file: 'Odd' }] });
});

withHfsutils('the reading commands work on it', () => {
  const space = workspace({ disk: small() });
  expect(space.ok('ls', 'disk')).toBe('Docs\nTop\n');
  expect(space.ok('cat', 'disk/docs/a:b/..namedfork/rsrc')).toBe('fork');
  expect(space.ok('realpath', 'disk', 'docs/../DOCS/A/B')).toBe('/Docs/A:B\n');
  expect(space.ok('getcwd', 'disk/docs')).toBe(`${space.path('disk')}/Docs\n`);
  expect(space.json('stat', 'disk', '/.vol/17')).toMatchObject({ path: '/Docs/A:B', inode: 17, parentInode: 16 });
  expect(lines(space.ok('tree', 'disk')).at(-1)).toBe('1 folder, 2 files');
  expect(space.json('df', 'disk')).toMatchObject([{ filesystem: 'HFS', files: 2, blockSize: 512 }]);
  space.ok('extract', 'disk', '--format', 'data', '-o', 'out');
  expect(space.list('out')).toEqual(['Docs', 'Docs/A%2FB', 'Top']);
  space.ok('export', 'disk', '-o', 'site');
  expect(space.read('site/Docs/A%2FB.txt').toString()).toBe('inner');
  expect(space.ok('catalog', '--format', 'dfxml', 'disk')).toContain('<ftype_str>HFS</ftype_str>');
});

withHfsutils('it opens in any container', () => {
  const disk = small();
  for (const image of [gzipSync(disk), diskCopy(disk), zip([['a', disk]]), partitioned([['Apple_HFS', disk]])]) {
    expect(
      openVolume(image)
        .list()
        .map(({ name }) => name),
    ).toEqual(['Docs', 'Top']);
  }
});

testWith('genisoimage')('a hybrid CD opens, with or without a partition map, and as raw frames', () => {
  const space = workspace({ 'files/Deep/Er/Letter': 'dear' });
  space.sh('genisoimage -quiet -hfs -o plain.iso files && genisoimage -quiet -hfs -part -o part.iso files');
  const blocks = space.read('part.iso');
  const sync = Buffer.from('00ffffffffffffffffffff0000020001', 'hex');
  const frames = Array.from({ length: blocks.length / 2048 }, (_, index) => [
    sync,
    blocks.subarray(2048 * index, 2048 * (index + 1)),
    Buffer.alloc(288),
  ]);
  space.write('cd.bin', Buffer.concat(frames.flat()));
  for (const name of ['plain.iso', 'part.iso', 'cd.bin']) {
    expect([space.ok('cat', `${name}/Deep/Er/Letter`), space.run('check', '--filesystem', 'hfs', name).status]).toEqual(
      ['dear', 0],
    );
  }
});

withHfsutils('scripts written for MFS alone do not notice', () => {
  const disk = small();
  const space = workspace({
    disk,
    both: partitioned([
      ['Apple_HFS', disk],
      ['Apple_MFS', DEMO],
    ]),
    cut: disk.subarray(0, 14_336),
  });
  expect([space.json('info', 'both').name, space.json('info', '--volume', '1', 'both').name]).toEqual(['Demo', 'Demo']);
  expect(space.ok('ls', '--volume', '2', 'both')).toBe(space.ok('ls', '--filesystem', 'hfs', 'both'));
  expect(space.json('check', 'both', 'both')).toHaveLength(2);
  for (const command of ['info', 'check']) {
    expect(space.run(command, '--json', 'disk')).toMatchObject({
      status: 3,
      out: expect.stringContaining('"filesystem": "HFS"'),
    });
    expect(space.run(command, '--filesystem', 'any', 'disk').status).toBe(0);
  }
  expect([space.run('check', 'cut').status, space.run('check', '--filesystem', 'hfs', 'cut').status]).toEqual([3, 4]);
  expect([
    space.run('-p', 'disk').status,
    space.run('-L', 'disk').status,
    space.run('ls', '--filesystem', 'mfs', 'disk').status,
  ]).toEqual([254, 3, 3]);
  for (const args of [
    ['rm', 'disk', 'Top'],
    ['repair', 'disk'],
  ]) {
    expect(space.run(...args)).toMatchObject({ status: 3, err: expect.stringContaining('only MFS volumes can be') });
  }
  expect(errorOf(() => openImage(disk, { filesystem: 'any' })).code).toBe('EFTYPE');
  space.ok('convert', '--volume', '2', 'both', 'part');
  expect(space.read('part').equals(disk)).toBe(true);
});
