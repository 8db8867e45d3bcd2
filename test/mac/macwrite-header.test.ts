import { expect, test } from 'vitest';
import { openImage } from '../../src/core.js';
import { hasBrokenMacWriteTable } from '../../src/mac/macwrite-header.js';
import { DEMO } from '../support/cli.js';
import { macWrite6 } from '../support/mac-builders.js';

test.each([
  [3, openImage(DEMO).readFork('Notes 1/84')],
  [6, macWrite6([{ ruler: 0 }, { text: 'some words' }])],
])('the table of format %i is broken once the document is cut or blanked', (_, data) => {
  const variants = [data, data.subarray(0, -20), new Uint8Array(data.length)];
  expect(variants.map(hasBrokenMacWriteTable)).toEqual([false, true, true]);
});
