// The benchmark's inputs. All are made here, from a seed.

import { execFileSync } from 'node:child_process';
import { closeSync, ftruncateSync, linkSync, mkdirSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildImage, type ImageFormat, newFile } from '../src/core.js';

const DATE = new Date('1985-01-01T00:00:00Z');

function randomNumbers(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

const noise = randomNumbers(1);
const NOISE = Uint8Array.from({ length: 1 << 20 }, () => noise(256));

/** Noise and then a run, so that it packs to about half, as a CD's files do. */
export function mixedBytes(size: number, seed: number): Uint8Array {
  return Buffer.concat([NOISE.subarray(seed, seed + size / 2), Buffer.alloc(size / 2, seed)]);
}

/** Like the real disks examined: about 15 files that fill four fifths of a 400K volume, some with both forks. */
export function typicalDisk(seed: number, format: ImageFormat = 'raw'): Uint8Array {
  const random = randomNumbers(seed);
  const fork = (size: number): Uint8Array => {
    const start = random(NOISE.length - size);
    return NOISE.subarray(start, start + size);
  };
  const files = Array.from({ length: 15 }, (_, index) => {
    const size = 18_000 + random(6000);
    const rsrcSize = [0, size, 800][index % 3] ?? 0;
    const date = new Date(DATE.getTime() + 1000 * random(3 * 365 * 86_400));
    return newFile({
      name: `File ${index}`,
      type: 'TEXT',
      date,
      data: fork(size - rsrcSize),
      rsrc: fork(rsrcSize),
    });
  });
  return buildImage({ name: `Disk ${seed}`, format, files, date: DATE });
}

/** 2,000 different images, half raw and half Disk Copy, and a tree of ten hard links to each. */
export function makeCollections(small: string, large: string): void {
  mkdirSync(small);
  for (let copy = 0; copy < 10; copy++) mkdirSync(join(large, String(copy)), { recursive: true });
  for (let index = 0; index < 2000; index++) {
    const name = `${index}.img`;
    writeFileSync(join(small, name), typicalDisk(index, index % 2 ? 'dc42' : 'raw'));
    for (let copy = 0; copy < 10; copy++) linkSync(join(small, name), join(large, String(copy), name));
  }
  // Otherwise the kernel writes them out during the measurements.
  execFileSync('sync');
}

export function makeMoof(path: string, seed = 1): void {
  writeFileSync(`${path}.dc42`, typicalDisk(seed, 'dc42'));
  execFileSync('floptool', ['flopconvert', 'dc42', 'moof', `${path}.dc42`, path]);
}

/** A sparse 2 GiB disk whose partition map points to a volume near its end. */
export function makeSparsePartitioned(path: string, volume: Uint8Array): void {
  const start = 4_000_000;
  const map = Buffer.alloc(1024);
  map.write('ER\x02\0');
  map.write('PM', 512);
  for (const [index, value] of [1, start, volume.length / 512].entries()) map.writeUInt32BE(value, 516 + 4 * index);
  const fd = openSync(path, 'w');
  ftruncateSync(fd, 2 ** 31);
  writeSync(fd, map);
  writeSync(fd, volume, 0, volume.length, start * 512);
  closeSync(fd);
}

/** 10 GiB of zeros. */
export function gzipBomb(): Uint8Array {
  return Buffer.concat(Array(640).fill(gzipSync(Buffer.alloc(2 ** 24))));
}

function littleEndian(size: number, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, index * size, size);
  return bytes;
}

interface ZipOptions {
  nameOf?(index: number): string;
  /** A wrong one, for every member. */
  crc?: number;
}

/** A zip of `count` members, which are `contents` in turn. Each is deflated once, and stored anew for every member. */
export function zipOf(contents: readonly Uint8Array[], count: number, { nameOf, crc }: ZipOptions = {}): Uint8Array {
  // A gzip file is a header of ten bytes, the deflated data, and then the CRC and the size.
  const gzips = contents.map((content) => gzipSync(content));
  const [locals, directory]: [Buffer[], Buffer[]] = [[], []];
  let offset = 0;
  for (let index = 0; index < count; index++) {
    const gzip = gzips[index % gzips.length] as Buffer;
    const [name, packed] = [Buffer.from(nameOf?.(index) ?? `${index}.dsk`), gzip.subarray(10, -8)];
    const sizes = [
      crc ? littleEndian(4, crc) : gzip.subarray(-8, -4),
      littleEndian(4, packed.length),
      gzip.subarray(-4),
    ];
    const common = Buffer.concat([littleEndian(2, 20, 0, 8, 0, 0), ...sizes, littleEndian(2, name.length, 0)]);
    locals.push(Buffer.from('PK\x03\x04'), common, name, packed);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), common, Buffer.alloc(10), littleEndian(4, offset), name);
    offset += 4 + common.length + name.length + packed.length;
  }
  const listing = Buffer.concat(directory);
  const end = [Buffer.from('PK\x05\x06'), littleEndian(2, 0, 0, count, count), littleEndian(4, listing.length, offset)];
  return Buffer.concat([...locals, listing, ...end, Buffer.alloc(2)]);
}
