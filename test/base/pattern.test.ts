import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MfsError } from '../../src/base/errors.js';
import { compilePattern } from '../../src/base/pattern.js';

const LINES = ['', 'a', 'ab ba', 'aab', 'Éa é', 'a.b', 'a]b', 'a\\b', 'a-b', 'a{b', 'a|b', '12 b', '^a', 'bb_a'];
const ATOMS =
  String.raw`a b é . \. \\ \| \w \W ] } [ab] [^a] []a] [^]a] [a-] [\] [a^] [[:digit:]] [^[:alpha:]-] (a|b)`.split(' ');
const piece = fc.oneof(
  fc
    .tuple(fc.constantFrom(...ATOMS), fc.constantFrom('', '', '*', '+', '?', '{2}', '{,1}'))
    .map((parts) => parts.join('')),
  fc.constantFrom('\\<a', 'a\\>', '\\bb', 'a|b', ' '),
);

test('a pattern matches the lines that it does in GNU grep -E', () => {
  const pattern = fc.tuple(fc.constantFrom('', '^'), fc.array(piece, { maxLength: 3 }), fc.constantFrom('', '$'));
  fc.assert(
    fc.property(pattern, fc.boolean(), (parts, ignoreCase) => {
      const source = parts.flat().join('');
      const { stdout } = spawnSync('grep', [ignoreCase ? '-Ei' : '-E', '--', source], {
        input: `${LINES.join('\n')}\n`,
        env: { ...process.env, LC_ALL: 'C.UTF-8' },
      });
      const ours = compilePattern(source, { ignoreCase, extendedRegexp: true });
      expect(LINES.filter((line) => ours.test(line))).toEqual(stdout.toString().split('\n').slice(0, -1));
    }),
  );
});

test('any text finds itself with -F, and as a pattern is taken or refused in one line', () => {
  fc.assert(
    fc.property(fc.string(), (text) => {
      expect(compilePattern(text, { fixedStrings: true }).test(`x${text}x`)).toBe(true);
      try {
        compilePattern(text, {});
      } catch (error) {
        expect([error instanceof MfsError, error.code]).toEqual([true, 'EUSAGE']);
      }
    }),
  );
});

test('without -E, an escaped bar parts alternatives too', () => {
  expect([{}, { extendedRegexp: true }].map((options) => compilePattern('x\\|a', options).test('a'))).toEqual([
    true,
    false,
  ]);
});
