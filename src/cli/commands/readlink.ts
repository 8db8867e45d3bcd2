import { readlink } from '../../path/resolve.js';
import type { CommandSpec } from '../command.js';
import { HOST_OR_VOLUME_PATHS, REPORTING, type ReportOptions } from '../common-options.js';
import { forEachReporting } from '../output.js';
import { printPaths } from '../path-results.js';
import { enter, namespaceFor } from '../targets.js';

export const command: CommandSpec<ReportOptions> = {
  group: 'Paths and details',
  summary: "Print a symbolic link's target",
  details: 'Only the host has links. For a file on a volume, this fails as it does for any other file.',
  operands: HOST_OR_VOLUME_PATHS,
  options: REPORTING,
  examples: ['mfsutil readlink link-to-disk'],
  run([first = '', ...inside], options): void {
    const place = inside.length > 0 ? enter(first, options) : undefined;
    const context = place ? place.image.context(place.node) : namespaceFor(options);
    printPaths(
      forEachReporting(place ? inside : [first], (path) => readlink(context, path)),
      inside.length,
      options.json,
    );
  },
};
