import { anyVolume, openChosen } from '../../api/open.js';
import type { WriteReport } from '../../api/sink.js';
import { type ExtractOptions, extractFiles } from '../../host/transfer/write-files.js';
import { type EachCommand, type EachOptions, type EachReport, reportOn } from './each-job.js';

type Options = EachOptions & ExtractOptions;
type Report = EachReport & Pick<WriteReport, 'files'>;

export const each: EachCommand<Options, Report> = {
  name: 'extract',
  floppyMs: 4,
  summary: ['Extracted', 'file'],
  defaultOutput: 'extracted',
  settings: ['format', 'salvage', 'nested'],
  work(opened, options): Report {
    const image = openChosen(opened, anyVolume(options));
    const written = extractFiles(image, options);
    return { files: written.files, ...reportOn(image.name, written.files.length, written) };
  },
  records: ({ files, warnings, errors }, output): object[] => [{ output, files, warnings, errors }],
};
