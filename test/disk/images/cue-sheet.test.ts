import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { catalog, openVolume } from '../../../src/index.js';
import { FRAME, framesOf } from '../../support/cd-builder.js';
import { workspace } from '../../support/cli.js';
import { zip } from '../../support/container-builders.js';
import { errorOf, mutationsOf, resultOrError } from '../../support/mutation.js';
import { noise, TestVolume } from '../../support/volume-builder.js';

const DATA = noise(300_000);
const RAW = new TestVolume([{ name: 'File', data: DATA }]).raw();
const BIN = Buffer.concat(framesOf(RAW));
const AUDIO = noise(75 * FRAME, 3);
const LATE = Buffer.concat(framesOf(Buffer.concat([Buffer.alloc(10 * 2048), RAW]), { mode: 2, firstAddress: 9000 }));
const HEADLESS = Buffer.concat(framesOf(RAW, { mode: 2 }).map((frame) => frame.subarray(16)));

const simple = (name, mode = 'MODE1/2352') => `FILE ${name} BINARY\r\n  TRACK 01 ${mode}\r\n    INDEX 01 00:00:00\r\n`;
const AFTER_AUDIO = `${simple('"a.bin"', 'AUDIO')}TRACK 02 MODE2/2352\nINDEX 00 00:01:00\nINDEX 01 00:01:10\n`;

const opened = (sheet, files) =>
  openVolume({
    name: 'disc.cue',
    size: Buffer.from(sheet).length,
    read: (offset, length) => Buffer.from(sheet).subarray(offset, offset + length),
    neighbour: (name) =>
      files[name] && {
        size: files[name].length,
        read: (offset, length) => files[name].subarray(offset, offset + length),
      },
  });

test.each([
  ['one track', simple('"a b.bin"'), { 'a b.bin': BIN }],
  ['a name without quotes, in capitals, with a path', simple('C:\\RIPS\\A B.BIN').toLowerCase(), { 'A B.BIN': BIN }],
  ['a byte-order mark and an accent', `\ufeff${simple('"é.bin"')}`, { 'é.bin': BIN }],
  ['a pair that was renamed', simple('"old.bin"'), { 'disc.bin': BIN }],
  ['plain blocks', simple('a.iso', 'MODE1/2048'), { 'a.iso': RAW }],
  ['plain blocks that are called frames', simple('a.iso'), { 'a.iso': RAW }],
  ['frames without headers', simple('a.bin', 'MODE2/2336'), { 'a.bin': HEADLESS }],
  ['data after audio', AFTER_AUDIO, { 'a.bin': Buffer.concat([AUDIO, LATE]) }],
  [
    'plain blocks after audio',
    `${simple('a.bin', 'AUDIO')}TRACK 02 MODE1/2048\nPREGAP 00:02:00\nINDEX 01 00:01:00`,
    { 'a.bin': Buffer.concat([AUDIO, RAW]) },
  ],
  [
    'a file for each track, with the audio missing',
    `${simple('1.wav', 'AUDIO')}FILE 2.bin BINARY\nTRACK 02 MODE2/2352\nINDEX 00 00:00:00\nINDEX 01 00:00:10`,
    { '2.bin': LATE },
  ],
])('a sheet opens with %s', (_, sheet, files) => {
  expect(DATA.equals(opened(sheet, files).readFork('File'))).toBe(true);
});

test.each([
  ['"a.bin" is missing', 'EFTYPE', simple('a.bin'), {}],
  ['an audio CD', 'EFTYPE', simple('a.bin', 'AUDIO'), { 'a.bin': AUDIO }],
  ['starts after the end', 'EIO', AFTER_AUDIO, { 'a.bin': AUDIO }],
])('a sheet is refused with "%s"', (words, code, sheet, files) => {
  expect(errorOf(() => opened(sheet, files))).toMatchObject({ code, message: expect.stringContaining(words) });
});

test('a frame without a header is verified too', () => {
  const volume = opened(simple('a.bin', 'MODE2/2336'), { 'a.bin': Buffer.from(HEADLESS).fill(1, 200_000, 200_100) });
  expect(errorOf(() => volume.readFork('File')).message).toContain('fails its checksum');
});

test('no mutation of a sheet gives an untyped error', () => {
  const files = { 'a.bin': Buffer.concat([AUDIO, LATE]) };
  fc.assert(
    fc.property(
      mutationsOf(Buffer.from(AFTER_AUDIO)),
      (sheet) => void resultOrError(() => opened(sheet, files).list()),
    ),
  );
});

test("no name leads out of the sheet's folder", () => {
  const space = workspace({ 'outside.bin': BIN });
  const names = ['../outside.bin', '..\\outside.bin', space.path('outside.bin'), '..'];
  for (const [index, name] of names.entries()) space.write(`in/${index}.cue`, simple(`"${name}"`));
  const errors = [...catalog([space.path('in')])].map(({ error }) => error);
  expect(errors).toEqual(names.map(() => expect.stringContaining('is missing')));
});

test('a sheet and its files are one image in a folder, in a zip and with --nested; each data track is a volume', () => {
  const files = {
    'a.bin': Buffer.concat([AUDIO, LATE]),
    'a.cue': AFTER_AUDIO,
    'b.cue': simple('c.bin'),
    'c.bin': BIN,
    'd.bin': Buffer.concat([BIN, BIN]),
    'd.cue': `${simple('d.bin')}TRACK 02 MODE1/2352\nINDEX 01 00:02:50`,
  };
  const space = workspace({ 'all.zip': zip(Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes)])) });
  for (const [name, bytes] of Object.entries(files)) space.write(`in/${name}`, bytes);
  const imagesIn = (path, options) =>
    [...catalog([space.path(path)], options)].map(({ image }) => image.split('/').at(-1));
  const expected = ['a.cue', 'c.bin', 'd.cue', 'd.cue'];
  expect(imagesIn('in')).toEqual(expected);
  expect(imagesIn('all.zip', { filesystem: 'any', archive: true, nested: true })).toEqual(['all.zip', ...expected]);
  expect(errorOf(() => openVolume(space.read('all.zip'))).message).toMatch(
    /4 MFS volumes: .* a\.cue, .* c\.bin, .* d\.cue\/track 1, .* d\.cue\/track 2;/,
  );
  expect(space.run('catalog', 'all.zip')).toMatchObject({ status: 0, err: expect.not.stringContaining('passed over') });
});

test('the file of a sheet may be of any size, and is never overwritten', () => {
  const space = workspace({ 'a.cue': simple('File', 'MODE1/2048'), File: RAW });
  truncateSync(space.path('File'), 700 * 2 ** 20);
  expect(DATA.equals(space.run('cat', 'a.cue', 'File').bytes)).toBe(true);
  expect(space.run('extract', '--force', '-o', '.', 'a.cue').err).toContain('is an input of this command');
});

test('a sheet that lacks one of its files does not hide the others', () => {
  const sheet = Buffer.from(`${simple('b.bin')}FILE c.bin BINARY\nTRACK 02 MODE1/2352\nINDEX 01 00:00:00`);
  expect(
    openVolume(
      zip([
        ['a.cue', sheet],
        ['b.bin', BIN],
      ]),
    ).name,
  ).toBe('Test');
});
