import { VERSION } from '../base/version.js';
import { type CommandSpec, GROUPS } from './command.js';
import { loadCommands } from './command-table.js';
import { printLines } from './output.js';
import { EXIT_CODES, LEGACY_FORMS, SUMMARY, USAGE } from './program.js';

function roff(text: string): string {
  return text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll('"', '\\(dq').replace(/^[.']/, '\\&$&');
}

function definition(term: string, meaning: string): string[] {
  return ['.TP', `\\fB${roff(term)}\\fR`, roff(meaning)];
}

function withChoices(help: string, choices?: readonly string[], standard?: string): string {
  return `${help}${choices ? `: ${choices.join(', ')}` : ''}${standard ? ` (default: ${standard})` : ''}`;
}

function commandSection(name: string, { summary, details, operands, options, examples }: CommandSpec): string[] {
  const usage = [
    'mfsutil',
    name,
    ...(options.length > 0 ? ['[options]'] : []),
    ...operands.map(({ syntax }) => syntax),
  ];
  return [
    `.SS ${roff(usage.join(' '))}`,
    roff(`${summary}. ${details ?? ''}`.trim()),
    ...operands.flatMap(({ syntax, help, choices }) => definition(syntax, withChoices(help, choices))),
    ...options.flatMap((option) => definition(option.flags, withChoices(option.help, option.choices, option.default))),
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
    '.SH FORMS OF MFSLIVES.UTIL',
    ...LEGACY_FORMS.flatMap(([usage, help]) => definition(`mfsutil ${usage}`, help)),
    '.SH ENVIRONMENT',
    ...definition('NO_COLOR', 'Turns colour off.'),
    ...definition('SOURCE_DATE_EPOCH', 'The date that create and add write, in seconds since 1970.'),
    '.SH EXIT STATUS',
    ...EXIT_CODES.flatMap((meaning, code) => definition(String(code), meaning)),
  ]);
}
