import { join } from 'node:path';
import type { ExportReport } from '../../api/export.js';
import { groupBy } from '../../base/collections.js';
import { abridged, counted } from '../../base/phrases.js';
import { type ExportOptions, exportFiles } from '../../host/transfer/write-files.js';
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
import { displayCode } from '../display.js';
import { each } from '../each/export.js';
import { withEach } from '../each/with-each.js';
import { shown } from '../output.js';
import { findTargets, orLooseFiles } from '../targets.js';
import { printWriteReport } from '../write-report.js';

type Options = ExportOptions & ReportOptions;

const MOST_OMISSIONS = 3;

/** A file's own outputs by name, and its parts by their number. */
function describeOutputs(outputs: readonly string[]): string {
  const byKind = groupBy(outputs, (path) => /\.(font|item|resource)s\/[^/]*$/.exec(path)?.[1]);
  return [...byKind]
    .flatMap(([kind, paths]) =>
      kind ? counted(new Set(paths.map((path) => path.replace(/\.\w+$/, ''))).size, kind) : paths,
    )
    .join(', ');
}

function describe({ files, skipped, omissions, index, output }: ExportReport): string[] {
  const lines = files.map(({ name, outputs }) => `${name} → ${describeOutputs(outputs)}`);
  for (const all of groupBy(omissions, ({ path }) => path).values()) {
    const reasons = all.map(({ reason }) => reason);
    lines.push(`${all[0].name}: not converted: ${abridged(reasons, MOST_OMISSIONS, '; ')}`);
  }
  for (const { name, type } of skipped) lines.push(`skipped ${name} (${displayCode(type)})`);
  if (skipped.length > 0)
    lines.push(`No converter for ${counted(skipped.length, 'file')}; "mfsutil extract" copies any file as it is`);
  if (index) lines.push(`Open ${join(output, index)} to see the disk`);
  return lines.map(shown);
}

const single: CommandSpec<Options> = {
  group: 'Everyday',
  summary: "Convert documents, pictures and fonts to today's formats",
  details:
    'Text and BASIC become .txt; MacWrite and Word .html and .txt; MacPaint, PICT and MacDraw .png or .svg; fonts .otf, .bdf ' +
    'and a specimen; Excel 1 .html, .csv and .xlsx. The page index.html shows the whole disk. In place of an image, ' +
    'name loose files: wrapped, with a sidecar, or bare.',
  operands: [IMAGE_OR_PATH, PATTERNS],
  options: [
    OUTPUT,
    {
      flags: '--resources',
      help: 'also convert the pictures, fonts, icons, cursors, patterns and strings in resource forks',
    },
    { ...NESTED, help: 'export each file that holds a volume into a folder, with its own page' },
    OVERWRITE,
    ...REPORTING,
  ],
  examples: [
    'mfsutil export disk.dsk -o site',
    'mfsutil export --folders --resources disk.dsk',
    'mfsutil cat disk.dsk Sphere > picture && mfsutil export picture',
    'mfsutil export --each captures/ -o collection',
  ],
  run(operands, options): void {
    const { image, nodes } = orLooseFiles(operands, options, (chosen) =>
      findTargets(operands, chosen, { globs: true, lists: true }),
    );
    if (nodes.length === 0) return;
    const report = exportFiles(image, { ...options, targets: nodes });
    printWriteReport(report, 'Exported', options.json, describe(report));
  },
};

export const command: CommandSpec<Options> = withEach(() => each, single);
