import type { OpenVolume } from '../../api/open-volume.js';
import { about } from '../../base/errors.js';
import { Namespace } from '../../host/namespace/namespace.js';
import { getcwd } from '../../path/directory-names.js';
import type { ProcessContext } from '../../path/mount-table.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import type { CommandSpec } from '../command.js';
import { parseCount, paths, REPORTING, type ReportOptions } from '../common-options.js';
import { answerPaths } from '../path-results.js';

function changedTo(context: ProcessContext, path: string): ProcessContext {
  if (context instanceof Namespace) {
    context.chdir(path);
    return context;
  }
  const [image, cwd] = [context.root.fs as OpenVolume, context.cwd as VolumeNode];
  const target = image.resolve(path, cwd);
  // The slash enters a file that holds a volume.
  return image.context(target.kind === 'file' ? image.resolve(`${path}/`, cwd) : target);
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
    answerPaths(operands, options, (context, path) =>
      about(path, () => getcwd(changedTo(context, path), options.components)),
    );
  },
};
