// Spreads tasks over threads, and gives their results in the tasks' order. This thread works too, so two jobs are one
// worker, and the task at the head of the line can stream its results.

import type { Worker } from 'node:worker_threads';

export interface Pool<Task, Piece> {
  /** Does a task on this thread. */
  run(task: Task): Iterable<Piece>;
  /** Each answers a message of tasks with one of all their pieces, in order. */
  workers: readonly Worker[];
}

interface Batch<Piece> {
  pieces?: Piece[];
}

/** Long enough that messages cost little, and short enough that no thread idles at the end. */
const BATCH_MS = 8;
const MAX_BATCH_SIZE = 64;
/** Of pieces that could be handed on. The collector copies whatever is held. */
const MAX_HELD_PIECES = 16;
/** A handler hears Ctrl-C only when the event loop turns. */
const TURN_MS = 20;
/** One under way and others waiting, so that a worker need not wait while this thread is busy. */
const BATCHES_PER_WORKER = 3;
/** Bounds the memory that finished work takes while it waits for a slow task, or a slow reader. */
const MAX_BATCHES_PER_THREAD = 16;

export async function* inOrder<Task, Piece>(
  tasks: Iterator<Task>,
  { run, workers }: Pool<Task, Piece>,
): AsyncGenerator<Piece[]> {
  const line: Batch<Piece>[] = [];
  const sent = new Map(workers.map((worker) => [worker, [] as Batch<Piece>[]]));
  let [batchSize, isExhausted, wake] = [1, false, (): void => {}];
  let failure: unknown;
  let lastTurn = performance.now();
  const take = (): Task[] => {
    const taken: Task[] = [];
    while (!isExhausted && taken.length < batchSize) {
      const { done, value } = tasks.next();
      if (done) isExhausted = true;
      else taken.push(value);
    }
    return taken;
  };
  const hasRoom = (): boolean => !isExhausted && line.length < MAX_BATCHES_PER_THREAD * (workers.length + 1);
  const feed = (depth: number): void => {
    for (const [worker, batches] of sent) {
      while (hasRoom() && batches.length < depth) {
        const batch = {};
        worker.postMessage(take());
        line.push(batch);
        batches.push(batch);
      }
    }
  };
  for (const [worker, batches] of sent) {
    worker.on('message', (pieces: Piece[]) => {
      Object.assign(batches.shift() ?? {}, { pieces });
      wake();
    });
    worker.on('error', (error) => {
      failure = error;
      wake();
    });
  }

  while (!isExhausted || line.length > 0) {
    if (failure) throw failure;
    if (line[0]?.pieces) {
      yield line.shift()?.pieces ?? [];
    } else if (hasRoom()) {
      const [own, batch, start] = [take(), {} as Batch<Piece>, performance.now()];
      const isHead = line.push(batch) === 1;
      // While tasks are slow, a queue at one worker would leave the others idle at the end.
      feed(batchSize > 1 ? BATCHES_PER_WORKER : 2);
      let pieces: Piece[] = [];
      for (const task of own) {
        for (const piece of run(task)) {
          if (performance.now() - lastTurn > TURN_MS) {
            await new Promise(setImmediate);
            lastTurn = performance.now();
          }
          if (pieces.push(piece) < MAX_HELD_PIECES || !isHead) continue;
          yield pieces;
          pieces = [];
        }
      }
      batch.pieces = pieces;
      const fitting = Math.floor((BATCH_MS * own.length) / (performance.now() - start));
      batchSize = Math.max(1, Math.min(MAX_BATCH_SIZE, 2 * batchSize, fitting || 1));
      if (workers.length > 0) await new Promise(setImmediate);
    } else {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  }
}
