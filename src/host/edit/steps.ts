// Work on the host that can stop between its steps. The library runs it straight through. The command lets signals
// in between, since Node hears none while code runs.

import { sleep } from '../files/processes.js';

/** Yields the milliseconds to wait before its next step. If it is stopped there, its `finally` blocks tidy up. */
export type Steps<Result = void> = Generator<number, Result, void>;

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function runSteps(steps: Steps): void {
  for (const pause of steps) if (pause > 0) sleep(pause);
}

/** A signal is heard when the event loop polls, which it does between any two of its turns. */
async function letSignalsIn(pause: number): Promise<void> {
  await new Promise((resolve) => (pause > 0 ? setTimeout(resolve, pause) : setImmediate(resolve)));
  await new Promise((resolve) => setImmediate(resolve));
}

/** Holds back Ctrl-C and its like while `work` runs, and then dies of the signal as it would have. */
export async function runUninterrupted(work: (isInterrupted: () => boolean) => void | Promise<void>): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  for (const signal of STOP_SIGNALS) process.on(signal, note);
  try {
    await work(() => received !== undefined);
  } finally {
    await letSignalsIn(0);
    for (const signal of STOP_SIGNALS) process.off(signal, note);
    if (received) process.kill(process.pid, received);
  }
}

/** If Ctrl-C stops `work`, which must let the event loop turn, `farewell` runs first. */
export async function runWithFarewell(work: () => Promise<void>, farewell: () => void): Promise<void> {
  const stop = (): void => {
    farewell();
    process.kill(process.pid, 'SIGINT');
  };
  process.once('SIGINT', stop);
  try {
    await work();
    await letSignalsIn(0);
  } finally {
    process.off('SIGINT', stop);
  }
}

/** On Ctrl-C or its like, stops at the end of the step under way. */
export function runInterruptibly(steps: Steps): Promise<void> {
  return runUninterrupted(async (isInterrupted) => {
    for (const pause of steps) {
      await letSignalsIn(pause);
      if (isInterrupted()) return;
    }
  });
}
