import { chmodSync, readdirSync, renameSync, statSync, utimesSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { command } from '../../../src/cli/commands/extract.js';
import { inform } from '../../../src/cli/output.js';
import { macosFiles, nativeFiles } from '../../../src/host/files/native.js';
import { extractFiles, importFiles, MfsError, openImage, openImageFile } from '../../../src/index.js';
import { ndif } from '../../support/archive-builders.js';
import { DEMO, workspace } from '../../support/cli.js';
import { macFile } from '../../support/mac-builders.js';
import { errorOf } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { encodeMacBinary } from '../../support/wrappers.js';

vi.mock('../../../src/host/files/native.js', async (real) => ({ ...(await real()), nativeFiles: vi.fn() }));
vi.mock('../../../src/cli/output.js', async (real) => ({ ...(await real()), inform: vi.fn(), printLines: vi.fn() }));

/** Keeps forks and attributes by inode, so that they follow a file as on macOS. */
function standIn() {
  const inodes = new Map();
  const of = (path) => {
    const { ino } = statSync(path);
    if (!inodes.has(ino)) inodes.set(ino, { fork: new Uint8Array(0), attributes: new Map() });
    return inodes.get(ino);
  };
  return {
    readFork: (path) => of(path).fork,
    writeFork(path, bytes) {
      of(path).fork = bytes;
      utimesSync(path, new Date(), new Date());
    },
    readAttributes: (path, names) => new Map([...of(path).attributes].filter(([name]) => names.includes(name))),
    writeAttributes(path, attributes) {
      for (const [name, value] of attributes) of(path).attributes.set(name, value);
    },
  };
}

const plain = (file) =>
  Object.fromEntries(
    Object.entries(file).map(([key, value]) => [
      key,
      value.length === undefined ? value : Buffer.from(value).toString('hex'),
    ]),
  );
const byName = (files) => files.map(plain).sort((one, other) => one.nameBytes.localeCompare(other.nameBytes));
const finderInfoOf = (text) => new Map([['com.apple.FinderInfo', Buffer.from(text.padEnd(32, '\0'))]]);

let mac = standIn();
beforeEach(() => {
  mac = standIn();
  nativeFiles.mockReturnValue(mac);
  inform.mockClear();
});

test('native files keep everything, with no sidecar', () => {
  const space = workspace();
  const image = openImage(DEMO);
  expect(extractFiles(image, { output: space.dir, format: 'native' }).errors).toEqual([]);
  expect(space.list()).toHaveLength(image.root.children.length);
  expect(byName(importFiles([space.dir]))).toEqual(byName(image.root.children.map((node) => image.readFile(node))));
});

test('a file that was renamed or edited since has its new name and date', () => {
  const space = workspace();
  extractFiles(openImage(DEMO), { output: space.dir, format: 'native', targets: ['Read Me'] });
  renameSync(space.path('Read Me'), space.path('New'));
  utimesSync(space.path('New'), 1e9, 1e9);
  expect(plain(importFiles([space.dir])[0])).toMatchObject({ nameBytes: '4e6577', modified: 3_082_844_800 });
});

test('a file whose fork cannot be written does not appear', () => {
  const space = workspace();
  mac.writeFork = () => {
    throw new MfsError('EHOST', 'no forks here');
  };
  const { errors } = extractFiles(openImage(DEMO), { output: space.dir, format: 'native', targets: ['DeskTop'] });
  expect([errors.map(({ message }) => message), readdirSync(space.dir)]).toEqual([['DeskTop: no forks here'], []]);
});

test("a Mac's own file brings its fork and all its Finder info, and a typed wrapper is still unwrapped", () => {
  const space = workspace({ a: 'data', b: encodeMacBinary(macFile()) });
  mac.writeFork(space.path('a'), Buffer.from('fork'));
  mac.writeAttributes(space.path('a'), finderInfoOf('APPLTEST--------extended'));
  mac.writeAttributes(space.path('b'), finderInfoOf('BINAmdos'));
  const [a, b] = importFiles([space.dir]);
  expect(
    [a.rsrc, a.finderInfo, a.extendedFinderInfo.subarray(0, 8), b.nameBytes].map((bytes) =>
      Buffer.from(bytes).toString(),
    ),
  ).toEqual(['fork', 'APPLTEST--------', 'extended', 'Disk']);
  expect(importFiles([space.path('a')], { raw: true })[0].rsrc).toHaveLength(0);
});

test('a Disk Copy 6 image opens by its native fork', () => {
  const { data, rsrc } = ndif(DEMO);
  const path = workspace({ image: data }).path('image');
  mac.writeFork(path, rsrc);
  const image = openImageFile(path);
  expect(image.info().containers).toContain('Disk Copy 6');
  image.close();
});

test('extract points to native on macOS alone, and refuses it elsewhere', async () => {
  const space = workspace({ disk: DEMO });
  const run = (format, output) => command.run([space.path('disk')], { format, output: space.path(output) });
  await run('appledouble', 'a');
  await run('native', 'b');
  nativeFiles.mockReturnValue(undefined);
  await run('appledouble', 'c');
  expect(inform.mock.calls).toEqual([[expect.stringContaining('--format native')]]);
  expect(errorOf(() => extractFiles(openImage(DEMO), { output: space.path('d'), format: 'native' })).message).toContain(
    'only macOS',
  );
  expect(readdirSync(space.dir)).not.toContain('d');
});

testWith('sh')('the macOS calls use the fork path, and the options and hex of xattr', () => {
  const space = workspace({
    'file/..namedfork/rsrc': 'old',
    forkless: '',
    xattr: `#!/bin/sh
      case $1 in
        -wx) echo "$@" > "$0.log" ;;
        -px) printf '54 45\\n58 0A\\n' ;;
        */file) printf 'com.apple.quarantine\\nwanted\\n' ;;
        *) echo 'xattr: refused' >&2; exit 1 ;;
      esac`,
  });
  chmodSync(space.path('xattr'), 0o755);
  const [files, path] = [macosFiles(space.path('xattr')), space.path('file')];
  files.writeFork(path, Buffer.from('new'));
  expect([path, space.path('forkless')].map((one) => Buffer.from(files.readFork(one)).toString())).toEqual(['new', '']);
  files.writeAttributes(path, new Map([['name', Uint8Array.of(0, 255)]]));
  expect(space.read('xattr.log').toString()).toBe(`-wx name 00ff ${path}\n`);
  expect([...files.readAttributes(path, ['wanted', 'absent'])]).toEqual([
    ['wanted', Uint8Array.of(0x54, 0x45, 0x58, 10)],
  ]);
  expect(errorOf(() => files.readAttributes(space.dir, [])).message).toContain('xattr: refused');
});
