import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildImage, checkImage, editImage, MfsError, newFile, openImage, recoverImage } from '../../../src/core.js';
import { errorOf, resultOrError } from '../../support/mutation.js';
import { noise, TestVolume, THREE_FILES } from '../../support/volume-builder.js';

const file = (name, size = 10, rest = {}) => newFile({ name, data: noise(size), ...rest });

test.each([
  [400, [12, 391, 1024, 16]],
  [800, [26, 392, 2048, 30]],
  [1440, [46, 471, 3072, 50]],
])("%iK has Apple's geometry, and a backup header", (size, geometry) => {
  const bytes = Buffer.from(buildImage({ size: size * 1024 }));
  const { directorySectors, blockCount, blockSize, firstBlockSector, clumpSize } = openImage(bytes).mountInfo();
  expect([directorySectors, blockCount, blockSize, firstBlockSector, clumpSize]).toEqual([
    ...geometry,
    8 * geometry[2],
  ]);
  expect(bytes.subarray(-1024)).toEqual(bytes.subarray(1024, 2048));
});

test("any other size keeps its map within the 64K ROM's two sectors, and can be filled", () => {
  const property = fc.property(
    fc.oneof(fc.constantFrom(32, 10_240, 65_536), fc.integer({ min: 32, max: 65_536 })),
    (sectors) => {
      const { blockCount, blockSize } = openImage(buildImage({ size: sectors * 512 })).mountInfo();
      expect(blockCount).toBeLessThanOrEqual(640);
      const full = buildImage({
        size: sectors * 512,
        files: [newFile({ name: 'a', data: Buffer.alloc(blockCount * blockSize, 1) })],
      });
      expect(checkImage(full).findings).toEqual([]);
      expect(full.at(-1024)).toBe(0xd2);
    },
  );
  fc.assert(property, { numRuns: 12 });
});

const NAMES = [
  'a',
  'A',
  'é',
  'É',
  'e',
  'x/y',
  ...[1, 2, 3].map((digit) => String(digit).repeat(200 + digit)),
  'z'.repeat(255),
];
const name = fc.constantFrom(...NAMES);
const size = fc.oneof(fc.constantFrom(0, 1, 1024, 1025), fc.nat(150_000));
const step = fc.record({
  action: fc.constantFrom('add', 'add', 'rm', 'mv'),
  name,
  to: name,
  data: size,
  rsrc: size,
  locked: fc.nat(4).map((dice) => dice === 0),
  force: fc.boolean(),
});

/** What a step should do to a map from folded name to file: the new map, or the code of the refusal. */
function predict(model, { action, name, to, data, rsrc, locked, force }) {
  const next = new Map(model);
  const existing = model.get(name.toLowerCase());
  if (action === 'add' && existing && !force) return 'EEXIST';
  if (action !== 'add' && !existing) return 'ENOENT';
  if (existing?.locked && !force) return 'EPERM';
  next.delete(name.toLowerCase());
  if (action === 'mv' && next.has(to.toLowerCase()) && !force) return 'EEXIST';
  if (action === 'mv') next.set(to.toLowerCase(), { ...existing, name: to });
  if (action === 'add')
    next.set(name.toLowerCase(), { name, locked, data: noise(data, data), rsrc: noise(rsrc, rsrc + 1) });
  const blocks = [...next.values()]
    .flatMap((kept) => [kept.data, kept.rsrc])
    .reduce((sum, fork) => sum + Math.ceil(fork.length / 1024), 0);
  return blocks > 391 ? 'ENOSPC' : next;
}

function editFor({ action, name, to, data, rsrc, locked }) {
  if (action === 'add') return { add: newFile({ name, locked, data: noise(data, data), rsrc: noise(rsrc, rsrc + 1) }) };
  return action === 'rm' ? { remove: name } : { rename: name, to };
}

