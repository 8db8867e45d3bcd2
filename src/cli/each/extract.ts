import { type ExtractOptions, extractFiles, type WriteReport } from '../../host/transfer/extract.js';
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

type Options = EachOptions & ExtractOptions;
type Report = EachReport & Pick<WriteReport, 'files'>;

export const each: EachCommand<Options, Report> = {
  name: 'extract',
  summary: ['Extracted', 'file'],
  defaultOutput: 'extracted',
  settings: ['format', 'salvage', 'nested'],
  work(found, options): Report {
    const [image, start] = openForEach(found, options);
    const written = extractFiles(image, options);
    return { ...withWritten(start, written), files: written.files };
  },
  records: ({ files, warnings, errors }, output): object[] => [{ output, files, warnings, errors }],
};

export const job: Job<Options, unknown, EachTask> = eachJob(each);
