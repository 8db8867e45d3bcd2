import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { range } from '../../base/collections.js';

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
