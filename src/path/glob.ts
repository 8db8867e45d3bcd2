import { foldName } from '../mac/encodings.js';
import type { VolumeNode } from './volume-tree.js';

const ANY_RUN = Symbol('*');

type Token = typeof ANY_RUN | ((character: string) => boolean);

export function isGlob(text: string): boolean {
  return /[*?[]/.test(text);
}

function characterClass(body: string): Token {
  const isNegated = /^[!^]/.test(body);
  const ranges = [...body.slice(Number(isNegated)).matchAll(/(.)(?:-(.))?/gsu)];
  return (character): boolean =>
    isNegated !== ranges.some(([, low = '', high = low]) => character >= low && character <= high);
}

function tokenise(pattern: string): Token[] {
  return [...pattern.matchAll(/\[([!^]?.[^\]]*)\]|\\(.)|./gsu)].map(([whole, body, escaped]) => {
    if (body !== undefined) return characterClass(body);
    if (whole === '*') return ANY_RUN;
    return (character): boolean => whole === '?' || character === (escaped ?? whole);
  });
}

/** Tests a name against `*`, `?` and `[…]`, ignoring case. Nothing is special about a dot or a slash in the name. */
export function globMatcher(pattern: string): (name: string) => boolean {
  const tokens = tokenise(foldName(pattern).replaceAll(':', '/'));
  return (name): boolean => {
    const characters = [...foldName(name).replaceAll(':', '/')];
    // Which prefixes of the name the tokens so far can match. A regular expression could take exponential time.
    let reachable = [true, ...characters.map(() => false)];
    for (const token of tokens) {
      const before = reachable;
      const first = before.indexOf(true);
      reachable = before.map((_, end) =>
        token === ANY_RUN ? first >= 0 && end >= first : before[end - 1] === true && token(characters[end - 1] ?? ''),
      );
    }
    return reachable.at(-1) === true;
  };
}

function expand(directory: VolumeNode, [component, ...rest]: readonly string[]): VolumeNode[] {
  if (component === undefined) return [directory];
  if (directory.kind !== 'directory') return [];
  if (component === '' || component === '.') return expand(directory, rest);
  if (component === '..') return expand(directory.parent ?? directory, rest);
  // What is left may be one name with a slash in it.
  const [matches, matchesRest] = [globMatcher(component), globMatcher([component, ...rest].join('/'))];
  return directory.children.flatMap((child) => {
    if (matchesRest(child.name)) return child;
    return rest.length > 0 && matches(child.name) ? expand(child, rest) : [];
  });
}

/** The nodes that a pattern matches, in directory order. */
export function expandGlob(root: VolumeNode, cwd: VolumeNode, pattern: string): VolumeNode[] {
  return expand(pattern.startsWith('/') ? root : cwd, pattern.split('/'));
}
