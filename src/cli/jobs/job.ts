// Work on many images, shared among threads.

import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { range } from '../../base/collections.js';
import { inOrder } from '../../host/collections/pool.js';
import type { WalkedFile } from '../../host/collections/walk.js';
import { ifHostAllows } from '../../host/files/host-errors.js';

export type JobName = 'catalog' | 'check' | 'grep' | 'dupes' | 'ls' | 'extract' | 'export' | 'recover';

/** Options, tasks and pieces cross between threads, so they are plain data. A job prints nothing. */
export interface Job<Options, Piece, Task extends WalkedFile = WalkedFile> {
  /** Its row in `worker.ts`. */
  name: JobName;
  /** Runs once on each thread. Throws EUSAGE for bad options. */
  prepare(options: Options): (task: Task) => Iterable<Piece>;
}

export interface JobsOption {
  jobs?: number;
}

/** A thread takes as long to start as about this much takes to do. */
const BYTES_PER_THREAD = 2 * 1024 * 1024;
const MIN_FILE_COST = 64 * 1024;
const MAX_THREADS = 256;

/** Looks ahead just far enough to tell how many threads the files can keep busy: never more than there are files. */
function countThreads<Task extends WalkedFile>(
  tasks: Iterator<Task>,
  most: number,
): { threads: number; all: Iterator<Task> } {
  const ahead: Task[] = [];
  let cost = 0;
  const useful = (): number => Math.min(ahead.length, Math.floor(cost / BYTES_PER_THREAD));
  for (let next = tasks.next(); !next.done; next = tasks.next()) {
    const { path } = next.value;
    ahead.push(next.value);
    cost += Math.max(MIN_FILE_COST, ifHostAllows(() => statSync(Buffer.from(path)).size) ?? 0);
    if (useful() >= most) break;
  }
  function* all(): Generator<Task> {
    yield* ahead;
    yield* { [Symbol.iterator]: (): Iterator<Task> => tasks };
  }
  return { threads: Math.max(1, useful()), all: all() };
}

export interface WorkerData {
  name: string;
  options: unknown;
}

export function startWorkers(count: number, name: string, options: unknown): Worker[] {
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
  const { threads, all } = countThreads(tasks, most);
  const workers = threads > 1 ? startWorkers(threads - 1, job.name, options) : [];
  try {
    yield* inOrder(all, { run: job.prepare(options), workers });
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
