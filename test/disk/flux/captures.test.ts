import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkImage, convertImage, openImage } from '../../../src/core.js';
import { workspace } from '../../support/cli.js';
import { zip } from '../../support/container-builders.js';
import { a2r, fluxOf, hfe, kryoFlux, placed, randomNumbers, scp, woz1 } from '../../support/flux-builder.js';
import { program } from '../../support/mixed-disks.js';
import { gcrTracks } from '../../support/moof-builder.js';
import { errorOf, exercise, mutationsOf } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

// Three cylinders hold the directory and the files, and are quick to make.
const SECTORS = 36;
const volume = new TestVolume(THREE_FILES);
const tracks = gcrTracks(volume, undefined, { cylinders: 3 });
const flux = (options, revolutions = 1) => placed(tracks.map((bits) => fluxOf(bits.repeat(revolutions), options)));
const zipped = (files) => zip(Object.entries(files));

/** The count of the disk's sectors, and how many of them are read. Fails if one that is read is wrong. */
function decoded(image, { sectors, tags } = volume) {
  const { bytes, unreadable } = convertImage(image, { format: 'dc42', salvage: true });
  const count = (bytes.length - 84) / 524;
  const [wantedSectors, wantedTags] = [Buffer.concat([sectors], count * 512), Buffer.concat([tags], count * 12)];
  for (const { sector } of unreadable) {
    wantedSectors.fill(0, sector * 512, (sector + 1) * 512);
    wantedTags.fill(0, sector * 12, (sector + 1) * 12);
  }
  expect(Buffer.concat([wantedSectors, wantedTags]).equals(bytes.subarray(84))).toBe(true);
  return [count, count - unreadable.length];
}

const withSilence = (capture) => capture.map((intervals) => [...intervals.slice(0, 20), 200_000, ...intervals]);

const FORMATS = {
  'SuperCard Pro': () => scp(flux({ cell: 105 }, 2), { revolutions: 2 }),
  'SuperCard Pro with no index, and a footer': () => scp(flux({}, 2), { flags: 0x20, footer: '7/17/2013 FPCS' }),
  'SuperCard Pro with a short table': () => scp(flux(), { tableSize: 6 }),
  'SuperCard Pro in extended mode': () => scp(flux(), { flags: 0x41 }),
  'SuperCard Pro with 8-bit intervals': () => scp(flux({ cell: 100 }), { width: 1 }),
  'SuperCard Pro whose counter runs over': () => scp(withSilence(flux())),
  'SuperCard Pro at 200 ns': () => scp(flux({ cell: 10.2 })),
  'A2R 2': () => a2r([flux({ cell: 16.3 })], { list: 'STRM' }),
  'A2R 3': () => a2r([withSilence(flux({ cell: 32.6 }))]),
  'A2R 3 at 5 ns': () => a2r([flux({ cell: 408 })]),
  'A2R 3, solved': () => a2r([flux({ cell: 16.3 })], { list: 'SLVD' }),
  KryoFlux: () => zipped(kryoFlux(withSilence(flux({ cell: 96 })), 'Disk 12/my disk 1')),
  'HFE 1': () => hfe(flux({ cell: 1 })),
  'HFE 1 at twice the rate': () => hfe(flux({ cell: 2 })),
  'HFE 1 at an unrelated rate': () => hfe(flux({ cell: 2.63 })),
  'HFE 3': () => hfe(flux({ cell: 1 }), 3),
};

test.each(Object.entries(FORMATS))('%s gives its sectors and tags', (_, make) => {
  const image = make();
  expect(decoded(image)).toEqual([800, SECTORS]);
  expect(checkImage(image).findings.filter(({ code }) => /^container-|^sector-(weak|mended)/.test(code))).toEqual([]);
});

test('a WOZ 1 file gives the eight sectors that each of its tracks has room for', () => {
  expect(decoded(woz1(tracks))).toEqual([800, 24]);
});

testWith('floptool')('an 800K WOZ 2 file from floptool has its sectors', () => {
  const disk = { sectors: noise(819_200), tags: Buffer.alloc(0) };
  const space = workspace({ 'a.img': disk.sectors });
  space.exec('floptool', ['flopconvert', 'apple_gcr', 'woz', 'a.img', 'a.woz']);
  expect(Buffer.from(convertImage(space.read('a.woz'), { format: 'raw' }).bytes).equals(disk.sectors)).toBe(true);
});