test('random adds, removals and renames agree with a model, and check stays clean', () => {
  const property = fc.property(
    fc.constantFrom('raw', 'dc42'),
    fc.array(step, { minLength: 10, maxLength: 30 }),
    (format, steps) => {
      let [bytes, model] = [buildImage({ format }), new Map()];
      for (const current of steps) {
        const predicted = predict(model, current);
        const result = resultOrError(() => editImage(bytes, [editFor(current)], { force: current.force }));
        expect(result instanceof MfsError ? result.code : 'done').toBe(
          typeof predicted === 'string' ? predicted : 'done',
        );
        if (result instanceof MfsError) continue;
        [bytes, model] = [result, predicted];
        // The forks are noise that can repeat, and some of the names are long.
        expect(
          checkImage(bytes).findings.filter(({ code }) => !/resource-map|sector-twins|name-length/.test(code)),
        ).toEqual([]);
        const image = openImage(bytes);
        expect(
          image
            .list()
            .map((stat) => stat.name)
            .sort(),
        ).toEqual([...model.values()].map((kept) => kept.name).sort());
        for (const kept of model.values()) {
          const { data, rsrc, locked } = image.readFile(kept.name);
          expect([kept.data.equals(data), kept.rsrc.equals(rsrc), locked]).toEqual([true, true, kept.locked]);
        }
      }
    },
  );
  fc.assert(property, { numRuns: 0.3 * fc.readConfigureGlobal().numRuns });
});

test('an edit changes only the header, its directory sector, its blocks and their tags', () => {
  const volume = new TestVolume([...THREE_FILES, { name: 'Far', sector: 9, flags: 0xc0 }])
    .fill(0, 2, 'boot')
    .fill(400, 20, 'old');
  const before = Buffer.concat([volume.dc42(), Buffer.from('trailer')]);
  const after = Buffer.from(editImage(before, [{ add: file('New', 600) }]));
  const changed = (start, size) =>
    Array.from({ length: 800 }, (_, index) => index).filter((index) =>
      before.compare(
        after,
        start + index * size,
        start + (index + 1) * size,
        start + index * size,
        start + (index + 1) * size,
      ),
    );
  expect([changed(84, 512), changed(409_684, 12)]).toEqual([
    [2, 9, 34, 35],
    [34, 35],
  ]);
  expect(after.subarray(-7).toString()).toBe('trailer');
  expect(checkImage(after).findings.map(({ code }) => code)).toEqual(['container-trailing-bytes']);
});

test('a new file keeps clear of a free block that a chain points to', () => {
  const added = editImage(new TestVolume(THREE_FILES).link(10, 11).dc42(), [{ add: file('New') }]);
  expect(checkImage(added).findings.map(({ code }) => code)).toEqual(['chain-free']);
});

test('a removed file can be recovered, and its number is not reused', () => {
  const removed = editImage(buildImage({ format: 'dc42', files: [file('keep'), file('a', 2048)] }), [{ remove: 'a' }]);
  expect(Buffer.from(recoverImage(removed)[0].read())).toEqual(noise(2048));
  expect(openImage(editImage(removed, [{ add: file('b') }])).stat('b').inode).toBe(18);
});

test.each([
  [/disk full: the file needs 392 blocks .* room for 391 blocks/, () => buildImage({ files: [file('a', 400_385)] })],
  [
    /directory full: 108 files fill its 12 sectors/,
    () => buildImage({ files: Array.from({ length: 109 }, (_, index) => file(`f${index}`, 0)) }),
  ],
  [/being added too/, () => editImage(buildImage(), [{ add: file('a') }, { add: file('A') }], { force: true })],
  [/cannot contain ":"/, () => file('a:b')],
  [/"日" \(U\+65E5\)/, () => file('日')],
  [/256 bytes long/, () => file('a'.repeat(256))],
  [/28 bytes long/, () => buildImage({ name: 'n'.repeat(28) })],
  [/16K to 32M/, () => buildImage({ size: 33 * 2 ** 20 })],
  [/the volume is locked/, () => editImage(new TestVolume().mdb(10, 2, 0x8000).raw(), [{ add: file('a') }])],
  [
    /damaged volume: check finds 1 error/,
    () => editImage(new TestVolume(THREE_FILES).link(2, 1).raw(), [{ remove: 'Two' }], { force: true }),
  ],
])('refuses: %s', (message, work) => {
  expect(errorOf(work).message).toMatch(message);
});

test('a name over 31 characters warns', () => {
  const warnings = [];
  buildImage({ files: [file('n'.repeat(31)), file('m'.repeat(32))], warn: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('32 characters')]);
});
