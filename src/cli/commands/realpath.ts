import { OpenVolume } from '../../api/open-volume.js';
import { realpath } from '../../path/resolve.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import type { CommandSpec } from '../command.js';
import { HOST_OR_VOLUME_PATHS, REPORTING, type ReportOptions } from '../common-options.js';
import { answerPaths } from '../path-results.js';

export const command: CommandSpec<ReportOptions & { existing?: boolean }> = {
  group: 'Paths and details',
  summary: 'Print the canonical form of a path',
  details:
    'Alone, a path is resolved on the host, into any image that it enters. After an image, it is resolved inside that volume.',
  operands: HOST_OR_VOLUME_PATHS,
  options: [{ flags: '-e, --existing', help: 'the last component must exist too' }, ...REPORTING],
  examples: ['mfsutil realpath "disk.dsk/./read me"', 'mfsutil realpath -e disk.dsk "../read me"'],
  run(operands, { existing: mustExist, ...options }): void {
    answerPaths(operands, options, (context, path) => {
      const { fs } = context.root;
      return fs instanceof OpenVolume
        ? fs.realpath(path, { mustExist, cwd: context.cwd as VolumeNode })
        : realpath(context, path, { mustExist });
    });
  },
};
