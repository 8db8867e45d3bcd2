import { expect, test } from 'vitest';
import { MfsError } from '../../src/base/errors.js';
import { onceEach } from '../../src/base/verdict.js';

const error = new MfsError('EIO', 'files are missing');
const asWarning = { warnings: [error.message], errors: [] };
const asError = { warnings: [], errors: [error] };
const nothing = { warnings: [], errors: [] };

test('a message is told once, but a warning never stands in for an error', () => {
  expect([asWarning, asWarning, asError, asError].map(onceEach())).toEqual([asWarning, nothing, asError, nothing]);
  expect([asError, asWarning].map(onceEach())).toEqual([asError, nothing]);
  expect(onceEach()({ warnings: [error.message], errors: [error] })).toEqual(asError);
});
