import { expect, test } from 'vitest';
import { buildResourceFork, readableResources } from '../../src/mac/resource-fork.js';

test('asking for one type gives what the whole list has of it, also where types share references', () => {
  const types = ['AAAA', 'BBBB', ...Array(8).fill('FCMT')];
  const fork = Buffer.from(
    buildResourceFork(types.map((type, id) => ({ type, id, attributes: 0, data: Uint8Array.of(id) }))),
  );
  const counts = types.map((_, lastIndex) => {
    fork.writeUInt16BE(lastIndex, fork.indexOf('AAAA') + 4);
    const wanted = readableResources(fork, 'FCMT');
    expect(wanted).toEqual(readableResources(fork).filter(({ type }) => type === 'FCMT'));
    return wanted.length;
  });
  expect([counts[0], counts.at(-1)]).toEqual([8, 0]);
});
