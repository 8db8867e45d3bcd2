// From the bytes of an image to a volume.

import type { UnpackBudget } from '../base/limits.js';
import { type ByteSource, bytesSource } from '../base/source.js';
import { Volume } from '../formats/mfs/volume.js';
import { encodingNamed } from '../mac/encodings.js';
import { findDisks, type Need, selectDisk } from '../open/choose.js';
import type { Find, FoundDisk } from '../open/search.js';
import { type ImageSettings, MfsImage } from './open-volume.js';

/** An image in any container that mfsutil reads. */
export type ImageInput = Uint8Array | ByteSource;

export interface OpenOptions {
  /** How names and text are decoded. Default: `macroman`. */
  encoding?: string;
  /** Which MFS volume, from 1, where the image holds several. */
  volume?: number;
  /** Show the Finder's folders as directories. */
  folders?: boolean;
}

/** A source that has already used some of the image's budget, by being piped in. */
export interface BudgetedSource extends ByteSource {
  budget?: UnpackBudget;
}

export function findDisksIn(input: ImageInput): Find[] {
  return input instanceof Uint8Array
    ? findDisks(bytesSource(input))
    : findDisks(input, (input as BudgetedSource).budget);
}

export function pickDisk(input: ImageInput, need: Need, options: OpenOptions): { found: FoundDisk; finds: Find[] } {
  const encoding = encodingNamed(options.encoding);
  const finds = findDisksIn(input);
  return { found: selectDisk(finds, need, encoding, options.volume), finds };
}

export function volumeOn({ disk }: FoundDisk, options: OpenOptions): Volume {
  return new Volume(disk, encodingNamed(options.encoding));
}

export function imageOn(found: FoundDisk, options: OpenOptions & ImageSettings): MfsImage {
  return new MfsImage(found, volumeOn(found, options), options);
}

/**
 * Opens the MFS volume in an image. Throws EFTYPE if there is none, saying what there is instead; EIO if a wrapper or
 * the volume's header is broken; EFBIG past a limit; and EUSAGE if there are several and `volume` does not pick one.
 */
export function openImage(input: ImageInput, options: OpenOptions = {}): MfsImage {
  return imageOn(pickDisk(input, 'volume', options).found, options);
}
