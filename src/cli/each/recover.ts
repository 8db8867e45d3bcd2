import { join } from 'node:path';
import { REMAINS, recoverOpened } from '../../api/recover/recover.js';
import { NO_BYTES } from '../../base/bytes.js';
import { SECTORS, verdictOn } from '../../base/verdict.js';
import { type SaveOptions, saveRecovered } from '../../host/transfer/save-recovered.js';
import { encodingNamed } from '../../mac/encodings.js';
import type { FoundDisk } from '../../open/finds.js';
import { painter } from '../display.js';
import { printLines, shown } from '../output.js';
import { describeRecovered, type RecoveryRecord, recoveryRecord, summariseRecovery } from '../recover-report.js';
import { type EachCommand, type EachOptions, type EachReport, labelOfDone, reportOn } from './each-job.js';

interface Report extends EachReport {
  forks: RecoveryRecord[];
}

export const each: EachCommand<EachOptions & SaveOptions, Report> = {
  name: 'recover',
  floppyMs: 3,
  summary: ['Found', 'fork'],
  choice: REMAINS,
  work(opened, options): Report {
    const recovered = recoverOpened(opened, options);
    const { outputs, warnings, errors } = saveRecovered(recovered, options, opened.inputs);
    const verdict = verdictOn(opened.doubts(SECTORS), SECTORS);
    const name = encodingNamed(options.encoding).decode((opened.found as FoundDisk).sighting?.nameBytes ?? NO_BYTES);
    return {
      forks: recovered.map((fork, index) => recoveryRecord(fork, outputs[index])),
      ...reportOn(name, recovered.length, {
        warnings: [...verdict.warnings, ...warnings],
        errors: [...verdict.errors, ...errors],
      }),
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
