import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildImage, checkImage, editImage, MfsError, newFile, openImage } from '../../../src/core.js';
import { commentIdOf } from '../../../src/mac/desktop.js';
import { DEMO } from '../../support/cli.js';
import { resourceFork } from '../../support/mac-builders.js';
import { errorOf, resultOrError } from '../../support/mutation.js';
import { bytesOf, noise } from '../../support/volume-builder.js';

const file = (name, rest = {}) => newFile({ name, data: bytesOf(name), ...rest });
const edit = (bytes, ...edits) => editImage(bytes, edits, { folders: true });
const pathsOn = (bytes) =>
  openImage(bytes, { folders: true })
    .list('/', { recursive: true })
    .map(({ path }) => path)
    .sort();
const comment = (name, text) => ['FCMT', commentIdOf(bytesOf(name)), String.fromCharCode(text.length) + text];
const desktop = (...resources) => newFile({ name: 'DeskTop', type: 'FNDR', rsrc: resourceFork(...resources) });
const recordsOn = (bytes, type) =>
  openImage(bytes)
    .resources('DeskTop')
    .resources.filter((found) => found.type === type);

/** Flags, position and folder, in hex. */
const placeOf = (bytes, name) => openImage(bytes).stat(name).finderInfo.slice(16);
function placed(name, place) {
  const made = file(name);
  made.finderInfo.set(Buffer.from(place, 'hex'), 8);
  return made;
}

function warningsOf(work) {
  const warnings = [];
  work((message) => warnings.push(message));
  return warnings;
}

describe('a file from elsewhere', () => {
  const folder = ['FOBJ', 1500, Buffer.concat([Buffer.from([0, 8])], 58), 'Mine'];

  test('loses its folder, position and Inited flag, and nothing else', () => {
    const bytes = buildImage({ files: [placed('a', '21000040008005dc')] });
    expect([placeOf(bytes, 'a'), pathsOn(bytes)]).toEqual(['2000000000000000', ['/a']]);
    expect(placeOf(edit(DEMO, { add: placed('a', '0100004000800000') }), 'a')).toBe('0000000000000000');
  });

  test('keeps them beside its own DeskTop, if that has the folder', () => {
    const files = [placed('a', '01000040008005dc'), placed('b', '0100004000800007'), desktop(folder)];
    const bytes = buildImage({ files });
    expect([placeOf(bytes, 'a'), placeOf(bytes, 'b')]).toEqual(['01000040008005dc', '0000000000000000']);
    const more = edit(bytes, { add: placed('c', '01000040008005dc') }, { add: placed('d', '01000040010005dc') });
    expect([placeOf(more, 'c'), placeOf(more, 'd')]).toEqual(['00000000000005dc', '01000040010005dc']);
    expect(placeOf(editImage(bytes, [{ add: file('a') }], { force: true }), 'a')).toBe('01000040008005dc');
  });

  test('is placed afresh by a move, and not by a new name', () => {
    const bytes = buildImage({ files: [placed('a', '0100004000800000'), desktop(folder)] });
    expect(placeOf(edit(bytes, { rename: 'a', to: 'Mine' }), 'a')).toBe('00000000000005dc');
    expect(placeOf(edit(bytes, { rename: 'a', to: '/b' }), 'b')).toBe('0100004000800000');
  });
});

describe('a comment', () => {
  // These two names have one hash.
  const [one, other] = ['Aa', 'C`'];
  const commentsOn = (bytes) =>
    openImage(bytes)
      .list()
      .flatMap(({ name, comment }) => (comment ? `${name}: ${comment}` : []));
  const disk = () =>
    buildImage({
      files: [file('Alpha'), file('Beta'), desktop(comment('Alpha', 'first'), comment('Beta', 'caf\x8e'))],
    });

  test("has the id that the Finder gives its file's name", () => {
    expect(['Alpha', 'Finder'].map((name) => commentIdOf(bytesOf(name)))).toEqual([-26_656, -26_665]);
  });

  test('follows a new name, and goes with its file', () => {
    expect(commentsOn(edit(disk(), { rename: 'Alpha', to: 'ALPHA' }))).toEqual(['ALPHA: first', 'Beta: café']);
    expect(recordsOn(edit(disk(), { remove: 'Alpha' }), 'FCMT')).toHaveLength(1);
    const replaced = editImage(disk(), [{ rename: 'Alpha', to: 'Beta' }], { force: true });
    expect([commentsOn(replaced), recordsOn(replaced, 'FCMT').length]).toEqual([['Beta: first'], 1]);
  });

  test('stays while another name shares it', () => {
    const bytes = buildImage({
      files: [file(one), file(other), file('z'), desktop(comment(one, 'ours'), comment('z', 'mine'))],
    });
    expect(commentsOn(edit(bytes, { remove: one }))).toEqual([`${other}: ours`, 'z: mine']);
    const edits = [{ remove: one }, { rename: 'z', to: one }];
    expect(warningsOf((warn) => editImage(bytes, edits, { warn }))).toEqual([
      expect.stringContaining('comment is lost'),
    ]);
  });
});

