// Floppies with files of the kinds that real ones hold, and what a reader gets from them.

import { buildImage, MfsError, newFile, openVolume } from '../../src/core.js';
import { hfsVolume } from './hfs-builder.js';
import { resourceFork } from './mac-builders.js';
import { resultOrError } from './mutation.js';
import { noise } from './volume-builder.js';

export const SECTOR = 512;
export const sectors = (count, fill = 0) => Buffer.alloc(count * SECTOR, fill);
export const without = (disk, first, count = 1) =>
  Buffer.concat([disk.subarray(0, first * SECTOR), disk.subarray((first + count) * SECTOR)]);
export const blanked = (disk, first, count = 1) => Buffer.from(disk).fill(0, first * SECTOR, (first + count) * SECTOR);

export function painting(seed) {
  const rows = noise(720 * 8, seed);
  const row = (index) => Buffer.concat([Buffer.of(7), rows.subarray(8 * index, 8 * index + 8), Buffer.of(193, 0)]);
  return Buffer.concat([sectors(1), ...Array.from({ length: 720 }, (_, index) => row(index))]);
}

export const prose = (seed, lines) =>
  Buffer.from(Array.from({ length: lines }, (_, line) => `Line ${line} of letter ${seed}.\r`).join(''));

export const program = (seed, size) =>
  Buffer.from(resourceFork(['CODE', 1, noise(size, seed)], ['DATA', 2, noise(700, seed + 1)]));

/** A program, a painting, a letter and raw data, in turn. */
export const MIXED_FILES = Array.from({ length: 24 }, (_, index) => {
  const kinds = [
    { type: 'APPL', rsrc: program(index, 9000 + 777 * index) },
    { type: 'PNTG', data: painting(index) },
    { type: 'TEXT', data: prose(index, 150 + index) },
    { type: 'BINA', data: noise(3000 + 101 * index, index) },
  ];
  return { name: `File ${String(index).padStart(2, '0')}`, data: Buffer.of(), rsrc: Buffer.of(), ...kinds[index % 4] };
});

export const mixedMfs = (size = 819_200) =>
  Buffer.from(
    buildImage({ size, date: new Date(0), files: MIXED_FILES.map((file) => newFile({ ...file, date: new Date(0) })) }),
  );

export const mixedHfs = (size = 819_200, more = []) =>
  hfsVolume(
    [{ folder: 'Work' }, ...MIXED_FILES.map(({ name, ...file }) => ({ path: `Work:${name}`, ...file })), ...more],
    { size },
  );

/** The names of the mixed files that read exactly. */
export function exactFilesOn(bytes, options) {
  const volume = resultOrError(() => openVolume(bytes, options));
  if (volume instanceof MfsError) return [];
  const files = volume.list('/', { recursive: true }).filter(({ kind }) => kind === 'file');
  const read = files
    .map(({ path }) => resultOrError(() => volume.readFile(path)))
    .filter((file) => !(file instanceof MfsError));
  return MIXED_FILES.filter(({ data, rsrc }) =>
    read.some((file) => data.equals(file.data) && rsrc.equals(file.rsrc)),
  ).map(({ name }) => name);
}

export const ALL_NAMES = MIXED_FILES.map(({ name }) => name);

/** The sectors of an 800K floppy's front, and of its back. */
export function sidesOf(disk) {
  const [front, back] = [[], []];
  for (let cylinder = 0, at = 0; cylinder < 80; cylinder++) {
    const length = (12 - (cylinder >> 4)) * SECTOR;
    front.push(disk.subarray(at, at + length));
    back.push(disk.subarray(at + length, at + 2 * length));
    at += 2 * length;
  }
  return [Buffer.concat(front), Buffer.concat(back)];
}
