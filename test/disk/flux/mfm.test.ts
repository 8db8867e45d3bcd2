import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkImage, convertImage, mergeImages, openImage } from '../../../src/core.js';
import { workspace } from '../../support/cli.js';
import { zip } from '../../support/container-builders.js';
import { a2r, fluxOf, hfe, kryoFlux, placed, scp } from '../../support/flux-builder.js';
import { gcrTracks, moof } from '../../support/moof-builder.js';
import { errorOf } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

const SYNC = '0100010010001001'.repeat(3);
/** In cells from the start of a sector. */
const [ADDRESS, DATA_SYNC, DATA] = [16 * 16, 56 * 16, 60 * 16];

function cellsOf(bytes, last = 0) {
  const bits = [...bytes].flatMap((byte) => [...byte.toString(2).padStart(8, '0')].map(Number));
  return bits.map((bit, index) => `${Number(!bit && !(bits[index - 1] ?? last))}${bit}`).join('');
}

function field(bytes, gap) {
  let crc = 0xffff;
  for (const byte of [0xa1, 0xa1, 0xa1, ...bytes]) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return cellsOf(Buffer.alloc(12)) + SYNC + cellsOf([...bytes, crc >> 8, crc & 255, ...Buffer.alloc(gap, 0x4e)], 1);
}

/** `spoilers` has a function of the cells for each sector of the track to spoil. */
function mfmTrack(sectors, track, { count = 18, spoilers = {} } = {}) {
  return Array.from({ length: count }, (_, index) => {
    const data = Buffer.concat([sectors.subarray(512 * (track * count + index))], 512);
    const cells = field([0xfe, track >> 1, track & 1, index + 1, 2], 22) + field([0xfb, ...data], 101);
    return spoilers[index]?.(cells) ?? cells;
  }).join('');
}

const sectors = Buffer.concat([new TestVolume(THREE_FILES).raw().subarray(0, 36 * 512), noise(36 * 512)]);
const tracks = [0, 1].map((track) => mfmTrack(sectors, track));
const flux = (drive) => tracks.map((cells) => fluxOf(cells, drive));
const replace = (at, text) => (cells) => cells.slice(0, at) + text + cells.slice(at + text.length);
const wrongByte = replace(DATA + 1600, cellsOf([0xff, 0x5a, 0xff]));
const spoiled = (spoilers) => scp([fluxOf(tracks[0]), fluxOf(mfmTrack(sectors, 1, { spoilers }))]);

/** The disk's count of sectors, and those of the first `count` that are lost. Fails if another of them is wrong. */
function decoded(image, count = 36, wanted = sectors) {
  const { bytes, unreadable } = convertImage(image, { format: 'raw', salvage: true });
  const lost = unreadable.map(({ sector }) => sector).filter((sector) => sector < count);
  const expected = Buffer.concat([wanted], count * 512);
  for (const sector of lost) expected.fill(0, sector * 512, (sector + 1) * 512);
  expect(expected.equals(bytes.subarray(0, count * 512))).toBe(true);
  return [bytes.length / 512, lost];
}

test.each([
  ['SuperCard Pro', () => scp(flux({ cell: 40, jitter: 0.06, wobble: 0.04 }))],
  ['A2R 2', () => a2r([flux({ cell: 8 })], { list: 'STRM' })],
  ['A2R 3', () => a2r([flux({ cell: 16 })])],
  ['KryoFlux', () => zip(Object.entries(kryoFlux(flux({ cell: 24 }))))],
  ['HFE 1', () => hfe(flux({ cell: 1 }))],
  ['HFE 3', () => hfe(flux({ cell: 1 }), 3)],
  ['flux with heavy peak shift', () => scp(flux({ jitter: 0.04, peakShift: 1.4 }))],
  [
    'a revolution that starts inside a sector',
    () =>
      scp(
        tracks.map((cells) =>
          fluxOf(cells.slice(cells.indexOf('1', 5000) + 1) + cells.slice(0, cells.indexOf('1', 5000) + 1)),
        ),
      ),
  ],
])('a 1440K disk is read from %s', (_, image) => {
  expect(decoded(image())).toEqual([2880, []]);
});

test('a MOOF may hold MFM as flux', () => {
  expect(decoded(moof([tracks[0]], { diskType: 3, fluxCell: 8 }), 18)).toEqual([2880, []]);
});

test.each([0x00, 0xaa, 0xf6, 0x92])('the cell is found on a track that is full of %d', (byte) => {
  const plain = Buffer.alloc(18 * 512, byte);
  expect(decoded(scp([fluxOf(mfmTrack(plain, 0), { jitter: 0.05 })]), 18, plain)).toEqual([2880, []]);
});

