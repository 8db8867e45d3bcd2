// Commands × spellings of a path × layers of damage. A new command must take a row.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadCommands } from '../../src/cli/command-table.js';
import { buildImage, newFile } from '../../src/core.js';
import { stuffIt, udif } from '../support/archive-builders.js';
import { BIN, workspace } from '../support/cli.js';
import { flipped } from '../support/mutation.js';
import { IS_LONG_RUN } from '../support/needs.js';
import { diskCopy, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const SOUND = new TestVolume(THREE_FILES).raw();
const holding = (name, data, size) => Buffer.from(buildImage({ size, files: [newFile({ name, data })] }));

/** `use` is what the command does with the volume. `$` stands for the operands that name the file `One`, or its volume. */
const ROWS = {
  cat: { use: 'read', file: '$' },
  res: { use: 'read', file: '$' },
  xattr: { use: 'read', file: '-l $' },
  stat: { use: 'lookup', file: '$' },
  realpath: { use: 'lookup', file: '$' },
  fsctl: { use: 'lookup', file: 'extents $' },
  readlink: { use: 'lookup', file: '$', soundStatus: 1 },
  getcwd: { use: 'lookup', volume: '$' },
  df: { use: 'lookup', image: '$' },
  ls: { use: 'list', volume: '$', image: '--each $' },
  tree: { use: 'list', volume: '$' },
  info: { use: 'list', image: '$' },
  extract: { use: 'copy', volume: '$ -o out', image: '--each $ -o out' },
  export: { use: 'copy', volume: '$ -o out', image: '--each $ -o out' },
  grep: { use: 'copy', image: ['-l . $', '-c . $/'] },
  dupes: { use: 'list', image: ['$', '$ sound'] },
  check: { use: 'check', image: ['$', '$ sound'] },
  repair: { use: 'check', image: '$ -o out' },
  convert: { use: 'sectors', image: '--salvage $ out' },
  merge: { use: 'sectors', image: '$ $ -o out' },
  recover: { use: 'sectors', image: ['$', '--each $'] },
  create: { use: 'sectors', image: 'out --boot $' },
  // These tell of damage, and keep their exit code for something else.
  catalog: { use: 'list', image: '$', soundStatus: 0, damagedStatus: 0 },
  serve: 'has its own test below',
  mount: 'opens its image as serve does',
  view: 'shows the verdict on its page: test/web/opening.test.ts',
  add: 'changes only a host image that check passes',
  rm: 'changes only a host image that check passes',
  mv: 'changes only a host image that check passes',
  mkdir: 'changes only a host image that check passes',
  unmount: 'opens no image',
  completion: 'opens no image',
};

const EVERY_USE = ['lookup', 'read', 'list', 'copy', 'sectors', 'check'];

/** `wrap` puts sectors in the layer. It is an error for the uses in `fails`, and a warning for those in `warns`. */
const AROUND = {
  'no damage': { wrap: (sectors) => udif(sectors, ['raw']) },
  'a .dmg that fails its CRC': {
    wrap: (sectors) => flipped(udif(sectors, ['raw']), 100),
    fails: EVERY_USE,
    says: 'fails its CRC',
  },
  'a wrong Disk Copy checksum': {
    wrap: (sectors) => flipped(diskCopy(sectors), 184),
    warns: ['read', 'copy', 'sectors', 'check'],
    says: 'Disk Copy checksum',
  },
  'a broken member beside it': {
    wrap: (data) =>
      stuffIt([
        { name: 'Good', data, method: 0 },
        { name: 'Bad', data: SOUND, method: 0, spoil: (bytes) => flipped(bytes, 9) },
      ]),
    fails: EVERY_USE,
    says: 'Bad',
  },
};

const WITHIN = {
  'a lost directory sector': {
    wrap: () => new TestVolume([...THREE_FILES, { name: 'Four', sector: 5 }]).fill(5, 1, '-=[BAD SECTOR]=-').raw(),
    fails: ['list', 'copy', 'check'],
    ignores: ['sectors'],
    says: 'directory is unreadable',
  },
  'a cross-link': {
    wrap: () => new TestVolume(THREE_FILES).link(2, 7).raw(),
    fails: ['read', 'copy', 'check'],
    says: 'shares block',
  },
};

/** `image` is the path of the image with `One`, and `splits` the ways to cut it into IMAGE and the start of a PATH. */
const PLACES = {
  'on the host': { files: (wrap) => ({ x: wrap(SOUND) }), image: 'x', splits: [['x', '']] },
  'inside a sound disk': {
    files: (wrap) => ({ y: holding('x', wrap(SOUND), 1_474_560) }),
    image: 'y/x',
    splits: [
      ['y', 'x/'],
      ['y/x', ''],
    ],
  },
  'around the disk that holds it': {
    files: (wrap) => ({ x: wrap(holding('a', SOUND, 819_200)) }),
    image: 'x/a',
    splits: [
      ['x', 'a/'],
      ['x/a', ''],
    ],
  },
};

function linesFor(row, { image, splits }) {
  const spellings = {
    file: [`${image}/One`, ...splits.map(([first, start]) => `${first} ${start}One`)],
    volume: [`${image}/`, ...splits.map(([first, start]) => `${first} ${start}.`)],
    image: [image],
  };
  return Object.entries(spellings).flatMap(([kind, operands]) =>
    [row[kind] ?? []].flat().flatMap((line) => operands.map((operand) => line.replaceAll('$', operand))),
  );
}

test('every command has a row', () => {
  expect(Object.keys(ROWS).sort()).toEqual([...loadCommands().keys()].sort());
});

const LAYERS = Object.entries({ ...AROUND, ...WITHIN });

/** CI puts every layer in every place. A quick run puts each in one, and so still visits them all. */
const SCENES = Object.entries(PLACES).flatMap(([where, place], placeIndex, places) =>
  LAYERS.filter(([what], index) => {
    // The last place takes no damage within a volume.
    const possible = places.length - Number(what in WITHIN);
    return IS_LONG_RUN ? placeIndex < possible : placeIndex === index % possible;
  }).map(([what, layer]) => [what, where, layer, place]),
);

describe.each(SCENES)('%s, %s', (_what, _where, { wrap, fails = [], warns = [], ignores = [], says }, place) => {
  test('each command gives the same verdict, however the path is spelled', () => {
    const space = workspace({ ...place.files(wrap), sound: SOUND });
    const [got, wanted] = [{}, {}];
    for (const [name, row] of Object.entries(ROWS)) {
      if (typeof row === 'string' || ignores.includes(row.use)) continue;
      const { use, soundStatus = 0, damagedStatus = 4 } = row;
      for (const line of linesFor(row, place)) {
        const { status, out, err } = space.run(name, ...line.split(' '));
        const mustTell = fails.includes(use) || warns.includes(use);
        got[`${name} ${line}`] = { status, tells: mustTell && (out + err).includes(says) };
        wanted[`${name} ${line}`] = { status: fails.includes(use) ? damagedStatus : soundStatus, tells: mustTell };
        rmSync(space.path('out'), { recursive: true, force: true });
      }
    }
    expect(got).toEqual(wanted);
  });

  if (!fails.includes('list')) return;
  test('serve warns of it', async () => {
    const space = workspace(place.files(wrap));
    const server = spawn(process.execPath, [BIN, 'serve', place.image], { cwd: space.dir, env: space.env });
    const warnings = server.stderr.toArray();
    await once(server.stdout, 'data');
    server.kill();
    expect((await warnings).join('')).toContain(says);
  });
});

test('a name that is not found in a doubtful image is damage too', () => {
  const bad = AROUND['a .dmg that fails its CRC'].wrap(SOUND);
  const space = workspace({ x: bad, y: holding('x', bad, 819_200) });
  const lines = ['cat x/None', 'cat x None', 'cat y x/None', 'check x/None', 'extract x None'];
  expect(lines.map((line) => space.run(...line.split(' ')).status)).toEqual(lines.map(() => 4));
});
