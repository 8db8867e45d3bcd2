import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openHostFile } from '../../src/host/files/host-file.js';
import { workspace } from '../support/cli.js';

test('every read of a file stays exact after later ones, whatever the size of the scratch space', () => {
  const content = Buffer.from(Array.from({ length: 60_001 }, (_, at) => at % 251));
  const path = workspace({ file: content }).path('file');
  const ranges = fc.array(fc.tuple(fc.nat(61_000), fc.nat(6000)), { minLength: 8, maxLength: 30 });
  fc.assert(
    fc.property(fc.nat(70_000), ranges, (size, wanted) => {
      const file = openHostFile(path, { scratch: new Uint8Array(size).fill(0xff) });
      try {
        const reads = [[0, 512], ...wanted, [59_900, 512]].map(([at, length]) => [at, length, file.read(at, length)]);
        const wrong = reads.filter(([at, length, bytes]) => !content.subarray(at, at + length).equals(bytes));
        expect(wrong.map(([at, length]) => [at, length])).toEqual([]);
      } finally {
        file.close();
      }
    }),
  );
});
