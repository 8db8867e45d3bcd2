import type { CommandSpec } from '../command.js';
import { HOST_OR_VOLUME_PATHS, REPORTING, type ReportOptions } from '../common-options.js';
import { forEachReporting } from '../output.js';
import { printPaths } from '../path-results.js';
import { enter, namespaceFor } from '../targets.js';

export const command: CommandSpec<ReportOptions & { existing?: boolean }> = {
  group: 'Paths and details',
  summary: 'Print the canonical form of a path',
  details:
    'Alone, a path is resolved on the host, into any image that it enters. After an image, it is resolved inside that volume.',
  operands: HOST_OR_VOLUME_PATHS,
  options: [{ flags: '-e, --existing', help: 'the last component must exist too' }, ...REPORTING],
  examples: ['mfsutil realpath "disk.dsk/./read me"', 'mfsutil realpath -e disk.dsk "../read me"'],
  run([first = '', ...inside], options): void {
    const mustExist = options.existing;
    if (inside.length === 0) {
      printPaths([namespaceFor(options).realpath(first, { mustExist })], 1, options.json);
      return;
    }
    const { image, node: cwd } = enter(first, options);
    printPaths(
      forEachReporting(inside, (path) => image.realpath(path, { mustExist, cwd })),
      inside.length,
      options.json,
    );
  },
};
