import { anyVolume, type VolumeOptions } from '../../api/open.js';
import { inWalkedFile, newScratch, type Visit, visitContents } from '../../host/collections/each-volume.js';
import { type Fingerprint, fingerprintOf } from '../../host/collections/fingerprint.js';
import type { WalkedFile } from '../../host/collections/walk.js';
import type { Opened } from '../../open/opened.js';
import type { Job, JobsOption } from './job.js';

export const job: Job<VolumeOptions & JobsOption, Visit<Fingerprint>> = {
  name: 'dupes',
  floppyMs: () => 0.5,
  prepare(given): (file: WalkedFile) => Iterable<Visit<Fingerprint>> {
    const [options, scratch] = [anyVolume(given), newScratch()];
    return (file) => {
      const visit = (opened: Opened): Fingerprint => fingerprintOf(file.label, opened, options);
      return inWalkedFile(file, options, (contents) => visitContents(file.label, contents, options, visit), scratch);
    };
  },
};
