import type { EditOptions } from '../../api/mfs/edit-image.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, FOLDERS, paths } from '../common-options.js';
import { changeImage, EDITED_IMAGE, OVERRIDE, splitJoinedPath } from '../edit-options.js';

export const command: CommandSpec<EditOptions & { recursive?: boolean }> = {
  group: 'Making and changing disks',
  summary: 'Delete files or folders from a disk',
  details:
    'All of the files are deleted, or the image is left unchanged. As on a Mac, their content stays in the free blocks.',
  operands: [EDITED_IMAGE, paths('the files, or with --folders the folders too')],
  options: [
    { flags: '-r, --recursive', help: 'delete a folder with all that is in it; implies --folders' },
    { ...OVERRIDE, help: 'override locks' },
    FOLDERS,
    ENCODING,
  ],
  examples: ['mfsutil rm disk.dsk "Read Me"', 'mfsutil rm -r disk.dsk Letters'],
  run([first = '', ...rest], { recursive, ...given }): Promise<void> {
    const options = { ...given, folders: given.folders || recursive };
    const [image = '', ...names] = rest.length > 0 ? [first, ...rest] : splitJoinedPath(first, options);
    return changeImage(
      image,
      [...new Set(names)].map((name) => ({ remove: name, recursive })),
      options,
    );
  },
};