describe('folders', () => {
  test('leave the other resources of a DeskTop as they are, and keep their icons apart', () => {
    const before = buildImage({
      files: [placed('a', '0100000000000000'), desktop(['ICN#', 128, noise(256), 'APP'], comment('a', 'x'))],
    });
    const after = edit(before, ...Array.from({ length: 20 }, (_, index) => ({ mkdir: `f${index}` })));
    for (const type of ['ICN#', 'FCMT']) expect(recordsOn(after, type)).toEqual(recordsOn(before, type));
    const spots = recordsOn(after, 'FOBJ')
      .filter(({ id }) => id !== 0)
      .map(({ data }) => Buffer.from(data).toString('hex', 2, 6));
    expect(new Set(['00000000', ...spots]).size).toBe(21);
    expect(checkImage(after).findings).toEqual([]);
  });

  test('of a tree replace those of the DeskTop that comes with it', () => {
    const image = openImage(DEMO);
    const files = [['DeskTop'], ['Sphere', 'Pictures'], ['Mountains', 'New']].map(([name, ...folderPath]) => ({
      ...image.readFile(name),
      folderPath,
    }));
    expect(pathsOn(buildImage({ tree: { files } }))).toEqual([
      '/DeskTop',
      '/New',
      '/New/Mountains',
      '/Pictures',
      '/Pictures/Sphere',
    ]);
  });

  test('of a tree bring their comments to a disk that has a DeskTop', () => {
    const files = [file('a'), desktop(comment('a', 'kept'))].map((made) => ({ ...made, folderPath: [] }));
    const image = openImage(edit(DEMO, { addTree: { files }, into: 'Letters' }), { folders: true });
    expect(image.stat('Letters/a').comment).toBe('kept');
  });

  test.each([
    [
      /"\/Pictures\/Sphere" has this name too.*unique across the whole disk/,
      { addTree: { files: [{ ...file('sphere'), folderPath: ['A'] }] } },
    ],
    [/unique across the whole disk/, { rename: 'Read Me', to: 'Sphere' }],
    [/folder of this name is already there/, { addTree: { files: [{ ...file('letters'), folderPath: [] }] } }],
    [/file of this name already exists/, { mkdir: 'read me' }],
    [/not a directory/, { mkdir: 'Read Me/a', parents: true }],
    [/\/a: no such file.*-p/, { mkdir: 'a/b' }],
    [/nest at most 64/, { mkdir: 'a/'.repeat(65), parents: true }],
    [/inside itself/, { rename: 'Letters', to: 'Letters/Drafts' }],
    [/not empty/, { remove: 'Letters' }],
    [/is a directory/, { remove: '/', recursive: true }],
  ])('refuse: %s', (message, change) => {
    expect(errorOf(() => edit(DEMO, change)).message).toMatch(message);
  });

  test('are not entered unless they are shown, which a warning says', () => {
    const warnings = warningsOf((warn) => editImage(DEMO, [{ rename: 'Sphere', to: 'letters' }], { warn }));
    expect(warnings).toEqual([expect.stringContaining('--folders')]);
  });

  test('are not written into a DeskTop that is damaged, or is some other file', () => {
    const damaged = buildImage({ files: [file('a'), newFile({ name: 'DeskTop', rsrc: noise(400) })] });
    expect(errorOf(() => edit(damaged, { mkdir: 'b' })).code).toBe('EIO');
    expect(pathsOn(edit(damaged, { rename: 'a', to: 'b' }))).toEqual(['/DeskTop', '/b']);
    expect(errorOf(() => edit(buildImage({ files: [file('desktop')] }), { mkdir: 'b' })).code).toBe('EEXIST');
  });
});

