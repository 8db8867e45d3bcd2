// Deleted and lost forks, on MFS and HFS, even with the header, the map and the directory gone.

import { SECTORS } from '../../base/verdict.js';
import { encodingNamed } from '../../mac/encodings.js';
import { choose } from '../../open/choose.js';
import type { FoundArchive, FoundDisk } from '../../open/finds.js';
import type { Opened } from '../../open/opened.js';
import { type RecoveredFacts, type Recovery, recoverDisk, sectorsOf } from '../../open/remains.js';
import { contentsOf, type ImageInput, mfsOnly, type OpenOptions } from '../open.js';

export type { RecoveredFacts, RecoveredKind, Recovery } from '../../open/remains.js';

export interface RecoveredFork extends RecoveredFacts {
  /** The disk's sectors that it was read from. */
  sectors: number[];
  /** Missing sectors are zeros, so that the rest keeps its offsets. */
  read(): Uint8Array;
}

/** What to ask the chooser for, to recover from. */
export const REMAINS = { want: 'remains', filesystem: 'any' } as const;

/** For a disk that is already chosen. No fork is complete if the disk's bytes may be wrong anywhere. */
export function recoverOpened(
  opened: Opened<FoundDisk | FoundArchive>,
  { encoding }: OpenOptions,
  withHfs = true,
): Recovery[] {
  const found = opened.found as FoundDisk;
  if (found.undecided) throw found.undecided;
  const recoveries = recoverDisk(found, encodingNamed(encoding), withHfs);
  const isInDoubt = opened.doubts(SECTORS).some(({ cost, severity }) => cost === 'anywhere' && severity === 'error');
  for (const { facts } of isInDoubt ? recoveries : []) {
    facts.complete = false;
    facts.evidence += '; the image has wrong bytes somewhere';
  }
  return recoveries;
}

/** What `recover` finds in a file. Throws like `openVolume`. */
export function recoverFile(input: ImageInput, options: OpenOptions = {}): Recovery[] {
  return recoverOpened(choose(contentsOf(input, options), { ...options, ...REMAINS }), options);
}

/** Deleted and lost forks of an MFS volume. Throws EFTYPE for HFS, as every function of `OpenOptions` does. */
export function recoverImage(input: ImageInput, options: OpenOptions = {}): RecoveredFork[] {
  const choice = {
    ...mfsOnly(options),
    want: 'remains',
    filesystem: undefined,
    mfsOnly: 'recovered by the library',
  } as const;
  return recoverOpened(choose(contentsOf(input, options), choice), options, false).map((recovery) => ({
    ...recovery.facts,
    sectors: sectorsOf(recovery),
    read: (): Uint8Array => recovery.content.read(),
  }));
}
