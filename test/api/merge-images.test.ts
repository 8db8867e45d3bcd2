import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeImages } from '../../src/api/merge-images.js';
import { gcrTracks, moof, withRuinedAddresses } from '../support/moof-builder.js';
import { errorOf } from '../support/mutation.js';
import { diskCopy, noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

// "One" has sectors 16-21 and 22-23, "Two" 24-31, and "Three" the first 100 bytes of 32.
const volume = new TestVolume(THREE_FILES);
const merge = (images, options) =>
  mergeImages(
    images.map((image, index) => ({ name: `#${index + 1}`, image })),
    options,
  );
const rawOf = (merged) => Buffer.from(merged.image({ format: 'raw' }));

function misread(sectors, seed = 9) {
  const bytes = volume.raw();
  for (const sector of sectors) noise(512, seed + sector).copy(bytes, sector * 512);
  return bytes;
}

function withUnreadable(sectors) {
  const bytes = volume.raw();
  for (const sector of sectors) bytes.fill('-=[BAD SECTOR]=-', sector * 512, (sector + 1) * 512);
  return bytes;
}

const moofWithout = (lost) => moof(gcrTracks(volume, (sector, bits) => (lost.includes(sector) ? '' : bits)));

test('captures that agree have no differences, and the tags of any are kept', () => {
  const merged = merge([gzipSync(volume.raw()), volume.dc42()]);
  expect(merged).toMatchObject({ ok: true, sectorCount: 800, sectors: [], files: [] });
  expect(volume.dc42().equals(merged.image({ format: 'dc42' }))).toBe(true);
});

test('each sector comes from a capture that read it, the header and the directory too', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(40), { maxLength: 12 }), fc.nat(12), (sectors, split) => {
      const merged = merge([withUnreadable(sectors.slice(0, split)), withUnreadable(sectors.slice(split))]);
      expect([merged.ok, merged.sectors.length, rawOf(merged).equals(volume.raw())]).toEqual([
        true,
        sectors.length,
        true,
      ]);
    }),
    { numRuns: 0.2 * fc.readConfigureGlobal().numRuns },
  );
});

test('a sector with its own checksum beats a majority without, and they fill its gaps', () => {
  const merged = merge([misread([17]), misread([17]), moofWithout([25])]);
  expect(merged.sectors).toEqual([
    { sector: 17, verdict: 'checksum', chosen: [3], rejected: [1, 2], unreadable: [] },
    { sector: 25, verdict: 'agreed', chosen: [1, 2], rejected: [], unreadable: [3] },
  ]);
  expect(merged.files).toEqual([
    { file: 'One', fork: 'data', sectors: [17], ok: true },
    { file: 'Two', fork: 'data', sectors: [25], ok: true },
  ]);
  expect(rawOf(merged).equals(volume.raw())).toBe(true);
});

test('the majority wins', () => {
  const merged = merge([misread([22]), misread([24]), misread([25])]);
  expect(merged.sectors.map(({ verdict }) => verdict)).toEqual(['majority', 'majority', 'majority']);
  expect([merged.files[0].fork, rawOf(merged).equals(volume.raw())]).toEqual(['rsrc', true]);
});

test('a tie is damage, and gives a copy that is not blank', () => {
  const merged = merge([volume.raw().fill(0, 17 * 512, 18 * 512), volume.raw()]);
  expect(merged).toMatchObject({ ok: false, sectors: [{ verdict: 'tie' }], files: [{ file: 'One', ok: false }] });
  expect(rawOf(merged).equals(volume.raw())).toBe(true);
});

test("a Disk Copy image's checksum counts only against it, since it may be of a misread", () => {
  expect(merge([diskCopy(misread([17])), volume.raw()]).sectors).toMatchObject([{ verdict: 'tie' }]);
  const rotten = volume.dc42().fill(7, 84 + 17 * 512, 90 + 17 * 512);
  expect(merge([rotten, volume.dc42()]).sectors).toMatchObject([{ verdict: 'checksum', chosen: [2] }]);
});

