// What the commands that make MFS disks need of the format.

export type { FileTree } from '../../formats/mfs/write/add-files.js';
export { type BuildOptions, buildImage } from '../../formats/mfs/write/build-image.js';
export { desktopLoad, isOutOfRoom, type Load, plansFor } from '../../formats/mfs/write/fit-size.js';
export { sizeFault } from '../../formats/mfs/write/format.js';
export { type NewFile, newFile } from '../../formats/mfs/write/new-file.js';
