// Runs a command with `--each`, and says what happened.

import { join } from 'node:path';
import { INDEX_NAME } from '../../api/export-paths.js';
import { cached } from '../../base/collections.js';
import { attempt, MfsError, revivedError } from '../../base/errors.js';
import { counted, grouped } from '../../base/phrases.js';
import { type Claim, CollectionFolder } from '../../host/collections/collection-folder.js';
import type { VisitedImages } from '../../host/collections/front-page.js';
import { type WalkedFile, walkFiles } from '../../host/collections/walk.js';
import { runWithFarewell } from '../../host/edit/steps.js';
import { inputsAt } from '../../host/files/host-file.js';
import { runJob } from '../jobs/job.js';
import { fail, inform, JsonArray, outputIsTerminal, printLines, shown, warn, writeError } from '../output.js';
import { Progress } from '../progress.js';
import {
  type Done,
  type EachCommand,
  type EachOptions,
  type EachOutcome,
  type EachReport,
  type EachTask,
  eachJob,
  labelOfDone,
} from './each-job.js';

class Tally {
  files = 0;
  volumes = 0;
  earlier = 0;
  damaged = 0;
  failed = 0;
  skipped = 0;

  add(outcome: EachOutcome<EachReport>): void {
    if ('passedOver' in outcome) return;
    if ('error' in outcome) {
      this[outcome.isNoImage ? 'skipped' : 'failed']++;
      return;
    }
    this.volumes++;
    this.files += outcome.result.report.fileCount;
    this.earlier += Number(outcome.result.isEarlier ?? false);
    this.damaged += Number(outcome.result.report.errors.length > 0);
  }

  describe([verb, noun]: readonly [string, string], output?: string): string {
    const clauses = [
      [this.earlier, `${grouped(this.earlier)} already done`],
      [this.damaged, `${grouped(this.damaged)} with errors`],
      [this.failed, `${counted(this.failed, 'image')} failed`],
      [this.skipped, `skipped ${counted(this.skipped, 'other file')}`],
    ] as const;
    const main = `${verb} ${counted(this.files, noun)} from ${counted(this.volumes, 'volume')}`;
    const where = output === undefined ? '' : ` to ${shown(output)}`;
    return [main + where, ...clauses.filter(([count]) => count > 0).map(([, clause]) => clause)].join('; ');
  }
}

function* claimed(files: Iterable<WalkedFile>, claimFor?: (file: WalkedFile) => Claim): Generator<EachTask> {
  for (const file of files) yield { claim: file.error?.code === 'EFTYPE' ? undefined : claimFor?.(file), ...file };
}

function printDestination(done: Done<EachReport>, output = ''): void {
  const state = done.isEarlier ? 'already done' : counted(done.report.fileCount, 'file');
  printLines([shown(`${labelOfDone(done)} → ${join(output, done.folder ?? '')} (${state})`)]);
}

async function runEach<Options extends EachOptions, Report extends EachReport>(
  command: EachCommand<Options, Report>,
  paths: readonly string[],
  options: Options,
  progress: Progress,
): Promise<void> {
  const collection = options.output === undefined ? undefined : new CollectionFolder(options.output);
  const claimFor = collection?.prepare([INDEX_NAME], paths);
  const files = walkFiles(paths, collection?.ownFolders());
  const [tally, json] = [new Tally(), options.json ? new JsonArray() : undefined];

  const visited: VisitedImages = new Map();

  const printDone = (done: Done<Report>, volumeNumber: number): void => {
    const [{ image, folder }, { volume, warnings, errors }] = [done, done.report];
    if (outputIsTerminal() || warnings.length + errors.length > 0) progress.clear();
    for (const warning of warnings) warn(`${labelOfDone(done)}: ${warning}`);
    for (const error of errors) fail(revivedError(error).within(labelOfDone(done)));
    const output = folder && join(options.output ?? '', folder);
    if (json)
      json.add(command.records(done.report, output).map((record) => ({ image, volume, volumeNumber, ...record })));
    else if (command.print) command.print(done, options);
    else printDestination(done, options.output);
  };

  for await (const outcomes of runJob(eachJob(command), options, claimed(files, claimFor))) {
    for (const outcome of outcomes) {
      tally.add(outcome);
      const failures = command.frontPage && cached(visited, outcome.image, () => []);
      if ('error' in outcome && !outcome.isNoImage) failures?.push(outcome.error);
      if (!('result' in outcome)) progress.clear();
      if ('result' in outcome) printDone(outcome.result, outcome.volumeNumber);
      else if ('passedOver' in outcome) warn(`${outcome.image}: ${outcome.passedOver}`);
      else if (!outcome.isNoImage) {
        fail(revivedError(outcome.error).within(outcome.image));
        json?.add([{ image: outcome.image, error: outcome.error.message }]);
      }
    }
    // Every later volume would fail in the same way.
    if (outcomes.some((outcome) => 'error' in outcome && outcome.error.code === 'ENOSPC')) break;
    progress.update(() => `${counted(tally.volumes, 'volume')} done, ${grouped(tally.failed)} failed`);
  }
  progress.clear();
  json?.end();
  const page =
    collection &&
    command.frontPage &&
    attempt(
      () => command.frontPage?.(collection, { force: options.force, inputs: () => inputsAt(paths) }, visited) ?? true,
    );
  if (page instanceof MfsError) fail(page);
  const pointer = page === true ? [shown(`Open ${join(options.output ?? '', INDEX_NAME)} to see the collection`)] : [];
  const lines = [...pointer, tally.describe(command.summary, options.output)];
  // Where the output is a listing, a script wants nothing else in it.
  if (json || !collection) writeError(`${lines.join('\n')}\n`);
  else printLines(lines);
}

/** Work that writes a folder can be taken up again, and says so if it is stopped. */
export function runResumably<Options extends EachOptions, Report extends EachReport>(
  command: EachCommand<Options, Report>,
  paths: readonly string[],
  given: Options,
): Promise<void> {
  const [output, progress] = [given.output ?? command.defaultOutput, new Progress()];
  const work = (): Promise<void> => runEach(command, paths, { ...given, output }, progress);
  if (output === undefined) return work();
  return runWithFarewell(work, () => {
    progress.clear();
    inform(`stopped; the same command${given.force ? ' without --force' : ''} goes on from here`);
  });
}