test.each([
  [/64 bytes long, and Finder 4.1 will crash/, { files: [file('n'.repeat(64))] }],
  [/no block is free for the DeskTop/, { files: [file('a', { data: new Uint8Array(391 * 1024) })] }],
  [/no directory entry is free/, { maxFiles: 6, files: [...'abcdef'].map((letter) => file(letter.repeat(31))) }],
  [/65 sectors/, { maxFiles: 385 }],
  [/32,768 bytes.*0K available/, { size: 20 * 2 ** 20, maxFiles: 384 }],
])('warns: %s', (message, options) => {
  expect(warningsOf((warn) => buildImage({ ...options, warn }))).toEqual([expect.stringMatching(message)]);
});

test('the limits that the warnings call safe do not warn', () => {
  expect(warningsOf((warn) => buildImage({ size: 19 * 2 ** 20, maxFiles: 384, warn }))).toEqual([]);
});

describe('random edits', () => {
  const FILES = ['a', 'b', 'c', 'd', 'e'];
  const FOLDERS = ['F', 'G', 'H', 'I'];
  const step = fc.record({
    action: fc.constantFrom('add', 'add', 'mkdir', 'mkdir', 'move', 'move', 'rename', 'remove', 'removeAll'),
    subject: fc.nat(),
    place: fc.nat(),
    name: fc.nat(),
    size: fc.nat(3000),
  });
  const pick = (items, dice) => items[dice % items.length];
  const nameOf = (path) => path.slice(path.lastIndexOf('/') + 1);
  const isUnder = (path, top) => path === top || path.startsWith(`${top}/`);

  /** The model maps each path to a file's content and comment, or to {} for a folder. No `next` is a refusal. */
  function predict(model, { action, subject, place, name, size }) {
    const paths = [...model.keys()];
    const parent = pick(['', ...paths.filter((path) => !model.get(path).data)], place);
    const isTaken = (path, self) =>
      paths.some(
        (other) =>
          other !== self && (other === path || (FILES.includes(nameOf(path)) && nameOf(other) === nameOf(path))),
      );
    const old = pick(paths, subject);
    if (action === 'add' || action === 'mkdir' || old === undefined) {
      const isFile = action === 'add';
      const [path, data] = [`${parent}/${pick(isFile ? FILES : FOLDERS, name)}`, noise(size, size + 1)];
      const files = [{ ...file(nameOf(path), { data }), folderPath: [] }];
      const change = isFile ? { addTree: { files }, into: `${parent}/` } : { mkdir: path };
      return { change, next: isTaken(path) ? undefined : new Map(model).set(path, isFile ? { data } : {}) };
    }
    const rest = [...model].filter(([path]) => !isUnder(path, old));
    if (action.startsWith('remove')) {
      const recursive = action === 'removeAll';
      return {
        change: { remove: old, recursive },
        next: recursive || rest.length === model.size - 1 ? new Map(rest) : undefined,
      };
    }
    const renamed = `${parent}/${pick(model.get(old).data ? FILES : FOLDERS, name)}`;
    const keepsName = action === 'move' || model.has(renamed);
    const target = keepsName ? `${parent}/${nameOf(old)}` : renamed;
    const moved = [...model]
      .filter(([path]) => isUnder(path, old))
      .map(([path, kept]) => [target + path.slice(old.length), kept]);
    const isRefused = isUnder(parent, old) || isTaken(target, old);
    return {
      change: { rename: old, to: keepsName ? `${parent}/` : target },
      next: isRefused ? undefined : new Map([...rest, ...moved]),
    };
  }

  test("keep check clean, and the model's tree and comments", () => {
    const property = fc.property(
      fc.constantFrom('raw', 'dc42'),
      fc.array(step, { minLength: 12, maxLength: 24 }),
      (format, steps) => {
        let bytes = buildImage({
          format,
          size: format === 'raw' ? 65_536 : undefined,
          files: [file('a'), desktop(comment('a', 'note'))],
        });
        let model = new Map([['/a', { data: bytesOf('a'), comment: 'note' }]]);
        for (const current of steps) {
          const { change, next } = predict(model, current);
          const result = resultOrError(() => edit(bytes, change));
          expect(result instanceof MfsError, JSON.stringify(change.addTree ? 'add' : change)).toBe(next === undefined);
          if (!next) continue;
          [bytes, model] = [result, next];
          expect(checkImage(bytes).findings).toEqual([]);
          expect(pathsOn(bytes)).toEqual(['/DeskTop', ...model.keys()].sort());
          const image = openImage(bytes, { folders: true });
          for (const [path, { data, comment }] of model) {
            expect([image.stat(path).comment, data?.equals(image.readFork(path)) ?? true]).toEqual([comment, true]);
          }
        }
      },
    );
    fc.assert(property, { numRuns: 0.2 * fc.readConfigureGlobal().numRuns });
  });
});
