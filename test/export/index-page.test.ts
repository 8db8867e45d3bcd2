import { expect, test } from 'vitest';
import { indexPage } from '../../src/export/page/index-page.js';

const file = (fields) => ({
  name: 'a',
  path: '/a',
  inode: 16,
  type: 'TEXT',
  size: 1,
  modified: '1984-01-24',
  isInvisible: false,
  outputs: [],
  problems: [],
  omissions: [],
  ...fields,
});

test('Get Info comments of files and folders are shown, as text', () => {
  const folder = { name: 'F', comment: 'on the folder', files: [file({ comment: '<b>one\rtwo' })], folders: [] };
  expect(indexPage({ name: 'Disk', files: [], folders: [folder] })).toMatch(/>on the folder<.*>&lt;b&gt;one\ntwo</s);
});

test('a file that was not asked for is not listed as unconverted', () => {
  const pageOf = (fields) => indexPage({ name: 'Disk', files: [file(fields)], folders: [] });
  expect(
    [{}, { omissions: ['a part'] }, { problems: ['cut'] }].map((fields) => pageOf(fields).includes('Not converted')),
  ).toEqual([false, true, true]);
});
