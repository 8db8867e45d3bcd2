// A look inside forks, on any volume. One broken fork is a warning: a misread does that, but it may always have been so.

import { attempt, MfsError } from '../base/errors.js';
import { errorOf, type Finding, warningOf } from '../base/findings.js';
import { abridged, grouped } from '../base/phrases.js';
import { SECTOR_SIZE } from '../disk/disk.js';
import { creatorOf, typeOf } from '../mac/finder-info.js';
import type { ForkName } from '../mac/mac-file.js';
import { MACPAINT_HEIGHT, unpackMacPaint } from '../mac/macpaint.js';
import { hasBrokenMacWriteTable } from '../mac/macwrite-header.js';
import { hasResourceHeader, parseResourceFork, resourceForkLength } from '../mac/resource-fork.js';
import { type FileEntry, filesOf, type Volume } from './volume.js';

/** So many forks speak for a large volume. */
const SAMPLED_FORKS = 64;
const MIN_MISPLACED = 2;

const FORK_FINDINGS = {
  headless: (file: string): Finding =>
    warningOf(
      'resource-map',
      'Its resource fork does not start with a header that fits it, so it may hold wrong bytes.',
      file,
    ),
  misplaced: (count: number, tested: number): Finding => ({
    ...errorOf(
      'forks-misplaced',
      `${count} of ${tested} resource forks are not where the directory says. The sectors are out of order or overwritten, so any file may hold wrong bytes.`,
    ),
    cost: 'anywhere',
  }),
  resources: (file: string, causes: readonly string[]): Finding =>
    warningOf('resource-map', `Its resources cannot all be read (${abridged(causes, 3, '; ')}).`, file),
  painting: (file: string, rows: number): Finding =>
    warningOf('painting-short', `The painting stops after ${rows} of its ${MACPAINT_HEIGHT} rows.`, file),
  macWrite: (file: string): Finding => warningOf('macwrite-table', 'Its table of MacWrite paragraphs is broken.', file),
};

/** What is wrong with a resource fork's map, as clauses. */
export function resourceFaults(fork: Uint8Array): string[] {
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

/** The resource forks that do not start with a header. `names` narrows it to those files, unless most of all are so. */
export function checkResourceHeaders(volume: Volume, names?: ReadonlySet<string>): Finding[] {
  const [headless, tested]: [string[], string[]] = [[], []];
  for (const [label, file] of filesOf(volume)) {
    if (file.rsrc.length < SECTOR_SIZE / 2 || (tested.length >= SAMPLED_FORKS && !names?.has(label))) continue;
    const { bytes, holes } = volume.fork(file, 'rsrc').salvage(0, SECTOR_SIZE / 2);
    if (holes.length > 0) continue;
    tested.push(label);
    if (!hasResourceHeader(bytes, file.rsrc.length)) headless.push(label);
  }
  const own = headless.filter((label) => names?.has(label)).map(FORK_FINDINGS.headless);
  const isGeneral = headless.length >= MIN_MISPLACED && 2 * headless.length > tested.length;
  return isGeneral ? [FORK_FINDINGS.misplaced(headless.length, tested.length), ...own] : own;
}
