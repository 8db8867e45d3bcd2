// What a Unix shell does for a command, and Windows' shells leave to it.

import { existsSync, readdirSync } from 'node:fs';
import { globMatcher } from '../../path/glob.js';
import { ifHostAllows } from '../files/host-errors.js';
import { withoutLongPrefix } from './windows-fs.js';

/** Windows allows neither character in a name, so neither needs a way to be quoted. Brackets are plain characters. */
const WILDCARD = /[*?]/;
const FIRST_WILD_COMPONENT = /^((?:[^*?]*[\\/])|[a-z]:|)([^\\/]*)(.*)$/is;

function namesMatching(pattern: string, names: readonly string[]): string[] {
  const matches = globMatcher(pattern === '*.*' ? '*' : pattern.replaceAll('[', '\\['));
  // As in a Unix shell, which keeps the sidecar `._a.dsk` out of `*.dsk`.
  return names.filter((name) => matches(name) && (pattern.startsWith('.') || !name.startsWith('.'))).sort();
}

/** The host paths that a Windows pattern matches, in order. None for a path with no wildcard. */
export function expandWildcards(
  typed: string,
  calls: { existsSync(path: string): boolean; readdirSync(path: string): string[] } = { existsSync, readdirSync },
): string[] {
  const path = withoutLongPrefix(typed);
  if (!WILDCARD.test(path)) return [];
  const [, head = '', pattern = '', tail = ''] = FIRST_WILD_COMPONENT.exec(path) ?? [];
  const names = ifHostAllows(() => calls.readdirSync(head || '.')) ?? [];
  return namesMatching(pattern, names)
    .filter((name) => !WILDCARD.test(name))
    .map((name) => head + name + tail)
    .flatMap((next) => (WILDCARD.test(tail) ? expandWildcards(next, calls) : calls.existsSync(next) ? next : []));
}
