import { isSettled, type Merge, type MergedSector, type MergeOptions, mergeImages } from '../../api/merge-images.js';
import { groupBy, range, runsOf } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { counted, grouped, numbered } from '../../base/phrases.js';
import { CHECK, verdictOn } from '../../base/verdict.js';
import { listSectors } from '../../disk/disk.js';
import type { ImageFormat } from '../../disk/disk-format.js';
import { STANDARD_INPUT } from '../../host/files/host-file.js';
import { FORK_LABELS } from '../../mac/mac-file.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, ENCODING, OVERWRITE, VOLUME } from '../common-options.js';
import { fail, printJson, printLines, report, shown, warn } from '../output.js';
import { openWhole } from '../targets.js';
import { formatFor, TO, writeImage } from '../write-options.js';

interface Options extends Omit<MergeOptions, 'warn'> {
  output?: string;
  to?: ImageFormat;
  force?: boolean;
  json?: boolean;
}

const RUNS_PER_LINE = 6;

function outcomeOf({ verdict, chosen, rejected, unreadable }: MergedSector): string {
  const [winners, losers] = [chosen.join(', '), rejected.join(', ')];
  const outcomes = {
    agreed: `from ${winners}`,
    checksum: `from ${winners}, by checksum, over ${losers}`,
    majority: `from ${winners}, by majority, over ${losers}`,
    tie: `a tie of ${winners} with ${losers}`,
    lost: rejected.length > 0 ? `lost, and filled with zeros in ${losers}` : 'lost',
  };
  return outcomes[verdict] + (unreadable.length > 0 ? `; unreadable in ${unreadable.join(', ')}` : '');
}

/** Names every sector, on as many lines as that takes. */
function outcomeLines(outcome: string, sectors: readonly MergedSector[]): string[] {
  const runs = runsOf(sectors.map(({ sector }) => sector));
  return range(0, Math.ceil(runs.length / RUNS_PER_LINE)).map((line) => {
    const numbers = runs
      .slice(line * RUNS_PER_LINE, (line + 1) * RUNS_PER_LINE)
      .flatMap(({ first, count }) => range(first, count));
    return `  ${numbered('sector', numbers)}: ${outcome}`;
  });
}

function reportLines(paths: readonly string[], { sectorCount, sectors, files }: Merge): string[] {
  const inputs = paths.map((path, index) => `${index + 1}  ${shown(path)}`);
  if (sectors.length === 0) return [...inputs, '', `All ${counted(sectorCount, 'sector')} are the same.`];
  const fileCount = new Set(files.map(({ file }) => file)).size;
  return [
    ...inputs,
    '',
    `Differences in ${grouped(sectors.length)} of ${counted(sectorCount, 'sector')}:`,
    ...[...groupBy(sectors, outcomeOf)].flatMap(([outcome, group]) => outcomeLines(outcome, group)),
    '',
    fileCount > 0 ? `Differences in ${counted(fileCount, 'file')}:` : 'No file that can be listed differs.',
    ...files.map(
      ({ file, fork, sectors: numbers, ok }) =>
        `  ${shown(file)} (${FORK_LABELS[fork]}): ${numbered('sector', numbers)}${ok ? '' : '; damaged'}`,
    ),
  ];
}

function damageOf({ sectors }: Merge, out: string | undefined): MfsError {
  const parts = [
    ...groupBy(
      sectors.filter((sector) => !isSettled(sector)),
      ({ verdict }) => verdict,
    ),
  ].map(([verdict, group]) =>
    verdict === 'lost'
      ? `no capture has ${listSectors(group)}${out ? ', written as zeros' : ''}`
      : `the captures tie on ${listSectors(group)}${out ? ', written from one of them' : ''}`,
  );
  return new MfsError('EIO', parts.join(', and '), { subject: out, hint: 'another capture may settle it' });
}

function checkUsage(paths: readonly string[], { output, to, json }: Options): void {
  const refuse = (subject: string, reason: string): never => {
    throw new MfsError('EUSAGE', reason, { subject });
  };
  if (to && output === undefined) refuse('--to', 'needs -o, the image to write');
  if (json && output === STANDARD_INPUT) refuse('--json', 'cannot share standard output with the image');
  if (paths.filter((path) => path === STANDARD_INPUT).length > 1)
    refuse('-', 'standard input can be only one of the captures');
}

export const command: CommandSpec<Options> = {
  group: 'Damage and archives',
  summary: 'Compare captures of one disk, and write the best sectors of all',
  details:
    'Each sector comes from a capture that read it. Where copies disagree, one with its own checksum (flux, MOOF, WOZ) wins, and then the majority. Sectors that nothing vouches for are named, with their files. A tie, a sector that no capture has, or a likely misread makes the exit code 4. The captures are never changed.',
  operands: [{ syntax: '<image...>', help: 'two or more captures of one disk, in any formats', completes: 'file' }],
  options: [
    { flags: '-o, --output <out>', help: 'the image to write, or - for standard output', completes: 'file' },
    TO,
    OVERWRITE,
    AS_JSON,
    ENCODING,
    VOLUME,
  ],
  examples: ['mfsutil merge disk.dsk captures/a.dsk', 'mfsutil merge disk.dsk captures/a.dsk -o best.dc42'],
  async run(paths, options): Promise<void> {
    checkUsage(paths, options);
    const { output, force } = options;
    const inputs = paths.map((name) => ({ name, image: openWhole(name, options) }));
    const merge = mergeImages(inputs, { ...options, warn });
    const errors = merge.findings.flatMap((found) => verdictOn([found], CHECK, found.file).errors);
    report({ warnings: [], errors });
    if (output !== undefined) {
      const warnings: string[] = [];
      await writeImage(
        output,
        merge.image({ format: formatFor(output, options.to), warn: (message) => warnings.push(message) }),
        { force, inputs: () => inputs.flatMap(({ image }) => image.inputs?.() ?? []) },
      );
      for (const warning of warnings) warn(warning);
    }
    const { ok, sectorCount, sectors, files, findings } = merge;
    if (options.json) printJson({ ok, images: paths, sectorCount, sectors, files, findings });
    else if (output !== STANDARD_INPUT) printLines(reportLines(paths, merge));
    if (!sectors.every(isSettled)) fail(damageOf(merge, output));
  },
};
