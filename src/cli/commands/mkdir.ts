import type { EditOptions } from '../../api/mfs/edit-image.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, FOLDERS, paths } from '../common-options.js';
import { changeImage, EDITED_IMAGE, OVERRIDE } from '../edit-options.js';

export const command: CommandSpec<EditOptions & { parents?: boolean }> = {
  group: 'Making and changing disks',
  summary: 'Make Finder folders on a disk',
  details: "Folders are kept in the Finder's hidden file DeskTop, which is made if the disk has none.",
  operands: [EDITED_IMAGE, paths('the folders to make', '<path...>')],
  options: [
    { flags: '-p, --parents', help: 'make the folders on the way too, and accept one that exists' },
    { ...OVERRIDE, help: "override the volume's lock" },
    { ...FOLDERS, help: 'accepted, and always in effect' },
    ENCODING,
  ],
  examples: ['mfsutil mkdir disk.dsk Games', 'mfsutil mkdir -p disk.dsk Letters/1985/May'],
  run([image = '', ...folders], options): Promise<void> {
    return changeImage(
      image,
      folders.map((path) => ({ mkdir: path, parents: options.parents })),
      options,
    );
  },
};
