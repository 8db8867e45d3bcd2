import { REMAINS, recoverOpened } from '../../api/recover/recover.js';
import { about } from '../../base/errors.js';
import { type SaveOptions, saveRecovered } from '../../host/transfer/save-recovered.js';
import { EXTRACT_FORMATS } from '../../host/transfer/write-files.js';
import { isMfs } from '../../open/finds.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, ENCODING, IMAGE, LAYOUT, OUTPUT, OVERWRITE, type ReportOptions, VOLUME } from '../common-options.js';
import { painter } from '../display.js';
import { each } from '../each/recover.js';
import { withEach } from '../each/with-each.js';
import { printJson, printLines, report } from '../output.js';
import { adviceOn, describeRecovered, recoveryRecord, summariseRecovery } from '../recover-report.js';
import { openSectors } from '../targets.js';

const single: CommandSpec<ReportOptions & SaveOptions> = {
  group: 'Damage and archives',
  summary: 'Find deleted and lost files',
  details:
    'For MFS and HFS. Uses sector tags, what is left of the directory, and the content itself, and works with the directory, map or header destroyed. "Complete" means that no gap was seen and nothing contradicts it; a lost tail cannot always be detected.',
  operands: [IMAGE],
  options: [
    { ...OUTPUT, help: 'save each fork as a file in this folder (default: only list)' },
    {
      flags: '--format <format>',
      help: 'save whole files as "extract" does, with both forks, name and type',
      choices: EXTRACT_FORMATS,
    },
    OVERWRITE,
    AS_JSON,
    ENCODING,
    VOLUME,
    LAYOUT,
  ],
  examples: [
    'mfsutil recover disk.dsk',
    'mfsutil recover disk.dsk -o found --format macbinary',
    'mfsutil recover --each captures/',
  ],
  run([path = ''], options): void {
    const opened = openSectors(path, options, REMAINS);
    const forks = about(path, () => recoverOpened(opened, options));
    const { outputs, ...verdict } = saveRecovered(forks, options, opened.inputs);
    report(verdict);
    const records = forks.map((fork, index) => recoveryRecord(fork, outputs[index]));
    if (options.json) {
      printJson(records);
      return;
    }
    const paint = painter();
    const advice = forks.length > 0 && !options.format ? [adviceOn(isMfs(opened.found))] : [];
    printLines([
      ...records.flatMap((record) => describeRecovered(record, paint)),
      ...advice,
      summariseRecovery(records, options.output),
    ]);
  },
};

export const command = withEach(() => each, single);
