// Work on an image as a whole, which needs no directory and so goes on where `openImage` gives up.

import { type BlockState, blockStates } from '../../formats/mfs/block-states.js';
import { type CheckReport, checkVolume } from '../../formats/mfs/check/check.js';
import { type RecoveredFork, recoverForks } from '../../formats/mfs/recover/recover.js';
import { containerFindings } from '../../open/choose.js';
import { type Converted, type ConvertOptions, convertDisk } from '../convert-image.js';
import { type ImageInput, type OpenOptions, pickDisk, volumeOn } from '../open.js';

/** Everything wrong with the image and its volume. Throws like `openImage`, but reports a lost header as a finding. */
export function checkImage(input: ImageInput, options: OpenOptions = {}): CheckReport {
  const { found, finds } = pickDisk(input, 'remains', options);
  return checkVolume(volumeOn(found, options), containerFindings(found, finds));
}

/** The state of each allocation block, from block 2 on. */
export function mapImage(input: ImageInput, options: OpenOptions = {}): BlockState[] {
  return blockStates(volumeOn(pickDisk(input, 'remains', options).found, options));
}

/** Deleted and lost forks, even with the header, map and directory gone. */
export function recoverImage(input: ImageInput, options: OpenOptions = {}): RecoveredFork[] {
  return recoverForks(volumeOn(pickDisk(input, 'floppy', options).found, options));
}

/** The same sectors as a raw or Disk Copy image, whatever their file system. Throws EIO unless all are readable. */
export function convertImage(input: ImageInput, options: ConvertOptions & OpenOptions): Converted {
  return convertDisk(pickDisk(input, 'disk', options).found, options);
}
