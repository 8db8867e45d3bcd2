// What a line with no command gets: the short help, the full one, or a guess at what was meant.

import type { MfsError } from '../base/errors.js';
import { hostPathExists } from '../host/collections/walk.js';
import type { Commands } from './command.js';
import { markFailed, write, writeError } from './output.js';
import { buildProgram, SUMMARY, USAGE, usageError } from './program.js';
import { quoted } from './stray-operands.js';

/** As many as leave the whole help on a screen of 24 lines. */
const EVERYDAY = ['ls', 'cat', 'extract', 'export', 'view', 'info', 'tree', 'check', 'recover', 'create', 'mount'];
const ASKS_FOR_HELP = ['help', '--help', '-h'];
const WIDTH = 79;

function wrapped(text: string, indent = ''): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - indent.length - 1}}(?= |$)`, 'g')) ?? [];
  return lines.map((line, index) => (index > 0 ? indent : '') + line);
}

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
    ...wrapped(`More: ${others.join(' ')}`, '  '),
    '',
    'Start with "mfsutil ls -l disk.dsk". "mfsutil help COMMAND" explains a command,',
    'and "mfsutil help --all" lists them all, with the exit codes.',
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
    else if (first !== 'help' || ASKS_FOR_HELP.includes(topic)) write(shortHelp(commands));
    else if (commands.has(topic)) return false;
    else throw usageError(`unknown command '${topic}'`, undefined, '"mfsutil help --all" lists them');
  } else {
    if (first.startsWith('-') || !(/[./\\]/.test(first) || hostPathExists(first))) return false;
    throw notACommand(first, rest, commands);
  }
  return true;
}
