import { expect, test } from 'vitest';
import { catalog } from '../../src/index.js';
import { encodeAppleDouble } from '../../src/mac/wrappers/applesingle.js';
import { ndif } from '../support/archive-builders.js';
import { workspace } from '../support/cli.js';
import { macFile } from '../support/mac-builders.js';
import { TestVolume, THREE_FILES } from '../support/volume-builder.js';

const { data, rsrc } = ndif(new TestVolume(THREE_FILES).raw(), ['adc']);
const DOUBLE = encodeAppleDouble(macFile({ rsrc }));

test.each([
  ['box/d/._a', DOUBLE],
  ['box/d/a.rsrc', DOUBLE],
  ['box/d/%a', DOUBLE],
  ['box/d/.AppleDouble/a', DOUBLE],
  ['box/d/__MACOSX/._a', DOUBLE],
  ['__MACOSX/box/d/._a', DOUBLE],
  ['box/d/.rsrc/a', rsrc],
])('a walk finds the resource fork of an image in %s', (path, content) => {
  const space = workspace({ 'box/d/a': data, [path]: content });
  const volumes = [...catalog([space.path('box')])].filter((item) => 'files' in item);
  expect(volumes.map(({ files }) => files.length)).toEqual([3]);
});
