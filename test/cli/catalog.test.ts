import { symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { parse as parseCsv } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { DEMO, lines, workspace } from '../support/cli.js';
import { zip } from '../support/container-builders.js';
import { sha256 } from '../support/corpus.js';
import { ROOT, testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const records = (out) => lines(out).map((line) => JSON.parse(line));
const oneFile = (name, volumeName) => new TestVolume([{ name }], volumeName).raw();

testWith('linux')('walks in byte order through loops, FIFOs, sockets and foreign names', async () => {
  const space = workspace({
    't/b': oneFile('b'),
    't/B/z': zip([
      ['1', oneFile('x', 'X')],
      ['2', oneFile('y', 'Y')],
    ]),
    't/c': 'text',
  });
  writeFileSync(Buffer.from(space.path('t/\xe9'), 'latin1'), oneFile('latin'));
  symlinkSync('..', space.path('t/B/up'));
  symlinkSync('loop', space.path('t/loop'));
  space.exec('mkfifo', ['t/fifo']);
  const socket = createServer();
  onTestFinished(() => socket.close());
  await new Promise((resolve) => socket.listen(space.path('t/socket'), resolve));
  expect(records(space.ok('catalog', 't', 't/fifo'))).toMatchObject([
    { image: 't/B/z', volume: 'X', volumeNumber: 1, name: 'x' },
    { image: 't/B/z', volume: 'Y', volumeNumber: 2, name: 'y' },
    { image: 't/b', ...space.json('stat', 't/b', 'b') },
    { image: 't/c', error: expect.stringContaining('text file') },
    { image: 't/fifo', error: expect.stringContaining('not a regular file') },
    { image: 't/loop', error: expect.stringContaining('symbolic links') },
    { image: 't/socket', error: expect.stringContaining('not a regular file') },
    { name: 'latin' },
    { image: 't/fifo' },
  ]);
  expect(space.run('catalog', 'missing').status).toBe(1);
});

test('filters by name, type and creator', () => {
  const space = workspace({ disk: DEMO });
  const names = (...filters) => records(space.ok('catalog', 'disk', ...filters)).map(({ name }) => name);
  expect([names('--name', '*ME*'), names('--type', 'PNTG', '--name', 's*'), names('--creator', 'GRTR')]).toEqual([
    ['Read Me', 'Café menu'],
    ['Sphere'],
    ['Greeter'],
  ]);
});

test('hashes are right across enough images to use the second thread', () => {
  const contents = Array.from({ length: 20 }, (_, index) => noise(5000 + index, index + 1));
  const space = workspace();
  for (const [index, data] of contents.entries()) {
    const volume = new TestVolume([{ name: 'a', data }]);
    volume.sectors.copy(volume.sectors, volume.sectorOf(100) * 512, 18 * 512, 20 * 512);
    space.write(`all/${100 + index}`, volume.fill(18, 2).link(2, 100).link(100, 4).link(3, 0).raw());
  }
  const paths = Array(150)
    .fill(space.list('all').map((name) => `all/${name}`))
    .flat();
  const expected = Array(150)
    .fill(contents.map((data) => [sha256(data), sha256('')]))
    .flat();
  expect(
    records(space.ok('catalog', '--hash', ...paths)).map(({ dataSha256, rsrcSha256 }) => [dataSha256, rsrcSha256]),
  ).toEqual(expected);
});

test('a hash over damage says so', () => {
  const { out, err } = workspace({ disk: new TestVolume(THREE_FILES).link(2, 1).raw() }).run(
    'catalog',
    '--hash',
    'disk',
  );
  expect(records(out).map(({ damage }) => damage)).toEqual([
    expect.stringContaining('bytes 1024-2999'),
    undefined,
    undefined,
  ]);
  expect(err).toContain('1 file could not be read in full');
});

test('CSV keeps names as text in a spreadsheet', () => {
  const names = ['=1+1', '@a', '-2', '007', '1/84', 'TRUE', 'May 3', "'q", 'a,"b"', ' x', 'a\r', '128K Copy'];
  const space = workspace({ disk: new TestVolume(names.map((name) => ({ name }))).raw(), text: 'text' });
  const rows = parseCsv(space.ok('catalog', '--format', 'csv', 'disk', 'text'), { columns: true });
  expect(rows.map(({ name }) => name)).toEqual([
    ...names.slice(0, 8).map((name) => `'${name}`),
    'a,"b"',
    ' x',
    'a\\x0d',
    '128K Copy',
    '',
  ]);
  expect([rows[0].locked, rows[0].inode, rows.at(-1).error]).toEqual([
    'false',
    '16',
    expect.stringContaining('text file'),
  ]);
});

testWith('xmllint')("DFXML follows the schema's order, with Mac metadata in its own namespace", () => {
  const space = workspace({
    disk: new TestVolume([{ name: '<a&\0>', data: noise(2000), type: '\0\0\0\0' }]).link(2, 1).raw(),
    text: 'text',
  });
  space.write('out.xml', space.ok('catalog', '--format', 'dfxml', '--hash', 'disk', 'text'));
  const schema = process.env.MFSUTIL_DFXML_SCHEMA ?? join(ROOT, 'test/support/dfxml-subset.xsd');
  expect(space.exec('xmllint', ['--nonet', '--noout', '--schema', schema, 'out.xml']).err).toBe('out.xml validates\n');
  const text = (path) => space.exec('xmllint', ['--xpath', `string(${path})`, 'out.xml']).out.trim();
  expect([
    text('//*[local-name()="filename"]'),
    text('//*[namespace-uri()="urn:mfsutil:dfxml:mac:1" and local-name()="creator"]'),
  ]).toEqual(['<a&\\x00>', 'ttxt']);
});

testWith('script', 'linux')('a terminal gets a summary, and a pipe only the count of failures', () => {
  const space = workspace({ disk: DEMO, text: 'text' });
  expect(space.terminal('mfsutil catalog . > ../out').out).toMatch(
    /….*7 files on 1 volume\r\n.*1 image could not be read/s,
  );
  expect([space.run('catalog', 'disk').err, space.run('catalog', '.').err]).toEqual([
    '',
    expect.stringMatching(/^.*: 1 image could not be read.*\n$/),
  ]);
});

test('check takes many images, and keeps its shape for one', () => {
  const space = workspace({ 'all/good': DEMO, 'all/bad': new TestVolume(THREE_FILES).link(2, 1).raw(), text: 'text' });
  expect(space.json('check', 'all/good')).toEqual({ ok: true, verdict: 'sound', findings: [] });
  expect(space.json('check', 'all', 'text')).toMatchObject([
    { image: 'all/bad', ok: false },
    { image: 'all/good', ok: true },
    { image: 'text', ok: false, error: expect.any(String) },
  ]);
  expect(
    [
      ['all/good', 'all/good'],
      ['all/good', 'text'],
      ['text', 'all'],
    ].map((paths) => space.run('check', ...paths).status),
  ).toEqual([0, 3, 4]);
});

test('a name that looks like the gap between two records, or like a replacement, is kept as it is', () => {
  const names = ['},{"name":"x', '$&'];
  const disk = new TestVolume(
    names.map((name) => ({ name, data: 'text' })),
    "$& $' $$",
  ).raw();
  const records = lines(workspace({ disk }).ok('catalog', 'disk')).map((line) => JSON.parse(line));
  expect(records.map(({ volume, name }) => [volume, name])).toEqual(names.map((name) => ["$& $' $$", name]));
});