testWith('floptool')("floptool's captures of 720K and 1440K PC disks convert, and are named as FAT", () => {
  for (const size of [737_280, 1_474_560]) {
    const disk = noise(size);
    disk.set([0xeb, 0x3c, 0x90, ...Buffer.from('MSDOS5.0'), 0, 2, 1, 1, 0, 2, 224, 0, (size >> 9) & 255, size >> 17]);
    const space = workspace({ 'a.img': disk });
    space.exec('floptool', ['flopconvert', 'pc', 'moof', 'a.img', 'a.moof']);
    expect(disk.equals(convertImage(space.read('a.moof'), { format: 'raw' }).bytes)).toBe(true);
    expect(errorOf(() => openImage(space.read('a.moof'))).message).toContain('a FAT (MS-DOS) volume');
  }
});

test.each([
  ['a wrong CRC', { 3: wrongByte }, [21]],
  ['a ruined address', { 3: replace(ADDRESS, '0'.repeat(40)) }, [21]],
  [
    "no data, and then the next one's data alone",
    { 3: replace(DATA_SYNC, '10'.repeat(32)), 4: replace(192, '10'.repeat(32)) },
    [21, 22],
  ],
])('a sector with %s is lost', (_, spoilers, lost) => {
  expect(decoded(spoiled(spoilers))).toEqual([2880, lost]);
});

test('a right CRC with a missing clock is a mend, and with many it is not believed', () => {
  const withoutClocks = (count) => (cells) =>
    Array.from({ length: count }, (_, index) => replace(DATA + 160 * index + 4, '0')).reduce(
      (all, spoil) => spoil(all),
      cells,
    );
  // Sectors 5 and 6 are blank parts of the directory.
  const image = moof([mfmTrack(sectors, 0, { spoilers: { 5: withoutClocks(1), 6: withoutClocks(9) } })], {
    diskType: 3,
  });
  expect(decoded(image, 18)).toEqual([2880, [6]]);
  expect(checkImage(image).findings).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining('Sector 5 had to be mended') }),
  );
});

test('merge fills the gaps of one capture from another', () => {
  const images = [spoiled({ 3: wrongByte }), spoiled({ 7: wrongByte })].map((image) => ({ name: 'a', image }));
  const merged = mergeImages(images);
  expect(merged.files).toMatchObject([
    { file: 'One', sectors: [21], ok: true },
    { file: 'Two', sectors: [25], ok: true },
  ]);
  expect(sectors.subarray(0, 36 * 512).equals(merged.image({ format: 'raw' }).subarray(0, 36 * 512))).toBe(true);
});

test('check --map draws the tracks within 80 columns', () => {
  const space = workspace({ a: spoiled({ 3: wrongByte }) });
  const rows = space.run('check', '--map', 'a').out.split('Tracks of side 1\n')[1].split('\n');
  expect(rows[0]).toBe(`   0 ###X${'#'.repeat(14)}  27 ${'X'.repeat(18)}  54 ${'X'.repeat(18)}`);
  expect(space.json('check', '--map', 'a').tracks[1]).toMatchObject({ cylinder: 0, side: 1, firstSector: 18 });
});

const overlong = Buffer.alloc(512);
overlong.writeUInt16LE(512, 11);
overlong.writeUInt16LE(82 * 36, 19);

test.each([
  ['360K', sectors, 9],
  ['1.2M', sectors, 15],
  ['1680K', sectors, 21],
  ['82 cylinders', overlong, 18],
])('a PC disk of %s is named, and not read in part', (_, disk, count) => {
  const error = errorOf(() =>
    convertImage(scp([fluxOf(mfmTrack(disk, 0, { count }))]), { format: 'raw', salvage: true }),
  );
  expect(error).toMatchObject({ code: 'EFTYPE', message: expect.stringContaining('PC format') });
});

test('an old MFM format on the back does not hide a 400K disk whose first tracks are lost', () => {
  const capture = placed(
    gcrTracks(new TestVolume(THREE_FILES), undefined, { cylinders: 6 }).map((bits, cylinder) =>
      fluxOf(cylinder < 4 ? '1'.repeat(999) : bits),
    ),
  );
  for (const position of [1, 3, 5, 7]) capture[position] = fluxOf(tracks[1]);
  expect(convertImage(scp(capture), { format: 'raw', salvage: true }).unreadable).toHaveLength(800 - 24);
});

test('whatever the damage, no sector is wrong', () => {
  const cells = fc.array(fc.constantFrom('01', '001', '0001', '1', '00000000'), { maxLength: 80 });
  const cut = fc.tuple(fc.noBias(fc.nat(tracks[1].length)), fc.nat(12_000), cells);
  fc.assert(
    fc.property(fc.array(cut, { maxLength: 6 }), (cuts) => {
      const damaged = cuts.reduce(
        (all, [at, length, put]) => all.slice(0, at) + put.join('') + all.slice(at + length),
        tracks[1],
      );
      expect(decoded(scp([fluxOf(tracks[0]), fluxOf(damaged)]))[0]).toBe(2880);
    }),
    { numRuns: 0.2 * fc.readConfigureGlobal().numRuns },
  );
});
