import type { OpenVolume } from '../../api/open-volume.js';
import { toHex } from '../../base/bytes.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, paths, REPORTING, type ReportOptions } from '../common-options.js';
import { hexLines } from '../display.js';
import { forEachReporting, printJson, printLines, shown, write } from '../output.js';
import { findTargets } from '../targets.js';

interface Options extends ReportOptions {
  long?: boolean;
  print?: string;
  hex?: boolean;
}

function records(image: OpenVolume, node: VolumeNode, { long, print }: Options): object[] {
  return (print === undefined ? image.listXattrs(node) : [print]).map((name) => {
    const value = long || print !== undefined ? toHex(image.getXattr(node, name)) : undefined;
    return { path: image.pathOf(node), name, value };
  });
}

function printText(image: OpenVolume, node: VolumeNode, { long, print, hex }: Options, prefix: string): void {
  if (print !== undefined && !long) {
    const value = image.getXattr(node, print);
    if (hex) printLines(hexLines(value, false));
    else write(value);
    return;
  }
  for (const name of print === undefined ? image.listXattrs(node) : [print]) {
    printLines(long ? [`${prefix}${name}:`, ...hexLines(image.getXattr(node, name), !hex)] : [prefix + name]);
  }
}

export const command: CommandSpec<Options> = {
  group: 'Paths and details',
  summary: 'List or print extended attributes',
  details: 'A file has com.apple.FinderInfo unless that is all zeros, and com.apple.ResourceFork unless that is empty.',
  operands: [IMAGE_OR_PATH, paths('the files')],
  options: [
    { flags: '-l, --long', help: 'show each value as a hex dump' },
    {
      flags: '-p, --print <name>',
      help: "write one attribute's raw value",
      suggestions: ['com.apple.FinderInfo', 'com.apple.ResourceFork'],
    },
    { flags: '-x, --hex', help: 'print values as plain hex' },
    ...REPORTING,
  ],
  examples: ['mfsutil xattr disk.dsk DeskTop', 'mfsutil xattr -x -p com.apple.FinderInfo disk.dsk "Read Me"'],
  run(operands, options): void {
    const { image, nodes } = findTargets(operands, options, { reads: options.long || options.print !== undefined });
    if (options.json) printJson(forEachReporting(nodes, (node) => records(image, node, options)).flat());
    else
      forEachReporting(nodes, (node) =>
        printText(image, node, options, operands.length > 2 ? `${shown(node.name)}: ` : ''),
      );
  },
};
