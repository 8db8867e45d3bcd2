import { join } from 'node:path';
import { mayBeMfs, recoverDisk } from '../../api/mfs/whole-image.js';
import { NO_BYTES } from '../../base/bytes.js';
import { attempt, MfsError, plainError } from '../../base/errors.js';
import { saveRecovered } from '../../host/transfer/save-recovered.js';
import { encodingNamed } from '../../mac/encodings.js';
import { type Choice, chooseDisk, type FoundVolume } from '../../open/choose.js';
import type { Contents, SightedDisk } from '../../open/contents.js';
import type { FoundDisk } from '../../open/finds.js';
import { painter } from '../display.js';
import type { Job } from '../jobs/job.js';
import { printLines, shown } from '../output.js';
import { describeRecovered, type RecoveryRecord, recoveryRecord, summariseRecovery } from '../recover-report.js';
import {
  type EachCommand,
  type EachOptions,
  type EachReport,
  type EachTask,
  eachJob,
  labelOfDone,
} from './each-job.js';

interface Report extends EachReport {
  forks: RecoveryRecord[];
}

/** The MFS volumes, or else a floppy that may have been one. Other volumes are passed over. */
function* chooseRecoverable(contents: Contents, choice: Choice): Generator<[number, FoundVolume], void> {
  const mfs: Choice = { ...choice, filesystem: 'mfs' };
  let count = 0;
  for (const found of choice.volume === undefined ? contents.volumes('mfs') : []) yield [++count, found];
  if (count > 0) return;
  const found = attempt(() => chooseDisk(contents, mfs, mayBeMfs));
  if (!(found instanceof MfsError)) yield [choice.volume ?? 1, found as SightedDisk];
  else if (found.code !== 'EFTYPE' || (contents.volumes('hfs').next().done && !contents.archiveOfPlainFiles()))
    throw found;
}

export const each: EachCommand<EachOptions, Report> = {
  name: 'recover',
  summary: ['Found', 'fork'],
  choose: chooseRecoverable,
  work(chosen, options): Report {
    const found: FoundDisk = chosen as SightedDisk;
    const { output, force } = options;
    const recovered = recoverDisk(found, options);
    const { outputs, errors } =
      output === undefined ? { outputs: [], errors: [] } : saveRecovered(recovered, { output, force });
    return {
      volume: encodingNamed(options.encoding).decode(found.sighting?.nameBytes ?? NO_BYTES),
      forks: recovered.map((fork, index) => recoveryRecord(fork, outputs[index])),
      fileCount: recovered.length,
      warnings: [],
      errors: errors.map(plainError),
    };
  },
  records: ({ forks }, folder = ''): object[] =>
    forks.map((fork) => ({ ...fork, output: fork.output && join(folder, fork.output) })),
  print(done, { output }): void {
    const [paint, { forks }] = [painter(), done.report];
    const summary = summariseRecovery(forks, output && join(output, done.folder ?? ''));
    printLines([`${shown(labelOfDone(done))}: ${summary}`, ...forks.flatMap((fork) => describeRecovered(fork, paint))]);
  },
};

export const job: Job<EachOptions, unknown, EachTask> = eachJob(each);
