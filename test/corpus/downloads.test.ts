import { expect } from 'vitest';
import { checkVolume, openVolume } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { corpusBytes, corpusJson, corpusPath, filesIn } from '../support/corpus.js';
import { errorOf } from '../support/mutation.js';
import { has, testWith } from '../support/needs.js';

const test = testWith('corpus');
const ENTRIES = has('corpus') ? corpusJson('downloads/expected.json') : { downloads: {} };
const filesOf = (name) => filesIn(openVolume(corpusBytes(name)));

/** For the entries that give only their source. The sizes are those in the files' own headers. */
const SIZES = {
  'lookalike.zip': [6140, 0, 5, 0],
  'resource-fork-only.as': [0, 1375],
};

for (const [name, { files, sameDiskAs, holds, refusal }] of Object.entries(ENTRIES)) {
  test(`${name} gives its files, or its named refusal`, () => {
    const volume = openVolume(corpusBytes(`downloads/${name}`));
    if (refusal) {
      const [{ path }] = volume.list();
      expect(errorOf(() => volume.readFile(path))).toMatchObject({
        code: 'EFTYPE',
        reason: expect.stringContaining(refusal),
      });
    } else if (holds) {
      const inner = volume.list().map(({ path }) => filesIn(openVolume(volume.readFork(path))));
      expect(inner).toEqual(holds.map(filesOf));
    } else if (files || sameDiskAs) {
      expect(filesIn(volume)).toEqual(files ?? filesOf(sameDiskAs));
    } else {
      expect(filesIn(volume).flatMap(({ dataSize, rsrcSize }) => [dataSize, rsrcSize])).toEqual(SIZES[name]);
    }
  });
}

test('a zip with two names for a member is damaged, and all of it comes out', () => {
  const [name, space] = ['doubtful/zip-names-differ.zip', workspace()];
  expect(checkVolume(corpusBytes(name)).ok).toBe(false);
  expect(space.run('extract', corpusPath(name), '-o', 'out').status).toBe(4);
  expect(['WP6-s01', 'WQ3Mac-s01'].map((file) => space.read(`out/${file}`).length)).toEqual([3539, 5962]);
});
