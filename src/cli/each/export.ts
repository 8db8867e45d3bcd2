import { anyVolume, openChosen } from '../../api/open.js';
import { ifPossible } from '../../base/errors.js';
import type { Condition } from '../../base/verdict.js';
import { type ExportedVolume, writeFrontPage } from '../../host/collections/front-page.js';
import { type ExportOptions, exportFiles } from '../../host/transfer/write-files.js';
import { type EachCommand, type EachOptions, type EachReport, reportOn } from './each-job.js';

type Options = EachOptions & ExportOptions;

export const each: EachCommand<Options, EachReport & ExportedVolume> = {
  name: 'export',
  floppyMs: 20,
  summary: ['Exported', 'file'],
  defaultOutput: 'exported',
  settings: ['resources'],
  laterSettings: ['nested'],
  work(opened, options): EachReport & ExportedVolume {
    const image = openChosen(opened, anyVolume(options));
    let condition: Condition | undefined;
    const onChecked = (found: Condition): void => {
      condition = found;
    };
    const written = exportFiles(image, { ...options, onChecked });
    const { output: _, ...exported } = written;
    const items = image
      .withFolders()
      .list('/', { recursive: true })
      .map(({ name, inode, comment }) => ({
        name,
        path: ifPossible(() => image.pathOf(image.lookupInode(inode))),
        comment,
      }));
    return {
      ...exported,
      ...reportOn(image.name, written.files.length, written),
      filesystem: image.filesystem,
      items,
      condition,
    };
  },
  records: ({ files, skipped, omissions, index, warnings, errors }, output): object[] => [
    { output, files, skipped, omissions, index, warnings, errors },
  ],
  frontPage: (collection, options, visited): void => writeFrontPage(collection, options, visited),
};
