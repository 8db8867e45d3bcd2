import { nativeFiles } from '../../host/files/native.js';
import { EXTRACT_FORMATS, type ExtractOptions, extractFiles } from '../../host/transfer/write-files.js';
import type { CommandSpec } from '../command.js';
import {
  IMAGE_OR_PATH,
  NESTED,
  OUTPUT,
  OVERWRITE,
  PATTERNS,
  REPORTING,
  type ReportOptions,
} from '../common-options.js';
import { each } from '../each/extract.js';
import { withEach } from '../each/with-each.js';
import { inform } from '../output.js';
import { findTargets } from '../targets.js';
import { printWriteReport } from '../write-report.js';

const single: CommandSpec<ExtractOptions & ReportOptions> = {
  group: 'Everyday',
  summary: 'Copy files to the host, with both forks and all metadata',
  details:
    'The default format writes the data fork under the name of the file, and everything else beside it in a hidden file ._NAME. On macOS, "native" writes real forks and Finder info instead. "data" drops everything else.',
  operands: [IMAGE_OR_PATH, PATTERNS],
  options: [
    OUTPUT,
    { flags: '--format <format>', help: 'how to store each file', choices: EXTRACT_FORMATS, default: 'appledouble' },
    OVERWRITE,
    { flags: '--salvage', help: 'write damaged files with zeros for what is unreadable; still exits 4' },
    { ...NESTED, help: 'write each file that holds a volume as a folder of its files' },
    ...REPORTING,
  ],
  examples: [
    'mfsutil extract disk.dsk',
    'mfsutil extract --folders --format macbinary -o files disk.dsk',
    'mfsutil extract --each captures/ -o files',
  ],
  run(operands, options): void {
    const { image, nodes } = findTargets(operands, options, { globs: true, lists: true });
    if (nodes.length === 0) return;
    const report = extractFiles(image, { ...options, targets: nodes });
    printWriteReport(report, 'Extracted', options.json);
    if (options.format === 'appledouble' && report.files.length > 0 && !options.json && nativeFiles())
      inform('macOS does not look in ._ files on its own disks; --format native writes real forks and Finder info');
  },
};

export const command: CommandSpec<ExtractOptions & ReportOptions> = withEach(() => each, single);
