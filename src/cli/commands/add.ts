import { type ImportOptions, importTree } from '../../host/transfer/import-files.js';
import type { CommandSpec } from '../command.js';
import { ENCODING } from '../common-options.js';
import { changeImage, EDITED_IMAGE, OVERRIDE } from '../edit-options.js';
import { warn } from '../output.js';
import { HOST_FILES_HELP, IMPORTING, reproducibleDate } from '../write-options.js';

interface Options extends ImportOptions {
  as?: string;
  folders?: boolean;
  into?: string;
  force?: boolean;
}

export const command: CommandSpec<Options> = {
  group: 'Making and changing disks',
  summary: 'Put files on a disk',
  details: 'All of the files are added, or the image is left unchanged.',
  operands: [EDITED_IMAGE, { syntax: '<file...>', help: HOST_FILES_HELP, completes: 'file' }],
  options: [
    { flags: '--as <name>', help: 'the name on the disk, for a single file' },
    { flags: '--into <path>', help: 'the Finder folder to put them in; implies --folders' },
    ...IMPORTING,
    OVERRIDE,
    ENCODING,
  ],
  examples: [
    'mfsutil add disk.dsk --text notes.txt --as "My Notes"',
    'mfsutil add --into Letters disk.dsk --text notes.txt',
  ],
  run([image = '', ...paths], options): Promise<void> {
    const { folders, into } = options;
    const tree = importTree(paths, { ...options, name: options.as, date: reproducibleDate(), warn });
    const edits = folders || into !== undefined ? [{ addTree: tree, into }] : tree.files.map((file) => ({ add: file }));
    return changeImage(image, edits, options);
  },
};
