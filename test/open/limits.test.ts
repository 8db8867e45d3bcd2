import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openImage } from '../../src/core.js';
import { lines, workspace } from '../support/cli.js';
import { crc32, zip } from '../support/container-builders.js';
import { errorOf } from '../support/mutation.js';
import { testWith } from '../support/needs.js';
import { TestVolume } from '../support/volume-builder.js';

const RAW = new TestVolume().raw();
const NOTHING = Buffer.alloc(0);
const ZEROS = Buffer.alloc(2 ** 20);

/** One deflate stream of 10 GiB of zeros. */
function bomb() {
  const block = deflateRawSync(Buffer.alloc(2 ** 24), { finishFlush: constants.Z_FULL_FLUSH });
  return Buffer.concat([...Array(640).fill(block), deflateRawSync(NOTHING)]);
}

const nested = (layers) => (layers === 0 ? RAW : gzipSync(nested(layers - 1)));

test('eight layers open, and nine do not', () => {
  expect(openImage(nested(8)).name).toBe('Test');
  expect(errorOf(() => openImage(nested(9)))).toMatchObject({
    code: 'EFBIG',
    message: expect.stringContaining('limit of 8 containers'),
  });
});

test('a zip may have 65,535 entries, and no more', () => {
  const folders = (count) => Array(count).fill(['d/', NOTHING, { method: 0, crc: 0 }]);
  expect(openImage(zip([...folders(65_534), ['a', RAW]])).name).toBe('Test');
  expect(errorOf(() => openImage(zip([...folders(65_535), ['a', RAW]]))).message).toContain('65,535');
});

test('a Disk Copy header that claims 4 GB is refused', () => {
  const lying = new TestVolume().dc42().fill(0xf0, 64, 65);
  expect(errorOf(() => openImage(lying)).code).toBe('EFBIG');
});

const BOMBS = {
  'a gzip bomb': () => Buffer.concat([gzipSync(NOTHING).subarray(0, 10), bomb(), Buffer.alloc(8)]),
  'a zip bomb that admits its size': () => zip([['a', NOTHING, { packed: bomb(), size: 0xffff_fff0 }]]),
  'a zip bomb of many members': () =>
    zip(Array(5000).fill(['a', NOTHING, { packed: deflateRawSync(ZEROS), size: ZEROS.length, crc: crc32(ZEROS) }])),
  'a zip bomb of members that start like volumes': () => {
    const padded = Buffer.concat([RAW], 2 ** 25);
    return zip(
      Array(300).fill(['a', NOTHING, { packed: deflateRawSync(padded), size: padded.length, crc: crc32(padded) }]),
    );
  },
  'a zip bomb that lies': () => zip([['a', NOTHING, { packed: bomb(), size: 409_600 }]]),
};

function expectRefusedWithinMemory({ status, err }) {
  expect([status, lines(err)[0]]).toEqual([1, expect.stringContaining('256 MiB')]);
  expect(Number(lines(err).at(-1)) / 1024).toBeLessThan(512);
}

for (const [name, make] of Object.entries(BOMBS)) {
  testWith('GNU time', 'a long run')(`${name} stops at the limit`, () => {
    expectRefusedWithinMemory(workspace({ bomb: make() }).sh('env time -f %M mfsutil ls bomb'));
  });
}

testWith('GNU time')('an endless pipe stops at the limit', () => {
  expectRefusedWithinMemory(workspace().sh('cat /dev/zero | env time -f %M mfsutil ls -'));
});

test('--volume 1 unpacks no later member', () => {
  const archive = zip([
    ['first', RAW],
    ['bomb', NOTHING, { packed: bomb(), size: 409_600 }],
  ]);
  expect(openImage(archive, { volume: 1 }).name).toBe('Test');
});

test('a plain image is read only where it is needed', () => {
  let bytesRead = 0;
  const read = (offset, length) => {
    bytesRead += length;
    return Buffer.concat([RAW.subarray(offset, offset + length)], length);
  };
  expect(openImage({ size: 2 ** 40, read }).list()).toEqual([]);
  expect(bytesRead).toBeLessThan(16 * 1024);
});
