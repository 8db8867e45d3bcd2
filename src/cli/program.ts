import { Argument, Command, Option } from 'commander';
import { MfsError } from '../base/errors.js';
import { VERSION } from '../base/version.js';
import { expandWildcards } from '../host/namespace/wildcards.js';
import type { CommandSpec, Commands, OptionSpec } from './command.js';
import { commandHelp } from './command-help.js';
import { loadCommands } from './command-table.js';
import { write, writeError } from './output.js';
import { takesFlag } from './stray-operands.js';

export const SUMMARY =
  'Read, check, recover and write Macintosh MFS disks. Also reads HFS, StuffIt, Compact Pro, Disk Copy 6 and flux captures.';

export const USAGE = 'COMMAND [options] IMAGE [PATH...]';

export const LEGACY_FORMS: readonly (readonly [usage: string, help: string])[] = [
  ['[-v [-v]] -L IMAGE', 'list the files'],
  ['-X IMAGE NAME [OUT]', 'extract one file, never overwriting'],
  ['-p DEVICE', "print the volume's name; exit 255 if it is MFS, else 254"],
];

export const EXIT_CODES: readonly string[] = ['done', 'failed', 'wrong usage', 'not an MFS volume', 'damage'];

const EPILOGUE = `
MFSLives.util's forms:
${LEGACY_FORMS.map(([usage, help]) => `  mfsutil ${usage.padEnd(21)} ${help}`).join('\n')}

Examples:
  mfsutil ls -l disk.dsk
  mfsutil extract disk.dsk -o files
  mfsutil help extract

Exit codes: ${EXIT_CODES.map((meaning, code) => `${code} ${meaning}`).join(', ')}.`;

export function optionFrom(spec: OptionSpec): Option {
  const option = new Option(spec.flags, spec.help);
  if (spec.choices) option.choices(spec.choices);
  if (spec.implies) option.implies(spec.implies);
  if (spec.parse) option.argParser(spec.parse);
  return spec.default === undefined ? option : option.default(spec.default);
}

/**
 * Expands the wildcards in the operands that are host paths. A pattern that matches nothing stays, since it may be
 * for a volume's files. Throws EUSAGE where a second match would be taken for the next operand, such as an output.
 */
function expandOperands(spec: CommandSpec, operands: readonly string[], options: object): string[] {
  return operands.flatMap((operand, at) => {
    const role = spec.operands[at] ?? spec.operands.at(-1);
    const matches = role?.completes === 'file' || 'each' in options ? expandWildcards(operand) : [];
    if (matches.length > 1 && !role?.syntax.includes('...') && !takesFlag(spec, '--each')) {
      throw new MfsError('EUSAGE', `matches ${matches.length} files`, { subject: operand, hint: 'name one of them' });
    }
    return matches.length > 0 ? matches : operand;
  });
}

function addCommand(program: Command, name: string, spec: CommandSpec): void {
  const command = program.command(name).helpGroup(`${spec.group}:`).summary(spec.summary);
  command.helpInformation = (): string => commandHelp(name, spec);
  for (const { syntax, help, choices } of spec.operands) {
    const argument = new Argument(syntax, help);
    command.addArgument(choices ? argument.choices(choices) : argument);
  }
  for (const option of spec.options) command.addOption(optionFrom(option));
  command.action(() => {
    const options = { ...command.opts(), invokedAs: name };
    const operands = process.platform === 'win32' ? expandOperands(spec, command.args, options) : command.args;
    return spec.run(operands, options as never, loadCommands);
  });
}

/** A parser that throws instead of exiting, and prints nothing but help. */
export function buildProgram(commands: Commands): Command {
  const program = new Command('mfsutil')
    .description(SUMMARY)
    .usage(USAGE)
    .version(VERSION, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print help')
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeOut: write, writeErr: writeError, outputError: () => {} })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText('after', EPILOGUE);
  for (const [name, spec] of commands) addCommand(program, name, spec);
  return program.commandsGroup('Paths and details:').helpCommand('help [command]', "Print a command's help");
}

/** Commander's complaint as a one-line error. */
export function usageError(message: string, commandName?: string, hint?: string): MfsError {
  const reason = message
    .replace(/^error: /, '')
    .replace(/\s*\n/g, ' ')
    .replace(/\.$/, '');
  const help = ['mfsutil', commandName ?? [], '--help'].flat().join(' ');
  return new MfsError('EUSAGE', reason, { subject: commandName ?? 'usage', hint: hint ?? `see "${help}"` });
}
