import { readlink } from '../../path/resolve.js';
import type { CommandSpec } from '../command.js';
import { HOST_OR_VOLUME_PATHS, REPORTING, type ReportOptions } from '../common-options.js';
import { answerPaths } from '../path-results.js';

export const command: CommandSpec<ReportOptions> = {
  group: 'Paths and details',
  summary: "Print a symbolic link's target",
  details: 'Only the host has links. For a file on a volume, this fails as it does for any other file.',
  operands: HOST_OR_VOLUME_PATHS,
  options: REPORTING,
  examples: ['mfsutil readlink link-to-disk'],
  run: (operands, options): void => answerPaths(operands, options, readlink),
};
