import { type RepairOptions, type RepairReport, repairOpened } from '../../api/mfs/repair-image.js';
import { about, MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import type { ImageFormat } from '../../disk/disk-format.js';
import { STANDARD_INPUT } from '../../host/files/host-file.js';
import type { SightedDisk } from '../../open/contents.js';
import type { Opened } from '../../open/opened.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, ENCODING, IMAGE, LAYOUT, OVERWRITE, VOLUME } from '../common-options.js';
import { findingLine, type Painter, painter } from '../display.js';
import { markFailed, printJson, printLines, shown, warn } from '../output.js';
import { openSectors } from '../targets.js';
import { formatFor, TO, writeImage } from '../write-options.js';

interface Options extends RepairOptions {
  output?: string;
  to?: ImageFormat;
  force?: boolean;
  json?: boolean;
}

function summarise({ ok, mends, remaining }: RepairReport, output?: string): string {
  const errors = remaining.filter(({ severity }) => severity === 'error').length;
  const left = ok ? '' : `; ${counted(errors, 'error')} cannot be mended, so try "mfsutil recover"`;
  if (output !== undefined) return `Wrote ${shown(output)} with ${counted(mends.length, 'change')}${left}`;
  if (mends.length === 0) return ok ? 'Nothing to mend' : `No change would help${left}`;
  return `${counted(mends.length, 'change')} to make; add -o OUT to write a mended copy${left}`;
}

function reportLines(report: RepairReport, { output, undelete }: Options, paint: Painter): string[] {
  const lost = counted(report.lostFiles, 'deleted or lost file');
  const aboutLost = undelete ? `The directory has no room for ${lost}` : `--undelete would bring back ${lost}`;
  return [
    ...report.mends.map((mend) =>
      findingLine(paint('green', output === undefined ? 'to mend' : 'mended'), mend, paint),
    ),
    ...report.remaining.map((left) =>
      findingLine(paint(left.severity === 'error' ? 'red' : 'yellow', `${left.severity} left`), left, paint),
    ),
    ...(report.lostFiles > 0 ? [aboutLost] : []),
    summarise(report, output),
  ];
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'List what can be mended, or write a mended copy',
  details:
    'The image itself is never changed, and a file that could be read keeps its bytes. An error that cannot be mended is left and reported, and makes the exit code 4.',
  operands: [IMAGE],
  options: [
    { flags: '-o, --output <out>', help: 'write the mended copy here (default: only list)', completes: 'file' },
    { flags: '--undelete', help: 'give complete recovered forks a directory entry again' },
    { ...TO, help: 'the container (default: dc42 if the image is one or has tags, or OUT ends in .dc42, else raw)' },
    OVERWRITE,
    AS_JSON,
    ENCODING,
    VOLUME,
    LAYOUT,
  ],
  examples: ['mfsutil repair disk.dsk', 'mfsutil repair disk.dsk --undelete -o mended.dsk'],
  async run([path = ''], options): Promise<void> {
    const { output, to, force } = options;
    if (output === STANDARD_INPUT) {
      throw new MfsError('EUSAGE', 'the report goes to standard output', { subject: '-o -', hint: 'name a file' });
    }
    // The report has the doubts, among what remains.
    const opened = openSectors(path, options, { mfsOnly: 'repaired' }, () => {}) as Opened<SightedDisk>;
    for (const other of opened.passedOver()) warn(`${path}: ${other}`);
    const format = to ?? (formatFor(output ?? '') === 'dc42' ? 'dc42' : undefined);
    const report = about(path, () =>
      repairOpened(opened, { ...options, format, warn: output === undefined ? undefined : warn }),
    );
    if (output !== undefined) await writeImage(output, report.bytes, { force, inputs: opened.inputs });
    if (!report.ok) markFailed('EIO');
    if (options.json) printJson({ ...report, bytes: undefined, output });
    else printLines(reportLines(report, options, painter()));
  },
};
