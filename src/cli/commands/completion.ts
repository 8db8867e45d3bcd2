import type { CommandSpec } from '../command.js';
import { COMPLETION_SCRIPTS } from '../completion/scripts.js';
import { write } from '../output.js';

export const command: CommandSpec<object> = {
  group: 'Paths and details',
  summary: 'Print a shell completion script',
  details: 'It completes commands, options, and the names inside an image.',
  operands: [{ syntax: '<shell>', help: 'the shell', completes: 'none', choices: Object.keys(COMPLETION_SCRIPTS) }],
  options: [],
  examples: ['source <(mfsutil completion bash)', 'mfsutil completion fish > mfsutil.fish'],
  run([shell = ''], _options, allCommands): void {
    write(COMPLETION_SCRIPTS[shell]?.(allCommands()) ?? '');
  },
};
