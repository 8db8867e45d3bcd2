import { anyVolume, openChosen } from '../../api/open.js';
import { verdictOnNodes } from '../../api/select.js';
import type { FileStat } from '../../api/volume-stat.js';
import { type ListingOptions, listingsOf, printLongListing } from '../listing.js';
import { printLines, shown } from '../output.js';
import { type Done, type EachCommand, type EachOptions, type EachReport, labelOfDone, reportOn } from './each-job.js';

interface Report extends EachReport {
  listings: { path: string; files: FileStat[] }[];
}

type Options = EachOptions & ListingOptions;

function print(done: Done<Report>, options: Options): void {
  const { volume, listings } = done.report;
  const label = labelOfDone(done);
  for (const { path, files } of listings) {
    if (options.null) {
      printLines(
        files.map((file) => shown([done.image, ...done.members].join('/') + file.path)),
        '\0',
      );
      continue;
    }
    printLines([shown(path === '/' ? `${label} (${volume}):` : `${label}${path}:`)]);
    if (options.long) printLongListing(files);
    else printLines(files.map(({ name }) => shown(name)));
    printLines(['']);
  }
}

export const each: EachCommand<Options, Report> = {
  name: 'ls',
  floppyMs: 0.2,
  summary: ['Listed', 'item'],
  work(opened, options): Report {
    const image = openChosen(opened, anyVolume(options));
    const listings = listingsOf([image.root], options.recursive).map(({ directory = image.root, nodes }) => ({
      path: image.pathOf(directory),
      files: nodes.map((node) => image.stat(node)),
    }));
    const count = listings.reduce((sum, { files }) => sum + files.length, 0);
    return { listings, ...reportOn(image.name, count, verdictOnNodes([image.root], { lists: true })) };
  },
  records: ({ listings }): object[] => listings.flatMap(({ files }) => files),
  print,
};
