// Commands are described as data, from which come the parser, the help, the man page and the completions.

/** What to offer when completing an operand or an option's value. */
export type Completion = 'file' | 'directory' | 'name' | 'none';

export interface OperandSpec {
  /** In commander's notation: `<image>`, `[path...]`. */
  syntax: string;
  help: string;
  completes: Completion;
  choices?: readonly string[];
}

export interface OptionSpec {
  /** In commander's notation: `-o, --output <dir>`. */
  flags: string;
  help: string;
  completes?: Completion;
  choices?: readonly string[];
  /** Offered on completion, where other values are valid too. */
  suggestions?: readonly string[];
  default?: string;
  /** The values that it gives to other options, unless those are given too. */
  implies?: Record<string, string>;
  /** Throws EUSAGE for a bad value. */
  parse?(value: string): unknown;
}

export const GROUPS = [
  'Everyday',
  'Damage and archives',
  'Making and changing disks',
  'Mounting',
  'Paths and details',
] as const;

export interface CommandSpec<Options = never> {
  group: (typeof GROUPS)[number];
  summary: string;
  /** A paragraph for the command's own help. */
  details?: string;
  operands: readonly OperandSpec[];
  options: readonly OptionSpec[];
  /** Whole command lines. */
  examples: readonly [string, ...string[]];
  /** `allCommands` is for the one that describes the others. */
  run(operands: string[], options: Options, allCommands: () => Commands): void | Promise<void>;
}

export type Commands = ReadonlyMap<string, CommandSpec>;

export function usageOf(name: string, { options, operands }: CommandSpec): string {
  return ['mfsutil', name, ...(options.length > 0 ? ['[options]'] : []), ...operands.map(({ syntax }) => syntax)].join(
    ' ',
  );
}

export function flagsOf({ flags }: OptionSpec): string[] {
  return flags.split(/[, ]+/).filter((word) => word.startsWith('-'));
}

export function takesValue({ flags }: OptionSpec): boolean {
  return flags.includes('<');
}
