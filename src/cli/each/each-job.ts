// One command, done on every volume of every image. This is the part that runs on any thread.

import { anyVolume } from '../../api/open.js';
import { type ErrorCode, type PlainError, plainError, revivedError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import type { Verdict } from '../../base/verdict.js';
import { type Claim, CollectionFolder, volumeFolderName } from '../../host/collections/collection-folder.js';
import {
  type EachChoice,
  inWalkedFile,
  newScratch,
  type Visit,
  visitContents,
} from '../../host/collections/each-volume.js';
import type { VisitedImages } from '../../host/collections/front-page.js';
import { digestOf, stampOf } from '../../host/collections/image-identity.js';
import type { WalkedFile } from '../../host/collections/walk.js';
import type { WriteOptions } from '../../host/files/safe-write.js';
import type { OutputOptions } from '../../host/transfer/output-folder.js';
import type { Choice, Opened } from '../../open/opened.js';
import type { ReportOptions } from '../common-options.js';
import type { Job, JobName, JobsOption } from '../jobs/job.js';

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
  members: string[];
  /** Within the output folder. */
  folder?: string;
  /** True if an earlier run did it. */
  isEarlier?: boolean;
  report: Report;
}

export type EachOutcome<Report> = Visit<Done<Report>>;

export interface EachCommand<Options extends EachOptions, Report extends EachReport> {
  name: JobName;
  /** As for a `Job`. */
  floppyMs: number;
  /** Completes "… 12 files from 3 volumes", and what is counted there. */
  summary: readonly [verb: string, noun: string];
  /** Where to write if `-o` does not say. */
  defaultOutput?: string;
  /** Its own options that change what is written. */
  settings?: readonly (keyof Options)[];
  /** More of those. They count only when they are set, so that folders made before they existed stay done. */
  laterSettings?: readonly (keyof Options)[];
  /** What it asks the chooser for, if not every volume that the options allow. */
  choice?: Choice;
  /** Writes into `options.output`, if that is set. */
  work(opened: Opened, options: Options): Report;
  /** The JSON for a volume. Each record gains the keys that say which volume that is. */
  records(report: Report, output?: string): object[];
  /** Prints a volume's part of the text. Default: a line that says where it went. */
  print?(done: Done<Report>, options: Options): void;
  /** Writes `index.html` for the whole collection. */
  frontPage?(collection: CollectionFolder, options: WriteOptions, visited: VisitedImages): void;
}

const OPENING_SETTINGS = ['encoding', 'folders', 'volume', 'filesystem', 'archive', 'layout'] as const;
/** These are the host's doing and may pass, so a folder that met one is not finished. */
const HOST_FAILURES: readonly ErrorCode[] = ['ENOSPC', 'EHOST', 'EACCES', 'EROFS', 'EPERM'];

/** The part of an `EachReport` that every command has. */
export function reportOn(volume: string, fileCount: number, { warnings, errors }: Verdict): EachReport {
  return { volume, fileCount, warnings, errors: errors.map(plainError) };
}

export function eachJob<Options extends EachOptions, Report extends EachReport>(
  command: EachCommand<Options, Report>,
): Job<Options, EachOutcome<Report>, EachTask> {
  function visit(task: EachTask, options: Options, opened: Opened, digest: () => string | undefined): Done<Report> {
    const { members } = opened.found;
    const image = task.label;
    if (!task.claim || options.output === undefined) return { image, members, report: command.work(opened, options) };
    const folder = volumeFolderName(task.claim.base, opened.number, members);
    const settings = [...OPENING_SETTINGS, ...(command.settings ?? [])].map((key) => options[key]);
    const later = (command.laterSettings ?? []).filter((key) => options[key]);
    const recipe = JSON.stringify([command.name, [...settings, ...later], task.claim.stamp]);
    const parts = opened.inputs().slice(1).map(stampOf).join();
    const fill = (output: string): Report => {
      const report = command.work(opened, { ...options, output });
      const failure = report.errors.find(({ code }) => HOST_FAILURES.includes(code));
      if (failure) throw revivedError(failure);
      return report;
    };
    const collection = new CollectionFolder(options.output);
    return {
      image,
      members,
      folder,
      ...collection.complete(task.claim, { folder, recipe, parts, digest }, options.force ?? false, fill),
    };
  }

  function outcomesOf(
    task: EachTask,
    options: Options,
    choice: EachChoice,
    scratch?: Uint8Array,
  ): Iterable<EachOutcome<Report>> {
    const digest = lazy(() => task.claim && digestOf(task.claim));
    const one = (opened: Opened): Done<Report> => visit(task, options, opened, digest);
    return inWalkedFile(task, choice, (contents) => visitContents(task.label, contents, choice, one), scratch);
  }

  return {
    name: command.name,
    floppyMs: () => command.floppyMs,
    prepare(options): (task: EachTask) => Iterable<EachOutcome<Report>> {
      const scratch = options.output === undefined ? undefined : newScratch();
      const choice = { ...anyVolume(options), ...command.choice };
      return (task) => outcomesOf(task, options, choice, scratch);
    },
  };
}

export function labelOfDone({ image, members }: Done<unknown>): string {
  return [image, ...members].join(': ');
}
