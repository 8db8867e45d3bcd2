import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildImage, checkImage, convertImage, newFile, openImage } from '../../../src/core.js';
import { workspace } from '../../support/cli.js';
import { gcrTracks, moof } from '../../support/moof-builder.js';
import { errorOf, exercise, mutationsOf } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

const volume = new TestVolume([...THREE_FILES, { name: 'Rest', data: noise(380_000) }]);
const tracks = gcrTracks(volume);
const decodesWhole = (bytes) => Buffer.from(convertImage(bytes, { format: 'dc42' }).bytes).equals(volume.dc42());

testWith('floptool')("floptool reads the tests' own MOOF files", () => {
  const space = workspace({ 'a.moof': moof(tracks) });
  space.exec('floptool', ['flopconvert', 'moof', 'apple_gcr', 'a.moof', 'a.img']);
  expect(space.read('a.img').equals(volume.raw())).toBe(true);
});

for (const size of [400, 800]) {
  testWith('floptool')(
    `a ${size}K MOOF from floptool has the sectors and tags of the Disk Copy image that it read`,
    () => {
      const original = buildImage({
        size: size * 1024,
        format: 'dc42',
        files: [newFile({ name: 'a', data: noise(size * 950) })],
      });
      const space = workspace({ 'a.dc42': original });
      space.exec('floptool', ['flopconvert', 'dc42', 'moof', 'a.dc42', 'a.moof']);
      expect(Buffer.from(convertImage(space.read('a.moof'), { format: 'dc42' }).bytes).equals(original)).toBe(true);
    },
  );
}

test('a track may start at any bit, even inside a sector', () => {
  const rotated = (by) =>
    tracks.map(
      (bits, index) => bits.slice((by * (index + 1)) % bits.length) + bits.slice(0, (by * (index + 1)) % bits.length),
    );
  fc.assert(
    fc.property(fc.nat(80_000), (by) => decodesWhole(moof(rotated(by)))),
    { numRuns: 0.1 * fc.readConfigureGlobal().numRuns },
  );
});

test.each([14, 16, 21])('flux decodes at %i ticks a bit, with drift and jitter', (fluxCell) => {
  expect(decodesWhole(moof(tracks, { fluxCell }))).toBe(true);
});

test('mutated flux gives a result or a typed error', () => {
  const bytes = moof(tracks.slice(0, 3), { fluxCell: 16 });
  fc.assert(
    fc.property(
      mutationsOf(bytes, [
        [12, 300],
        [bytes.length - 168, bytes.length],
      ]),
      exercise,
    ),
    { numRuns: 20 },
  );
});

const flip = (bits, at) => bits.slice(0, at) + (bits[at] === '1' ? '0' : '1') + bits.slice(at + 1);

test.each([
  ['fails its checksum', (bits) => flip(bits, 3003)],
  ['is missing', () => ''],
  ['has no data field', (bits) => bits.slice(0, 230)],
])('a sector that %s is unreadable, never zero', (reason, spoil) => {
  const bytes = moof(gcrTracks(volume, (sector, bits) => (sector === 17 ? spoil(bits) : bits)));
  const image = openImage(bytes);
  expect(errorOf(() => image.readFork('One')).message).toContain(`bytes 512-1023 (sector 17 ${reason}`);
  expect(image.readFork('Two')).toHaveLength(4000);
  expect(checkImage(bytes).findings).toMatchObject([{ severity: 'error', code: 'sector-unreadable', file: 'One' }]);
  expect(convertImage(bytes, { format: 'raw', salvage: true }).unreadable).toMatchObject([{ sector: 17 }]);
});

test('a wrong file CRC is a warning', () => {
  expect(checkImage(moof(tracks).fill(7, 8, 12))).toMatchObject({
    ok: true,
    findings: [{ code: 'container-checksum' }],
  });
});

test('a 400K disk captured on both sides is still 400K', () => {
  expect(decodesWhole(moof(tracks, { diskType: 2 }))).toBe(true);
});
