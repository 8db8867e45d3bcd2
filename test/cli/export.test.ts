import { expect, test } from 'vitest';
import { openImage } from '../../src/core.js';
import { BIN, DEMO, workspace } from '../support/cli.js';
import { bytes, font, pascal, pict, pictFile } from '../support/document-builders.js';
import { resourceFork } from '../support/mac-builders.js';
import { noise, TestVolume } from '../support/volume-builder.js';

const LETTER = font(0x41, ['#.', '##', '..']);
const PAINTING = openImage(DEMO).readFork('Sphere');
const disk = (...files) => new TestVolume(files).raw();

test.each(['macbinary', 'binhex', 'applesingle', 'appledouble'])(
  'a loose file as %s exports as it does from its disk',
  (format) => {
    const space = workspace({ disk: DEMO });
    space.ok('export', 'disk', '-o', 'whole');
    space.ok('extract', 'disk', 'Notes 1/84', '--format', format, '-o', 'loose');
    space.ok('export', ...space.list('loose').map((name) => `loose/${name}`), '-o', 'out');
    expect(space.list('out')).toEqual(['Notes 1%2F84.html', 'Notes 1%2F84.txt', 'index.html']);
    expect(space.read('out/Notes 1%2F84.html')).toEqual(space.read('whole/Notes 1%2F84.html'));
  },
);

test('bare forks are known by their content, under any name', () => {
  const space = workspace({ 'file-7.macpaint': PAINTING, 字体: resourceFork(['FONT', 12, LETTER]), junk: noise(999) });
  space.ok('export', 'file-7.macpaint');
  expect(space.list('file-7.macpaint exported')).toEqual(['file-7.macpaint.png', 'index.html']);
  expect(space.json('export', 'junk', '字体', '-o', 'out')).toMatchObject({
    files: [{ name: '字体', thumbnail: '字体.fonts/Chicago 12.png' }],
    skipped: [{ name: 'junk', reason: 'data of an unknown format' }],
  });
});

test('a loose file that is broken gives exit 4, and one that is unknown is refused as before', () => {
  const space = workspace({ cut: PAINTING.subarray(0, 5000), junk: noise(999), whole: PAINTING });
  const statusOf = (...args) => space.run('export', ...args, '-o', 'out').status;
  expect([statusOf('junk'), statusOf('--filesystem', 'mfs', 'whole'), statusOf('cut')]).toEqual([3, 3, 4]);
  expect(space.list('out')).toEqual(['cut.png', 'index.html']);
});

test.each(['macbinary', 'applesingle'])(
  'a document in a %s file that is cut short gives its start, with exit 4',
  (format) => {
    const space = workspace({ disk: DEMO });
    space.ok('extract', 'disk', 'Read Me', '--format', format, '-o', 'loose');
    const whole = space.read(`loose/${space.list('loose')[0]}`);
    space.write('cut', whole.subarray(0, whole.indexOf('mfsutil demo')));
    expect(space.run('export', 'cut', '-o', 'out')).toMatchObject({
      status: 4,
      err: expect.stringContaining('cut short'),
    });
    expect(space.read('out/Read Me.txt').toString()).toBe('Welcome to the ');
  },
);

test('one loose file that cannot be read does not stop the others', () => {
  const space = workspace({ a: PAINTING, b: PAINTING });
  expect(space.run('export', 'a', 'absent', 'b', '-o', 'out')).toMatchObject({
    status: 1,
    err: expect.stringContaining('absent'),
  });
  expect(space.list('out')).toEqual(['a.png', 'b.png', 'index.html']);
});

test("a picture's text is set in the System's font, though only the picture is exported", () => {
  const picture = { name: 'P', type: 'PICT', data: pictFile(pict([0, 0, 4, 8], [0x28, 2, 0, pascal('A')])) };
  const rsrc = resourceFork(['FONT', 12, LETTER]);
  const space = workspace({
    system: disk(picture, { name: 'System', type: 'ZSYS', rsrc }),
    own: disk({ ...picture, rsrc }),
    none: disk(picture),
  });
  const [system, own, none] = ['system', 'own', 'none'].map((name) => {
    space.ok('export', name, 'P', '-o', `${name}.out`);
    return space.read(`${name}.out/P.png`);
  });
  expect([system.equals(own), system.equals(none)]).toEqual([true, false]);
});

test('a copy keeps its name unless a neighbour needs it, and equal fonts both come out', () => {
  const pdf = (name) => ({ name, type: 'PDF ', data: `%PDF-${name}` });
  const fonts = {
    name: 'F',
    type: 'FFIL',
    rsrc: resourceFork(['FONT', 24 * 128, '', 'Geneva'], ['FONT', 24 * 128 + 9, LETTER], ['FONT', 393, LETTER]),
  };
  const space = workspace({ disk: disk(pdf('a.pdf'), { name: 'a', data: 'text' }, pdf('b.pdf'), pdf('b'), fonts) });
  expect(space.ok('export', 'disk', '-o', 'out')).toContain('F → 2 fonts');
  const written = space.list('out').filter((name) => /pdf|otf/.test(name));
  expect(written).toEqual(['F.fonts/Geneva 9.otf', 'F.fonts/Geneva 9~2.otf', 'a.pdf', 'b.pdf', 'b.pdf.pdf']);
  expect(space.read('out/b.pdf.pdf').toString()).toBe('%PDF-b.pdf');
});

test('what is not converted is named with its reason, in the output, the JSON and the page', () => {
  const colour = { name: 'Colour', type: 'PICT', data: pictFile(bytes(0, [0, 0, 9, 9], 0x11, 0x2ff, 0xff)) };
  const space = workspace({ disk: disk(colour, { name: 'Blank', type: 'TEXT' }) });
  expect(space.ok('export', 'disk', '-o', 'out')).toMatch(/Colour: not converted: PICT version 2/);
  expect(space.list('out')).toEqual(['index.html']);
  expect(space.read('out/index.html').toString()).toMatch(/Not converted.*Colour.*PICT version 2.*Blank.*Empty/s);
  expect(space.json('export', 'disk', '-o', 'json').skipped.map(({ reason }) => reason)).toEqual([
    expect.stringContaining('version 2'),
    'empty',
  ]);
});

test('only the export of a font loads the font writer', () => {
  const space = workspace({ disk: disk({ name: 'F', type: 'FFIL', rsrc: resourceFork(['FONT', 393, LETTER]) }) });
  space.write(
    'spy.cjs',
    `process.on('exit', () => console.error(Object.keys(require.cache).some((path) => path.includes('opentype'))));`,
  );
  const loads = (...args) => space.exec(process.execPath, ['-r', './spy.cjs', BIN, ...args]).err.trim();
  expect([
    loads('--help'),
    loads('ls', 'disk'),
    loads('extract', 'disk', '-o', 'a'),
    loads('export', 'disk', '-o', 'b'),
  ]).toEqual(['false', 'false', 'false', 'true']);
});
