import { existsSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { extractFiles, importFiles, openImage } from '../../src/index.js';
import { renderedDom } from '../support/browser.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { desktop, macWrite6 } from '../support/mac-builders.js';
import { testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const HOSTILE = [
  'a/b',
  'a:b',
  '?*',
  'n\0',
  'x\x01',
  '\x1b[31m',
  '.',
  '..',
  '../up',
  '/abs',
  '._x',
  'x',
  'X',
  'twin',
  'twin',
  'twin~2',
  'CON',
  'end.',
  '\x93',
  '',
  'n'.repeat(255),
  `${'n'.repeat(254)}m`,
  '\xaa'.repeat(255),
];

describe('extract', () => {
  test.each(['appledouble', 'macbinary', 'applesingle', 'binhex'])(
    'as %s keeps every hostile name, inside the folder',
    (format) => {
      const disk = new TestVolume(
        HOSTILE.map((name, index) => ({
          name,
          data: noise(40, index),
          rsrc: noise(9, index),
          created: 0,
          modified: index,
        })),
      ).raw();
      const space = workspace({ disk });
      const { files } = space.json('extract', '--encoding', 'sjis', '--format', format, '-o', 'deep/out', 'disk');
      expect(space.list().filter((path) => !path.startsWith('deep/out/'))).toEqual(['deep', 'deep/out', 'disk']);
      const plain = (file) => Object.values(file).map((value) => (value instanceof Uint8Array ? [...value] : value));
      const image = openImage(disk);
      const readBack = importFiles(files.map(({ outputs }) => space.path(`deep/out/${outputs[0]}`)));
      expect(readBack.map(plain)).toEqual(image.root.children.map((node) => plain(image.readFile(node))));
    },
  );

  test("makes a folder named after the volume, and sets the host's time, 1904 included", () => {
    const space = workspace({ disk: new TestVolume([{ name: 'old', modified: 60 }], '../a').raw() });
    space.ok('extract', 'disk');
    expect(statSync(space.path('..%2Fa/old')).mtime.toISOString()).toBe('1904-01-01T00:01:00.000Z');
  });

  test('as data warns of each resource fork that it drops', () => {
    const space = workspace({ disk: new TestVolume(THREE_FILES).raw() });
    expect(space.run('extract', '--format', 'data', 'disk')).toMatchObject({
      status: 0,
      err: 'mfsutil: warning: One: dropped its resource fork of 700 bytes\n',
    });
    expect(space.list('Test')).toEqual(['One', 'Three', 'Two']);
  });

  test('with --folders recreates them, empty and hostile ones too', () => {
    const space = workspace({
      disk: new TestVolume([desktop([1, '..', 0], [2, 'a/b', 1], [3, 'Empty', 0]), { name: 'f', folder: 2 }]).raw(),
    });
    space.ok('extract', '--folders', '--format', 'macbinary', 'disk');
    expect(space.list('Test')).toEqual([
      '.. (folder)',
      '.. (folder)/a%2Fb',
      '.. (folder)/a%2Fb/f.bin',
      'DeskTop.bin',
      'Empty',
    ]);
  });

  test('overwrites only with --force, and goes on with the other files', () => {
    const space = workspace({ disk: new TestVolume(THREE_FILES).raw(), 'Test/Two': 'mine' });
    expect(space.run('extract', 'disk')).toMatchObject({
      status: 1,
      err: expect.stringMatching(/Test\/Two: already exists.*--force/),
    });
    expect([space.list('Test'), space.read('Test/Two').toString()]).toEqual([
      ['._One', '._Three', 'One', 'Three', 'Two'],
      'mine',
    ]);
    space.ok('extract', '--force', 'disk', 'T*');
    expect(space.read('Test/Two')).toEqual(THREE_FILES[1].data);
  });

  test('never writes through a link, or over the image', () => {
    const space = workspace({ 'out/Greeter': DEMO, 'elsewhere/keep': 'mine' });
    symlinkSync('../elsewhere/keep', space.path('out/Read Me'));
    symlinkSync('../elsewhere', space.path('out/Letters'));
    symlinkSync('elsewhere', space.path('Demo'));
    expect(space.run('extract', '--force', '--folders', '-o', 'out', 'out/Greeter').status).toBe(1);
    expect(space.run('extract', 'out/Greeter').status).toBe(1);
    expect([
      space.list('elsewhere'),
      space.read('elsewhere/keep').toString(),
      space.read('out/Greeter').equals(DEMO),
    ]).toEqual([['keep'], 'mine', true]);
  });

  test('leaves no half-written file when the host refuses more bytes', () => {
    const space = workspace({ disk: new TestVolume([{ name: 'big', data: noise(99_000) }]).raw() });
    expect(space.sh('ulimit -f 20; mfsutil extract disk')).toMatchObject({
      status: 1,
      err: expect.stringContaining('Test/big: file too large'),
    });
    expect(space.list('Test')).toEqual([]);
  });

  test('warns of cross-links and blank sectors, in the files that it wrote', () => {
    const volume = new TestVolume([...THREE_FILES, { name: 'Sound', data: noise(30_000) }]).link(2, 7).fill(32, 1);
    volume.tags.fill(0, 32 * 12, 33 * 12);
    const space = workspace({ disk: volume.dc42() });
    expect(space.json('extract', 'disk', 'One', 'Three').warnings).toEqual([
      expect.stringMatching(/^One: .* shares blocks 7-9 .*"Two"/),
      expect.stringMatching(/^Three: At sector 32 .* blank/),
    ]);
  });

  test('of one file reads only its own tracks', () => {
    const raw = new TestVolume([...THREE_FILES, { name: 'Big', data: noise(300_000) }]).raw();
    let bytesRead = 0;
    const read = (offset, length) => {
      bytesRead += length;
      return raw.subarray(offset, offset + length);
    };
    const space = workspace();
    extractFiles(openImage({ size: raw.length, read }), { output: space.dir, targets: ['Two'] });
    expect([space.read('Two'), bytesRead < 24 * 1024]).toEqual([THREE_FILES[1].data, true]);
  });

  test('skips a damaged file, unless asked to salvage it', () => {
    const space = workspace({ disk: new TestVolume(THREE_FILES).link(6, 1).raw() });
    expect(space.run('extract', 'disk')).toMatchObject({
      status: 4,
      err: expect.stringMatching(/Two: not extracted.*--salvage/),
    });
    expect(space.list('Test')).toEqual(['._One', '._Three', 'One', 'Three']);
    expect(space.run('extract', '--salvage', 'disk', 'Two')).toMatchObject({
      status: 4,
      err: expect.stringContaining('bytes 1024-3999'),
    });
    expect(space.read('Test/Two')).toEqual(Buffer.concat([THREE_FILES[1].data.subarray(0, 1024)], 4000));
  });

  for (const [format, extension] of [
    ['macbinary', 'bin'],
    ['applesingle', 'as'],
    ['binhex', 'hqx'],
  ]) {
    testWith('unar', 'lsar')(`as ${format} is read back by unar, both forks`, () => {
      const [data, rsrc] = [Buffer.concat([noise(3000), Buffer.alloc(600, 0x90), Buffer.alloc(600, 7)]), noise(700, 2)];
      const space = workspace({ disk: new TestVolume([{ name: 'File', data, rsrc, created: 0 }]).raw() });
      space.ok('extract', '--format', format, 'disk');
      mkdirSync(space.path('out'));
      expect(space.exec('unar', ['-k', 'visible', '-D', '-o', 'out', `Test/File.${extension}`]).status).toBe(0);
      expect([space.read('out/File'), space.read('out/File.rsrc').subarray(-700)]).toEqual([data, rsrc]);
      const [listed] = JSON.parse(space.exec('lsar', ['-j', `Test/File.${extension}`]).out).lsarContents;
      expect(listed).toMatchObject({ XADFileName: 'File', XADFileType: Buffer.from('TEXT').readUInt32BE() });
    });
  }
});

describe('export', () => {
  test('converts what it can, lists the rest, and links to every output', () => {
    const space = workspace({ disk: DEMO });
    const out = space.ok('export', '--folders', '--resources', '-o', 'out', 'disk');
    expect(out).toMatch(/skipped DeskTop \(FNDR\)\n.*mfsutil extract/);
    expect(space.read('out/Letters/Café menu.txt').toString()).toBe('Café crème — 2 francs\n');
    const index = space.read('out/index.html').toString();
    const links = [...index.matchAll(/href="([^#"][^"]*)"/g)].map(([, link]) => decodeURIComponent(link));
    const outputs = space.list('out').filter((path) => /\.(txt|png|html)$/.test(path) && path !== 'index.html');
    expect([...new Set(links)].sort()).toEqual(outputs);
    expect(index).toMatch(/data:image\/png[^>]*><div><h3>Greeter/);
    expect(index).not.toMatch(/<script|https?:/);
    expect(space.run('export', '--folders', '-o', 'out', 'disk').status).toBe(1);
  });

  test('goes on past a corrupt document or resource map, with exit 4', () => {
    const files = [
      { name: 'cut', type: 'PNTG', data: noise(900) },
      { name: 'map', data: 'text', rsrc: Buffer.alloc(300, 0x7f) },
      { name: 'index', type: 'WORD', creator: 'MACA', data: macWrite6([{ text: 'mine' }]) },
    ];
    const space = workspace({ disk: new TestVolume(files).raw() });
    const { status, err } = space.run('export', '--resources', 'disk');
    expect([status, ...lines(err)]).toEqual([
      4,
      expect.stringContaining('cut: the picture stops'),
      expect.stringMatching(/map: .*outside the fork/),
    ]);
    expect(space.list('Test')).toEqual(['cut.png', 'index.html', 'index~2.html', 'index~2.txt', 'map.txt']);
    expect(space.run('res', 'disk', 'map').status).toBe(4);
  });

  testWith('chromium')('shows a file named <script> as text in a browser', () => {
    const script = '<script>document.title="run"</script>';
    const files = ['<script>', script].map((name) => ({
      name,
      type: 'WORD',
      creator: 'MACA',
      data: macWrite6([{ text: script }]),
    }));
    const space = workspace({ disk: new TestVolume(files, '<script>').raw() });
    space.ok('export', '-o', 'out', 'disk');
    expect(existsSync(space.path('out/%3Cscript%3E.html'))).toBe(true);
    for (const page of ['index.html', '%3Cscript%3E.html']) {
      const dom = renderedDom(space, `out/${page}`);
      expect(dom).toContain('<title>&lt;script&gt;</title>');
      expect(dom).toContain('&lt;script&gt;document.title="run"&lt;/script&gt;');
      expect(dom).not.toContain('<script');
    }
  });
});

test('recover only lists without -o, and with it names each output', () => {
  const space = workspace({
    disk: new TestVolume(THREE_FILES).bury(9, 'data', 'some text\r'.repeat(60), [90, 50]).dc42(),
  });
  expect(space.json('recover', 'disk')).toEqual([expect.not.objectContaining({ output: expect.anything() })]);
  expect(space.list()).toEqual(['disk']);
  expect(space.json('recover', 'disk', '-o', 'out')).toMatchObject([
    { fileNumber: 9, fork: 'data', size: 1024, complete: true, output: 'file-9.txt' },
  ]);
  expect(space.read('out/file-9.txt').toString()).toBe('some text\r'.repeat(60).padEnd(1024, '\0'));
  expect(space.run('recover', 'disk', '-o', 'out').status).toBe(1);
});
