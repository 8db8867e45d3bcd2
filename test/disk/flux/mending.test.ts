import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UnpackBudget } from '../../../src/base/limits.js';
import { bytesSource } from '../../../src/base/source.js';
import { CAPTURES } from '../../../src/disk/flux/captures.js';
import { a2r, fluxOf, placed, randomNumbers, scp } from '../../support/flux-builder.js';
import { gcrTracks, nibbleBits, SECTOR_PARTS } from '../../support/moof-builder.js';
import { noise } from '../../support/volume-builder.js';

const { addressMark, address, dataMark, number, data, trailer } = SECTOR_PARTS;
const varied = { sectors: noise(12 * 512), tags: noise(12 * 12, 2) };
/** Sectors that differ only near their ends are the easiest to take for one another. */
const alike = { sectors: Buffer.alloc(12 * 512), tags: Buffer.alloc(12 * 12) };
for (let sector = 0; sector < 12; sector++) alike.sectors[sector * 512 + 500] = sector + 1;

/** A revolution of track 0. `spoilers` has a function of the bits for each sector to spoil. */
const revolution = (spoilers = {}, disk = varied) =>
  gcrTracks(disk, (sector, bits) => spoilers[sector]?.(bits) ?? bits, { cylinders: 1 })[0];
const captureOf = (revolutions, drive) =>
  scp(placed([fluxOf(revolutions.join(''), drive)]), { revolutions: revolutions.length });

/** The first letter of each sector's state. Fails if any sector that is not lost is wrong. */
function statesOf(image, disk = varied) {
  const file = bytesSource(image);
  const content = CAPTURES.find((format) => format.probe(file)).open(file, { budget: new UnpackBudget() });
  const states = content.sectorStates.slice(0, 12);
  for (const [sector, state] of states.entries()) {
    const { bytes, unreadable } = content.disk.read(sector, 1);
    expect(unreadable).toHaveLength(Number(state === 'lost'));
    if (state !== 'lost') expect(disk.sectors.subarray(sector * 512, (sector + 1) * 512).equals(bytes)).toBe(true);
  }
  return states.map((state) => state[0]).join('');
}

const replace = (at, length, text) => (bits) => bits.slice(0, at) + text + bits.slice(at + length);
const silence = (at, length) => replace(at, length, '0'.repeat(length));
const both = (first, second) => (bits) => second(first(bits));
const hiss = (at, length, gained = 0) => {
  const random = randomNumbers(at);
  return replace(at, length, Array.from({ length: length + gained }, () => Number(random() < 0.6)).join(''));
};
/** A wrong nibble that is legal, so that only the checksum shows it. */
const misread = (index) => (bits) => {
  const at = data + 8 * index;
  return replace(at, 8, nibbleBits(Number(bits.slice(at, at + 8) === nibbleBits(0))))(bits);
};
const ruinAddress = silence(address, 24);
const onThree = (...spoilers) => spoilers.map((spoil) => revolution({ 3: spoil }));

test.each([
  ['a bad data field', hiss(2000, 100)],
  ['a bad address', ruinAddress],
  ['no trace at all', silence(0, 5900)],
])('a sector with %s in one revolution is weak', (_, spoil) => {
  expect(statesOf(captureOf(onThree(undefined, spoil, undefined)))).toBe('gggwgggggggg');
});

test('a sector is not weak because the capture starts or ends in it', () => {
  for (const start of [200, 3000]) {
    const bits = revolution().repeat(3).slice(start, 170_000);
    expect(statesOf(a2r([placed([fluxOf(bits, { cell: 16 })])]))).toBe('g'.repeat(12));
  }
});

test('zeros between nibbles are no fault', () => {
  expect(statesOf(captureOf(onThree(replace(data + 800, 0, '00'))))).toBe('g'.repeat(12));
});

test.each([
  ['a ruined address', [ruinAddress]],
  ['a ruined address mark', [hiss(addressMark - 60, 100, 3)]],
  ['three misreads', [misread(10), misread(300), misread(600)]],
  ['two misreads', [misread(10), misread(300)]],
  ['two dropouts', [silence(1000, 700), silence(3000, 900)]],
  ['noise that gains and loses bits', [hiss(1000, 300, 37), hiss(3000, 200, -21)]],
  ['several slips in each', [both(hiss(4000, 9, 1), hiss(900, 9, -2)), both(hiss(5000, 9, -1), hiss(2000, 9, 2))]],
  ['a ruined address, and dropouts', [both(ruinAddress, silence(1000, 50)), both(ruinAddress, silence(3000, 50))]],
  ['a ruined data mark, and a dropout', [silence(dataMark, 100), silence(3000, 50)]],
])('a sector is mended after %s', (_, spoilers) => {
  expect(statesOf(captureOf(onThree(...spoilers)))).toBe('gggmgggggggg');
});

test.each([
  ['the same dropout every time', [silence(1000, 16), silence(1000, 16), silence(1000, 16)]],
  ['the same misread every time', [misread(7), misread(7)]],
  ["another sector's number on its data", [replace(number, 8, nibbleBits(4))]],
  ['a ruined address and number', [both(ruinAddress, silence(number, 8))]],
])('a sector is lost after %s', (_, spoilers) => {
  expect(statesOf(captureOf(onThree(...spoilers)))).toBe('ggglgggggggg');
});

