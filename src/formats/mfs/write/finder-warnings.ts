// What the Finder will do with a disk that the File Manager finds sound.

import { counted, grouped } from '../../../base/phrases.js';
import { FINDER_NAME_LIMIT } from '../../../mac/desktop.js';
import type { Entry } from '../../../volume/volume.js';
import { FILES_PER_SECTOR } from '../geometry.js';
import type { Geometry } from '../mdb.js';

/** The limit of HFS, and so of the Finder and most programs from 1986 on. */
const USUAL_NAME_LIMIT = 31;
export const SAFE_DIRECTORY_SECTORS = 64;
const SAFE_BLOCK_SIZE = 32_256;

export function nameWarning(name: string, length: number, kind: Entry['kind']): string | undefined {
  if (kind === 'file' && length > FINDER_NAME_LIMIT) {
    return `${name}: the name is ${length} bytes long, and Finder 4.1 will crash when the disk goes in; ${FINDER_NAME_LIMIT} is safe`;
  }
  if (length <= USUAL_NAME_LIMIT) return undefined;
  return `${name}: the name is ${length} characters long, and most Macs show or open only ${USUAL_NAME_LIMIT}`;
}

export function geometryWarnings({ directorySectors, blockSize }: Geometry): string[] {
  const warnings: string[] = [];
  if (directorySectors > SAFE_DIRECTORY_SECTORS) {
    warnings.push(
      `the directory has ${directorySectors} sectors, and over ${SAFE_DIRECTORY_SECTORS} may crash Finder 4.1 on a Mac 128K or 512K; --files ${SAFE_DIRECTORY_SECTORS * FILES_PER_SECTOR} is safe`,
    );
  }
  if (blockSize > SAFE_BLOCK_SIZE) {
    warnings.push(
      `the blocks have ${grouped(blockSize)} bytes, so Finder 4.1 will show "0K available"; --size 19M is safe`,
    );
  }
  return warnings;
}

export function noRoomWarning(lacking: 'block' | 'directory entry'): string {
  return `no ${lacking} is free for the DeskTop file that the Finder makes, so Finder 4.1 will refuse the disk`;
}

export function lostFoldersWarning(files: number): string {
  return `the folders of ${counted(files, 'file')} went with the DeskTop, so the Finder will call them "Unnamed"`;
}
