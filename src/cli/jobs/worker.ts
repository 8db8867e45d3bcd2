// A worker thread: it answers each batch of tasks with their pieces.

import { parentPort, workerData } from 'node:worker_threads';
import { eachJob } from '../each/each-job.js';
import { each as exportEach } from '../each/export.js';
import { each as extractEach } from '../each/extract.js';
import { each as lsEach } from '../each/ls.js';
import { each as recoverEach } from '../each/recover.js';
import { job as catalogJob } from './catalog-job.js';
import { job as checkJob } from './check-job.js';
import { job as dupesJob } from './dupes-job.js';
import { job as grepJob } from './grep-job.js';
import type { Job, JobName, WorkerData } from './job.js';

const JOB_LOADERS: Record<JobName, () => Job<never, unknown, never>> = {
  catalog: () => catalogJob,
  check: () => checkJob,
  grep: () => grepJob,
  dupes: () => dupesJob,
  ls: () => eachJob(lsEach),
  extract: () => eachJob(extractEach),
  export: () => eachJob(exportEach),
  recover: () => eachJob(recoverEach),
};

export function serveJob(): void {
  const { name, options } = workerData as WorkerData;
  const run = JOB_LOADERS[name as JobName]().prepare(options as never);
  parentPort?.on('message', (tasks: never[]) => parentPort?.postMessage(tasks.flatMap((task) => [...run(task)])));
}
