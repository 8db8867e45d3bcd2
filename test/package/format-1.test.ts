// The files in fixtures/format-1 were written by the first release, from its two images. Every later one opens them whole.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lines, workspace } from '../support/cli.js';
import { ROOT } from '../support/needs.js';

const stored = (name) => join(ROOT, 'fixtures/format-1', name);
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
