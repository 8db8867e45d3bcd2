import { pickDisk, volumeOn } from '../../api/open.js';
import { about } from '../../base/errors.js';
import type { Finding, Severity } from '../../base/findings.js';
import { counted, escapeControls } from '../../base/phrases.js';
import { type BlockState, blockStates } from '../../formats/mfs/block-states.js';
import { type CheckReport, checkVolume } from '../../formats/mfs/check/check.js';
import { eachVolume } from '../../host/collections/each-volume.js';
import { isHostDirectory, walkFiles } from '../../host/collections/walk.js';
import { Namespace } from '../../host/namespace/namespace.js';
import { containerFindings } from '../../open/choose.js';
import type { Find, FoundDisk } from '../../open/search.js';
import { drawBlockMap } from '../block-map.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, ENCODING, type ReportOptions, VOLUME } from '../common-options.js';
import { loadPainter, type Painter } from '../display.js';
import { fail, markFailed, printJson, printLines, shown } from '../output.js';

interface Options extends ReportOptions {
  map?: boolean;
}

type Report = CheckReport & { map?: BlockState[] };

const COLOURS = { error: 'red', warning: 'yellow', note: 'cyan' } as const satisfies Record<Severity, string>;

function check(found: FoundDisk, finds: readonly Find[], options: Options): Report {
  const volume = volumeOn(found, options);
  const report = checkVolume(volume, containerFindings(found, finds));
  if (!report.ok) markFailed('EIO');
  return options.map ? { ...report, map: blockStates(volume) } : report;
}

function findingLine({ severity, code, file, message }: Finding, paint: Painter): string {
  const text = escapeControls(file === undefined ? message : `${file}: ${message}`);
  return `${paint(COLOURS[severity], severity)}: ${text} ${paint('dim', `[${code}]`)}`;
}

function reportLines(label: string, { ok, findings, map }: Report, paint: Painter): string[] {
  const count = (severity: Severity): string =>
    counted(findings.filter((found) => found.severity === severity).length, severity);
  const verdict = `${shown(label)}: ${ok ? paint('green', 'ok') : paint('red', 'damaged')}, ${count('error')}, ${count('warning')}`;
  return [
    verdict,
    ...findings.map((found) => `  ${findingLine(found, paint)}`),
    ...(map ? drawBlockMap(map, paint) : []),
  ];
}

function checkOne(path: string, options: Options, paint: Painter): void {
  const file = new Namespace(options).openFile(path);
  const { found, finds } = about(path, () => pickDisk(file, 'remains', options));
  const report = check(found, finds, options);
  if (options.json) printJson(report);
  else printLines(reportLines(path, report, paint));
}

function checkMany(paths: readonly string[], options: Options, paint: Painter): void {
  const records: object[] = [];
  const examine = (found: FoundDisk, finds: readonly Find[]): { report: Report; members: string[] } => ({
    report: check(found, finds, options),
    members: found.members,
  });
  for (const file of walkFiles(paths)) {
    for (const visit of eachVolume(file, options, examine)) {
      const { image, volumeNumber } = visit;
      if ('error' in visit) {
        fail(visit.error.within(image));
        if (options.json) records.push({ image, ok: false, findings: [], error: visit.error.message });
      } else if (options.json) {
        records.push({ image, volumeNumber, ...visit.result.report });
      } else {
        printLines(reportLines([image, ...visit.result.members].join(': '), visit.result.report, paint));
      }
    }
  }
  if (options.json) printJson(records);
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'Report everything wrong with images and their volumes',
  details:
    'An error means that file bytes are wrong or missing, and makes the exit code 4. Bookkeeping slips are warnings. Nothing is ever repaired or written.',
  operands: [{ syntax: '<image...>', help: 'disk images, or folders of them', completes: 'file' }],
  options: [
    { flags: '--map', help: 'draw the blocks: used, free, recoverable, unreadable' },
    AS_JSON,
    ENCODING,
    VOLUME,
  ],
  examples: ['mfsutil check --map disk.dsk', 'mfsutil check --json captures/'],
  async run(paths, options): Promise<void> {
    const [first = ''] = paths;
    const paint = await loadPainter();
    if (paths.length === 1 && !isHostDirectory(first)) checkOne(first, options, paint);
    else checkMany(paths, options, paint);
  },
};