test('a sector that no capture has is lost, even if all are cut short', () => {
  const merged = merge([withUnreadable([17]).subarray(0, 700 * 512), withUnreadable([17]).subarray(0, 600 * 512)]);
  expect(merged.sectors.filter(({ verdict }) => verdict === 'lost')).toHaveLength(101);
  expect(
    rawOf(merged).equals(
      volume
        .raw()
        .fill(0, 17 * 512, 18 * 512)
        .fill(0, 700 * 512),
    ),
  ).toBe(true);
});

test('a difference in the slack after a file is not one in the file', () => {
  const changedAt = (offset) => merge([volume.raw().fill(0xee, 32 * 512 + offset, 33 * 512), volume.raw()]).files;
  expect([changedAt(99).length, changedAt(100).length]).toEqual([1, 0]);
});

const others = THREE_FILES.map((file, index) => ({ ...file, data: noise(file.data.length, 20 + index) }));

test.each([
  ['one is named "Test" and the other "Other"', new TestVolume(THREE_FILES, 'Other').raw()],
  ['made at different times', new TestVolume(THREE_FILES).mdb(2, 4, 1).raw()],
  ['differ in size', Buffer.concat([new TestVolume(THREE_FILES).mdb(18, 2, 500).raw()], 819_200)],
  ['they differ in 15 sectors', new TestVolume(others).raw()],
  ['they differ in 800 sectors', noise(409_600)],
  ['share 0 with data', Buffer.alloc(409_600)],
])('different disks are refused: %s', (reason, image) => {
  const error = errorOf(() => merge([volume.raw(), volume.raw(), image]));
  expect(error).toMatchObject({ code: 'EINVAL', subject: '#1 and #3', reason: expect.stringContaining(reason) });
});

test('a disk that was written to between captures gets a warning', () => {
  const warnings = [];
  merge([volume.raw(), new TestVolume(THREE_FILES).mdb(6, 4, 5).raw()], { warn: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('differ in their volume headers')]);
});

test('zeros that a tool filled in do not pass for the sector that a capture lost', () => {
  const filled = volume.raw().fill(0, 18 * 512, 19 * 512);
  expect(
    merge([moofWithout([18]), diskCopy(filled, Buffer.from(volume.tags).fill(0, 18 * 12, 19 * 12))]),
  ).toMatchObject({
    ok: false,
    sectors: [{ sector: 18, verdict: 'lost', chosen: [], rejected: [2] }],
    files: [{ file: 'One', ok: false }],
  });
  const warnings = [];
  expect(merge([moofWithout([18]), filled], { warn: (message) => warnings.push(message) }).ok).toBe(true);
  expect(warnings).toEqual([expect.stringContaining('One: the only copy of sector 18 is zeros')]);
});

test('a sector that one capture lacks and no checksum covers is named, with its file', () => {
  const warnings = [];
  const merged = merge([moofWithout([18, 500]), volume.raw()], { warn: (message) => warnings.push(message) });
  expect(merged).toMatchObject({ ok: true, findings: [{ code: 'sector-unverified', file: 'One' }, {}] });
  expect(warnings).toEqual([
    expect.stringContaining('One: nothing vouches for sector 18'),
    expect.stringContaining('sector 500 (in no listed file)'),
  ]);
  expect(merge([moofWithout([18]), moofWithout([19])]).findings).toEqual([]);
});

test('such a sector is damage if it ends in noise, and its neighbours do not', () => {
  const text = new TestVolume([{ name: 'Text', data: Buffer.from('Some words. '.repeat(200)) }]);
  const derailed = text.raw();
  noise(200).copy(derailed, 18 * 512 - 200);
  const capture = moof(gcrTracks(text, (sector, bits) => (sector === 17 ? '' : bits)));
  expect(merge([capture, derailed])).toMatchObject({
    ok: false,
    findings: [{ severity: 'error', file: 'Text' }],
    files: [{ file: 'Text', ok: false }],
  });
  expect(merge([capture, text.raw()]).ok).toBe(true);
});

test('a mended sector is in doubt until another capture bears it out', () => {
  const mended = moof(gcrTracks(volume, withRuinedAddresses([18])));
  const inDoubt = [{ severity: 'warning', code: 'sector-mended', file: 'One' }];
  expect(merge([mended, withUnreadable([18])]).findings).toMatchObject(inDoubt);
  expect(merge([mended, mended]).findings).toMatchObject(inDoubt);
  expect(merge([mended, volume.raw()]).findings).toEqual([]);
});
