// A worker thread: it answers each batch of tasks with their pieces.

import { parentPort, workerData } from 'node:worker_threads';
import type { Job, JobName } from './job.js';
import type { WorkerData } from './start-workers.js';

const JOB_LOADERS: Record<JobName, () => Promise<{ job: Job<never, unknown, never> }>> = {
  catalog: () => import('./catalog-job.js'),
  check: () => import('./check-job.js'),
  ls: () => import('../each/ls.js'),
  extract: () => import('../each/extract.js'),
  export: () => import('../each/export.js'),
  recover: () => import('../each/recover.js'),
};

export async function serveJob(): Promise<void> {
  const { name, options } = workerData as WorkerData;
  const run = await (await JOB_LOADERS[name as JobName]()).job.prepare(options as never);
  parentPort?.on('message', (tasks: never[]) => parentPort?.postMessage(tasks.flatMap((task) => [...run(task)])));
}
