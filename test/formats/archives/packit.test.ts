import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkVolume, MfsError, openImage, openVolume } from '../../../src/core.js';
import { CREATED, MODIFIED, packIt } from '../../support/archive-builders.js';
import { workspace } from '../../support/cli.js';
import { sampleBytes } from '../../support/compressors.js';
import { macFile } from '../../support/mac-builders.js';
import { errorOf, mutationsOf, resultOrError } from '../../support/mutation.js';
import { testWith } from '../../support/needs.js';
import { TestVolume } from '../../support/volume-builder.js';
import { encodeBinHex } from '../../support/wrappers.js';

const FILES = ['PMa4', 'PMag', 'PMa4', 'PMa4'].map((mark, index) => ({
  name: `file ${index}`,
  mark,
  data: sampleBytes(301 * index, index + 1),
  rsrc: sampleBytes(index === 2 ? 0 : 200 + index, index + 9),
}));
const plain = ({ data, rsrc }) => [data, rsrc].map((fork) => Buffer.from(fork).toString('hex'));
const namesIn = (bytes) =>
  openVolume(bytes)
    .list()
    .map(({ name }) => name);

test('any files come back, stored or Huffman-coded', () => {
  const fork = fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes));
  const file = fc.record({ data: fork, rsrc: fork, mark: fc.constantFrom('PMag', 'PMa4') });
  fc.assert(
    fc.property(fc.array(file, { minLength: 1, maxLength: 4 }), (files) => {
      const bytes = packIt(files.map((one, index) => ({ ...one, name: `${index}` })));
      const volume = openVolume(bytes, { archive: true });
      expect(files.map((_, index) => plain(volume.readFile(`${index}`)))).toEqual(files.map(plain));
      expect(volume.readFile('0')).toMatchObject({ created: CREATED, modified: MODIFIED });
      expect(checkVolume(bytes, { archive: true }).findings).toEqual([]);
    }),
    { numRuns: 40 },
  );
});

testWith('unar')('unar reads the same files', () => {
  const space = workspace({ 'a.pit': packIt(FILES) });
  expect(space.exec('unar', ['-q', '-D', '-k', 'visible', 'a.pit']).status).toBe(0);
  const volume = openVolume(space.read('a.pit'));
  for (const { name } of FILES) {
    const { data, rsrc } = volume.readFile(name);
    if (data.length > 0) expect(space.read(name).equals(data)).toBe(true);
    if (rsrc.length > 0) expect(space.read(`${name}.rsrc`).subarray(-rsrc.length).equals(rsrc)).toBe(true);
  }
});

test('a disk is found in one, inside BinHex', () => {
  const data = packIt([{ name: 'Disk', data: new TestVolume().raw(), mark: 'PMag' }]);
  expect(openImage(encodeBinHex(macFile({ data, type: 'PIT ' }))).name).toBe('Test');
});

test.each([
  ['PMa1', 'XOR'],
  ['PMa2', 'DES'],
  ['PMa5', 'XOR'],
  ['PMa6', 'DES'],
])('%s is named as %s, and the files around it are read', (mark, cipher) => {
  const secret = { ...FILES[1], mark };
  expect(errorOf(() => openVolume(packIt([secret])))).toMatchObject({
    code: 'EFTYPE',
    subject: 'PackIt',
    reason: `encrypted with ${cipher}`,
  });
  const mixed = packIt([FILES[0], secret, FILES[2]]);
  expect(namesIn(mixed)).toEqual(['file 0', 'file 2']);
  expect(checkVolume(mixed)).toMatchObject({ ok: false, findings: [{ message: expect.stringContaining(cipher) }] });
});

test('reading goes on after a Huffman-coded file that has lost bytes', () => {
  const bytes = packIt([{ ...FILES[0], spoil: (packed) => packed.subarray(0, -40) }, ...FILES.slice(1)]);
  expect(errorOf(() => openVolume(bytes).readFile('file 0')).code).toBe('EIO');
  for (const file of FILES.slice(1)) expect(plain(openVolume(bytes).readFile(file.name))).toEqual(plain(file));
});

test('an archive without its last mark is cut short, and text that starts with a mark is text', () => {
  expect(checkVolume(packIt(FILES).subarray(0, -4)).findings).toMatchObject([{ code: 'container-truncated' }]);
  expect(errorOf(() => openVolume(Buffer.from('PMagazine\n'.repeat(50)))).message).toContain('a text file');
});

test('no mutation gives wrong bytes, or loses a file without an error', () => {
  fc.assert(
    fc.property(mutationsOf(packIt(FILES)), (mutated) => {
      const volume = resultOrError(() => openVolume(mutated));
      if (volume instanceof MfsError) return;
      for (const file of FILES) {
        const read = resultOrError(() => volume.readFile(file.name));
        if (read instanceof MfsError) expect(checkVolume(mutated).ok).toBe(false);
        else expect(plain(read)).toEqual(plain(file));
      }
    }),
    { numRuns: 200 },
  );
});
