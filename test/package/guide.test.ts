// Runs every command of the guide as it is written there. A command exits 0 unless its comment says otherwise.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { editImage, openImage } from '../../src/core.js';
import { stuffIt } from '../support/archive-builders.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { gcrTracks, moof, SECTOR_PARTS } from '../support/moof-builder.js';
import { ROOT } from '../support/needs.js';
import { emptyResourceFork } from '../support/volume-builder.js';

const SECTIONS = readFileSync(join(ROOT, 'docs/guide.md'), 'utf8').split(/^## /m).slice(1);
const FILE_COUNT_OFFSET = 1024 + 12;
const GAME_CODE = emptyResourceFork(2000);

const forkOn = (image, name, fork = 'data') => Buffer.from(openImage(image).readFork(name, fork));
const SPHERE = forkOn(DEMO, 'Sphere');
const sectorOf = (bytes) => DEMO.indexOf(bytes) >> 9;
const download = () => stuffIt([{ name: 'Demo.image', type: 'dImg', data: DEMO }]);

/** A capture of the demo disk in which one sector cannot be read. */
function captureWithout(lost) {
  const { data } = SECTOR_PARTS;
  const spoil = (sector, bits) =>
    sector === lost ? bits.slice(0, data) + '0'.repeat(800) + bits.slice(data + 800) : bits;
  return moof(gcrTracks({ sectors: DEMO, tags: Buffer.alloc(800 * 12) }, spoil));
}

function miscounted() {
  const disk = Buffer.from(DEMO);
  disk.writeUInt16BE(9, FILE_COUNT_OFFSET);
  return disk;
}

/** For each section: the files that it assumes, and a check of each command's result, in the order of the page. */
const TASKS = {
  'I have a download': {
    files: () => ({ 'download.sit': download() }),
    checks: [
      ({ out }) => expect(out).toMatch(/StuffIt.*MFS/i),
      ({ out }) => expect(out).toMatch(/^APPL +GRTR .* Greeter$/m),
      ({ out }) => expect(out).toContain('Every file has two forks'),
      (_, space) => expect(space.list('site')).toEqual(expect.arrayContaining(['index.html', 'Sphere.png'])),
      (_, space) => {
        expect(space.read('files/Pictures/Sphere')).toEqual(SPHERE);
        expect(space.read('files/._Greeter').includes(forkOn(DEMO, 'Greeter', 'rsrc'))).toBe(true);
      },
    ],
  },
  'I have a box of disks': {
    files: () => ({
      'box/first.dsk': DEMO,
      'box/copy.dsk.gz': gzipSync(DEMO),
      'box/torn.moof': captureWithout(sectorOf('Welcome to')),
    }),
    checks: [
      ({ out }) => expect(lines(out)).toEqual([expect.stringMatching(/torn\.moof.*damaged/)]),
      ({ out }) => expect(out).toMatch(/copy\.dsk\.gz.*\n.*first\.dsk/),
      ({ out }) => expect(out).toContain('box/first.dsk/Notes 1:84:A Flat File System'),
      (_, space) => expect(String(space.read('inventory.csv'))).toMatch(/^box\/first\.dsk,.*Sphere.*,[\da-f]{64},/m),
      (_, space) =>
        expect(space.list('collection')).toEqual(
          expect.arrayContaining(['index.html', 'first.dsk/Sphere.png', 'torn.moof/Sphere.png']),
        ),
    ],
  },
  'My disk is damaged': {
    files: () => ({
      'bad.moof': captureWithout(sectorOf(SPHERE) + 5),
      'again.moof': captureWithout(sectorOf('Welcome to')),
      'erased.dsk': editImage(DEMO, [{ remove: 'Sphere' }]),
      'miscounted.dsk': miscounted(),
    }),
    checks: [
      ({ out }) => expect(out).toContain('Sphere'),
      (_, space) => expect(space.read('good.dc42').includes(DEMO)).toBe(true),
      (_, space) => expect(space.read('salvaged/Sphere')).toEqual(Buffer.from(SPHERE).fill(0, 5 * 512, 6 * 512)),
      ({ out }, space) => {
        const [saved, ...others] = space.list('found');
        expect([out, saved, others]).toEqual([
          expect.stringMatching(/^complete/m),
          expect.stringMatching(/\.bin$/),
          [],
        ]);
        const file = space.read(`found/${saved}`);
        expect([file.toString('latin1', 65, 69), file.indexOf(SPHERE)]).toEqual(['PNTG', 128]);
      },
      (_, space) => expect(space.read('mended.dsk').readUInt16BE(FILE_COUNT_OFFSET)).toBe(7),
    ],
  },
  'I want a disk for an emulator': {
    files: () => ({
      'download.sit': download(),
      'game.sit': stuffIt([{ name: 'Game', type: 'APPL', rsrc: GAME_CODE, data: Buffer.alloc(450_000, 'level') }]),
      'notes.txt': 'Café\n',
    }),
    checks: [
      (_, space) => expect(space.read('plain.dsk').equals(DEMO)).toBe(true),
      (_, space) => {
        const disk = space.read('games.dsk');
        expect([disk.length, lines(space.ok('ls', 'games.dsk'))]).toEqual([819_200, ['Game', 'DeskTop']]);
        expect(forkOn(disk, 'Game', 'rsrc').equals(GAME_CODE)).toBe(true);
      },
      (_, space) => expect(forkOn(space.read('games.dsk'), 'Mountains')).toEqual(forkOn(DEMO, 'Mountains')),
      (_, space) => expect(forkOn(space.read('games.dsk'), 'Notes').toString('latin1')).toBe('Caf\x8e\r'),
    ],
  },
  'I am writing a script': {
    files: () => ({ 'disk.dsk': DEMO, 'notes.txt': 'Café\n' }),
    checks: [
      ({ out }) => expect(out.trim()).toBe('748'),
      ({ out }) => expect(out).toBe('Welcome to the mfsutil demo disk.\n'),
      ({ out }) => expect(JSON.parse(out)).toMatchObject({ type: 'APPL', rsrcSize: 748 }),
      ({ out }) => expect([lines(out).length, lines(out)[4]]).toEqual([7, '/Notes 1:84']),
      ({ out, err }) => expect([out, err]).toEqual(['', expect.stringMatching(/Missing: no such file/i)]),
      ({ out, err }) => expect(out + err).toContain('notes.txt'),
    ],
  },
};

test('every section of the guide is run', () => {
  expect(SECTIONS.map((section) => lines(section)[0])).toEqual(Object.keys(TASKS));
});

test.each(Object.keys(TASKS))('the commands under "%s" work as written', (title) => {
  const { files, checks } = TASKS[title];
  const section = SECTIONS.find((text) => text.startsWith(title));
  const commands = [...section.matchAll(/^```sh\n(.*?)^```/gms)].flatMap(([, block]) => lines(block));
  expect(commands).toHaveLength(checks.length);
  const space = workspace(files());
  for (const [index, command] of commands.entries()) {
    const result = space.sh(`set -o pipefail; ${command}`);
    expect(result.status, `${command}\n${result.err}`).toBe(Number(command.match(/# exits (\d)$/)?.[1] ?? 0));
    checks[index](result, space);
  }
});
