// The promise behind exit 0: a file that damage did not touch is either read exactly, or the damage is told.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extractTo } from '../../src/api/extract.js';
import { finished } from '../../src/api/sink.js';
import { checkImage, checkVolume, MfsError, openVolume, repairImage } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { catalogLeaves, recordNamed } from '../support/hfs-builder.js';
import {
  ALL_NAMES,
  blanked,
  exactFilesOn,
  MIXED_FILES,
  mixedHfs,
  mixedMfs,
  SECTOR,
  sectors,
  without,
} from '../support/mixed-disks.js';
import { errorOf, resultOrError } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const sectorOf = (disk, number) => disk.subarray(number * SECTOR, (number + 1) * SECTOR);
const replaced = (disk, changes) => {
  const copy = Buffer.from(disk);
  for (const [number, content] of changes) copy.set(content, number * SECTOR);
  return { bytes: copy, lost: changes.map(([number]) => number) };
};
const span = (first, count) => Array.from({ length: count }, (_, index) => first + index);

/** Each takes two sectors near the start, one anywhere among the files, and a small count. */
const DAMAGES = [
  (disk, one, other) =>
    replaced(disk, [
      [one, sectorOf(disk, other)],
      [other, sectorOf(disk, one)],
    ]),
  (disk, one, _, far) => replaced(disk, [[one, sectorOf(disk, far)]]),
  (disk, one, other) =>
    replaced(disk, [
      [one, sectors(1)],
      [other, sectors(1, 0xf6)],
    ]),
  (disk, one) =>
    replaced(disk, [
      [2, noise(SECTOR)],
      [one, sectors(1)],
    ]),
  (disk, one) => replaced(disk, [[one, Buffer.concat([sectorOf(disk, one).subarray(0, 200)], SECTOR)]]),
  (disk, _, __, far, count) => ({
    bytes: Buffer.concat([without(disk, far, count)], disk.length),
    lost: span(far, count),
  }),
  (disk, one, _, far) => ({ bytes: without(without(disk, far), one), lost: [one, far] }),
  (disk, _, __, far, count) => ({
    bytes: Buffer.concat([disk.subarray(0, (far + count) * SECTOR), disk.subarray(far * SECTOR)]),
    lost: [],
  }),
  (disk, one, _, __, count) => ({ bytes: Buffer.concat([noise(37 * count), blanked(disk, one)]), lost: [one] }),
];

function extractsCleanly(bytes) {
  const volume = resultOrError(() => openVolume(bytes));
  if (volume instanceof MfsError) return false;
  const write = (files) => files.map(({ bytes: pieces }) => (pieces instanceof Uint8Array ? pieces : [...pieces]));
  const sink = { path: '', write, finishFolder() {} };
  return finished(extractTo(sink, volume, [volume.root], { format: 'applesingle' })).errors.length === 0;
}

function keepsThePromise(disk) {
  const owners = MIXED_FILES.map(({ name, data, rsrc }) => {
    const fork = data.length > 0 ? data : rsrc;
    const first = Math.floor(disk.indexOf(fork.subarray(SECTOR, 2 * SECTOR)) / SECTOR) - 1;
    return { name, first, end: first + Math.ceil(fork.length / SECTOR) };
  });
  const early = fc.constantFrom(...span(2, 30).filter((number) => sectorOf(disk, number).some(Boolean)));
  const far = fc.integer({ min: 40, max: owners.at(-1).end });
  const property = fc.property(
    fc.constantFrom(...DAMAGES),
    early,
    early,
    far,
    fc.integer({ min: 1, max: 12 }),
    (damage, ...dice) => {
      const { bytes, lost } = damage(disk, ...dice);
      const intact = owners.filter(({ first, end }) => !lost.some((number) => number >= first && number < end));
      const hasAll = (image) => ((exact) => intact.every(({ name }) => exact.includes(name)))(exactFilesOn(image));
      if (hasAll(bytes)) return;
      const repair = resultOrError(() => repairImage(bytes));
      const isPassed = resultOrError(() => checkVolume(bytes)).ok === true;
      expect([extractsCleanly(bytes), isPassed, repair.ok === true && !hasAll(repair.bytes)]).toEqual([
        false,
        false,
        false,
      ]);
    },
  );
  expect([exactFilesOn(disk), extractsCleanly(disk), checkVolume(disk).ok]).toEqual([ALL_NAMES, true, true]);
  fc.assert(property, { numRuns: 100 });
}

