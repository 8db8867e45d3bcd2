import { isOutOfRoom } from '../../api/mfs/making.js';
import { MfsError } from '../../base/errors.js';
import type { ImportOptions } from '../../host/transfer/import-files.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, VOLUME } from '../common-options.js';
import { changeImage, EDITED_IMAGE, OVERRIDE } from '../edit-options.js';
import { importOperands } from '../import-operands.js';
import { largerCopyCommand } from '../larger-disk.js';
import { warn } from '../output.js';
import { IMPORTING, INPUT_FILES_HELP } from '../write-options.js';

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
  operands: [EDITED_IMAGE, { syntax: '<file...>', help: INPUT_FILES_HELP, completes: 'file' }],
  options: [
    { flags: '--as <name>', help: 'the name on the disk, for a single file' },
    { flags: '--into <path>', help: 'the Finder folder to put them in; implies --folders' },
    ...IMPORTING,
    { ...VOLUME, help: 'which volume of the images that files come from' },
    OVERRIDE,
    ENCODING,
  ],
  examples: [
    'mfsutil add disk.dsk --text notes.txt --as "My Notes"',
    'mfsutil add --into Letters disk.dsk --text notes.txt',
  ],
  async run([image = '', ...paths], options): Promise<void> {
    const { into, force, folders = into !== undefined } = options;
    // To replace a file is not to replace the disk's folders.
    const leavesDesktops = force && !folders;
    const { tree, advice } = importOperands(paths, { ...options, name: options.as, folders, leavesDesktops });
    const edits = folders ? [{ addTree: tree, into }] : tree.files.map((file) => ({ add: file }));
    try {
      await changeImage(image, edits, { ...options, volume: undefined });
    } catch (error) {
      if (!(error instanceof MfsError && isOutOfRoom(error))) throw error;
      advice.forEach(warn);
      const larger = largerCopyCommand(image, tree, options);
      throw error.withHint(larger ? `make a larger copy with: ${larger}` : 'no MFS volume holds all of that');
    }
    advice.forEach(warn);
  },
};
