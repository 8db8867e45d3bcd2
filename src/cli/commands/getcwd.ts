import { about } from '../../base/errors.js';
import { getcwd } from '../../path/directory-names.js';
import type { ProcessContext } from '../../path/mount-table.js';
import type { CommandSpec } from '../command.js';
import { parseCount, paths, REPORTING, type ReportOptions } from '../common-options.js';
import { printPaths } from '../path-results.js';
import { enter, namespaceFor } from '../targets.js';

function contextAt([first, inside]: readonly string[], options: ReportOptions): ProcessContext {
  if (first !== undefined && inside !== undefined) {
    const { image, node } = enter(first, options);
    const target = image.resolve(inside, node);
    // The slash enters a file that holds a volume.
    return image.context(target.kind === 'file' ? image.resolve(`${inside}/`, node) : target);
  }
  const namespace = namespaceFor(options);
  if (first !== undefined) namespace.chdir(first);
  return namespace;
}

export const command: CommandSpec<ReportOptions & { components?: number }> = {
  group: 'Paths and details',
  summary: 'Print the absolute name of a working directory',
  details:
    'Changes to the directory given, which may be an image or a folder in one, and names it by climbing to the root.',
  operands: [
    { syntax: '[image]', help: 'a host directory or an image (default: the working directory)', completes: 'file' },
    paths('a directory inside the volume', '[path]'),
  ],
  options: [
    { flags: '--components <n>', help: 'print at most the last N components', parse: parseCount('--components') },
    ...REPORTING,
  ],
  examples: ['mfsutil getcwd disk.dsk', 'mfsutil getcwd --folders disk.dsk letters'],
  run(operands, options): void {
    const context = contextAt(operands, options);
    printPaths([about(operands.at(-1) ?? '.', () => getcwd(context, options.components))], 1, options.json);
  },
};
