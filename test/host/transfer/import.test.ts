import { mkdirSync, utimesSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importTree } from '../../../src/host/transfer/import-files.js';
import { extractFiles, importFiles, openImage, openImageFile, openVolumeFile } from '../../../src/index.js';
import { MAC_ROMAN } from '../../../src/mac/encodings.js';
import { encodeAppleDouble } from '../../../src/mac/wrappers/applesingle.js';
import { ndif, stuffIt } from '../../support/archive-builders.js';
import { DEMO, workspace } from '../../support/cli.js';
import { zip } from '../../support/container-builders.js';
import { corpusPath } from '../../support/corpus.js';
import { appleFile, macFile } from '../../support/mac-builders.js';
import { errorOf } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { encodeMacBinary } from '../../support/wrappers.js';

const sidecar = (rsrc = 'fork', codes = 'APPLTEST') =>
  appleFile('double', [
    [9, codes.padEnd(32, '\0')],
    [2, rsrc],
  ]);
const summary = ({ nameBytes, finderInfo, data, rsrc, folderPath = [] }) =>
  [
    [...folderPath, MAC_ROMAN.decode(nameBytes)].join(':'),
    ...[finderInfo.subarray(0, 4), data, rsrc].map(MAC_ROMAN.decode),
  ].join('|');

/** Imports paths of a workspace, spelled as they are given. */
function importer(files) {
  const space = workspace(files);
  const warnings = [];
  const tree = (paths, options) =>
    importTree(
      paths.map((path) => `${space.dir}/${path}`),
      { warn: (text) => warnings.push(text.replaceAll(`${space.dir}/`, '')), ...options },
    );
  return { space, warnings, tree, files: (paths, options) => tree(paths, options).files.map(summary) };
}

const LAYOUTS = {
  hidden: (rsrc) => ({ 'in/sub/._App': sidecar(rsrc) }),
  visible: (rsrc) => ({ 'in/sub/App.rsrc': sidecar(rsrc) }),
  percent: (rsrc) => ({ 'in/sub/%App': sidecar(rsrc) }),
  zip: (rsrc) => ({ 'in/__MACOSX/sub/._App': sidecar(rsrc), 'in/__MACOSX/._sub': sidecar('') }),
  netatalk: (rsrc) => ({ 'in/sub/.AppleDouble/App': sidecar(rsrc), 'in/sub/.AppleDouble/.Parent': sidecar('') }),
  basilisk: (rsrc) => ({ 'in/sub/.rsrc/App': rsrc, 'in/sub/.finf/App': 'APPLTEST', 'in/.finf/sub': 'rectangl' }),
};

describe.each(Object.entries(LAYOUTS))('the %s layout', (_, layout) => {
  const [path] = Object.keys(layout('fork'));

  test.each(['data', undefined])('gives one file whatever is named, with the data fork %s', (data) => {
    const { files, tree } = importer({ ...layout('fork'), ...(data && { 'in/sub/App': data }) });
    const expected = `App|APPL|${data ?? ''}|fork`;
    for (const paths of [['in/sub/App'], [path], [path, 'in/sub/App']]) expect(files(paths)).toEqual([expected]);
    expect(files(['in'])).toEqual([`in:sub:${expected}`]);
    expect(tree(['in']).folders.map((folder) => folder.path)).toEqual([['in'], ['in', 'sub']]);
    expect(files([path], { raw: true })[0]).toContain(`${basename(path)}|????|`);
  });

  test('gives a Disk Copy 6 image its fork', () => {
    const { data, rsrc } = ndif(DEMO);
    const image = openImageFile(workspace({ ...layout(rsrc), 'in/sub/App': data }).path('in/sub/App'));
    expect(image.info().containers).toContain('Disk Copy 6');
    image.close();
  });
});

