// What a line with no command gets: the short help, the full one, or a guess at what was meant.

import type { MfsError } from '../base/errors.js';
import { hostPathExists } from '../host/collections/walk.js';
import type { Commands } from './command.js';
import { sharedOptionsHelp, wrapped } from './command-help.js';
import { markFailed, write, writeError } from './output.js';
import { buildProgram, SUMMARY, USAGE, usageError } from './program.js';
import { quoted } from './stray-operands.js';

/** As many as leave the whole help on a screen of 24 lines. */
const EVERYDAY = 'ls cat grep extract export view info check recover convert create add'.split(' ');
const ASKS_FOR_HELP = ['help', '--help', '-h'];

/** What other programs call a command's job. */
const SYNONYMS: Record<string, readonly string[]> = {
  grep: ['search', 'find'],
  ls: ['list', 'dir'],
  check: ['verify', 'fsck'],
  recover: ['undelete'],
  create: ['new', 'format', 'mkfs'],
  add: ['put'],
  rm: ['delete', 'remove'],
  mv: ['rename', 'move'],
};

function shortHelp(commands: Commands): string {
  const everyday = EVERYDAY.filter((name) => commands.has(name));
  const others = [...commands.keys()].filter((name) => !everyday.includes(name));
  return [
    `Usage: mfsutil ${USAGE}`,
    ...wrapped(SUMMARY),
    '',
    'Everyday:',
    ...everyday.map((name) => `  ${name.padEnd(8)} ${commands.get(name)?.summary}`),
    '',
    ...wrapped(others.join(' '), 'More: '),
    '',
    'Start with "mfsutil ls -l disk.dsk". For a folder of disks, add --each.',
    '"mfsutil help COMMAND" explains a command, and "mfsutil help --all" lists them.',
    '',
  ].join('\n');
}

function notACommand(path: string, rest: readonly string[], commands: Commands): MfsError {
  const [next = '', ...others] = rest;
  const line = commands.has(next) ? [next, path, ...others] : ['ls', path];
  const hint = `put a command first, as in: mfsutil ${line.map(quoted).join(' ')}`;
  return usageError(`unknown command '${path}'`, undefined, hint);
}

/** False if the line is left to the parser, as `--version`, `help ls` and a mistyped command are. */
export function answerWithoutCommand([first, ...rest]: readonly string[], commands: Commands): boolean {
  if (first === undefined) {
    writeError(shortHelp(commands));
    markFailed('EUSAGE');
  } else if (ASKS_FOR_HELP.includes(first)) {
    const [topic = 'help'] = rest;
    if (topic === '--all' || topic === 'all') buildProgram(commands).outputHelp();
    else if (topic === 'options') write(sharedOptionsHelp());
    else if (first !== 'help' || ASKS_FOR_HELP.includes(topic)) write(shortHelp(commands));
    else if (commands.has(topic)) return false;
    else throw usageError(`unknown command '${topic}'`, undefined, '"mfsutil help --all" lists them');
  } else {
    const meant = [...commands.keys()].find((name) => SYNONYMS[name]?.includes(first));
    if (meant) throw usageError(`unknown command '${first}'`, undefined, `did you mean "mfsutil ${meant}"?`);
    if (first.startsWith('-') || !(/[./\\]/.test(first) || hostPathExists(first))) return false;
    throw notACommand(first, rest, commands);
  }
  return true;
}
