// Which volume a command takes, what it says of the rest, and what a copy says of its source.

import { describe, expect, test } from 'vitest';
import {
  buildImage,
  convertImage,
  extractFiles,
  mergeImages,
  newFile,
  openVolume,
  recoverImage,
} from '../../src/index.js';
import { stuffIt, udif } from '../support/archive-builders.js';
import { workspace } from '../support/cli.js';
import { partitioned, zip } from '../support/container-builders.js';
import { hfsVolume } from '../support/hfs-builder.js';
import { errorOf, flipped } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { TestVolume, THREE_FILES } from '../support/volume-builder.js';

const DISK = new TestVolume(THREE_FILES);
const badDmg = (at, sectors = DISK.raw()) => flipped(udif(sectors, ['raw']), at);
const statuses = (space, lines) => lines.map((line) => space.run(...line.split(' ')).status);

test('check of one zip with two disks checks both', () => {
  const space = workspace({
    z: zip([
      ['a', DISK.raw()],
      ['b', new TestVolume(THREE_FILES).link(2, 0).raw()],
    ]),
  });
  expect(space.run('check', 'z')).toMatchObject({ status: 4, out: expect.stringMatching(/z: a: ok.*z: b: damaged/s) });
  expect(space.json('check', 'z')).toMatchObject([
    { volumeNumber: 1, ok: true },
    { volumeNumber: 2, ok: false },
  ]);
});

test('a file beside a disk is mentioned, unless the user chose', () => {
  const bytes = zip([
    ['a', DISK.raw()],
    ['Read Me', Buffer.from('hello')],
    ['.DS_Store', Buffer.from('x')],
  ]);
  const space = workspace({ z: bytes });
  const mention = expect.stringMatching(/passed over "Read Me" in the archive; .*--archive/);
  for (const line of ['ls z', 'extract z', 'check z', 'check z z', 'convert z raw', 'extract --each z', 'catalog z'])
    expect(space.run(...line.split(' ')), line).toMatchObject({ status: 0, err: mention });
  for (const line of ['cat z One', 'ls --volume 1 z', 'ls --archive z'])
    expect(space.run(...line.split(' ')).err).toBe('');
  expect(extractFiles(openVolume(bytes), { output: space.path('library') }).warnings).toEqual([mention]);
});

describe('MFS beside HFS', () => {
  const both = () =>
    workspace({
      p: partitioned([
        ['Apple_HFS', hfsVolume([])],
        ['Apple_MFS', DISK.raw()],
      ]),
    });

  testWith('hformat')('the HFS volume is mentioned, with the option that reaches it', () => {
    const space = both();
    for (const line of ['check p', 'check p p', 'check --filesystem any p', 'ls p'])
      expect(space.run(...line.split(' ')), line).toMatchObject({
        status: 0,
        err: expect.stringMatching(/"Hard"; use --volume 2/),
      });
    expect(space.run('ls', '--each', 'p').err).not.toContain('passed over');
  });

  testWith('hformat')('--volume 2 is the HFS one for every command', () => {
    const space = both();
    space.ok('convert', '--volume', '2', 'p', 'out');
    expect(space.json('info', '--filesystem', 'any', 'out').name).toBe('Hard');
    const refusal = {
      status: 3,
      err: expect.stringMatching(/an HFS volume named "Hard".*only MFS volumes can be repaired/),
    };
    expect(space.run('repair', '--volume', '2', 'p')).toMatchObject(refusal);
    expect(space.run('repair', '--volume', '3', 'p')).toMatchObject({
      status: 1,
      err: expect.stringContaining('2 "Hard" (HFS)'),
    });
  });
});