describe('sidecars', () => {
  test('are known by content, not by name alone', () => {
    const { files } = importer({ A: 'a', 'A.rsrc': 'bare', '%A': 'percent', 'B.adf': sidecar() });
    expect(files(['.'])).toEqual(['%A|????|percent|', 'A|????|a|', 'A.rsrc|????|bare|', 'B.adf|APPL||fork']);
  });

  test('are data only where their own sidecar says so', () => {
    const { tree } = importer({
      A: 'a',
      'A.rsrc': sidecar(),
      '._A.rsrc': encodeAppleDouble(macFile({ name: 'A.rsrc' })),
    });
    expect(tree(['.']).files.map(({ data, rsrc }) => [data.length, rsrc.length])).toEqual([
      [1, 0],
      [sidecar().length, 0],
    ]);
  });

  test('that say nothing are passed over, or refused if named', () => {
    const { files } = importer({ '._gone': sidecar('', ''), '.DS_Store': 'x', '._.DS_Store': sidecar('') });
    expect(files(['.'])).toEqual([]);
    expect(errorOf(() => files(['._gone'])).message).toContain('--raw');
  });

  test('that are cut short stop the import', () => {
    const { files } = importer({ 'A.rsrc': sidecar().subarray(0, -1) });
    expect(errorOf(() => files(['.']))).toMatchObject({
      code: 'EIO',
      message: expect.stringContaining('A.rsrc: truncated'),
    });
  });

  test('warn when two disagree, when the data fork is gone, and when * missed one', () => {
    const { files, warnings } = importer({
      A: 'a',
      '._A': sidecar('one'),
      '%A': sidecar('two'),
      '._B': sidecar(),
      '._C': sidecar(''),
    });
    files(['%A', 'A']);
    files(['._C']);
    expect(warnings).toEqual([
      'A: took the resource fork in ._A, though %A has a different one',
      expect.stringContaining('left out "B", "C"'),
      'C: only its sidecar is there, so its data fork is empty',
    ]);
  });
});

describe('a tree', () => {
  test('has a named folder as a level, unless it ends in a dot', () => {
    const { space, tree, files } = importer({ 'out/a%2Fb/x%3F': 'x' });
    mkdirSync(space.path('out/Empty'));
    utimesSync(space.path('out/Empty'), 1000, 1000);
    expect(['out', 'out/', 'out/.'].flatMap((path) => files([path]))).toEqual([
      'out:a/b:x?|????|x|',
      'out:a/b:x?|????|x|',
      'a/b:x?|????|x|',
    ]);
    expect(tree(['out/.']).folders[0]).toEqual({ path: ['Empty'], created: 2_082_845_800, modified: 2_082_845_800 });
  });

  test('of a whole extracted disk is that disk', () => {
    const { space, tree } = importer();
    const image = openImage(DEMO, { folders: true });
    extractFiles(image, { output: space.path('out') });
    const paths = tree(['out']).files.map(({ folderPath, nameBytes }) =>
      ['', ...folderPath, MAC_ROMAN.decode(nameBytes).replaceAll('/', ':')].join('/'),
    );
    const listed = image.list('/', { recursive: true }).filter(({ kind }) => kind === 'file');
    expect(paths.sort()).toEqual(listed.map(({ path }) => path).sort());
  });
});

