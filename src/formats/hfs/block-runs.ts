// HFS keeps a fork's place as runs of blocks, three to a record.

import { u16 } from '../../base/bytes.js';
import type { Run } from '../../base/collections.js';
import type { ForkSize } from '../../volume/fork.js';

export const RUN_RECORD_SIZE = 12;

export interface StoredFork extends ForkSize {
  /** The record that stands with the lengths. The extents overflow tree has any more. */
  firstRuns: Uint8Array;
}

/** A record's runs, up to the first empty one. */
export function readRuns(record: Uint8Array): Run[] {
  const runs: Run[] = [];
  for (let at = 0; at < RUN_RECORD_SIZE && u16(record, at + 2) > 0; at += 4) {
    runs.push({ first: u16(record, at), count: u16(record, at + 2) });
  }
  return runs;
}
