import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkVolume, MfsError, openImage, openVolume } from '../../../src/core.js';
import { stuffIt } from '../../support/archive-builders.js';
import { lines, workspace } from '../../support/cli.js';
import { sampleBytes } from '../../support/compressors.js';
import { zip } from '../../support/container-builders.js';
import { macFile } from '../../support/mac-builders.js';
import { errorOf, mutationsOf, resultOrError } from '../../support/mutation.js';
import { TestVolume } from '../../support/volume-builder.js';
import { encodeAppleSingle, encodeBinHex, encodeMacBinary } from '../../support/wrappers.js';

const RAW = new TestVolume().raw();
const RSRC = sampleBytes(300);
const letter = (name, rest = {}) => macFile({ name, type: 'TEXT', data: `Dear ${name}\r`, ...rest });
const mail = (...files) =>
  Buffer.concat(files.flatMap((file) => [Buffer.from('Subject: here\n\n:-) so\n'), encodeBinHex(file)]));
const namesIn = (bytes) =>
  openVolume(bytes)
    .list()
    .map(({ name }) => name);

test.each([
  ['MacBinary', encodeMacBinary],
  ['AppleSingle', encodeAppleSingle],
  ['BinHex', encodeBinHex],
])('one file in %s is a volume, unless it is a disk', (format, encode) => {
  for (const data of [Buffer.alloc(0), sampleBytes(700), sampleBytes(1024)]) {
    const file = letter('a/b', { data, rsrc: RSRC, locked: true });
    for (const bytes of [encode(file), gzipSync(encode(file))]) {
      const volume = openVolume(bytes);
      const read = volume.readFile('a:b');
      expect([volume.filesystem, data.equals(read.data), RSRC.equals(read.rsrc)]).toEqual([format, true, true]);
      expect(read).toMatchObject({ locked: true, created: file.created, modified: file.modified });
      expect(errorOf(() => openImage(bytes)).code).toBe('EFTYPE');
    }
  }
  expect(openVolume(encode(macFile({ data: RAW }))).filesystem).toBe('MFS');
  for (const data of [Buffer.alloc(RAW.length), 'StuffIt!']) {
    const bytes = encode(macFile({ data }));
    expect(errorOf(() => openVolume(bytes)).code).toBe('EFTYPE');
    expect(openVolume(bytes, { archive: true }).stat('Disk').dataSize).toBe(data.length);
  }
});

test('the commands read a wrapped file, and those that ask for MFS still say no', () => {
  const space = workspace({ 'x.bin': encodeMacBinary(letter('Ann')), 'y.hqx': encodeBinHex(letter('Bob')) });
  expect([space.ok('cat', 'x.bin'), space.ok('cat', 'x.bin/Ann')]).toEqual(['Dear Ann\r', 'Dear Ann\r']);
  space.ok('extract', 'x.bin');
  expect(space.list('x')).toEqual(['._Ann', 'Ann']);
  const statuses = [['info'], ['check'], ['check', '--filesystem', 'any']].map(
    (args) => space.run(...args, 'x.bin').status,
  );
  expect(statuses).toEqual([3, 3, 0]);
  space.ok('export', 'x.bin', 'y.hqx');
  expect(space.list('Exported files')).toEqual(expect.arrayContaining(['Ann.txt', 'Bob.txt']));
  expect(space.run('ls', '--each', '.').out).toBe('');
});

test('a zip of wrapped files keeps them wrapped, and gives a command that unwraps one', () => {
  const wrapped = encodeMacBinary(letter('Ann', { rsrc: RSRC }));
  const space = workspace({ 'a.zip': zip([["d/it's [1].bin", wrapped]]) });
  const { status, err } = space.run('extract', '--nested', 'a.zip');
  expect([status, space.read("a/d/it's [1].bin").equals(wrapped)]).toEqual([0, true]);
  expect(space.sh(`${/mfsutil extract .*/.exec(err)?.[0]} -o out`).status).toBe(0);
  expect(space.read('out/._Ann').includes(RSRC)).toBe(true);
});

test('a mail gives all its files, with any line ends, and with or without banners', () => {
  const text = mail(letter('a'), letter('b'), letter('c')).toString('latin1');
  const variants = [
    text,
    text.replaceAll('\n', '\r'),
    text.replaceAll('\n', '\r\n'),
    text.replace(/^\(This.*\n/gm, ''),
  ];
  for (const variant of variants) expect(namesIn(Buffer.from(variant, 'latin1'))).toEqual(['a', 'b', 'c']);
  expect(openImage(mail(letter('a'), macFile({ data: RAW }))).name).toBe('Test');
});

test('a file is found at any distance down a mail', () => {
  const [first, second] = [mail(letter('a')), encodeBinHex(letter('b'))];
  for (const shift of [-47, -46, -45, -20, 0]) {
    const filler = Buffer.alloc(2 ** 20 - first.length + shift, '\n');
    expect(namesIn(Buffer.concat([first, filler, second]))).toEqual(['a', 'b']);
  }
});

test.each([0, 1])('file %d of a mail is missed aloud if its header or its data is damaged', (which) => {
  for (const offset of [52, 150]) {
    const texts = ['a', 'b'].map((name) => Buffer.from(encodeBinHex(letter(name, { rsrc: RSRC }))));
    texts[which][offset] = texts[which][offset] === 0x41 ? 0x42 : 0x41;
    const bytes = Buffer.concat(texts);
    expect([namesIn(bytes), checkVolume(bytes).ok]).toEqual([[which ? 'a' : 'b'], false]);
  }
});

test('no mutation of a mail gives wrong bytes or an untyped error', () => {
  fc.assert(
    fc.property(mutationsOf(mail(letter('a', { rsrc: RSRC }), letter('b', { rsrc: RSRC }))), (mutated) => {
      const volume = resultOrError(() => openVolume(mutated));
      if (volume instanceof MfsError) return;
      for (const { inode } of volume.list()) expect(RSRC.equals(volume.readFork(`/.vol/${inode}`, 'rsrc'))).toBe(true);
    }),
    { numRuns: 200 },
  );
});

test('create, add and export take every file of a mail', () => {
  const packed = (name) => macFile({ name: `${name}.sit`, data: stuffIt([{ name, data: RSRC }]) });
  const space = workspace({
    'letters.hqx': mail(letter('a'), letter('b')),
    'archives.hqx': mail(packed('c'), packed('d')),
    'mail.zip': zip([['mail', mail(letter('e'), letter('f'))]]),
    'x.bin': encodeMacBinary(letter('x')),
  });
  space.ok('create', 'a.dsk', 'letters.hqx');
  space.ok('add', '--unpack', 'a.dsk', 'archives.hqx', 'mail.zip');
  expect(lines(space.ok('ls', 'a.dsk')).join('')).toBe('abcdef');
  for (const operands of [['letters.hqx'], ['x.bin', 'letters.hqx']]) {
    space.ok('export', ...operands, '-o', `out${operands.length}`);
    expect(space.list(`out${operands.length}`)).toEqual(expect.arrayContaining(['a.txt', 'b.txt']));
  }
});
