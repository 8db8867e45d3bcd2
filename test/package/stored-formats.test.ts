// The files in fixtures/format-N were written by the release that has that format. Every later one opens them whole.

import { cpSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lines, workspace } from '../support/cli.js';
import { ROOT } from '../support/needs.js';

const stored = (name, format = 1) => join(ROOT, `fixtures/format-${format}`, name);
const recordsIn = (text) => lines(text).map((line) => JSON.parse(line));
const CATALOGUE = recordsIn(readFileSync(stored('catalog.jsonl'), 'utf8'));

function kept(records) {
  const fields = ['name', 'finderInfo', 'locked', 'created', 'modified', 'dataSha256', 'rsrcSha256'];
  return records.map((record) => fields.map((field) => record[field])).sort();
}

test.each(['disk.dsk', 'disk.dc42'])("the release's %s gives the release's catalogue", (name) => {
  const space = workspace();
  const records = recordsIn(space.ok('catalog', '--hash', stored(name)));
  expect([records.length, space.json('check', stored(name)).ok]).toEqual([2, true]);
  expect(records).toMatchObject(CATALOGUE.map((record) => ({ ...record, image: stored(name) })));
});

test.each(['appledouble', 'applesingle', 'macbinary', 'binhex'])("the release's %s files go back whole", (format) => {
  const space = workspace();
  space.ok('create', 'new', stored(format));
  expect(kept(recordsIn(space.ok('catalog', '--hash', 'new')))).toEqual(kept(CATALOGUE));
});

describe('format 2', () => {
  test('sidecars go back whole', () => {
    const space = workspace();
    space.ok('create', 'new', stored('appledouble', 2));
    expect(kept(recordsIn(space.ok('catalog', '--hash', 'new')))).toEqual(kept(CATALOGUE));
  });

  test('the DeskTop gives its folders, and takes more', () => {
    const space = workspace({ disk: readFileSync(stored('folders.dsk', 2)) });
    space.ok('mkdir', 'disk', 'Letters/1986');
    expect(
      space
        .json('ls', '-R', '--folders', 'disk')
        .map(({ path }) => path)
        .sort(),
    ).toEqual(['/DeskTop', '/Empty', '/Letters', '/Letters/1985', '/Letters/1985/May', '/Letters/1986']);
  });

  test.each([
    ['before', 60, { status: 0, out: expect.stringContaining('2 volumes to out; 2 already done') }],
    ['after', -60, { status: 1, out: expect.stringContaining('1 already done; 1 image failed') }],
  ])('a run of --each, where the holder of an inner image last changed %s it', (_, seconds, outcome) => {
    const space = workspace();
    for (const name of ['folders.dsk', 'outer.dsk']) {
      space.write(`box/${name}`, readFileSync(stored(name, 2)));
      utimesSync(space.path(`box/${name}`), 500_000_000, 500_000_000);
    }
    cpSync(stored('each', 2), space.path('out'), { recursive: true });
    const madeAt = Date.now() / 1000 + seconds;
    utimesSync(space.path('out/.mfsutil-each/folders.dsk~2.json'), madeAt, madeAt);
    expect(space.run('extract', '--each', 'box/folders.dsk', 'box/outer.dsk/folders.dsk', '-o', 'out')).toMatchObject(
      outcome,
    );
  });
});
