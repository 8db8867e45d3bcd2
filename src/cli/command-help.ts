// A command's help. Its own options come first, and those that many commands share are only named.

import { type CommandSpec, type OptionSpec, usageOf } from './command.js';
import { AS_JSON, JOBS, OPENING } from './common-options.js';
import { wrapWords } from './word-wrap.js';

const WIDTH = 79;
const HELP_OPTION: OptionSpec = { flags: '-h, --help', help: 'print help' };

export const SHARED_OPTIONS: readonly OptionSpec[] = [AS_JSON, ...OPENING, JOBS];

/** Lines that fit the screen. The first starts with `lead`, and the others with as many spaces. */
export function wrapped(text: string, lead = ''): string[] {
  return wrapWords(text, WIDTH, lead);
}

/** The help of an operand or option, with its choices and default. */
export function meaningOf({
  help,
  choices,
  default: standard,
}: Pick<OptionSpec, 'help' | 'choices' | 'default'>): string {
  return `${help}${choices ? `: ${choices.join(', ')}` : ''}${standard ? ` (default: ${standard})` : ''}`;
}

/** A command's own options, and the shared ones that it takes. */
export function splitOptions({ options }: CommandSpec): [own: OptionSpec[], shared: OptionSpec[]] {
  return [
    options.filter((option) => !SHARED_OPTIONS.includes(option)),
    SHARED_OPTIONS.filter((option) => options.includes(option)),
  ];
}

function section(title: string, rows: readonly (readonly [term: string, meaning: string])[]): string[] {
  const width = Math.max(...rows.map(([term]) => term.length));
  return rows.length > 0
    ? ['', title, ...rows.flatMap(([term, meaning]) => wrapped(meaning, `  ${term.padEnd(width)}  `))]
    : [];
}

function optionSection(title: string, options: readonly OptionSpec[]): string[] {
  return section(
    title,
    options.map((option) => [option.flags, meaningOf(option)]),
  );
}

export function commandHelp(name: string, spec: CommandSpec): string {
  const { summary, details = '', operands, examples } = spec;
  const [own, shared] = splitOptions(spec);
  const sharedFlags = shared.map(({ flags }) => flags.split(' ')[0]).join(' ');
  return [
    `Usage: ${usageOf(name, spec)}`,
    ...wrapped(`${summary}. ${details}`.trim()),
    ...section(
      'Arguments:',
      operands.map((operand) => [operand.syntax.replace(/[<>[\].]/g, ''), meaningOf(operand)]),
    ),
    ...optionSection('Options:', own),
    ...(sharedFlags
      ? ['', 'Shared options, which "mfsutil help options" explains:', ...wrapped(sharedFlags, '  ')]
      : []),
    '',
    `Example${examples.length > 1 ? 's' : ''}:`,
    ...examples.map((example) => `  ${example}`),
    '',
  ].join('\n');
}

export function sharedOptionsHelp(): string {
  return `${optionSection('Options that many commands share:', [...SHARED_OPTIONS, HELP_OPTION])
    .slice(1)
    .join('\n')}\n`;
}
