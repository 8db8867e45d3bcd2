import type { FileStat } from '../../api/volume-stat.js';
import { counted, grouped } from '../../base/phrases.js';
import { resourceForkOf } from '../../path/volume-tree.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, paths, REPORTING, type ReportOptions, RSRC } from '../common-options.js';
import { displayCode, displayDate, fieldLines } from '../display.js';
import { forEachReporting, printJson, printLines } from '../output.js';
import { findTargets } from '../targets.js';

function describe(stat: FileStat): string {
  const space = (size: number, allocated: number): string =>
    `${counted(size, 'byte')}, ${grouped(allocated)} allocated`;
  const fileFields = [
    ['Size', counted(stat.size, 'byte')],
    ['Data fork', space(stat.dataSize, stat.dataAllocated)],
    ['Resource fork', space(stat.rsrcSize, stat.rsrcAllocated)],
    ['Both forks', space(stat.dataSize + stat.rsrcSize, stat.dataAllocated + stat.rsrcAllocated)],
    ['Type', displayCode(stat.type)],
    ['Creator', displayCode(stat.creator)],
    ['Finder info', stat.finderInfo + (stat.extendedFinderInfo ?? '')],
    ['Locked', stat.locked ? 'yes (immutable)' : 'no'],
  ] as const;
  return fieldLines([
    ['Name', stat.name],
    ['Path', stat.path],
    ['Kind', stat.fork ? 'resource fork' : stat.kind],
    ...(stat.kind === 'file' ? fileFields : []),
    ['Created', displayDate(stat.created)],
    ['Modified', displayDate(stat.modified)],
    ...(stat.comment === undefined ? [] : [['Comment', stat.comment] as const]),
    ['Inode', stat.inode],
    ['Parent inode', stat.parentInode],
    ['Mode', `0${stat.mode.toString(8)}`],
    ['Links', stat.links],
  ]).join('\n');
}

export const command: CommandSpec<ReportOptions & { rsrc?: boolean }> = {
  group: 'Paths and details',
  summary: 'Show all attributes of a file, fork or directory',
  operands: [IMAGE_OR_PATH, paths("what to describe (default: the volume's root)")],
  options: [RSRC, ...REPORTING],
  examples: ['mfsutil stat disk.dsk "Read Me"', 'mfsutil stat --json disk.dsk/DeskTop/..namedfork/rsrc'],
  run(operands, options): void {
    const { image, nodes } = findTargets(operands, options);
    const stats = forEachReporting(nodes, (node) => image.stat(options.rsrc ? resourceForkOf(node) : node));
    if (!options.json) printLines(stats.map((stat, index) => (index > 0 ? '\n' : '') + describe(stat)));
    else if (operands.length > 2) printJson(stats);
    else if (stats[0]) printJson(stats[0]);
  },
};