describe('unpack', () => {
  const text = (content) => Buffer.from(content);

  test('takes the members of a zip as it would host files', () => {
    const members = [
      ['Docs/a.txt', text('é\n')],
      [Buffer.from('Docs/↗'), text(''), { flags: 0x800 }],
      ['x.bin', encodeMacBinary(macFile({ data: 'd', rsrc: 'r' }))],
      ['App', text('\n')],
      ['__MACOSX/._App', sidecar()],
    ];
    const { files, warnings } = importer({ 'a.zip': zip(members), note: 'n' });
    expect(files(['a.zip', 'note'], { unpack: true, text: true })).toEqual([
      'Docs:a.txt|TEXT|é\r|',
      'Docs:_|TEXT||',
      'Disk|dImg|d|r',
      'App|APPL|\n|fork',
      'note|TEXT|n|',
    ]);
    expect(warnings).toEqual([
      expect.stringContaining('a.zip: Docs/↗: named "_"'),
      'note: not an archive, so it is not unpacked',
    ]);
  });

  test('opens an archive in a wrapper, and leaves a disk in it whole', () => {
    const data = stuffIt([{ name: 'Disk', data: DEMO, method: 0 }]);
    const { tree } = importer({ 'a.bin': encodeMacBinary(macFile({ data })) });
    expect(tree(['a.bin'], { unpack: true }).files.map((file) => Buffer.compare(file.data, DEMO))).toEqual([0]);
  });

  test.each([
    [
      'a damaged member',
      zip([
        ['good', text('a')],
        ['bad', text('b'), { crc: 1 }],
      ]),
      'EIO',
      /bad: .*CRC/,
    ],
    ['an encrypted member', zip([['secret', text('a'), { flags: 1 }]]), 'EFTYPE', /encrypted/],
    [
      'a cut archive',
      stuffIt([
        { name: 'a', data: text('a') },
        { name: 'b', data: text('b') },
      ]).subarray(0, -60),
      'EIO',
      /missing/,
    ],
    ['a format that is not read', Buffer.from('377abcaf271c', 'hex'), 'EFTYPE', /not unpacked: this is a 7-Zip/],
  ])('refuses %s', (_, bytes, code, message) => {
    const { files } = importer({ a: bytes });
    expect(errorOf(() => files(['a'], { unpack: true }))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

testWith('corpus', 'unzip')("other programs' real files are read", () => {
  const { space, tree } = importer();
  space.exec('unzip', ['-q', corpusPath('odd/host-files.zip')]);
  const finder = openImageFile(corpusPath('mfs/system-2.0.dsk')).readFile('Finder');
  for (const folder of ['unar-visible', 'unar-hidden', 'percent', 'macosx', 'netatalk', 'basilisk']) {
    for (const path of [folder, `${folder}/Finder`]) {
      expect(importFiles([space.path(path)]).map(summary), path).toEqual([summary(finder)]);
    }
  }
  expect(tree(['wrappers/.']).files.map(summary)).toEqual([
    'nl-test–ﬁ_‡_©\uf8ff!|p\0\0\0|Hello, world!\n|',
    'hello•_|\0\0\0\0|Hello, world!\n|',
    'Letter™|TEXT|Dear reader\r|',
    'Letter A|TEXT|Dear reader\r|',
    'Letter B|TEXT|Dear reader\r|',
  ]);
  expect(tree(['macos-wrote']).files.map(({ rsrc }) => rsrc.length)).toEqual([0, 575]);
  expect(summary(openVolumeFile(corpusPath('odd/other-crc.bin.gz')).readFile('Finder'))).toBe(summary(finder));
});

testWith('unar')('a disk sent through unar keeps every fork, as do our sidecars', () => {
  const { space, tree } = importer();
  const image = openImage(DEMO);
  const forks = (files) => files.map(({ data, rsrc }) => [data, rsrc].map(MAC_ROMAN.decode).join('|')).sort();
  const expected = image.root.children.map((node) => image.readFile(node));
  extractFiles(image, { output: space.path('bin'), format: 'macbinary' });
  for (const style of ['visible', 'hidden']) {
    space.sh(`for file in bin/*; do unar -q -D -k ${style} -o ${style} "$file"; done`);
    expect(forks(tree([style]).files)).toEqual(forks(expected));
  }
  space.write('._App', encodeAppleDouble(macFile({ rsrc: 'fork', locked: true })));
  space.sh('unar -q -D -k visible -o back ._App');
  expect(tree(['back']).files.map(summary)).toEqual([expect.stringMatching(/\|dImg\|\|fork$/)]);
});
