// Clears a few files of sharing or lacking their blocks, without the survey of every fork on the volume.

import type { Run } from '../../base/collections.js';
import { FORK_NAMES } from '../../mac/mac-file.js';
import { filesLabelled } from '../../volume/volume.js';
import { openBitmap } from './bitmap.js';
import type { HfsCore } from './core.js';
import { firstRunsOf } from './records.js';
import { readRuns } from './runs-fork.js';

/** Each is set against every run on the volume, so for more the survey is quicker. */
const MOST_EXTENTS = 16;

/** True only if the bitmap has these files' extents in use, and no other run on the volume touches them. */
export function areSoleOwners(volume: HfsCore, labels: ReadonlySet<string>): boolean {
  const [catalog, { extentsFile, catalogFile }] = [volume.catalog(), volume.header];
  // Files that have one id also have the same later runs.
  if (labels.size > MOST_EXTENTS || catalog.findings.length > 0) return false;
  const own = filesLabelled(catalog, labels).flatMap(([, file]) =>
    FORK_NAMES.flatMap((name) => volume.fork(file, name).extents()),
  );
  const isInUse = openBitmap(volume);
  if (
    own.length > MOST_EXTENTS ||
    !own.every(({ firstBlock, blockCount }) => isInUse(firstBlock) && isInUse(firstBlock + blockCount - 1))
  )
    return false;
  let touches = 0;
  const count = (runs: readonly Run[]): void => {
    for (const { first, count } of runs)
      for (const { firstBlock, blockCount } of own)
        if (first < firstBlock + blockCount && firstBlock < first + count) touches++;
  };
  for (const record of catalog.fileRecords()) count(firstRunsOf(record));
  for (const { firstRuns } of [extentsFile, catalogFile]) count(readRuns(firstRuns));
  volume.overflow().runsById.forEach(count);
  // Each extent is touched by its own run.
  return touches === own.length;
}