test('no damage to an MFS floppy hides an untouched file', () => keepsThePromise(mixedMfs()));
testWith('hformat')('no damage to an HFS floppy hides an untouched file', () => keepsThePromise(mixedHfs()));

const errorsOf = (bytes) =>
  checkVolume(bytes).findings.flatMap(({ severity, code }) => (severity === 'error' ? code : []));

test.each([
  ['a count of files that is too high', (volume) => volume.mdb(12, 2, 4).mdb(30, 4, 9)],
  ['blocks with no owner', (volume) => volume.link(300, 301).link(301, 1).mdb(34, 2, 378)],
])('one slip alone is no loss: %s', (_, spoil) => {
  const bytes = spoil(new TestVolume(THREE_FILES)).raw();
  expect([errorsOf(bytes), openVolume(bytes).findings]).toEqual([[], []]);
});

test('a blank directory sector is a loss for every command, and repair keeps the evidence', () => {
  const space = workspace({ disk: blanked(mixedMfs(), 5) });
  for (const command of ['ls', 'tree', 'extract', 'check', 'repair'])
    expect(space.run(command, 'disk').status, command).toBe(4);
  expect(space.run('cat', 'disk', 'File 09')).toMatchObject({
    status: 4,
    err: expect.stringContaining('among the lost'),
  });
  expect(space.run('cat', 'disk', 'File 02')).toMatchObject({
    status: 0,
    err: expect.stringContaining('files are missing'),
  });
  expect(space.run('repair', 'disk', '-o', 'copy').out).toContain('mfsutil recover');
  expect(space.read('copy').equals(space.read('disk'))).toBe(true);
  expect(space.run('repair', 'disk', '--undelete', '-o', 'back').status).toBe(0);
  expect(space.json('ls', 'back')).toHaveLength(MIXED_FILES.length);
});

test('a directory sector from another disk is a loss, though the count of files is right', () => {
  const files = MIXED_FILES.map((file, index) => ({ ...file, data: noise(500 * (index + 1)), rsrc: '' }));
  const bytes = mixedMfs(409_600);
  bytes.set(sectorOf(new TestVolume(files).raw(), 5), 5 * SECTOR);
  expect(openVolume(bytes).findings).toMatchObject([{ severity: 'error', code: 'files-lost' }]);
});

test('a header from the backup does not make a disk that lost its directory look sound', () => {
  for (const bytes of [
    blanked(mixedMfs(), 0, 12),
    blanked(blanked(mixedMfs(), 2), 6),
    blanked(blanked(mixedMfs(), 2), 4),
  ]) {
    const report = repairImage(bytes);
    expect([report.ok, checkImage(report.bytes).ok]).toEqual([false, false]);
  }
});

test('repair warns of what a Mac does to a chain that stays broken', () => {
  const { remaining } = repairImage(new TestVolume(THREE_FILES).link(5, 0).fill(22, 1).raw());
  expect(remaining.map(({ code }) => code)).toContain('chain-at-risk');
});

testWith('hformat')('on HFS, a hidden record is a loss, and a wrong count alone is not', () => {
  const [hidden, miscounted] = [mixedHfs(), mixedHfs()];
  const leaf = catalogLeaves(hidden).find(({ records }) => records.some(({ name }) => name === 'File 07'));
  hidden[hidden.indexOf('\x07File 07', 512 * (4 + 12 + leaf.number)) - 6] = 0;
  expect(recordNamed(miscounted, 'File 07')).toBeDefined();
  miscounted.writeUInt32BE(MIXED_FILES.length + 1, 1024 + 84);
  expect([errorsOf(hidden), errorsOf(miscounted)]).toEqual([['files-lost'], []]);
  expect(errorOf(() => openVolume(hidden).stat('Work/File 07')).code).toBe('EIO');
});

testWith('hformat')('on HFS, an extent that points into free space is an error for its file', () => {
  const disk = mixedHfs();
  const at = disk.indexOf('\x07File 07', SECTOR * 16 + 14, 'latin1');
  const record = [at, disk.indexOf('\x07File 07', at + 1, 'latin1')].find((start) => disk[start + 8] === 2) + 8;
  disk.writeUInt16BE(disk.readUInt16BE(record + 74) + 1024, record + 74);
  expect(checkVolume(disk).findings[0]).toMatchObject({ severity: 'error', code: 'bitmap-free', file: 'Work/File 07' });
});
