// Work on many images, shared among threads.

import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { range } from '../../base/collections.js';
import { FLOPPY_SECTOR_COUNTS, SECTOR_SIZE, TAG_SIZE } from '../../disk/disk.js';
import { inOrder } from '../../host/collections/pool.js';
import type { WalkedFile } from '../../host/collections/walk.js';
import { ifHostAllows } from '../../host/files/host-errors.js';

export type JobName = 'catalog' | 'check' | 'grep' | 'dupes' | 'ls' | 'extract' | 'export' | 'recover';

/** Options, tasks and pieces cross between threads, so they are plain data. A job prints nothing. */
export interface Job<Options, Piece, Task extends WalkedFile = WalkedFile> {
  /** Its row in `worker.ts`. */
  name: JobName;
  /** About how many milliseconds a plain floppy image takes, where that is far from 3. */
  floppyMs?(options: Options): number;
  /** Runs once on each thread. Throws EUSAGE for bad options. */
  prepare(options: Options): (task: Task) => Iterable<Piece>;
}

export interface JobsOption {
  jobs?: number;
}

/** Each thread compiles the same code for itself, so one with less work than this only slows the others. */
const MS_PER_THREAD = 250;
/** What unpacking or decoding adds, for a file that is no plain floppy image. */
const BYTES_PER_MS = 20 * 1024;
/** Small files are mostly packed sectors or bit streams, which decode far more quickly than flux. */
const SMALL_FILE = { size: 1024 * 1024, bytesPerMs: 200 * 1024 };
const DISK_COPY_HEADER_SIZE = 84;
const DEFAULT_FLOPPY_MS = 3;
/** The files after these are taken to be like them. */
const SAMPLE_SIZE = 32;
const MS_BEFORE_SECOND_GUESS = 1500;
const MAX_THREADS = 256;

function isPlainFloppy(size: number): boolean {
  return FLOPPY_SECTOR_COUNTS.some((count) =>
    [0, DISK_COPY_HEADER_SIZE, DISK_COPY_HEADER_SIZE + count * TAG_SIZE].includes(size - count * SECTOR_SIZE),
  );
}

/** Gives a guess at each file's milliseconds, from its size. */
function guesser(floppyMs: number): (file: WalkedFile) => number {
  let [count, total] = [0, 0];
  return ({ path }): number => {
    if (count === SAMPLE_SIZE) return total / count;
    const size = ifHostAllows(() => statSync(Buffer.from(path)).size) ?? 0;
    const rate = size <= SMALL_FILE.size ? SMALL_FILE.bytesPerMs : BYTES_PER_MS;
    const ms = floppyMs + (isPlainFloppy(size) ? 0 : size / rate);
    count++;
    total += ms;
    return ms;
  };
}

/** Looks ahead just far enough to tell how many threads the files can keep busy: never more than there are files. */
function countThreads<Task>(
  tasks: Iterator<Task>,
  most: number,
  msOf: (task: Task) => number,
): { threads: number; all: Iterator<Task> } {
  const ahead: Task[] = [];
  let cost = 0;
  const useful = (): number => Math.max(1, Math.min(ahead.length, Math.floor(cost / MS_PER_THREAD)));
  while (useful() < most) {
    const next = tasks.next();
    if (next.done) break;
    ahead.push(next.value);
    cost += msOf(next.value);
  }
  function* all(): Generator<Task> {
    yield* ahead;
    yield* { [Symbol.iterator]: (): Iterator<Task> => tasks };
  }
  return { threads: useful(), all: all() };
}

export interface WorkerData {
  name: string;
  options: unknown;
}

function startWorkers(count: number, name: string, options: unknown): Worker[] {
  // The build makes this a path in dist/.
  const script = join(dirname(import.meta.url), '../bin/worker.js');
  const workerData: WorkerData = { name, options };
  // With streams of their own, workers do not make Node set up this thread's, which would make a pipe non-blocking.
  return range(0, count).map(() => new Worker(script, { workerData, execArgv: [], stdout: true, stderr: true }));
}

/** The pieces of every task, a few at a time, in the same order however many threads there are. */
export async function* runJob<Options extends JobsOption, Piece, Task extends WalkedFile>(
  job: Job<Options, Piece, Task>,
  options: Options,
  tasks: Iterator<Task>,
): AsyncGenerator<Piece[]> {
  const most = Math.min(MAX_THREADS, options.jobs ?? availableParallelism());
  const run = job.prepare(options);
  const guess = options.jobs ? (): number => MS_PER_THREAD : guesser(job.floppyMs?.(options) ?? DEFAULT_FLOPPY_MS);
  let { threads, all } = countThreads(tasks, most, guess);
  if (threads === 1) {
    // The guess may be far too low, as for a slow drive. If so, the rest is judged by the time that the first took.
    const [start, first] = [performance.now(), all];
    let done = 0;
    function* alone(): Generator<Task> {
      for (; most === 1 || performance.now() - start < MS_BEFORE_SECOND_GUESS; done++) {
        const next = first.next();
        if (next.done) return;
        yield next.value;
      }
    }
    yield* inOrder(alone(), { run, workers: [] });
    const ms = (performance.now() - start) / Math.max(1, done);
    ({ threads, all } = countThreads(first, most, () => ms));
  }
  const workers = threads > 1 ? startWorkers(threads - 1, job.name, options) : [];
  try {
    yield* inOrder(all, { run, workers });
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
