import { type ImportOptions, importFiles } from '../../host/transfer/import-files.js';
import type { CommandSpec } from '../command.js';
import { ENCODING } from '../common-options.js';
import { applyEdits, EDITED_IMAGE, HOST_FILES_HELP, IMPORTING, OVERRIDE, reproducibleDate } from '../write-options.js';

interface Options extends ImportOptions {
  as?: string;
  force?: boolean;
}

export const command: CommandSpec<Options> = {
  group: 'Making and changing disks',
  summary: 'Put files on a disk',
  details: 'All of the files are added, or the image is left unchanged.',
  operands: [EDITED_IMAGE, { syntax: '<file...>', help: HOST_FILES_HELP, completes: 'file' }],
  options: [
    { flags: '--as <name>', help: 'the name on the disk, for a single file' },
    ...IMPORTING,
    OVERRIDE,
    ENCODING,
  ],
  examples: ['mfsutil add disk.dsk --text notes.txt --as "My Notes"'],
  run([image = '', ...paths], options): void {
    const files = importFiles(paths, { ...options, name: options.as, date: reproducibleDate() });
    applyEdits(
      image,
      files.map((file) => ({ add: file })),
      options,
    );
  },
};
