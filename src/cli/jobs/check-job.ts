import { checkOpened, type VolumeCheck, withArchive } from '../../api/check.js';
import { anyVolume, type VolumeOptions } from '../../api/open.js';
import { inWalkedFile, type Visit, visitContents } from '../../host/collections/each-volume.js';
import type { Contents } from '../../open/contents.js';
import type { Opened } from '../../open/opened.js';
import type { Job, JobsOption } from './job.js';

export interface CheckOptions extends VolumeOptions, JobsOption {
  /** Add the state of each block. */
  map?: boolean;
}

type Checked = VolumeCheck & { members: string[] };

export type CheckVisit = Visit<Checked>;

/** Checks every volume in a file. Without `filesystem`, other formats count only where there is no MFS volume. */
export function checkContents(image: string, contents: Contents, options: CheckOptions): Visit<Checked>[] {
  let isOneOfAll = false;
  const check = (opened: Opened): Checked => {
    ({ isOneOfAll } = opened);
    return { ...checkOpened(opened, options.map), members: opened.found.members };
  };
  const visits = [...visitContents(image, contents, { ...anyVolume(options), prefersMfs: !options.filesystem }, check)];
  // What is wrong with the archive around the disks is known only at its end.
  return visits.map((visit) =>
    'result' in visit && isOneOfAll ? { ...visit, result: withArchive(visit.result, contents) } : visit,
  );
}

export const job: Job<CheckOptions, CheckVisit> = {
  name: 'check',
  prepare: (options) => (file) =>
    inWalkedFile(file, options, (contents) => checkContents(file.label, contents, options)),
};
