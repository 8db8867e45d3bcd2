// Volumes whose sectors are not where their numbers say.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildImage, checkVolume, convertImage, newFile, openVolume } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { partitioned } from '../support/container-builders.js';
import {
  ALL_NAMES,
  blanked,
  exactFilesOn,
  mixedHfs,
  mixedMfs,
  SECTOR,
  sectors,
  sidesOf,
  without,
} from '../support/mixed-disks.js';
import { errorOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const MFS = mixedMfs();
const told = (bytes, options) =>
  checkVolume(bytes, options).findings.flatMap(({ severity, code }) =>
    severity === 'note' ? [] : `${severity} ${code}`,
  );

test('a volume is found at any offset, and that is said', () => {
  const property = fc.property(fc.oneof(fc.integer({ min: 1, max: 90_000 }), fc.constantFrom(512, 2 ** 20)), (lead) => {
    const bytes = Buffer.concat([noise(Math.min(lead, 4000), lead), Buffer.alloc(Math.max(0, lead - 4000)), MFS]);
    expect([exactFilesOn(bytes), told(bytes).filter((text) => !text.includes('trailing'))]).toEqual([
      ALL_NAMES,
      ['warning volume-start'],
    ]);
  });
  fc.assert(property, { numRuns: 10 });
  expect(exactFilesOn(MFS.subarray(2 * SECTOR))).toEqual(ALL_NAMES);
  expect(errorOf(() => openVolume(Buffer.concat([sectors(4), MFS]), { layout: 'plain' })).code).toBe('EFTYPE');
});

test('a volume amid other data may be only a file on a damaged disk', () => {
  expect(told(Buffer.concat([sectors(40), MFS, noise(100_000)], 2048 * SECTOR))).toContain('error volume-start');
});

testWith('hformat')('a disk that has lost its header is not mistaken for an image that it holds', () => {
  const disk = blanked(mixedHfs(4 * 2 ** 20, [{ path: 'Image', data: new TestVolume(THREE_FILES).raw() }]), 2);
  expect(exactFilesOn(disk)).toEqual(ALL_NAMES);
});

function readsAroundSlips(disk) {
  const first = disk.indexOf(noise(9000 + 777 * 8, 8).subarray(0, 64));
  const inProgram = Math.floor(first / SECTOR) + 4;
  for (const count of [1, 12]) {
    const skipped = without(disk, inProgram, count);
    expect(exactFilesOn(skipped)).toEqual(ALL_NAMES.filter((name) => name !== 'File 08'));
    expect(told(skipped)).toContain('error sectors-shifted');
    const repeated = Buffer.concat([disk.subarray(0, (inProgram + count) * SECTOR), disk.subarray(inProgram * SECTOR)]);
    expect([exactFilesOn(repeated), told(repeated)]).toEqual([ALL_NAMES, ['warning sectors-shifted']]);
    expect(disk.equals(convertImage(repeated, { format: 'raw' }).bytes)).toBe(true);
  }
  const [front, back] = sidesOf(disk);
  expect([exactFilesOn(Buffer.concat([front, back])), told(Buffer.concat([front, back]))]).toEqual([
    ALL_NAMES,
    ['warning track-layout'],
  ]);
}

test('MFS is read around a skip, a repeat and sides in turn', () => readsAroundSlips(MFS));
testWith('hformat')('HFS is read around a skip, a repeat and sides in turn', () => readsAroundSlips(mixedHfs()));

test('the front of a two-sided disk gives the files that lie wholly on it, and is told from its first half', () => {
  const [front] = sidesOf(MFS);
  const exact = exactFilesOn(front);
  expect([exact.length > 0, openVolume(front).info().containers]).toEqual([true, ['front-only layout']]);
  expect(exactFilesOn(front, { layout: 'front-only' })).toEqual(exact);
  expect(openVolume(MFS.subarray(0, 800 * SECTOR)).info().containers).toEqual(['raw']);
});

test('a file that nothing places on either side of a slip is in doubt', () => {
  const files = [1, 2, 3].map((seed) => newFile({ name: `Raw ${seed}`, data: noise(4096, seed) }));
  const { findings } = checkVolume(without(Buffer.from(buildImage({ files })), 300));
  expect(findings.filter(({ code }) => code === 'sectors-shifted').map(({ file }) => file)).toEqual([
    undefined,
    'Raw 1',
    'Raw 2',
    'Raw 3',
  ]);
});

test('sectors in an order that is not known are an error, and forks that never held resources are not', () => {
  const shuffled = Buffer.from(MFS);
  for (let at = 32; at < 1500; at += 4)
    shuffled.set(
      Buffer.concat([3, 2, 1, 0].map((step) => MFS.subarray((at + step) * SECTOR, (at + step + 1) * SECTOR))),
      at * SECTOR,
    );
  expect(checkVolume(shuffled, { layout: 'plain' }).findings[0].code).toBe('forks-misplaced');
  const files = [1, 2, 3].map((seed) => newFile({ name: `Raw ${seed}`, rsrc: noise(900, seed) }));
  expect(checkVolume(buildImage({ files })).ok).toBe(true);
});

test.each([796, 799, 801, 1596, 1603])('a volume of %i sectors is not taken for a floppy that slipped', (count) => {
  const bytes = buildImage({ size: count * SECTOR, files: [newFile({ name: 'Raw', data: noise(5000) })] });
  expect(told(bytes)).toEqual([]);
});

/** A map whose blocks are `size` bytes, with one partition. */
function mapInBlocksOf(size, volume) {
  const map = Buffer.alloc(4 * size);
  map.write('ER');
  map.writeUInt16BE(size, 2);
  map.write('PM', size);
  for (const [field, value] of [1, 4, volume.length / size].entries()) map.writeUInt32BE(value, size + 4 + 4 * field);
  return Buffer.concat([map, volume]);
}

test.each([1024, 2048, 4096])('a partition map may have blocks of %i bytes', (size) => {
  const bytes = mapInBlocksOf(size, MFS);
  expect([exactFilesOn(bytes), told(bytes), openVolume(bytes).info().members]).toEqual([
    ALL_NAMES,
    [],
    ['partition 1'],
  ]);
});

test('a volume is found though its entry in the map is lost, or too short', () => {
  const drive = partitioned([
    ['Apple_Driver', sectors(8)],
    ['Apple_MFS', MFS],
    ['Apple_Free', sectors(4)],
  ]);
  expect([exactFilesOn(blanked(drive, 2)), told(blanked(drive, 2))]).toEqual([
    ALL_NAMES,
    ['warning partition-missing'],
  ]);
  drive.writeUInt32BE(100, 2 * SECTOR + 12);
  expect([exactFilesOn(drive), told(drive)]).toEqual([ALL_NAMES, ['warning partition-length']]);
});

test('a partition that the image lacks is damage for check and --each, and a warning for the volume that is there', () => {
  const cut = (type) =>
    partitioned([
      ['Apple_MFS', MFS],
      [type, sectors(800)],
    ]).subarray(0, -800 * SECTOR);
  const space = workspace({ drive: cut('Apple_HFS'), spare: cut('Apple_Free') });
  expect(space.run('ls', 'drive')).toMatchObject({ status: 0, err: expect.stringContaining('partition 2') });
  expect(
    [
      ['check', 'drive'],
      ['ls', '--each', 'drive'],
      ['check', 'spare'],
    ].map((args) => space.run(...args).status),
  ).toEqual([4, 4, 0]);
});

test('an HFS Plus partition and a second disk in the file are named', () => {
  const plus = sectors(16);
  plus.write('H+\0\x04', 1024);
  const second = new TestVolume(THREE_FILES).raw();
  const space = workspace({
    drive: partitioned([
      ['Apple_MFS', MFS],
      ['Apple_HFS', plus],
    ]),
    two: Buffer.concat([MFS, second]),
  });
  expect(space.run('ls', 'drive')).toMatchObject({
    status: 0,
    err: expect.stringMatching(/passed over an HFS\+ volume in partition 2/),
  });
  const offset = Number(/passed over a second disk .* tail -c \+(\d+)/.exec(space.run('ls', 'two').err)[1]);
  expect(
    space
      .run('convert', 'two', '-', '--to', 'raw')
      .bytes.subarray(offset - 1)
      .equals(second),
  ).toBe(true);
});
