import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkVolume, MfsError, openImage, openVolume } from '../../../src/core.js';
import { encodeAppleDouble } from '../../../src/mac/wrappers/applesingle.js';
import { ndif } from '../../support/archive-builders.js';
import { workspace } from '../../support/cli.js';
import { sampleBytes } from '../../support/compressors.js';
import { zip } from '../../support/container-builders.js';
import { macFile } from '../../support/mac-builders.js';
import { errorOf, mutationsOf, resultOrError } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { TestVolume } from '../../support/volume-builder.js';
import { encodeBinHex } from '../../support/wrappers.js';

const RAW = new TestVolume().raw();
const [DATA, RSRC] = [sampleBytes(500), sampleBytes(20_000, 2)];
const sidecar = (rsrc = RSRC) => encodeAppleDouble(macFile({ type: 'APPL', rsrc }));
const pathsIn = (bytes) =>
  openVolume(bytes)
    .list('/', { recursive: true })
    .map(({ path }) => path);

test.each(['d/._a', '__MACOSX/d/._a', 'd/__MACOSX/._a', 'd/.AppleDouble/a', 'd/%a', 'd/a.rsrc'])(
  '%s is merged into its file',
  (name) => {
    const bytes = zip([
      [name, sidecar()],
      ['d/a', DATA],
    ]);
    const { data, rsrc } = openVolume(bytes).readFile('d/a');
    expect([pathsIn(bytes), DATA.equals(data), RSRC.equals(rsrc)]).toEqual([['/d', '/d/a'], true, true]);
    const image = ndif(RAW, ['adc']);
    expect(
      openImage(
        zip([
          ['d/a', image.data],
          [name, sidecar(image.rsrc)],
        ]),
      ).name,
    ).toBe('Test');
  },
);

test("a lone sidecar is a file with no data fork, unless it is a folder's", () => {
  const bytes = zip([
    ['._d', sidecar()],
    ['d/._a', sidecar()],
    ['b.rsrc', DATA],
  ]);
  expect(pathsIn(bytes)).toEqual(['/b.rsrc', '/d', '/d/a']);
  expect(openVolume(bytes).stat('d/a')).toMatchObject({ type: 'APPL', dataSize: 0, rsrcSize: RSRC.length });
});

test.each([RSRC, DATA])('a damaged sidecar is a damaged resource fork', (rsrc) => {
  const bytes = zip([
    ['a', DATA],
    ['._a', sidecar(rsrc), { crc: 1 }],
  ]);
  expect(errorOf(() => openVolume(bytes).readFile('a')).message).toContain('in its sidecar: the data fails its CRC');
  expect(checkVolume(bytes)).toMatchObject({ ok: false, findings: [{ file: 'a' }] });
});

test.each(['a.rsrc', '%a'])('%s is a damaged resource fork if it is damaged past knowing', (name) => {
  const long = Buffer.alloc(20_000, 7);
  const volumeWith = (lies) =>
    openVolume(
      zip([
        ['a', DATA],
        [name, long, lies],
      ]),
    );
  for (const lies of [{ crc: 1 }, { packed: Buffer.of(0xff, 0xff) }]) {
    expect(errorOf(() => volumeWith(lies).readFork('a', 'rsrc')).code).toBe('EIO');
    expect(DATA.equals(volumeWith(lies).readFork('a'))).toBe(true);
  }
  expect(
    volumeWith({})
      .list()
      .map(({ rsrcSize }) => rsrcSize),
  ).toEqual([0, 0]);
});

test('a name is UTF-8 if it can be, and else CP437', () => {
  const names = [Buffer.from('Gr\x81\xe1e \xab', 'latin1'), Buffer.from('Cafe\u0301 日本'), 'dos\\a:b'];
  expect(pathsIn(zip(names.map((name) => [name, DATA])))).toEqual(['/Grüße ½', '/Café 日本', '/dos', '/dos/a:b']);
});

test('BinHex far down a mail message is still found', () => {
  const mail = Buffer.concat([Buffer.from(`From: a\n${'words\n'.repeat(2000)}`), encodeBinHex(macFile({ data: RAW }))]);
  expect(openImage(zip([['mail', mail]])).name).toBe('Test');
});

test('a program before a zip is passed over, and one with no zip is no zip', () => {
  const program = Buffer.from('MZ'.padEnd(5000, '\0'));
  expect(openImage(Buffer.concat([program, zip([['a', RAW]])])).name).toBe('Test');
  expect(errorOf(() => openImage(program)).message).toContain('in no format');
});

testWith('zip')("Info-ZIP's self-extracting, Zip64 and split archives", () => {
  const space = workspace({ 'disk.dsk': RAW, note: DATA, stub: 'MZ'.padEnd(999) });
  space.sh(`touch -d '1991-05-13 09:30:10' note; zip a.zip disk.dsk note; zip -fz wide.zip disk.dsk; zip -0 -s 100k split.zip disk.dsk
    cat stub a.zip > adjusted.exe; zip -A adjusted.exe; cat stub wide.zip > wide.exe`);
  for (const name of ['adjusted.exe', 'wide.zip', 'wide.exe']) expect(openImage(space.read(name)).name).toBe('Test');
  expect(openVolume(space.read('a.zip'), { archive: true }).stat('note').modified).toBe('1991-05-13T09:30:10Z');
  for (const name of ['split.z01', 'split.zip']) expect(space.run('ls', name).err).toContain('a split archive');
});

test('no mutation gives wrong bytes or an untyped error', () => {
  const bytes = zip([
    ['d/a', DATA],
    ['d/._a', sidecar(DATA)],
    ['b', DATA, { method: 0 }],
  ]);
  fc.assert(
    fc.property(mutationsOf(bytes, [[bytes.length - 180, bytes.length]]), (mutated) => {
      const volume = resultOrError(() => openVolume(mutated));
      if (volume instanceof MfsError) return;
      checkVolume(mutated);
      for (const { inode, kind } of volume.list('/', { recursive: true })) {
        const read = kind === 'file' ? resultOrError(() => volume.readFork(`/.vol/${inode}`)) : DATA;
        if (!(read instanceof MfsError))
          expect([DATA, sidecar(DATA), Buffer.alloc(0)].some((known) => Buffer.compare(known, read) === 0)).toBe(true);
      }
    }),
    { numRuns: 400 },
  );
});
