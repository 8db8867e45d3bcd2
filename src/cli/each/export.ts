import { ifPossible } from '../../base/errors.js';
import { type ExportedVolume, writeFrontPage } from '../../host/collections/front-page.js';
import { type ExportOptions, exportFiles } from '../../host/transfer/export.js';
import type { Job } from '../jobs/job.js';
import {
  type EachCommand,
  type EachOptions,
  type EachReport,
  type EachTask,
  eachJob,
  openForEach,
  withWritten,
} from './each-job.js';

type Options = EachOptions & ExportOptions;

export const each: EachCommand<Options, EachReport & ExportedVolume> = {
  name: 'export',
  summary: ['Exported', 'file'],
  defaultOutput: 'exported',
  settings: ['resources'],
  work(found, options): EachReport & ExportedVolume {
    const [image, start] = openForEach(found, options);
    const written = exportFiles(image, options);
    const { output: _, ...exported } = written;
    const items = image
      .withFolders()
      .list('/', { recursive: true })
      .map(({ name, inode, comment }) => ({
        name,
        path: ifPossible(() => image.pathOf(image.lookupInode(inode))),
        comment,
      }));
    return { ...exported, ...withWritten(start, written), filesystem: image.filesystem, items };
  },
  records: ({ files, skipped, omissions, index, warnings, errors }, output): object[] => [
    { output, files, skipped, omissions, index, warnings, errors },
  ],
  frontPage: (collection, { force }): void => writeFrontPage(collection, force),
};

export const job: Job<Options, unknown, EachTask> = eachJob(each);
