import { checkBareCapture, checkOpened, type VolumeCheck } from '../../api/check.js';
import { anyVolume, contentsOf } from '../../api/open.js';
import { range } from '../../base/collections.js';
import { about, attempt, MfsError, revivedError } from '../../base/errors.js';
import type { Severity } from '../../base/findings.js';
import { counted } from '../../base/phrases.js';
import { isHostDirectory, walkFiles } from '../../host/collections/walk.js';
import { choose } from '../../open/choose.js';
import { isAllowed } from '../../open/contents.js';
import type { BlockMap, BlockState } from '../../volume/volume.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, CHOOSING, JOBS, type ReportOptions } from '../common-options.js';
import { drawStates, findingLine, legendOf, type Painter, painter, type Symbols } from '../display.js';
import { type CheckOptions, type CheckVisit, checkContents, job } from '../jobs/check-job.js';
import { runJob } from '../jobs/job.js';
import { fail, JsonArray, markFailed, printJson, printLines, shown, warn } from '../output.js';
import { openWhole, refusalOfOtherFormat } from '../targets.js';
import { drawTrackMap, mapTracks } from '../track-map.js';

type Options = CheckOptions & ReportOptions;

const COLOURS = { error: 'red', warning: 'yellow', note: 'cyan' } as const satisfies Record<Severity, string>;

const BLOCKS_PER_LINE = 64;
const BLOCK_SYMBOLS: Symbols<BlockState> = {
  used: ['█', '#', 'blue'],
  free: ['·', '.', 'dim'],
  recoverable: ['▒', 'r', 'green'],
  unreadable: ['X', 'X', 'red'],
};

function drawBlockMap({ firstBlock, states }: BlockMap, paint: Painter): string[] {
  const lines = range(0, Math.ceil(states.length / BLOCKS_PER_LINE)).map((line) => {
    const row = states.slice(line * BLOCKS_PER_LINE, (line + 1) * BLOCKS_PER_LINE);
    return `${String(firstBlock + line * BLOCKS_PER_LINE).padStart(5)}  ${drawStates(row, BLOCK_SYMBOLS, paint)}`;
  });
  return ['', ...lines, '', `       ${legendOf(states, BLOCK_SYMBOLS, paint)}`];
}

/** Sets the exit code for a volume, and gives its JSON. */
function settle(
  image: string,
  { ok, findings, filesystem = 'MFS', blockMap, sectorStates }: VolumeCheck,
  options: Options,
): { record: object; refusal?: MfsError } {
  const refusal = refusalOfOtherFormat(filesystem, options);
  if (refusal) fail(refusal.within(image));
  else if (!ok) markFailed('EIO');
  const [map, tracks] = [blockMap?.states, sectorStates && mapTracks(sectorStates)];
  return {
    record: { ok, findings, filesystem: isAllowed(filesystem, 'mfs') ? undefined : filesystem, map, tracks },
    refusal,
  };
}

function reportLines(label: string, { ok, findings, blockMap, sectorStates }: VolumeCheck, paint: Painter): string[] {
  const count = (severity: Severity): string =>
    counted(findings.filter((found) => found.severity === severity).length, severity);
  const verdict = `${shown(label)}: ${ok ? paint('green', 'ok') : paint('red', 'damaged')}, ${count('error')}, ${count('warning')}`;
  return [
    verdict,
    ...findings.map((found) => `  ${findingLine(paint(COLOURS[found.severity], found.severity), found, paint)}`),
    ...(blockMap ? drawBlockMap(blockMap, paint) : []),
    ...(sectorStates ? drawTrackMap(sectorStates, paint) : []),
  ];
}

async function checkOne(path: string, options: Options, paint: Painter): Promise<void> {
  const contents = contentsOf(openWhole(path, options), options);
  const opened = attempt(() => choose(contents, anyVolume(options)));
  if (opened instanceof MfsError && opened.code === 'EUSAGE')
    return printMany([about(path, () => checkContents(path, contents, options))], options, paint);
  const check = about(path, () => {
    if (!(opened instanceof MfsError)) return checkOpened(opened, options.map);
    const bare = options.map ? checkBareCapture(contents, opened) : undefined;
    if (!bare) throw opened;
    return bare;
  });
  for (const other of opened instanceof MfsError ? [] : opened.passedOver()) warn(`${path}: ${other}`);
  const { record } = settle(path, check, options);
  if (options.json) printJson(record);
  else printLines(reportLines(path, check, paint));
}

async function printMany(
  batches: AsyncIterable<CheckVisit[]> | CheckVisit[][],
  options: Options,
  paint: Painter,
): Promise<void> {
  const records = options.json ? new JsonArray() : undefined;
  for await (const visits of batches) {
    for (const visit of visits) {
      const { image } = visit;
      if ('passedOver' in visit) warn(`${image}: ${visit.passedOver}`);
      else if ('error' in visit) {
        fail(revivedError(visit.error).within(image));
        records?.add([{ image, ok: false, findings: [], error: visit.error.message }]);
      } else {
        const { record, refusal } = settle(image, visit.result, options);
        if (records) records.add([{ image, volumeNumber: visit.volumeNumber, ...record, error: refusal?.message }]);
        else printLines(reportLines([image, ...visit.result.members].join(': '), visit.result, paint));
      }
    }
  }
  records?.end();
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'Report everything wrong with images and their volumes',
  details:
    'An error means that file bytes are wrong or missing, and makes the exit code 4. Bookkeeping slips are warnings. Nothing is written; "mfsutil repair" makes a mended copy.',
  operands: [{ syntax: '<image...>', help: 'disk images, or folders of them', completes: 'file' }],
  options: [
    { flags: '--map', help: 'draw the blocks: used, free, recoverable, unreadable; and for a capture, its tracks' },
    AS_JSON,
    JOBS,
    ...CHOOSING,
  ],
  examples: ['mfsutil check --map disk.dsk', 'mfsutil check --json captures/'],
  async run(paths, options): Promise<void> {
    const [first = ''] = paths;
    const paint = painter();
    if (paths.length === 1 && !isHostDirectory(first)) await checkOne(first, options, paint);
    else await printMany(runJob(job, options, walkFiles(paths)), options, paint);
  },
};
