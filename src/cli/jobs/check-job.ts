import { type CheckOptions, type CheckVisit, checkFile } from '../../host/collections/check-file.js';
import type { WalkedFile } from '../../host/collections/walk.js';
import type { Job, JobsOption } from './job.js';

export const job: Job<CheckOptions & JobsOption, CheckVisit> = {
  name: 'check',
  prepare:
    (options): ((file: WalkedFile) => CheckVisit[]) =>
    (file) =>
      checkFile(file, options),
};
