import type { EditOptions } from '../../api/mfs/edit-image.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, FOLDERS, paths } from '../common-options.js';
import { applyEdits, EDITED_IMAGE, OVERRIDE, splitJoinedPath } from '../write-options.js';

export const command: CommandSpec<EditOptions> = {
  group: 'Making and changing disks',
  summary: 'Delete files from a disk',
  details:
    'All of the files are deleted, or the image is left unchanged. As on a Mac, their content stays in the free blocks.',
  operands: [EDITED_IMAGE, paths('the files to delete')],
  options: [{ ...OVERRIDE, help: 'override locks' }, FOLDERS, ENCODING],
  examples: ['mfsutil rm disk.dsk "Read Me"'],
  run([first = '', ...rest], options): void {
    const [image, ...names] = rest.length > 0 ? [first, ...rest] : splitJoinedPath(first, options);
    applyEdits(
      image ?? '',
      [...new Set(names)].map((name) => ({ remove: name })),
      options,
    );
  },
};
