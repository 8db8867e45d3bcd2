// Work on an MFS image as a whole, which needs no directory and so goes on where `openImage` gives up.

import { choose } from '../../open/choose.js';
import type { BlockState } from '../../volume/volume.js';
import { type CheckReport, checkOpened } from '../check.js';
import { contentsOf, type ImageInput, mfsOnly, type OpenOptions } from '../open.js';

/** Everything wrong with the image and its volume. Throws like `openImage`, but reports a lost header as a finding. */
export function checkImage(input: ImageInput, options: OpenOptions = {}): CheckReport {
  const { ok, findings } = checkOpened(choose(contentsOf(input, options), mfsOnly(options)));
  return { ok, findings };
}

/** The state of each allocation block, from block 2 on. */
export function mapImage(input: ImageInput, options: OpenOptions = {}): BlockState[] {
  return choose(contentsOf(input, options), mfsOnly(options)).volume().blockMap?.().states ?? [];
}
