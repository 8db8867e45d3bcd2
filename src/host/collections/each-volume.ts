import { findDisksIn, type OpenOptions } from '../../api/open.js';
import { attempt, MfsError } from '../../base/errors.js';
import { encodingNamed } from '../../mac/encodings.js';
import { brokenMembers, explainNoVolume, inMember, mfsDisks, selectDisk } from '../../open/choose.js';
import type { Find, FoundDisk } from '../../open/search.js';
import { withHostFile } from '../files/host-file.js';
import type { WalkedFile } from './walk.js';

/** What came of one volume, or of a file that yields none. */
export type Visit<T> = { image: string; volumeNumber?: number } & ({ result: T } | { error: MfsError });

type Visitor<T> = (found: FoundDisk, finds: readonly Find[]) => T;

function visitFinds<T>(image: string, finds: Find[], options: OpenOptions, visit: Visitor<T>): Visit<T>[] {
  const volumes = mfsDisks(finds);
  if (volumes.length === 0) throw explainNoVolume(finds);
  const chosen = options.volume
    ? [selectDisk(finds, 'remains', encodingNamed(options.encoding), options.volume)]
    : volumes;
  const visits = chosen.map((found): Visit<T> => {
    const volumeNumber = volumes.indexOf(found) + 1;
    const result = attempt(() => visit(found, finds));
    return result instanceof MfsError
      ? { image, volumeNumber, error: inMember(result, found) }
      : { image, volumeNumber, result };
  });
  return [...visits, ...brokenMembers(finds).map((broken) => ({ image, error: inMember(broken.error, broken) }))];
}

/**
 * Calls `visit` for every MFS volume in a file. A failure is a visit with an error, so that a walk can go on.
 * `scratch` is as for `openHostFile`.
 */
export function eachVolume<T>(
  { label: image, path, error }: WalkedFile,
  options: OpenOptions,
  visit: Visitor<T>,
  scratch?: Uint8Array,
): Visit<T>[] {
  const visits =
    error ?? attempt(() => withHostFile(path, (file) => visitFinds(image, findDisksIn(file), options, visit), scratch));
  return visits instanceof MfsError ? [{ image, error: visits }] : visits;
}
