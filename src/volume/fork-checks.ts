// A look inside forks, on any volume. These are warnings: a misread breaks a file so, but it may always have been so.

import { attempt, MfsError } from '../base/errors.js';
import { type Finding, warningOf } from '../base/findings.js';
import { abridged, grouped } from '../base/phrases.js';
import { creatorOf, typeOf } from '../mac/finder-info.js';
import type { ForkName } from '../mac/mac-file.js';
import { MACPAINT_HEIGHT, unpackMacPaint } from '../mac/macpaint.js';
import { hasBrokenMacWriteTable } from '../mac/macwrite-header.js';
import { parseResourceFork, resourceForkLength } from '../mac/resource-fork.js';
import { type FileEntry, filesOf, type Volume } from './volume.js';

const FORK_FINDINGS = {
  resources: (file: string, causes: readonly string[]): Finding =>
    warningOf('resource-map', `Its resources cannot all be read (${abridged(causes, 3, '; ')}).`, file),
  painting: (file: string, rows: number): Finding =>
    warningOf('painting-short', `The painting stops after ${rows} of its ${MACPAINT_HEIGHT} rows.`, file),
  macWrite: (file: string): Finding => warningOf('macwrite-table', 'Its table of MacWrite paragraphs is broken.', file),
};

/** What is wrong with a resource fork's map, as clauses. */
function resourceFaults(fork: Uint8Array): string[] {
  const parsed = attempt(() => parseResourceFork(fork));
  if (parsed instanceof MfsError) return [parsed.reason];
  const end = resourceForkLength(fork) ?? 0;
  if (end <= fork.length) return parsed.faults;
  return [...parsed.faults, `the map ends at byte ${grouped(end)}, outside the fork of ${grouped(fork.length)}`];
}

function checkFile(volume: Volume, file: FileEntry, label: string): Finding[] {
  // An unreadable fork has a finding of its own.
  const read = (name: ForkName): Uint8Array | undefined => {
    const content = file[name].length > 0 ? volume.fork(file, name).salvage() : undefined;
    return content?.holes.length === 0 ? content.bytes : undefined;
  };
  const findings: Finding[] = [];
  const rsrc = read('rsrc');
  const faults = rsrc ? resourceFaults(rsrc) : [];
  if (faults.length > 0) findings.push(FORK_FINDINGS.resources(label, faults));

  const type = typeOf(file.finderInfo);
  const painting = type === 'PNTG' ? read('data') : undefined;
  const rows = painting ? unpackMacPaint(painting).rows : MACPAINT_HEIGHT;
  if (rows < MACPAINT_HEIGHT) findings.push(FORK_FINDINGS.painting(label, rows));

  // Other programs used the type too.
  const document = type === 'WORD' && creatorOf(file.finderInfo) === 'MACA' ? read('data') : undefined;
  if (document && hasBrokenMacWriteTable(document)) findings.push(FORK_FINDINGS.macWrite(label));
  return findings;
}

/** The resource maps, paintings and MacWrite tables that are broken. It reads each of them. */
export function checkForks(volume: Volume): Finding[] {
  return [...filesOf(volume)].flatMap(([label, file]) => checkFile(volume, file, label));
}
