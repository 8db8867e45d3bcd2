// The patterns of `grep -E`, as JavaScript's own.

import { MfsError } from './errors.js';

export interface PatternOptions {
  ignoreCase?: boolean;
  fixedStrings?: boolean;
  /** Without this, `\|` parts alternatives too, as those who know plain `grep` expect. */
  extendedRegexp?: boolean;
}

const WORD = '[\\p{L}\\p{N}_]';
const [WORD_START, WORD_END] = [`(?<!${WORD})(?=${WORD})`, `(?<=${WORD})(?!${WORD})`];

/** JavaScript's own take only ASCII for letters. */
const ESCAPES: Record<string, string> = {
  w: WORD,
  W: '[^\\p{L}\\p{N}_]',
  '<': WORD_START,
  '>': WORD_END,
  b: `(?:${WORD_START}|${WORD_END})`,
  B: `(?!${WORD_START}|${WORD_END})`,
};

const CLASSES: Record<string, string> = {
  alpha: '\\p{L}',
  digit: '0-9',
  alnum: '\\p{L}0-9',
  upper: '\\p{Lu}',
  lower: '\\p{Ll}',
  space: '\\s',
  blank: ' \\t',
  punct: '\\p{P}\\p{S}',
  xdigit: '0-9A-Fa-f',
  cntrl: '\\p{Cc}',
  print: '\\P{Cc}',
  graph: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
};

/** An escape, a bracket expression, a count, or a bracket or brace that stands for itself. */
const TOKEN = /\\(.)|\[(\^?)((?:\[:\w+:\]|[^^]|(?<=\^)\^)(?:\[:\w+:\]|[^\]])*)\]|\{(\d+|\d*,\d*)\}|[\]{}]/gsu;

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

function refusal(pattern: string, reason: string): MfsError {
  return new MfsError('EUSAGE', reason, { subject: `the pattern "${pattern}"`, hint: '-F takes it as plain text' });
}

function translated(pattern: string, isStrict: boolean): string {
  const member = (text: string, name?: string): string => {
    if (name !== undefined && !Object.hasOwn(CLASSES, name)) throw refusal(pattern, `there is no class ${text}`);
    return CLASSES[name ?? ''] ?? `\\${text}`;
  };
  return pattern.replace(TOKEN, (token, escaped?: string, negation?: string, members?: string, count?: string) => {
    if (members !== undefined) return `[${negation}${members.replace(/\[:(\w+):\]|[\\[\]]/g, member)}]`;
    if (count !== undefined) return token.replace('{,', '{0,');
    if (escaped === undefined) return literal(token);
    if (escaped === '|' && !isStrict) return escaped;
    return ESCAPES[escaped] ?? (/[dDsSt1-9]/.test(escaped) ? token : literal(escaped));
  });
}

/** An expression to try on one line. Each line of `pattern` is an alternative. Throws EUSAGE. */
export function compilePattern(pattern: string, { ignoreCase, fixedStrings, extendedRegexp }: PatternOptions): RegExp {
  const sources = pattern
    .normalize('NFC')
    .split('\n')
    .map((line) => (fixedStrings ? literal(line) : translated(line, extendedRegexp ?? false)));
  try {
    return new RegExp(sources.join('|'), ignoreCase ? 'isu' : 'su');
  } catch (error) {
    throw refusal(pattern, (error as Error).message.replace(/^.*: /s, '').toLowerCase());
  }
}
