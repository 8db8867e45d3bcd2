import { expect, test } from 'vitest';
import { checkVolume, MfsError, openImage, openVolume } from '../../../src/core.js';
import { encodeAppleDouble } from '../../../src/mac/wrappers/applesingle.js';
import { workspace } from '../../support/cli.js';
import { sampleBytes } from '../../support/compressors.js';
import { crc32, zip } from '../../support/container-builders.js';
import { macFile } from '../../support/mac-builders.js';
import { errorOf, resultOrError } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { TestVolume } from '../../support/volume-builder.js';
import { encodeMacBinary } from '../../support/wrappers.js';

const [DATA, RSRC, NONE] = [sampleBytes(500), sampleBytes(20_000, 2), Buffer.alloc(0)];
const latin1 = (text) => Buffer.from(text, 'latin1');
const listed = (bytes) =>
  openVolume(bytes)
    .list('/', { recursive: true })
    .map(({ path, kind }) => (kind === 'file' ? path : `${path}/`));
const severities = (bytes) => checkVolume(bytes).findings.map(({ severity }) => severity);

test('two names for a member exit 4 wherever a fork may be lost by it, and everything comes out', () => {
  const space = workspace({
    'a.zip': zip([
      ['b', DATA, { local: { name: 'a' } }],
      ['._a', encodeAppleDouble(macFile({ rsrc: RSRC }))],
      ['c', DATA],
    ]),
  });
  expect(space.run('extract', 'a.zip')).toMatchObject({
    status: 4,
    err: expect.stringContaining('"b" in the directory'),
  });
  expect([space.read('a/b').equals(DATA), space.read('a/._a').includes(RSRC)]).toEqual([true, true]);
  expect(['b', 'c'].map((name) => space.run('cat', '--rsrc', 'a.zip', name).status)).toEqual([4, 0]);
});

test.each([
  ['backslashes', 'd/a', { local: { name: 'd\\a' } }],
  ['two code pages', latin1('caf\x82'), { local: { name: latin1('caf\xe9') } }],
  ['UTF-8 in the directory alone', '表', { flags: 0x800, local: { flags: 0, name: latin1('\x95\x5c') } }],
  ['a descriptor', 'a', { flags: 8 }],
  ['blanks in the header', 'a', { local: { crc: 0, size: 0, packedSize: 0 } }],
  ['Zip64 in the header alone', 'a', { local: { size: 0xffff_ffff, packedSize: 0xffff_ffff } }],
])('%s is no damage', (_, name, traits) => {
  expect(severities(zip([[name, DATA, traits]]))).toEqual([]);
});

test.each([0, 8])('with flags %d, the data decides between the directory and the member', (flags) => {
  const truth = { crc: crc32(DATA), size: DATA.length, method: 0 };
  for (const [wrong, isDirectoryWrong] of [{ crc: 1 }, { size: 499 }, { method: 8 }, { crc: 0, size: 0 }].flatMap(
    (lie) => (lie.crc === 0 ? [true] : [true, false]).map((side) => [lie, side] as const),
  )) {
    const sides = isDirectoryWrong ? { ...wrong, local: truth } : { local: wrong };
    const bytes = zip([['a', DATA, { ...truth, packed: DATA, flags, ...sides }]]);
    expect(severities(bytes)).toEqual([isDirectoryWrong ? 'error' : 'warning']);
    expect(DATA.equals(openVolume(bytes).readFork('a'))).toBe(true);
  }
});

test.each([0, 8])('with flags %d, no flipped bit changes a name, a size or a byte unseen', (flags) => {
  const bytes = zip([
    ['d/é', DATA, { flags: flags | 0x800 }],
    ['b', DATA, { flags }],
  ]);
  const directory = bytes.indexOf('PK\x01\x02');
  for (let bit = 8 * directory; bit < 8 * bytes.length; bit++) {
    const flipped = Buffer.from(bytes);
    flipped[bit >> 3] ^= 1 << (bit & 7);
    const report = resultOrError(() => checkVolume(flipped));
    if (report instanceof MfsError || !report.ok) continue;
    expect(listed(flipped), `bit ${bit}`).toEqual(['/d/', '/d/é', '/b']);
    for (const name of ['d/é', 'b']) {
      const read = resultOrError(() => openVolume(flipped).readFork(name));
      expect(read instanceof MfsError || DATA.equals(read), `bit ${bit}`).toBe(true);
    }
  }
});

