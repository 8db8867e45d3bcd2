// Sets the directory against the header's counts and the map.

import { isZero } from '../../base/bytes.js';
import { groupBy, range } from '../../base/collections.js';
import type { Finding } from '../../base/findings.js';
import { numbered } from '../../base/phrases.js';
import { sectorIn } from '../../disk/disk.js';
import { FORK_NAMES } from '../../mac/mac-file.js';
import { judgeAccounts, shortfall, unownedBlocks } from '../../volume/accounts.js';
import { type BlockUsage, orphanedBlocks, traceBlocks } from './block-usage.js';
import type { MfsCore, MfsEntry } from './core.js';
import { DIRECTORY_FINDINGS } from './findings.js';
import { overlapFaults } from './mdb-rules.js';

/** How many more blocks the header has in use than the entries have. */
function blocksUnaccountedFor({ files, header: { mdb, geometry } }: MfsCore): number {
  const bytes = files.reduce((sum, { data, rsrc }) => sum + data.physicalLength + rsrc.physicalLength, 0);
  return geometry.blockCount - mdb.freeBlocks - Math.ceil(bytes / geometry.blockSize);
}

/** Directory sectors that hold something other than entries. */
export function foreignDirectorySectors({ disk, files, directoryRange: { first, count } }: MfsCore): number[] {
  const [{ bytes }, listed] = [disk.read(first, count), new Set(files.map(({ sector }) => sector))];
  return range(first, count).filter((sector) => !listed.has(sector) && !isZero(sectorIn(bytes, sector - first)));
}

/** The files, less those of a sector from another disk or another time, none of whose forks starts a chain. */
function countBorneOut(volume: MfsCore, { owners }: BlockUsage): number {
  const startsOf = (file: MfsEntry): boolean[] =>
    FORK_NAMES.filter((fork) => file[fork].length > 0).map((fork) => {
      const { isChainExact, chain } = volume.fork(file, fork);
      return isChainExact && owners.get(chain.blocks[0] ?? 0)?.length === 1;
    });
  const sectors = [...groupBy(volume.files, ({ sector }) => sector).values()];
  const isStranger = (files: MfsEntry[]): boolean => {
    const starts = files.flatMap(startsOf);
    return starts.length > 2 && !starts.includes(true);
  };
  return sectors.filter((files) => !isStranger(files)).flat().length;
}

function shortfallsOf(volume: MfsCore): string[] {
  const { files, header, store } = volume;
  const unaccounted = store ? blocksUnaccountedFor(volume) : 0;
  if (files.length === header.mdb.fileCount && unaccounted === 0) return [];
  const usage = traceBlocks(volume);
  // What hangs from a broken chain is the rest of a file that is still listed.
  const hasWholeOrphans = usage.orphans.filter(({ fault }) => !fault).length > 2;
  const blank = files.filter(({ nameBytes, data, rsrc }) => nameBytes.length + data.length + rsrc.length === 0);
  const found = (hasWholeOrphans && unaccounted !== 0 ? countBorneOut(volume, usage) : files.length) - blank.length;
  const ofFiles = shortfall('the header counts', header.mdb.fileCount, 'file', found);
  if (ofFiles.length === 0) return [];
  const unowned = unownedBlocks(Math.max(unaccounted, orphanedBlocks(usage).length));
  const foreign = unowned.length > 0 ? [] : foreignDirectorySectors(volume);
  const overwritten = foreign.length > 0 ? [`the directory has no entries in ${numbered('sector', foreign)}`] : [];
  return [...ofFiles, ...unowned, ...overwritten];
}

/** What may hide files. On a sound volume this only adds up the entries. */
export function balanceAccounts(volume: MfsCore): Finding[] {
  const { header, store, directoryFaults: faults, directoryRange } = volume;
  const areLost = header.lost !== undefined;
  const overlaps = store && directoryRange.count > 0 ? overlapFaults(store.geometry, store.map) : [];
  const findings = judgeAccounts({ shortfalls: areLost ? [] : shortfallsOf(volume), faults, areLost });
  for (const overlap of overlaps) findings.push(DIRECTORY_FINDINGS.overlap(overlap));
  return findings;
}