test('any drive gives the same sectors', () => {
  const drive = fc.record({
    cell: fc.integer({ min: 14, max: 170 }),
    jitter: fc.constantFrom(0, 0.03, 0.06),
    peakShift: fc.constantFrom(-0.1, 0, 0.15),
    wobble: fc.constantFrom(0, 0.04, 0.1),
    seed: fc.nat(),
  });
  fc.assert(
    fc.property(drive, (options) => decoded(scp(placed([fluxOf(tracks[0], options)])))[1] === 12),
    { numRuns: 0.3 * fc.readConfigureGlobal().numRuns },
  );
});

const large = {
  sectors: Buffer.concat([volume.sectors, volume.sectors]),
  tags: Buffer.concat([volume.tags, volume.tags]),
};
large.sectors.writeUInt32BE(2048, 1044);
const largeTracks = gcrTracks(large, undefined, { cylinders: 2 }).map((bits) => fluxOf(bits));
const moved = (capture, place) => {
  const result = [];
  capture.forEach((track, position) => {
    result[place(position)] = track;
  });
  return result;
};

test.each([
  ['one side in consecutive places', (position) => position / 2],
  ['the wrong side', (position) => position + 1],
  ['double steps', (position) => 2 * position],
  ['a head that is a cylinder out', (position) => position + 2],
])('a capture with %s is read by its addresses', (_, place) => {
  expect(decoded(scp(moved(flux(), place)))).toEqual([800, SECTORS]);
});

test('so is one whose sides are swapped', () => {
  expect(decoded(scp(moved(largeTracks, (position) => position ^ 1)), large)).toEqual([1600, 48]);
});

test('a floppy that was written from a read with a slip is captured as it is, and called damaged', () => {
  const files = [1, 2, 3].map((id) => ({
    name: `f${id}`,
    rsrc: program(id, id * 900),
  }));
  const { sectors } = new TestVolume(files);
  const slipped = {
    sectors: Buffer.concat([sectors.subarray(0, 15 * 512), sectors.subarray(16 * 512)], 409_600),
    tags: Buffer.alloc(9600),
  };
  const capture = scp(placed(gcrTracks(slipped, undefined, { cylinders: 3 }).map((bits) => fluxOf(bits))));
  expect(decoded(capture, slipped)).toEqual([800, SECTORS]);
  expect(checkImage(capture).findings).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining('written from a faulty image') }),
  );
});

test('a track that claims to be another does not displace it', () => {
  const [, fake] = gcrTracks({ ...volume, sectors: noise(409_600, 5) }, undefined, { cylinders: 2 });
  for (const position of [1, 6])
    expect(decoded(scp(Object.assign(flux(), { [position]: fluxOf(fake) })))).toEqual([800, SECTORS]);
});

test('a lost track is not made up from a stray, but is from a missed step', () => {
  const [first, second, third] = tracks.map((bits) => fluxOf(bits));
  const withThirdAt = (position) => decoded(scp(Object.assign(placed([first, second]), { [position]: third })))[1];
  expect([5, 160, 6].map(withThirdAt)).toEqual([24, 24, SECTORS]);
});

test('a 400K volume that was written over the front of an 800K format is 400K', () => {
  const front = gcrTracks(volume, undefined, { format: 0x22 });
  const capture = Object.assign([], { 0: fluxOf(front[0]), 1: largeTracks[1], 158: fluxOf(front[79]) });
  expect(decoded(scp(capture))).toEqual([800, 20]);
});

test('a stale back, and noise past the last track, change nothing', () => {
  const random = randomNumbers(1);
  const hiss = Array.from({ length: 30_000 }, () => 40 + Math.floor(300 * random()));
  const image = scp(Object.assign(flux(), { 1: largeTracks[1], 3: largeTracks[3], 160: hiss, 161: hiss }));
  expect(decoded(image)).toEqual([800, SECTORS]);
  expect(checkImage(image)).toEqual(checkImage(scp(flux())));
});

test('one side of an 800K disk is not taken for a 400K disk', () => {
  expect(decoded(scp(placed([largeTracks[0], largeTracks[2]])), large)).toEqual([1600, 24]);
});

test('a 400K volume with the format byte of 800K is 400K', () => {
  const mislabelled = gcrTracks(volume, undefined, { cylinders: 3, format: 0x22 });
  expect(decoded(scp(placed(mislabelled.map((bits) => fluxOf(bits)))))).toEqual([800, SECTORS]);
});

test('every capture of a track is used', () => {
  const halves = [(intervals) => intervals.slice(0, 30_000), (intervals) => intervals.slice(20_000)];
  expect(decoded(a2r(halves.map((half) => flux({ cell: 16 }).map(half))))).toEqual([800, SECTORS]);
});

