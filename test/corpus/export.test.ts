import { expect } from 'vitest';
import { workspace } from '../support/cli.js';
import { corpusPath, testEachDisk } from '../support/corpus.js';
import { testWith } from '../support/needs.js';

testWith(
  'corpus',
  'macptopbm',
  'pngtopnm',
)('the 23 pictures of cw-graphics equal those of netpbm', () => {
  const [space, disk] = [workspace(), corpusPath('mfs/cw-graphics.dc42')];
  const pictures = space.json('export', '-o', 'out', disk).files.filter(({ outputs }) => outputs[0].endsWith('.png'));
  expect(pictures).toHaveLength(23);
  for (const { path, outputs } of pictures) {
    space.write('picture', space.run('cat', disk, path).bytes);
    const theirs = space.exec('macptopbm', ['picture']).bytes;
    expect([theirs.length > 51_840, space.exec('pngtopnm', [`out/${outputs[0]}`]).bytes.equals(theirs)], path).toEqual([
      true,
      true,
    ]);
  }
});

for (const [disk, name] of [
  ['mfs/sample.img', 'TN.002.Compatibility'],
  ['mfs/macwrite-bad-checksum.image', 'About MacWrite'],
]) {
  testWith('corpus', 'mwaw2text')(`${name} has the words that libmwaw finds, in order`, () => {
    const space = workspace();
    space.ok('export', '-o', 'out', corpusPath(disk), name);
    space.write('document', space.run('cat', corpusPath(disk), name).bytes);
    const wordsOf = (text) => text.replace(/\[(header|footer|picture)\]/g, '').match(/[\p{L}\d]+/gu);
    expect(wordsOf(space.read(`out/${name}.txt`).toString())).toEqual(
      wordsOf(space.exec('mwaw2text', ['document']).out),
    );
  });
}

testEachDisk(/bad-checksum|macpaint.img/, 'its Sample Memo exports', (name) => {
  const space = workspace();
  space.ok('export', '-o', 'out', corpusPath(name), 'Sample Memo');
  for (const extension of ['txt', 'html'])
    expect(space.read(`out/Sample Memo.${extension}`).toString()).toMatch(/Date:.*Elizabeth.*Finance/s);
});

testEachDisk(/^(mfs|wrapped)\//, 'exports with its resources and no complaint', (name) => {
  expect(workspace().run('export', '--resources', '-o', 'out', corpusPath(name))).toMatchObject({ status: 0, err: '' });
});
