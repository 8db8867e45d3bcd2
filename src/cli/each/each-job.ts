// One command, done on every volume of every image. This is the part that runs on any thread.

import { openFound, type VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { damageOf } from '../../api/select.js';
import { type ErrorCode, type PlainError, plainError, revivedError } from '../../base/errors.js';
import { type Claim, CollectionFolder, stampOf, volumeFolderName } from '../../host/collections/collection-folder.js';
import { eachVolume, newScratch } from '../../host/collections/each-volume.js';
import type { WalkedFile } from '../../host/collections/walk.js';
import type { WriteReport } from '../../host/transfer/extract.js';
import type { OutputOptions } from '../../host/transfer/output-folder.js';
import type { chooseEach, FoundVolume } from '../../open/choose.js';
import type { ReportOptions } from '../common-options.js';
import type { Job, JobName, JobsOption } from '../jobs/job.js';
import { anyVolume } from '../targets.js';

export interface EachOptions extends ReportOptions, OutputOptions, JobsOption {}

export type EachTask = WalkedFile & { claim?: Claim };

/** What a command made of one volume. */
export interface EachReport {
  /** The volume's name. */
  volume: string;
  fileCount: number;
  warnings: string[];
  errors: PlainError[];
}

export interface Done<Report> {
  image: string;
  volumeNumber: number;
  members: string[];
  /** Within the output folder. */
  folder?: string;
  /** True if an earlier run did it. */
  isEarlier?: boolean;
  report: Report;
}

export type EachOutcome<Report> = Done<Report> | { image: string; error: PlainError; isNoImage?: boolean };

export interface EachCommand<Options extends EachOptions, Report extends EachReport> {
  name: JobName;
  /** Completes "… 12 files from 3 volumes", and what is counted there. */
  summary: readonly [verb: string, noun: string];
  /** Where to write if `-o` does not say. */
  defaultOutput?: string;
  /** Its own options that change what is written. */
  settings?: readonly (keyof Options)[];
  /** In place of every volume that the options allow. */
  choose?: typeof chooseEach;
  /** Writes into `options.output`, if that is set. */
  work(found: FoundVolume, options: Options): Report;
  /** The JSON for a volume. Each record gains the keys that say which volume that is. */
  records(report: Report, output?: string): object[];
  /** Prints a volume's part of the text. Default: a line that says where it went. */
  print?(done: Done<Report>, options: Options): void;
  /** Writes `index.html` for the whole collection. */
  frontPage?(collection: CollectionFolder, options: Options): void;
}

const OPENING_SETTINGS = ['encoding', 'folders', 'volume', 'filesystem', 'archive', 'layout'] as const;
/** These are the host's doing and may pass, so a folder that met one is not finished. */
export const HOST_FAILURES: readonly ErrorCode[] = ['ENOSPC', 'EHOST', 'EACCES', 'EROFS', 'EPERM'];

/** Opens a volume, with the start of its report: what every command says of one that it covers whole. */
export function openForEach(found: FoundVolume, options: VolumeOptions): [OpenVolume, Omit<EachReport, 'fileCount'>] {
  const image = openFound(found, anyVolume(options));
  const warnings = image.headerFindings.map(({ message }) => message);
  return [image, { volume: image.name, warnings, errors: damageOf(image).map(plainError) }];
}

/** The part of an `EachReport` that `extract` and `export` share. */
export function withWritten(
  start: Omit<EachReport, 'fileCount'>,
  { files, warnings, errors }: WriteReport,
): EachReport {
  return {
    volume: start.volume,
    fileCount: files.length,
    warnings: [...start.warnings, ...warnings],
    errors: [...start.errors, ...errors.map(plainError)],
  };
}

export function eachJob<Options extends EachOptions, Report extends EachReport>(
  command: EachCommand<Options, Report>,
): Job<Options, EachOutcome<Report>, EachTask> {
  function visit(task: EachTask, options: Options, found: FoundVolume, volumeNumber: number): Done<Report> {
    const done = { image: task.label, volumeNumber, members: found.members };
    if (!task.claim || options.output === undefined) return { ...done, report: command.work(found, options) };
    const folder = volumeFolderName(task.claim.base, volumeNumber, found.members);
    const settings = [...OPENING_SETTINGS, ...(command.settings ?? [])].map((key) => options[key]);
    const recipe = JSON.stringify([command.name, settings, stampOf(task)]);
    const fill = (output: string): Report => {
      const report = command.work(found, { ...options, output });
      const failure = report.errors.find(({ code }) => HOST_FAILURES.includes(code));
      if (failure) throw revivedError(failure);
      return report;
    };
    const collection = new CollectionFolder(options.output);
    return { ...done, folder, ...collection.complete({ ...task.claim, folder, recipe }, options.force ?? false, fill) };
  }

  function* outcomesOf(task: EachTask, options: Options, scratch?: Uint8Array): Generator<EachOutcome<Report>> {
    const choosing = { ...anyVolume(options), choose: command.choose };
    const visits = eachVolume(task, choosing, (found, _, number) => visit(task, options, found, number), scratch);
    for (const visited of visits) {
      if ('result' in visited) yield visited.result;
      else yield { image: visited.image, error: plainError(visited.error), isNoImage: visited.isNoImage };
    }
  }

  return {
    name: command.name,
    prepare(options): (task: EachTask) => Iterable<EachOutcome<Report>> {
      const scratch = options.output === undefined ? undefined : newScratch();
      return (task) => outcomesOf(task, options, scratch);
    },
  };
}

export function labelOfDone({ image, members }: Done<unknown>): string {
  return [image, ...members].join(': ');
}
