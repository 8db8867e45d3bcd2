import { saveRecovered } from '../../api/mfs/save-recovered.js';
import { REMAINS, recoverOpened } from '../../api/mfs/whole-image.js';
import { about } from '../../base/errors.js';
import { OutputFolder, type OutputOptions } from '../../host/transfer/output-folder.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, ENCODING, IMAGE, LAYOUT, OUTPUT, OVERWRITE, type ReportOptions, VOLUME } from '../common-options.js';
import { painter } from '../display.js';
import { each } from '../each/recover.js';
import { withEach } from '../each/with-each.js';
import { fail, printJson, printLines } from '../output.js';
import { describeRecovered, recoveryRecord, summariseRecovery } from '../recover-report.js';
import { openSectors } from '../targets.js';

const single: CommandSpec<ReportOptions & OutputOptions> = {
  group: 'Damage and archives',
  summary: 'Find deleted and lost files',
  details:
    'Uses sector tags, orphaned chains and leftover directory entries, and works with the directory, map or header destroyed. "Complete" means that no gap was seen and nothing contradicts it; a lost tail cannot always be detected.',
  operands: [IMAGE],
  options: [
    { ...OUTPUT, help: 'save each fork as a file in this folder (default: only list)' },
    OVERWRITE,
    AS_JSON,
    ENCODING,
    VOLUME,
    LAYOUT,
  ],
  examples: ['mfsutil recover disk.dsk', 'mfsutil recover disk.dsk -o found', 'mfsutil recover --each captures/'],
  run([path = ''], options): void {
    const opened = openSectors(path, options, REMAINS);
    const forks = about(path, () => recoverOpened(opened, options));
    const { output, force } = options;
    const { outputs, errors } =
      output === undefined || forks.length === 0
        ? { outputs: [], errors: [] }
        : saveRecovered(new OutputFolder({ output, force }, '', opened.inputs), forks);
    for (const error of errors) fail(error);
    const records = forks.map((fork, index) => recoveryRecord(fork, outputs[index]));
    if (options.json) {
      printJson(records);
      return;
    }
    const paint = painter();
    printLines([...records.flatMap((record) => describeRecovered(record, paint)), summariseRecovery(records, output)]);
  },
};

export const command = withEach(() => each, single);