test('data behind a ruined address is not believed where its number is out of place', () => {
  const renumbered = (sector) => both(ruinAddress, replace(number, 8, nibbleBits(sector)));
  expect(statesOf(captureOf([revolution({ 3: renumbered(5), 5: renumbered(3) })]))).toBe('ggglglgggggg');
});

test("a sector's start is not joined to the end of the next", () => {
  const spoilers = { 3: (bits) => bits.slice(0, 2000), 9: (bits) => `0001${bits.slice(2000)}` };
  expect(statesOf(captureOf([revolution(spoilers, alike)]), alike)).toBe('ggglggggglgg');
});

test('passes that are intact and disagree need a majority', () => {
  const other = revolution({}, { ...varied, sectors: Buffer.from(varied.sectors).fill(1, 1536, 1540) });
  expect(statesOf(captureOf([other, revolution()]))).toBe('ggglgggggggg');
  expect(statesOf(captureOf([other, revolution(), revolution()]))).toBe('gggwgggggggg');
});

test.each([
  ['jitter', { jitter: 0.13 }],
  ['peak shift', { jitter: 0.07, peakShift: 0.32 }],
])('another clock mends what %s spoils', (_, drive) => {
  expect(statesOf(captureOf([revolution()], drive))).toMatch(/^g*m[gm]*$/);
});

test.each([0.45, 0.6, -0.35])(
  'a peak shift of %d is measured, and needs no mending if two passes agree',
  (peakShift) => {
    const drive = { jitter: 0.04, wobble: 0.03, peakShift };
    expect(statesOf(captureOf([revolution(), revolution()], drive))).toMatch(/^[gw]{12}$/);
    expect(statesOf(captureOf([revolution()], drive))).toMatch(/^g*m[gm]*$/);
  },
);

/** A revolution in which sector 3 has two wrong bytes that cancel out in its checksum. */
function forged(spoil) {
  const checksumOf = (bits) => bits.slice(bits.length / 2).slice(trailer - 200, trailer);
  for (let at = 3 * 512 + 200; ; at++) {
    const sectors = Buffer.from(varied.sectors);
    sectors[at] ^= 0x40;
    sectors[at + 3] ^= 0x80;
    const disk = { ...varied, sectors };
    if (checksumOf(revolution({}, disk)) === checksumOf(revolution())) return revolution({ 3: spoil }, disk);
  }
}

test.each([
  ['a plain pass', undefined],
  ['a mend', ruinAddress],
])('errors that cancel out in the checksum of %s are outvoted, or the sector is lost', (_, spoil) => {
  const wrong = forged(spoil);
  expect(statesOf(captureOf([wrong, ...onThree(misread(10), misread(600))]))).toBe('gggmgggggggg');
  expect(statesOf(captureOf([wrong, ...onThree(silence(1000, 50))]))).toBe('ggglgggggggg');
});

test('the sector that the index cuts is joined, though the ends overlap or do not quite meet', () => {
  const bits = revolution();
  const cut = fc.integer({ min: data + 40, max: trailer - 400 });
  fc.assert(
    fc.property(cut, fc.oneof(fc.integer({ min: -2, max: 8 }), fc.nat(300)), (at, overlap) => {
      const end = bits.indexOf('1', at) + 1;
      const states = statesOf(captureOf([bits.slice(end - overlap) + bits.slice(0, end)]));
      expect(states).toMatch(/^[gm]g{11}$/);
    }),
    { numRuns: 0.4 * fc.readConfigureGlobal().numRuns },
  );
});

test('the ends of a capture that is short of a revolution are not joined', () => {
  const bits = revolution({}, alike);
  const capture = bits.slice(bits.length / 12 + 2000) + bits.slice(0, 2000);
  expect(statesOf(scp(placed([fluxOf(capture)]), { flags: 0 }), alike)).toBe('lggggglggggg');
});

test('whatever the damage, no sector is wrong', () => {
  const at = fc.noBias(fc.nat(5900));
  const spoiler = fc.oneof(
    fc.tuple(at, fc.nat(2000)).map((args) => silence(...args)),
    fc.tuple(at, fc.integer({ min: 9, max: 900 }), fc.integer({ min: -8, max: 40 })).map((args) => hiss(...args)),
    fc.nat(702).map(misread),
    fc.constant(ruinAddress),
  );
  const spoilers = fc.array(spoiler, { minLength: 11, maxLength: 11 }).map((list) => [undefined, ...list]);
  fc.assert(
    fc.property(fc.constantFrom(varied, alike), fc.array(spoilers, { minLength: 1, maxLength: 3 }), (disk, spoiled) => {
      const revolutions = spoiled.map((each) => revolution(each, disk));
      expect(statesOf(captureOf(revolutions, { jitter: 0.05 }), disk)[0]).not.toBe('l');
    }),
    { numRuns: 0.4 * fc.readConfigureGlobal().numRuns },
  );
});
