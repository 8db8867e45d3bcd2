import { checkBareCapture, checkOpened, type VolumeCheck } from '../../api/check.js';
import { anyVolume, contentsOf } from '../../api/open.js';
import { range } from '../../base/collections.js';
import { about, attempt, MfsError, revivedError } from '../../base/errors.js';
import { abridged, counted } from '../../base/phrases.js';
import { describeVerdicts, type Soundness } from '../../base/verdict.js';
import { isHostDirectory, walkFiles } from '../../host/collections/walk.js';
import { choose } from '../../open/choose.js';
import { isAllowed } from '../../open/contents.js';
import type { BlockMap, BlockState } from '../../volume/volume.js';
import { quietLine, reportLines } from '../check-report.js';
import type { CommandSpec } from '../command.js';
import { ANY, AS_JSON, CHOOSING, JOBS, type ReportOptions } from '../common-options.js';
import { drawStates, legendOf, type Painter, painter, type Symbols } from '../display.js';
import { type CheckOptions, type CheckVisit, checkContents, job } from '../jobs/check-job.js';
import { runJob } from '../jobs/job.js';
import {
  fail,
  inform,
  JsonArray,
  markFailed,
  outputIsTerminal,
  printJson,
  printLines,
  warn,
  writeError,
} from '../output.js';
import { Progress } from '../progress.js';
import { openWhole, refusalOfOtherFormat } from '../targets.js';
import { drawTrackMap, mapTracks } from '../track-map.js';

type Options = CheckOptions & ReportOptions & { quiet?: boolean };

const MOST_NOT_MFS = 3;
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

/** Prints each volume's part, sets the exit code, and says at the end how it all came out. */
class Checker {
  readonly #options: Options;
  readonly #paint = painter();
  readonly #verdicts: Soundness[] = [];
  readonly #notMfs: string[] = [];
  #unread = 0;
  #others = 0;

  constructor(options: Options) {
    this.#options = options;
  }

  async checkOne(path: string): Promise<void> {
    const options = this.#options;
    const contents = contentsOf(openWhole(path, options), options);
    const opened = attempt(() => choose(contents, anyVolume(options)));
    if (opened instanceof MfsError && opened.code === 'EUSAGE')
      return this.printMany([about(path, () => checkContents(path, contents, options))]);
    const check = about(path, () => {
      if (!(opened instanceof MfsError)) return checkOpened(opened, options.map);
      const bare = options.map ? checkBareCapture(contents, opened) : undefined;
      if (!bare) throw opened;
      return bare;
    });
    for (const other of opened instanceof MfsError ? [] : opened.passedOver()) warn(`${path}: ${other}`);
    const { record } = this.#settle(path, check);
    if (options.json) printJson(record);
    else this.#print(path, check);
    this.#explainRefusals();
  }

  async printMany(batches: AsyncIterable<CheckVisit[]> | CheckVisit[][]): Promise<void> {
    const records = this.#options.json ? new JsonArray() : undefined;
    const progress = new Progress();
    for await (const visits of batches) {
      progress.clear();
      for (const visit of visits) this.#printVisit(visit, records);
      if (this.#options.quiet || !outputIsTerminal())
        progress.update(() => `${counted(this.#verdicts.length, 'volume')} checked`);
    }
    progress.clear();
    records?.end();
    this.#explainRefusals();
    if (this.#verdicts.length !== 1 || this.#unread + this.#others > 0) writeError(`${this.#tally()}\n`);
  }

  #printVisit(visit: CheckVisit, records?: JsonArray): void {
    const [{ image }, { quiet }] = [visit, this.#options];
    if ('passedOver' in visit) warn(`${image}: ${visit.passedOver}`);
    else if ('error' in visit) {
      const { error, isNoImage } = visit;
      if (isNoImage) this.#others++;
      else this.#unread++;
      markFailed(error.code);
      if (quiet && isNoImage) return;
      fail(revivedError(error).within(image));
      const verdict = error.code === 'EIO' ? 'damaged' : undefined;
      records?.add([{ image, ok: false, verdict, findings: [], error: error.message }]);
    } else {
      const { result, volumeNumber } = visit;
      const label = [image, ...result.members].join(': ');
      const { record, refusal } = this.#settle(label, result);
      if (!records) this.#print(label, result);
      else if (!quiet || result.condition.verdict !== 'sound')
        records.add([{ image, volumeNumber, ...record, error: refusal?.message }]);
    }
  }

  /** Counts a volume, sets the exit code for it, and gives its JSON. */
  #settle(label: string, check: VolumeCheck): { record: object; refusal?: MfsError } {
    const { ok, condition, findings, filesystem = 'MFS', blockMap, sectorStates } = check;
    const refusal = refusalOfOtherFormat(filesystem, this.#options);
    this.#verdicts.push(condition.verdict);
    if (refusal) this.#notMfs.push(`${label} (${filesystem})`);
    if (refusal || !ok) markFailed(refusal?.code ?? 'EIO');
    const [map, tracks] = [blockMap?.states, sectorStates && mapTracks(sectorStates)];
    const format = isAllowed(filesystem, 'mfs') ? undefined : filesystem;
    return { record: { ok, verdict: condition.verdict, findings, filesystem: format, map, tracks }, refusal };
  }

  #print(label: string, check: VolumeCheck): void {
    const [{ blockMap, sectorStates, condition }, { quiet }, paint] = [check, this.#options, this.#paint];
    if (quiet && condition.verdict === 'sound') return;
    printLines([
      ...(quiet ? [quietLine(label, check, paint)] : reportLines(label, check, paint)),
      ...(blockMap ? drawBlockMap(blockMap, paint) : []),
      ...(sectorStates ? drawTrackMap(sectorStates, paint) : []),
    ]);
  }

  /** The report on such a volume holds good, so this speaks only of the exit code. */
  #explainRefusals(): void {
    if (this.#notMfs.length === 0) return;
    const which = abridged(this.#notMfs, MOST_NOT_MFS);
    inform(`${which}: checked, but what is not an MFS volume gives exit code 3; add --any to accept it`);
  }

  #tally(): string {
    return [
      `Checked ${counted(this.#verdicts.length, 'volume')}: ${describeVerdicts(this.#verdicts)}`,
      ...(this.#unread > 0 ? [`${counted(this.#unread, 'file')} could not be read`] : []),
      ...(this.#others > 0 ? [`${counted(this.#others, 'other file')} with no image`] : []),
    ].join('; ');
  }
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'Report everything wrong with images and their volumes',
  details:
    'An error means that file bytes are wrong or missing, and makes the exit code 4. A warning is a slip in the bookkeeping, or puts files in doubt. Nothing is written; "mfsutil repair" makes a mended copy.',
  operands: [{ syntax: '<image...>', help: 'disk images, or folders of them', completes: 'file' }],
  options: [
    { flags: '--map', help: 'draw the blocks: used, free, recoverable, unreadable; and for a capture, its tracks' },
    { flags: '-q, --quiet', help: 'print one line for each damaged or doubtful volume, and no other' },
    AS_JSON,
    JOBS,
    ANY,
    ...CHOOSING,
  ],
  examples: ['mfsutil check --map disk.dsk', 'mfsutil check --quiet --any captures/'],
  async run(paths, options): Promise<void> {
    const [first = ''] = paths;
    const checker = new Checker(options);
    if (paths.length === 1 && !isHostDirectory(first)) await checker.checkOne(first);
    else await checker.printMany(runJob(job, options, walkFiles(paths)));
  },
};
