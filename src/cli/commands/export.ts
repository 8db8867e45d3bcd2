import { join } from 'node:path';
import { counted } from '../../base/phrases.js';
import { type ExportOptions, type ExportReport, exportFiles } from '../../host/transfer/export.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, OUTPUT, OVERWRITE, PATTERNS, REPORTING, type ReportOptions } from '../common-options.js';
import { displayCode } from '../display.js';
import { shown } from '../output.js';
import { findTargets, reportLostEntries } from '../targets.js';
import { printWriteReport } from '../write-report.js';

function describe({ files, skipped, index, output }: ExportReport): string[] {
  const lines = files.map(({ name, outputs }) => {
    const resources = outputs.filter((path) => /\.resources\/[^/]*$/.test(path));
    const documents = outputs.filter((path) => !resources.includes(path));
    return `${name} → ${[...documents, ...(resources.length > 0 ? [counted(resources.length, 'resource')] : [])].join(', ')}`;
  });
  lines.push(...skipped.map(({ name, type }) => `skipped ${name} (${displayCode(type)})`));
  if (skipped.length > 0)
    lines.push(`No converter for ${counted(skipped.length, 'file')}; "mfsutil extract" copies any file as it is`);
  if (index) lines.push(`Open ${join(output, index)} to see the disk`);
  return lines.map(shown);
}

export const command: CommandSpec<ExportOptions & ReportOptions> = {
  group: 'Everyday',
  summary: "Convert text, MacWrite and MacPaint files to today's formats",
  details: 'Text becomes .txt, MacWrite .txt and .html, and MacPaint .png. The page index.html shows the whole disk.',
  operands: [IMAGE_OR_PATH, PATTERNS],
  options: [
    OUTPUT,
    { flags: '--resources', help: 'also convert icons, cursors, patterns and strings from resource forks' },
    OVERWRITE,
    ...REPORTING,
  ],
  examples: ['mfsutil export disk.dsk -o site', 'mfsutil export --folders --resources disk.dsk'],
  run(operands, options): void {
    const { image, nodes } = findTargets(operands, options, true);
    if (nodes.length === 0) return;
    reportLostEntries(image, nodes);
    const report = exportFiles(image, { ...options, targets: nodes });
    printWriteReport(report, 'Exported', options.json, describe(report));
  },
};
