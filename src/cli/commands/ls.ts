import type { OpenVolume } from '../../api/open-volume.js';
import type { FileStat } from '../../api/volume-stat.js';
import { descendantsOf, type VolumeNode } from '../../path/volume-tree.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, PATTERNS, REPORTING, type ReportOptions } from '../common-options.js';
import { type Column, displayCode, printTable } from '../display.js';
import { printJson, printLines, shown } from '../output.js';
import { findTargets, reportLostEntries } from '../targets.js';

interface Options extends ReportOptions {
  long?: boolean;
  null?: boolean;
  recursive?: boolean;
}

interface Listing {
  directory?: VolumeNode;
  nodes: readonly VolumeNode[];
}

const COLUMNS: readonly Column[] = [
  { title: 'Type' },
  { title: 'Creator' },
  { title: 'Data', align: 'right' },
  { title: 'Rsrc', align: 'right' },
  { title: 'Modified (UTC)' },
  { title: 'Name' },
];

function row({ kind, type, creator, dataSize, rsrcSize, modified, name }: FileStat): (string | number)[] {
  const date = modified.slice(0, 16).replace('T', ' ');
  if (kind === 'directory') return ['dir', '-', '-', '-', date, name];
  return [displayCode(type), displayCode(creator), dataSize, rsrcSize, date, name];
}

/** Like `ls`: the files named, then each directory's content. */
function listingsOf(nodes: readonly VolumeNode[], recursive = false): Listing[] {
  const files = nodes.filter(({ kind }) => kind === 'file');
  const directories = nodes
    .flatMap((node) => (recursive ? [node, ...descendantsOf(node)] : node))
    .filter(({ kind }) => kind === 'directory');
  const contents = directories.map((directory) => ({ directory, nodes: directory.children }));
  return files.length > 0 ? [{ nodes: files }, ...contents] : contents;
}

async function printListings(image: OpenVolume, listings: readonly Listing[], long = false): Promise<void> {
  for (const [index, { directory, nodes }] of listings.entries()) {
    if (directory && listings.length > 1) printLines([`${index > 0 ? '\n' : ''}${shown(image.pathOf(directory))}:`]);
    if (long)
      await printTable(
        COLUMNS,
        nodes.map((node) => row(image.stat(node))),
      );
    else printLines(nodes.map(({ name }) => shown(name)));
  }
}

export const command: CommandSpec<Options> = {
  group: 'Everyday',
  summary: 'List the files on a disk',
  details: 'Every file is listed, invisible ones too, in directory order and under its true name.',
  operands: [IMAGE_OR_PATH, PATTERNS],
  options: [
    { flags: '-l, --long', help: 'a table with type, creator, both fork sizes and date' },
    { flags: '-0, --null', help: 'end each name with NUL; paths, if several folders are listed' },
    { flags: '-R, --recursive', help: 'list folders within folders (on MFS, with --folders)' },
    ...REPORTING,
  ],
  examples: ['mfsutil ls -l disk.dsk', 'mfsutil ls disk.dsk "R*"', 'mfsutil ls -R --folders disk.dsk'],
  async run(operands, options): Promise<void> {
    const { image, nodes } = findTargets(operands, options, true);
    const listings = listingsOf(nodes, options.recursive);
    const listed = listings.flatMap((listing) => listing.nodes);
    reportLostEntries(image, nodes);
    if (options.json) {
      printJson(listed.map((node) => image.stat(node)));
    } else if (options.null) {
      // A NUL inside a name would read as its end. Lookup finds the name without it.
      const label = (node: VolumeNode): string =>
        listings.length > 1 ? image.pathOf(node) : node.name.replaceAll('\0', '');
      printLines(listed.map(label).map(shown), '\0');
    } else {
      await printListings(image, listings, options.long);
    }
  },
};
