// Work on an MFS image as a whole, which needs no directory and so goes on where `openImage` gives up.

import { SECTORS } from '../../base/verdict.js';
import { MfsCore } from '../../formats/mfs/core.js';
import { type RecoveredFork, recoverForks } from '../../formats/mfs/recover/recover.js';
import { encodingNamed } from '../../mac/encodings.js';
import { choose } from '../../open/choose.js';
import type { FoundArchive, FoundDisk } from '../../open/finds.js';
import type { Opened } from '../../open/opened.js';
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

/** What to ask the chooser for, to recover from. */
export const REMAINS = { want: 'remains', filesystem: undefined, mfsOnly: 'recovered' } as const;

/** `recoverImage`, for a disk that is already chosen. No fork is complete if any of the disk's bytes may be wrong. */
export function recoverOpened(opened: Opened<FoundDisk | FoundArchive>, options: OpenOptions): RecoveredFork[] {
  const { disk, undecided } = opened.found as FoundDisk;
  if (undecided) throw undecided;
  const forks = recoverForks(new MfsCore(disk, encodingNamed(options.encoding)));
  const isInDoubt = opened.doubts(SECTORS).some(({ cost, severity }) => cost === 'anywhere' && severity === 'error');
  if (!isInDoubt) return forks;
  return forks.map((fork) => ({
    ...fork,
    complete: false,
    evidence: `${fork.evidence}; the image has wrong bytes somewhere`,
  }));
}

/** Deleted and lost forks, even with the header, map and directory gone. */
export function recoverImage(input: ImageInput, options: OpenOptions = {}): RecoveredFork[] {
  return recoverOpened(choose(contentsOf(input, options), { ...mfsOnly(options), ...REMAINS }), options);
}
