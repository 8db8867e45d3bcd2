import type { EditOptions } from '../../api/mfs/edit-image.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, FOLDERS, paths } from '../common-options.js';
import { changeImage, EDITED_IMAGE, OVERRIDE, splitJoinedPath } from '../edit-options.js';

export const command: CommandSpec<EditOptions> = {
  group: 'Making and changing disks',
  summary: 'Rename or move a file or folder on a disk',
  details:
    'With --folders, a path or a folder as NEW moves OLD to that Finder folder, and OLD may be a folder. A Get Info comment follows.',
  operands: [EDITED_IMAGE, paths('the file or folder', '<old>'), paths('its new name', '[new]')],
  options: [OVERRIDE, FOLDERS, ENCODING],
  examples: ['mfsutil mv disk.dsk "Read Me" "Read Me First"', 'mfsutil mv --folders disk.dsk "Read Me" Letters/'],
  run([first = '', second = '', third], options): Promise<void> {
    const [image, old] = third === undefined ? splitJoinedPath(first, options) : [first, second];
    return changeImage(image, [{ rename: old, to: third ?? second }], options);
  },
};
