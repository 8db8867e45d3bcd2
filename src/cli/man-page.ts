import { VERSION } from '../base/version.js';
import { type CommandSpec, flagsOf, GROUPS, type OptionSpec, usageOf } from './command.js';
import { meaningOf, SHARED_OPTIONS, splitOptions } from './command-help.js';
import { loadCommands } from './command-table.js';
import { printLines } from './output.js';
import { EXIT_CODES, LEGACY_FORMS, SUMMARY, USAGE } from './program.js';

function roff(text: string): string {
  return text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll('"', '\\(dq').replace(/^[.']/, '\\&$&');
}

function definition(term: string, meaning: string): string[] {
  return ['.TP', `\\fB${roff(term)}\\fR`, roff(meaning)];
}

function optionDefinition(option: OptionSpec): string[] {
  return definition(option.flags, meaningOf(option));
}

function commandSection(name: string, spec: CommandSpec): string[] {
  const { summary, details, operands, examples } = spec;
  const [own, shared] = splitOptions(spec);
  return [
    `.SS ${roff(usageOf(name, spec))}`,
    roff(`${summary}. ${details ?? ''}`.trim()),
    ...operands.flatMap((operand) => definition(operand.syntax, meaningOf(operand))),
    ...own.flatMap(optionDefinition),
    ...(shared.length > 0 ? ['.PP', roff(`Shared options: ${shared.flatMap(flagsOf).join(', ')}.`)] : []),
    '.PP',
    '.EX',
    ...examples.map(roff),
    '.EE',
  ];
}

export function printManPage(): void {
  const commands = [...loadCommands()];
  printLines([
    `.TH MFSUTIL 1 "" "mfsutil ${VERSION}" "User Commands"`,
    '.ad l',
    '.SH NAME',
    'mfsutil \\- work with classic Macintosh disk images and archives',
    '.SH SYNOPSIS',
    `\\fBmfsutil\\fR ${USAGE}`,
    '.SH DESCRIPTION',
    roff(`${SUMMARY} The format of an image comes from its content, never its extension.`),
    roff('An image is mounted on its own path, so "disk.dsk/Read Me" names a file on it.'),
    ...GROUPS.flatMap((group) => [
      `.SH ${group.toUpperCase()}`,
      ...commands.filter(([, spec]) => spec.group === group).flatMap(([name, spec]) => commandSection(name, spec)),
    ]),
    '.SH SHARED OPTIONS',
    ...SHARED_OPTIONS.flatMap(optionDefinition),
    '.SH FORMS OF MFSLIVES.UTIL',
    ...LEGACY_FORMS.flatMap(([usage, help]) => definition(`mfsutil ${usage}`, help)),
    '.SH ENVIRONMENT',
    ...definition('MFSUTIL_DEBUG', 'Set to 1, an internal error prints its stack.'),
    ...definition('NO_COLOR', 'Turns colour off.'),
    ...definition('SOURCE_DATE_EPOCH', 'The date that create and add write, in seconds since 1970.'),
    '.SH EXIT STATUS',
    ...EXIT_CODES.flatMap((meaning, code) => definition(String(code), meaning)),
  ]);
}
