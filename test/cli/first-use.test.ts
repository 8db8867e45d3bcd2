// The mistakes that a new user makes.

import { expect, test } from 'vitest';
import { DEMO, workspace } from '../support/cli.js';
import { testWith } from '../support/needs.js';
import { TestVolume } from '../support/volume-builder.js';

const FILES = { 'a.dsk': DEMO, 'b.dsk': DEMO, 'my disk': DEMO, 'box/c.dsk': DEMO, 'notes.txt': 'notes' };

test.each([
  ['a.dsk', 2, 'mfsutil ls a.dsk\n'],
  ['"my disk"', 2, "mfsutil ls 'my disk'\n"],
  ['a.dsk extract -o out', 2, 'mfsutil extract a.dsk -o out\n'],
  ['extrct a.dsk', 2, 'Did you mean extract?'],
  ['extract a.dsk out', 1, 'use -o out\n'],
  ['extract a.dsk box/', 1, 'use -o box/\n'],
  ['export a.dsk site/pages', 1, 'use -o site/pages\n'],
  ['ls a.dsk b.dsk', 1, 'add --each\n'],
  ['ls a.dsk box', 1, 'add --each\n'],
  ['extract a.dsk b.dsk', 1, 'add --each\n'],
  ['ls a.dsk notes.txt', 1, 'notes.txt: no such file or directory\n'],
  ['extract a.dsk Missing -o out', 1, 'Missing: no such file or directory\n'],
  ['extract a.dsk "Z*"', 1, 'Z*: no such file or directory\n'],
  ['cat a.dsk b.dsk', 1, 'b.dsk: no such file or directory\n'],
  ['ls box', 1, 'add --each\n'],
  ['extract box', 1, 'add --each\n'],
  ['export box', 1, 'add --each\n'],
  ['recover box', 1, 'add --each\n'],
  ['cat a.dsk Spehre', 1, 'did you mean "Sphere"?\n'],
  ['cat a.dsk/Mountian', 1, 'did you mean "Mountains"?\n'],
  ['extract --folders a.dsk Pictres/Sphere', 1, 'did you mean "Pictures"?\n'],
  ['rm a.dsk Notes', 1, 'did you mean "Notes 1/84"?\n'],
  ['cat --text "Read Me" a.dsk', 1, "comes first: mfsutil cat --text a.dsk 'Read Me'\n"],
  ['add notes.txt a.dsk', 3, 'comes first: mfsutil add a.dsk notes.txt\n'],
  ['ls z.dsk a.dsk', 1, 'z.dsk: no such file or directory\n'],
  ['export a.dsk -o -', 2, 'cat --export'],
  ['list a.dsk', 2, '"mfsutil ls"'],
  ['search word a.dsk', 2, '"mfsutil grep"'],
])('mfsutil %s exits %i and says %j', (line, status, advice) => {
  const space = workspace(FILES);
  const before = space.list();
  expect(space.sh(`mfsutil ${line}`)).toMatchObject({ status, out: '', err: expect.stringContaining(advice) });
  expect(space.list()).toEqual(before);
});

test('an internal error is one line, and with MFSUTIL_DEBUG a stack with the names of the source', () => {
  const space = workspace({ disk: DEMO, 'fault.cjs': "JSON.stringify = () => { throw new TypeError('planted'); };" });
  const run = (MFSUTIL_DEBUG) =>
    space.runWith({ env: { MFSUTIL_DEBUG, NODE_OPTIONS: '-r ./fault.cjs' } }, 'ls', '--json', 'disk');
  expect(run('')).toMatchObject({
    status: 1,
    err: expect.stringMatching(/^mfsutil: internal error: planted; MFSUTIL_DEBUG=1.*\n$/),
  });
  expect(run('1')).toMatchObject({ status: 1, err: expect.stringMatching(/at jsonText .*src\/cli\/output/) });
});

testWith('script', 'linux')('cat shows text readably on a terminal, and exactly in a pipe', () => {
  const files = [
    { name: 'mac', type: 'TEXT', data: 'caf\x8e\r\x1b[2Jtwo' },
    { name: 'untyped', type: '????', data: Buffer.from('café\rtwo\r') },
    { name: 'binary', type: 'APPL', data: 'a\0b\rc' },
  ];
  const space = workspace({ disk: new TestVolume(files).raw() });
  const onTerminal = files.map(({ name }) => space.terminal(`mfsutil cat disk ${name}`).out);
  expect(onTerminal).toEqual(['café\r\n\\x1b[2Jtwo\r\n', 'café\r\ntwo\r\n', 'a\0b\rc']);
  expect(space.terminal('mfsutil cat disk mac | cat').bytes.toString('latin1')).toBe(files[0].data);
});