testWith('zip')("Info-ZIP's descriptors, Zip64 and encryption raise no alarm, and its link is no link", () => {
  const space = workspace({ 'd/a': DATA, 'd/empty': '' });
  space.sh(`ln -s /etc d/link; zip -ry - d | cat > piped.zip; zip -ry -fz wide.zip d
    zip - - < d/a | cat > stdin.zip; zip -P x part.zip d/a; zip part.zip piped.zip`);
  for (const name of ['piped', 'wide', 'stdin', 'part']) {
    const { findings } = checkVolume(space.read(`${name}.zip`), { archive: true });
    expect(
      findings.filter(({ code }) => code === 'entry-malformed'),
      name,
    ).toEqual([]);
  }
  expect(space.run('extract', 'piped.zip')).toMatchObject({
    status: 0,
    err: expect.stringMatching(/d\/link: .*symbolic link/),
  });
  expect(space.sh('find piped -type l; cat piped/d/link').out).toBe('/etc');
  expect(openVolume(space.read('piped.zip')).stat('d/link')).toMatchObject({ type: 'slnk', creator: 'rhap' });
});

test('attributes alone mark a folder, but never one with data', () => {
  const bytes = zip([
    ['dos', NONE, { attributes: 0x10 }],
    ['dos/a', DATA],
    ['unix', NONE, { system: 3, attributes: 0o040755 * 0x10000 }],
    ['full', DATA, { attributes: 0x10 }],
  ]);
  expect(listed(bytes)).toEqual(['/dos/', '/dos/a', '/unix/', '/full']);
});

const zipIt = (id, content) => latin1(`\x05${id}${String.fromCharCode(4 + content.length)}\0ZPIT${content}`);
const AS_MAC_BINARY = { extra: zipIt('\x26', '\x01aAPPLtest') };

test.each([DATA, RSRC])("ZipIt's MacBinary gives both forks under the Mac's name, or shows its damage", (rsrc) => {
  const member = encodeMacBinary(macFile({ name: 'A/B name', type: 'APPL', data: DATA, rsrc }));
  const file = openVolume(zip([['d/ABNAME', member, AS_MAC_BINARY]])).readFile('d/A:B name');
  expect([DATA.equals(file.data), rsrc.equals(file.rsrc), file.created]).toEqual([true, true, 0x9800_0000]);
  expect(checkVolume(zip([['a', member, { ...AS_MAC_BINARY, crc: 1 }]]), { archive: true }).ok).toBe(false);
});

test("ZipIt's codes are kept, and a disk in its MacBinary is found", () => {
  const volume = openVolume(
    zip([
      ['short', DATA, { extra: zipIt('\x27', 'TEXTttxt\x20\0\0\0') }],
      ['not wrapped', DATA, AS_MAC_BINARY],
    ]),
  );
  expect(volume.list().map(({ finderInfo }) => finderInfo.slice(0, 20))).toEqual(
    ['TEXTttxt\x20\0', 'APPLtest\0\0'].map((text) => latin1(text).toString('hex')),
  );
  const disk = encodeMacBinary(macFile({ data: new TestVolume().raw() }));
  expect(openImage(zip([['a', disk, AS_MAC_BINARY]])).name).toBe('Test');
});

test("DInfo is a folder's Finder info only among Basilisk's sidecars, in a zip and on the host", () => {
  const info = latin1('TEXTttxt'.padEnd(32, '\0'));
  const files = {
    a: DATA,
    '.finf/a': info,
    DInfo: info,
    'own/DInfo': info,
    'own/.finf/DInfo': info,
    'bare/DInfo': info,
  };
  expect(listed(zip(Object.entries(files))).filter((path) => path.endsWith('DInfo'))).toEqual([
    '/own/DInfo',
    '/bare/DInfo',
  ]);
  const space = workspace({ 'in/a': DATA, 'in/.finf/a': info, 'in/DInfo': info, 'bare/DInfo': info });
  for (const [folder, names] of [
    ['in', 'a\n'],
    ['bare', 'DInfo\n'],
  ]) {
    space.ok('create', `${folder}.dsk`, folder);
    expect(space.ok('ls', `${folder}.dsk`)).toBe(names);
  }
});

test.each([
  [6000, 2 ** 30],
  [600_000, 2 ** 30],
  [6000, 2 ** 20],
  [6000, 1024],
])('a member of %d bytes that only resembles a Disk Copy image of %d is a plain file', (size, claim) => {
  const member = Buffer.alloc(size, 7).fill(0, 0, 84);
  member.writeUInt32BE(claim, 64);
  member[82] = 1;
  expect(listed(zip([['prefs', member]]))).toEqual(['/prefs']);
});

test('a member that is refused is named', () => {
  const volume = openVolume(zip([['d/a', DATA, { method: 6 }]]), { archive: true });
  expect(errorOf(() => volume.readFile('d/a')).message).toMatch(/^d\/a: compressed by zip method 6/);
});