test.each(['SuperCard Pro with a short table', 'A2R 2', 'A2R 3', 'HFE 3'])(
  '%s, cut short, gives what it has',
  (name) => {
    const whole = FORMATS[name]();
    const image = whole.subarray(0, Math.floor(whole.length * 0.85));
    expect(decoded(image)[1]).toSatisfy((count) => count > 24 && count < SECTORS);
    expect(checkImage(image)).toMatchObject({
      ok: false,
      findings: expect.arrayContaining([expect.objectContaining({ code: 'container-truncated' })]),
    });
    expect(errorOf(() => openImage(whole.subarray(0, 30)))).toMatchObject({ code: 'EIO' });
  },
);

test('any one file of a KryoFlux set opens all of it, and not the set beside it', () => {
  const files = kryoFlux(flux(), 'a');
  files['a01.0.raw'] = files['a01.0.raw'].subarray(0, -40);
  const space = workspace({ ...files, ...kryoFlux(largeTracks, 'b') });
  expect(space.run('cat', 'a02.0.raw', 'Two').bytes.equals(THREE_FILES[1].data)).toBe(true);
  expect(space.run('check', 'a00.0.raw').out).toContain('The stream a01.0.raw is cut short');
  expect(space.sh('mfsutil ls - < a00.0.raw')).toMatchObject({
    status: 3,
    err: expect.stringContaining('it is one track'),
  });
});

test.each(['convert a00.0.raw', 'repair a00.0.raw -o', 'merge a00.0.raw a00.0.raw -o'])(
  '%s never writes over another stream of the set',
  (command) => {
    const files = kryoFlux(placed(gcrTracks(volume).map((bits) => fluxOf(bits))), 'a');
    const space = workspace(files);
    expect(space.run(...command.split(' '), 'a01.0.raw', '--force').err).toContain('never overwritten');
    expect(space.read('a01.0.raw').equals(files['a01.0.raw'])).toBe(true);
  },
);

const hexBits = (hex) => Array.from(Buffer.from(hex, 'hex'), (byte) => byte.toString(2).padStart(8, '0')).join('');
const repeated = (hex) => scp(placed([fluxOf(hexBits(hex).repeat(16))]));

test.each([
  ['of a disk in PC format', repeated(`${'9254'.repeat(200)}${'aaaa'.repeat(12)}4489448944895554`)],
  ['of an Amiga disk', repeated(`${'a529'.repeat(200)}aaaa44894489552a`)],
  ['of an Apple II disk', repeated(`ffffd5aa96fffeaaaaabaafefedeaaebffd5aaad${'96b7'.repeat(170)}`)],
  ['a WOZ image of an Apple II disk', woz1(['11111111'], 1)],
  ['drive of an Apple II', a2r([], { drive: 1 })],
  ['no track holds a Macintosh GCR sector', repeated('ff'.repeat(500))],
])('a capture is named: %s', (words, image) => {
  expect(errorOf(() => openImage(image))).toMatchObject({ code: 'EFTYPE', message: expect.stringContaining(words) });
});

test('tracks that all share their bytes are refused', () => {
  const image = scp(flux());
  for (let position = 1; position < 168; position++) image.copy(image, 16 + 4 * position, 16, 20);
  expect(errorOf(() => openImage(image)).message).toContain('its tracks overlap');
});

const short = (cell) => placed([fluxOf(tracks[0].slice(0, 32_000), { cell })]);

test.each([
  [
    'SuperCard Pro',
    () => scp(short(80)),
    [
      [0, 24],
      [688, 710],
    ],
  ],
  ['A2R 2', () => a2r([short(16)], { list: 'STRM' }), [[0, 100]]],
  ['A2R 3', () => a2r([short(16)]), [[0, 130]]],
  [
    'HFE 3',
    () => hfe(short(1), 3),
    [
      [0, 20],
      [512, 520],
    ],
  ],
  [
    'WOZ 1',
    () => woz1(tracks),
    [
      [0, 260],
      [6902, 6912],
    ],
  ],
])('a mutated %s file gives a result or a typed error', (_, make, ranges) => {
  fc.assert(fc.property(mutationsOf(make(), ranges), exercise), { numRuns: 0.2 * fc.readConfigureGlobal().numRuns });
});

test('a mutated KryoFlux stream gives a result or a typed error', () => {
  const [[name, stream]] = Object.entries(kryoFlux(short(50)));
  fc.assert(
    fc.property(mutationsOf(stream, [[0, 80]]), (bytes) => exercise(zip([[name, bytes]]))),
    { numRuns: 0.2 * fc.readConfigureGlobal().numRuns },
  );
});
