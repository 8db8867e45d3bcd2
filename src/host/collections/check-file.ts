import { checkFound, type VolumeCheck, withFindings } from '../../api/check.js';
import type { VolumeOptions } from '../../api/open.js';
import { type PlainError, plainError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import type { Contents } from '../../open/contents.js';
import { eachVolume } from './each-volume.js';
import type { WalkedFile } from './walk.js';

export interface CheckOptions extends VolumeOptions {
  /** Add the state of each block. */
  map?: boolean;
}

type Checked = VolumeCheck & { members: string[] };

export type CheckVisit = { image: string; volumeNumber?: number } & ({ result: Checked } | { error: PlainError });

/** Checks every volume in a file. Without `filesystem`, other formats count only where there is no MFS volume. */
export function checkFile(walked: WalkedFile, options: CheckOptions): CheckVisit[] {
  // What is wrong with the archive around a disk is known only at the archive's end.
  let around: Finding[] = [];
  const onEnd = (contents: Contents): void => {
    around = contents.archiveFindings();
  };
  const choosing = { ...options, filesystem: options.filesystem ?? 'any', prefersMfs: !options.filesystem, onEnd };
  const visits = [
    ...eachVolume(walked, choosing, (found) => ({ ...checkFound(found, options), members: found.members })),
  ];
  return visits.map((visit) =>
    'error' in visit
      ? { image: visit.image, error: plainError(visit.error) }
      : { ...visit, result: withFindings(visit.result, around) },
  );
}
