import type { OpenVolume } from '../../api/open-volume.js';
import type { FileStat } from '../../api/volume-stat.js';
import { counted } from '../../base/phrases.js';
import { descendantsOf, type VolumeNode } from '../../path/volume-tree.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, paths, REPORTING, type ReportOptions } from '../common-options.js';
import { type Painter, painter } from '../display.js';
import { outputIsTerminal, printJson, printLines, shown } from '../output.js';
import { enter, findTargets, type Targets } from '../targets.js';

type TreeStat = FileStat & { children?: TreeStat[] };

const BOX_BRANCHES = { middle: '├── ', last: '└── ', trunk: '│   ' };
const ASCII_BRANCHES = { middle: '|-- ', last: '`-- ', trunk: '|   ' };

function statTree(image: OpenVolume, node: VolumeNode): TreeStat {
  const stat = image.stat(node);
  return node.kind === 'file' ? stat : { ...stat, children: node.children.map((child) => statTree(image, child)) };
}

function draw(node: VolumeNode, paint: Painter): string[] {
  const { middle, last, trunk } = outputIsTerminal() ? BOX_BRANCHES : ASCII_BRANCHES;
  const below = node.children.flatMap((child, index) => {
    const [branch, indent] = index === node.children.length - 1 ? [last, '    '] : [middle, trunk];
    return draw(child, paint).map((line, lineIndex) => (lineIndex === 0 ? branch : indent) + line);
  });
  return [node.kind === 'directory' ? paint('blue', `${shown(node.name)}/`) : shown(node.name), ...below];
}

function findStart(operands: readonly string[], options: ReportOptions): Targets {
  if (operands.length > 1) return findTargets(operands, options, { lists: true });
  const { image, node } = enter(operands[0] ?? '', options, { lists: true });
  return { image, nodes: [node] };
}

export const command: CommandSpec<ReportOptions> = {
  group: 'Everyday',
  summary: "Show the files in the Finder's folders",
  operands: [IMAGE_OR_PATH, paths('the folder to start from', '[path]')],
  options: REPORTING,
  examples: ['mfsutil tree disk.dsk'],
  run(operands, options): void {
    const { image, nodes } = findStart(operands, { ...options, folders: true });
    for (const node of nodes) {
      const all = descendantsOf(node);
      const folders = all.filter(({ kind }) => kind === 'directory').length;
      const summary = `${counted(folders, 'folder')}, ${counted(node.kind === 'file' ? 1 : all.length - folders, 'file')}`;
      if (options.json) printJson(statTree(image, node));
      else printLines([...draw(node, painter()), '', summary]);
    }
  },
};
