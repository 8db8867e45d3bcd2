import { readFileSync } from 'node:fs';
import { errnoOf, ifHostAllows } from './host-errors.js';

/** Blocks the thread, which is what a synchronous command wants while it waits for a pipe or a lock. */
export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
  // A process that has died still takes signals until its parent collects it.
  const status = ifHostAllows(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  return !status?.includes(') Z ');
}
