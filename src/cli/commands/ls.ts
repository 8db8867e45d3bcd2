import type { OpenVolume } from '../../api/open-volume.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import type { CommandSpec } from '../command.js';
import { IMAGE_OR_PATH, PATTERNS, REPORTING } from '../common-options.js';
import { each } from '../each/ls.js';
import { withEach } from '../each/with-each.js';
import { type Listing, type ListingOptions, listingsOf, printLongListing } from '../listing.js';
import { printJson, printLines, shown } from '../output.js';
import { findTargets } from '../targets.js';

function printListings(image: OpenVolume, listings: readonly Listing[], long = false): void {
  for (const [index, { directory, nodes }] of listings.entries()) {
    if (directory && listings.length > 1) printLines([`${index > 0 ? '\n' : ''}${shown(image.pathOf(directory))}:`]);
    if (long) printLongListing(nodes.map((node) => image.stat(node)));
    else printLines(nodes.map(({ name }) => shown(name)));
  }
}

const single: CommandSpec<ListingOptions> = {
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
  examples: [
    'mfsutil ls -l disk.dsk',
    'mfsutil ls disk.dsk "R*"',
    'mfsutil ls -R --folders disk.dsk',
    'mfsutil ls --each captures/',
  ],
  run(operands, options): void {
    const { image, nodes } = findTargets(operands, options, { globs: true, lists: true });
    const listings = listingsOf(nodes, options.recursive);
    const listed = listings.flatMap((listing) => listing.nodes);
    if (options.json) {
      printJson(listed.map((node) => image.stat(node)));
    } else if (options.null) {
      // A NUL inside a name would read as its end. Lookup finds the name without it.
      const label = (node: VolumeNode): string =>
        listings.length > 1 ? image.pathOf(node) : node.name.replaceAll('\0', '');
      printLines(listed.map(label).map(shown), '\0');
    } else {
      printListings(image, listings, options.long);
    }
  },
};

export const command: CommandSpec<ListingOptions> = withEach(() => each, single);
