import { checkFound, type VolumeCheck, withMemberFindings } from '../../api/check.js';
import type { VolumeOptions } from '../../api/open.js';
import { type PlainError, plainError } from '../../base/errors.js';
import type { FoundVolume } from '../../open/choose.js';
import type { Contents } from '../../open/contents.js';
import { isArchive } from '../../open/finds.js';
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
  const examine = (found: FoundVolume, contents: Contents): (() => Checked) => {
    const [check, isArchiveVolume, { members }] = [checkFound(found, options), isArchive(found), found];
    // An archive's broken members are known only at its end, which one chosen volume does not reach by itself.
    if (options.volume !== undefined && !isArchiveVolume) contents.memberFindings();
    return (): Checked => ({
      ...withMemberFindings(check, contents, isArchiveVolume),
      members,
    });
  };
  const visits = [
    ...eachVolume(
      walked,
      { ...options, filesystem: options.filesystem ?? 'any', prefersMfs: !options.filesystem },
      examine,
    ),
  ];
  return visits.map((visit) =>
    'error' in visit ? { image: visit.image, error: plainError(visit.error) } : { ...visit, result: visit.result() },
  );
}
