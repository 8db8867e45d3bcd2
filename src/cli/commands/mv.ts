import type { EditOptions } from '../../api/mfs/edit-image.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, FOLDERS, paths } from '../common-options.js';
import { applyEdits, EDITED_IMAGE, OVERRIDE, splitJoinedPath } from '../write-options.js';

export const command: CommandSpec<EditOptions> = {
  group: 'Making and changing disks',
  summary: 'Rename a file on a disk',
  details: 'With --folders, a path or a folder as NEW moves the file to that Finder folder.',
  operands: [EDITED_IMAGE, paths('the file', '<old>'), paths('its new name', '[new]')],
  options: [OVERRIDE, FOLDERS, ENCODING],
  examples: ['mfsutil mv disk.dsk "Read Me" "Read Me First"', 'mfsutil mv --folders disk.dsk "Read Me" Letters/'],
  run([first = '', second = '', third], options): void {
    const [image, old] = third === undefined ? splitJoinedPath(first, options) : [first, second];
    applyEdits(image, [{ rename: old, to: third ?? second }], options);
  },
};
