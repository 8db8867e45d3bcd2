// The next step when files do not fit.

import { extname } from 'node:path';
import { desktopLoad, type Load, plansFor } from '../api/mfs/making.js';
import type { OpenOptions } from '../api/open.js';
import { SECTOR_SIZE } from '../disk/disk.js';
import { openImageFile } from '../host/namespace/open-file.js';
import type { ImportedTree } from '../host/transfer/import-files.js';
import { fileOf } from '../path/volume-tree.js';
import { quoted } from './stray-operands.js';

/** More than a folder's record, name and comment take in the DeskTop. */
const BYTES_PER_FOLDER = 600;

/** The command that makes a copy of `path` with room for `tree` too. Undefined if no volume is that large. */
export function largerCopyCommand(path: string, tree: ImportedTree, { encoding }: OpenOptions): string | undefined {
  const image = openImageFile(path, { encoding });
  const { name, sectors, hasBootBlocks } = image.info();
  const own: Load[] = image.root.children.map(fileOf);
  image.close();
  for (const { size, maxFiles } of plansFor([
    ...own,
    ...tree.files,
    desktopLoad(BYTES_PER_FOLDER * (tree.folders.length + 1)),
  ])) {
    if (size <= sectors * SECTOR_SIZE) continue;
    const copy = `${path.slice(0, path.length - extname(path).length)}-${size / 1024}K${extname(path)}`;
    const flags = [
      ['--size', `${size / 1024}K`],
      maxFiles ? ['--files', String(maxFiles)] : [],
      name ? ['--name', name] : [],
      hasBootBlocks ? ['--boot', path] : [],
      encoding ? ['--encoding', encoding] : [],
    ];
    return ['mfsutil', 'create', copy, ...flags.flat(), `${path}/`].map(quoted).join(' ');
  }
  return undefined;
}
