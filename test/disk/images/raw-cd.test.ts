import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkImage, convertImage, openImage } from '../../../src/core.js';
import { FRAME, framesOf } from '../../support/cd-builder.js';
import { errorOf, exercise, flipped, mutationsOf } from '../../support/mutation.js';
import { noise, TestVolume } from '../../support/volume-builder.js';

const DATA = noise(380_000);
const RAW = new TestVolume([
  { name: 'Near', data: 'near' },
  { name: 'Far', data: DATA },
]).raw();
const AUDIO = noise(400 * FRAME, 5);
const salvaged = (parts) => convertImage(Buffer.concat(parts), { format: 'raw', salvage: true });

/** What becomes of a frame, and whether its block survives. */
const MISHAPS = {
  dropped: [() => [], false],
  blanked: [() => [Buffer.alloc(FRAME)], false],
  filled: [(frame) => [Buffer.from(frame).fill(0x55, 16)], false],
  'with a wrong bit': [(frame) => [flipped(frame, 700)], false],
  'with a wrong address': [(frame) => [flipped(frame, 13)], false],
  'cut short': [(frame) => [frame.subarray(0, 1000)], false],
  repeated: [(frame) => [frame, frame], true],
  'read again after a failure': [(frame) => [flipped(frame, 700), frame], true],
  'after stray bytes': [(frame) => [Buffer.alloc(4, 7), frame], true],
};

describe.each([1, 2])('mode %i', (mode) => {
  const frames = framesOf(RAW, { mode });

  test('whatever befalls some frames, the others are exact and just the lost ones are named', () => {
    // Blocks are three apart, since in mode 2 only a neighbour vouches for an address.
    const mishap = fc.tuple(fc.integer({ min: 2, max: 65 }), fc.constantFrom(...Object.keys(MISHAPS)));
    fc.assert(
      fc.property(fc.uniqueArray(mishap, { selector: ([place]) => place, maxLength: 5 }), (mishaps) => {
        const byBlock = new Map(mishaps.map(([place, name]) => [3 * place, MISHAPS[name]]));
        const { bytes, unreadable } = salvaged(
          frames.flatMap((frame, block) => byBlock.get(block)?.[0](frame) ?? frame),
        );
        const lost = [...frames.keys()].filter((block) => byBlock.get(block)?.[1] === false);
        const expected = Buffer.from(RAW);
        for (const block of lost) expected.fill(0, block * 2048, (block + 1) * 2048);
        expect(unreadable.map(({ sector }) => sector)).toEqual(
          lost.flatMap((at) => [0, 1, 2, 3].map((n) => 4 * at + n)),
        );
        expect(expected.equals(bytes)).toBe(true);
      }),
    );
  });

  test('an image whose checksums or addresses were never filled in is read', () => {
    for (const lack of [{ hasEdc: false }, { hasAddresses: false }, { hasEdc: false, hasAddresses: false }]) {
      const image = Buffer.concat(framesOf(RAW, { mode, ...lack }));
      expect([DATA.equals(openImage(image).readFork('Far')), checkImage(image).ok]).toEqual([true, true]);
    }
  });

  test('without checksums, filler and a dropped frame still show', () => {
    const blank = framesOf(RAW, { mode, hasEdc: false });
    const { unreadable } = salvaged(blank.with(20, Buffer.from(blank[20]).fill(0x55, 16)).toSpliced(50, 1));
    expect(unreadable.map(({ sector }) => sector)).toEqual([80, 81, 82, 83, 200, 201, 202, 203]);
  });

  test('a blank checksum among right ones is damage, to the file that it touches', () => {
    const image = openImage(Buffer.concat(frames.with(50, Buffer.from(frames[50]).fill(0, 1500))));
    expect(errorOf(() => image.readFork('Far')).message).toMatch(/^Far: .*200-203 .* fails its checksum/);
    expect(image.readFork('Near').length).toBe(4);
  });

  test('data is found after audio, with or without its pregap', () => {
    const withGap = framesOf(Buffer.concat([Buffer.alloc(150 * 2048), RAW]), { mode, firstAddress: 550 });
    for (const track of [withGap, withGap.slice(150)]) expect(RAW.equals(salvaged([AUDIO, ...track]).bytes)).toBe(true);
  });

  test('no mutation gives an untyped error', () => {
    const headers = [0, 1, 2, 199].map((block) => [block * FRAME, block * FRAME + 24]);
    fc.assert(fc.property(mutationsOf(Buffer.concat(frames), headers), exercise), { numRuns: 8 });
  });
});

test('a sound CD is read only where it is needed, even if it ends in audio', () => {
  const image = Buffer.concat([...framesOf(RAW), ...Array(20).fill(AUDIO)]);
  let bytesRead = 0;
  const read = (offset, length) => {
    bytesRead += length;
    return image.subarray(offset, offset + length);
  };
  expect(openImage({ size: image.length, read }).readFork('Near').length).toBe(4);
  expect(bytesRead).toBeLessThan(image.length / 10);
});
