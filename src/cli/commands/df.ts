import type { StatFs } from '../../api/volume-stat.js';
import { mountDriver } from '../../host/mounts/drivers.js';
import type { CommandSpec } from '../command.js';
import { REPORTING, type ReportOptions } from '../common-options.js';
import { type Column, printTable } from '../display.js';
import { fail, forEachReporting, printJson } from '../output.js';
import { enter } from '../targets.js';

const COLUMNS: readonly Column[] = [
  { title: 'Image' },
  ...['Block size', 'Blocks', 'Used', 'Free', 'Use%', 'Files', 'Free files'].map(
    (title): Column => ({ title, align: 'right' }),
  ),
  { title: 'Mounted on' },
];

function statImage(path: string, options: ReportOptions): StatFs {
  const { image, mountPoint } = enter(path, options);
  const stats = { ...image.statfs(), mountedOn: mountPoint() };
  image.close();
  return stats;
}

function row({
  mountedFrom,
  blockSize,
  blocks,
  usedBlocks,
  freeBlocks,
  files,
  freeFiles,
  mountedOn,
}: StatFs): (string | number)[] {
  const use = `${Math.ceil((100 * usedBlocks) / (blocks || 1))}%`;
  return [mountedFrom, blockSize, blocks, usedBlocks, freeBlocks, use, files, freeFiles, mountedOn];
}

export const command: CommandSpec<ReportOptions> = {
  group: 'Mounting',
  summary: 'Show the space on images, or on the live mounts',
  operands: [{ syntax: '[image...]', help: 'disk images (default: every mount made by mfsutil)', completes: 'file' }],
  options: REPORTING,
  examples: ['mfsutil df disk.dsk', 'mfsutil df'],
  async run(paths, options): Promise<void> {
    const stats =
      paths.length > 0
        ? forEachReporting(paths, (path) => statImage(path, options))
        : await mountDriver().statAll(fail);
    if (options.json) printJson(stats);
    else if (stats.length > 0 || paths.length === 0) printTable(COLUMNS, stats.map(row));
  },
};
