import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { buildImage, Namespace, newFile, openImage, openVolume } from '../../src/index.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { partitioned } from '../support/container-builders.js';
import { hfsVolume } from '../support/hfs-builder.js';
import { errorOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';

const holding = (files, size = 1_474_560) =>
  Buffer.from(
    buildImage({ name: 'Outer', size, files: Object.entries(files).map(([name, data]) => newFile({ name, data })) }),
  );
const OUTER = holding({ 'Inner.dsk': DEMO, 'Packed.gz': gzipSync(DEMO), Note: Buffer.from('note') });
const READ_ME = Buffer.from(openImage(DEMO).readFork('Read Me'));

testWith('hformat')('a path goes from the host through HFS into MFS, and back', () => {
  const space = workspace({ 'cd.iso': hfsVolume([{ folder: 'Old' }, { path: 'Old:Disk.image', data: DEMO }]) });
  const inner = `${space.path('cd.iso')}/Old/Disk.image`;
  for (const operands of [
    ['cd.iso/old/disk.image/read me'],
    ['cd.iso', 'Old/Disk.image/Read Me'],
    ['cd.iso/Old/Disk.image', 'Read Me'],
  ]) {
    expect(space.run('cat', ...operands).bytes.equals(READ_ME)).toBe(true);
  }
  expect(space.ok('realpath', 'cd.iso/old/disk.image/../DISK.image/greeter/..namedfork/rsrc')).toBe(
    `${inner}/Greeter/..namedfork/rsrc\n`,
  );
  expect(space.ok('realpath', 'cd.iso', 'old/disk.image/greeter')).toBe('/Old/Disk.image/Greeter\n');
  expect(space.ok('getcwd', '--folders', 'cd.iso/Old/Disk.image/letters')).toBe(`${inner}/Letters\n`);
  expect(space.ok('getcwd', 'cd.iso', 'old/disk.image')).toBe('/Old/Disk.image\n');
  expect(space.json('df', 'cd.iso/Old/Disk.image')).toMatchObject([{ filesystem: 'MFS', mountedOn: inner }]);
  expect(space.ok('info', 'cd.iso/Old/Disk.image')).toContain('raw → MFS');
  expect(space.ok('check', 'cd.iso/Old/Disk.image')).toContain(': ok');
  expect(lines(space.ok('catalog', 'cd.iso/Old/Disk.image'))).toHaveLength(7);
  space.ok('convert', 'cd.iso/Old/Disk.image', 'out');
  expect(space.read('out').equals(DEMO)).toBe(true);
});

test('a path that ends at an image names the file, and a slash enters it', () => {
  const space = workspace({ outer: OUTER });
  expect([space.ok('ls', 'outer/Inner.dsk'), space.run('cat', 'outer/Inner.dsk').bytes.equals(DEMO)]).toEqual([
    'Inner.dsk\n',
    true,
  ]);
  expect(lines(space.ok('ls', 'outer/Packed.gz/'))).toHaveLength(7);
  for (const operands of [['outer/Inner.dsk/S*'], ['outer', 'Inner.dsk/S*']])
    expect(space.ok('ls', ...operands)).toBe('Sphere\n');
  expect(space.run('cat', 'outer/Note/x')).toMatchObject({
    status: 1,
    err: expect.stringContaining('not a directory'),
  });
});

test('nothing inside a nested image is edited, and the outer file is never overwritten', () => {
  const space = workspace({ outer: OUTER });
  for (const args of [
    ['rm', 'outer', 'Inner.dsk/Sphere'],
    ['rm', 'outer/Inner.dsk/Sphere'],
    ['rm', 'outer/Inner.dsk', 'Sphere'],
    ['convert', '-f', 'outer/Inner.dsk', 'outer'],
  ]) {
    expect([space.run(...args).status, space.read('outer').equals(OUTER)]).toEqual([1, true]);
  }
});

test('--nested enters every image, in catalog and extract', () => {
  const space = workspace({
    outer: holding({
      'Two.img': partitioned([
        ['Apple_MFS', DEMO],
        ['Apple_MFS', DEMO],
      ]),
      'Packed.gz': gzipSync(DEMO),
      Note: Buffer.from('note'),
    }),
  });
  const spheres = lines(space.ok('catalog', '--nested', '--name', 'Sphere', 'outer')).map((line) => JSON.parse(line));
  expect(spheres.map(({ image, volumeNumber }) => [image, volumeNumber])).toEqual([
    ['outer/Two.img', 1],
    ['outer/Two.img', 2],
    ['outer/Packed.gz', 1],
  ]);
  const { files } = space.json('extract', '--nested', 'outer');
  expect(files.map(({ path }) => path)).toContain('/Packed.gz/Read Me');
  for (const folder of ['Two.img/1 Demo', 'Two.img/2 Demo', 'Packed.gz'])
    expect(space.read(`Outer/${folder}/Read Me`).equals(READ_ME)).toBe(true);
  expect(space.read('Outer/Note').toString()).toBe('note');
});

test('with --nested, an image that cannot be entered is kept, and is damage', () => {
  const broken = gzipSync(DEMO).subarray(0, 3000);
  const space = workspace({ outer: holding({ Broken: broken }) });
  expect(space.run('extract', '--nested', 'outer')).toMatchObject({
    status: 4,
    err: expect.stringContaining('/Broken: not entered'),
  });
  expect(space.read('Outer/Broken').equals(broken)).toBe(true);
});

test('nesting has a limit', () => {
  let disk = holding({ Core: Buffer.from('core') }, 16_384);
  for (let depth = 0; depth < 9; depth++) disk = holding({ A: gzipSync(disk) }, 16_384);
  const volume = openVolume(disk);
  expect(volume.list('A/'.repeat(8))).toHaveLength(1);
  expect(errorOf(() => volume.list('A/'.repeat(9))).code).toBe('EFBIG');
});

test('in the library, openVolume crosses mounts and openImage does not', () => {
  expect(openVolume(OUTER).stat('inner.dsk/read me')).toMatchObject({
    path: '/Inner.dsk/Read Me',
    size: READ_ME.length,
  });
  expect(errorOf(() => openImage(OUTER).stat('Inner.dsk/Read Me')).code).toBe('ENOTDIR');
});

test('a volume is busy while another is mounted inside it', () => {
  const namespace = new Namespace({ filesystem: 'any' });
  const path = workspace({ outer: OUTER }).path('outer');
  const [outer, inner] = [namespace.mount(path), namespace.mount(`${path}/Inner.dsk`)];
  expect(namespace.mountList().map((mount) => mount.path)).toEqual([path, `${path}/Inner.dsk`]);
  expect(errorOf(() => namespace.unmount(outer)).code).toBe('EBUSY');
  namespace.unmount(outer, { force: true });
  expect([namespace.mountList(), errorOf(() => inner.readFork('Read Me')).code]).toEqual([[], 'EBADF']);
});