describe('a broken member is an error only where it may be the disk that was meant', () => {
  const [good, bad] = [
    { name: 'Good', data: DISK.raw() },
    { name: 'Bad', data: DISK.raw(), spoil: (bytes) => flipped(bytes, 900) },
  ];
  const commands = (operand) => [`ls ${operand}`, `check ${operand}`, `convert -f ${operand} out`, `repair ${operand}`];

  test.each([
    ['no choice', [good, bad], 'a', 4],
    ['a number before it', [good, bad], '--volume 1 a', 0],
    ['a number after it', [bad, good], '--volume 1 a', 4],
    ['a member by name', [bad, good], 'a/Good/', 0],
  ])('%s', (_, members, operand, status) => {
    expect(statuses(workspace({ a: stuffIt(members) }), commands(operand))).toEqual(Array(4).fill(status));
  });

  test('an archive that is cut short after its first disk', () => {
    const space = workspace({ a: stuffIt([good, { name: 'Other', data: DISK.raw() }]).subarray(0, -9000) });
    expect(statuses(space, ['ls a', 'ls --each a', 'ls --volume 1 a'])).toEqual([4, 4, 0]);
  });
});

describe('a copy does not launder a doubt', () => {
  test('merge is in doubt until a sound input has every sector', () => {
    const lacking = new TestVolume(THREE_FILES).fill(30, 1, '-=[BAD SECTOR]=-').raw();
    const space = workspace({ a: badDmg(9000), b: badDmg(9000), good: DISK.raw(), lacking });
    expect(statuses(space, ['merge a b -o 1', 'merge a good -o 2', 'merge a lacking -o 3'])).toEqual([4, 0, 4]);
    expect(space.read('2').equals(DISK.raw())).toBe(true);
    expect(space.json('merge', 'a', 'b')).toMatchObject({
      ok: false,
      findings: [{ severity: 'error' }, { severity: 'error' }],
    });
  });

  test('the library tells of it too', () => {
    const inputs = ['a', 'b'].map((name) => ({ name, image: badDmg(9000) }));
    const warnings = [];
    convertImage(flipped(DISK.dc42(), 9000), { format: 'dc42', warn: (message) => warnings.push(message) });
    expect([mergeImages(inputs).ok, warnings]).toEqual([false, [expect.stringContaining('checksum of the sectors')]]);
    expect(errorOf(() => convertImage(badDmg(9000), { format: 'raw' })).code).toBe('EIO');
    const orphaned = new TestVolume(THREE_FILES).fill(4, 1).raw();
    const completeIn = (image) => recoverImage(image).some(({ complete }) => complete);
    expect([completeIn(orphaned), completeIn(badDmg(100, orphaned))]).toEqual([true, false]);
  });

  test('a volume inside a doubtful one has its findings', () => {
    const outer = openVolume(
      badDmg(100, Buffer.from(buildImage({ size: 819_200, files: [newFile({ name: 'a', data: DISK.raw() })] }))),
    );
    const inner = outer.resolve('a/').fs;
    expect(inner.findings).toEqual([
      { severity: 'error', code: 'container-checksum', message: expect.stringContaining('CRC') },
    ]);
    expect(extractFiles(outer, { targets: ['a/One'], output: workspace().dir }).errors).toMatchObject([
      { code: 'EIO' },
    ]);
  });
});

test('the exported page shows the findings, and marks the files', () => {
  const files = [...THREE_FILES, { name: 'Program', type: 'APPL', data: Buffer.alloc(2000, 1) }];
  const volume = new TestVolume(files);
  const space = workspace({
    sound: volume.raw(),
    disk: volume.fill(volume.sectorOf(volume.files[3].data[1]), 1, '-=[BAD SECTOR]=-').raw(),
  });
  expect(space.run('export', 'disk', '-o', 'out').err).toContain('damage in "Program"');
  expect(space.read('out/index.html').toString()).toMatch(
    /href="#findings" class="error">Damaged, 1 error.*Program<\/h3>.*class="problem">Its data fork is unreadable.*id="findings"/s,
  );
  space.ok('export', 'sound', '-o', 'healthy');
  expect(space.read('healthy/index.html').toString()).not.toContain('id="findings"');
});
