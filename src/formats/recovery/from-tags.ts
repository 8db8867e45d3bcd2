// Puts forks together from the tags of their sectors.

import { groupBy } from '../../base/collections.js';
import { counted, numberedRuns } from '../../base/phrases.js';
import { type Disk, TAG_SIZE } from '../../disk/disk.js';
import { readTag, type Tag } from '../../disk/tags.js';
import { resourceForkLength } from '../../mac/resource-fork.js';
import type { Candidate, Piece } from './candidate.js';

export interface TaggedSector extends Tag {
  sector: number;
}

export interface Tally {
  tested: number;
  failed: number;
}

/** Sound disks have a few strays: a sector that was allocated but never written keeps its old tag. */
export function isConvincing({ tested, failed }: Tally): boolean {
  return failed < tested / 2 && failed <= Math.max(2, tested / 5);
}

/** For a test with few cases, where no live file speaks for the tags. */
export function isTolerable({ tested, failed }: Tally): boolean {
  return failed <= Math.max(1, tested / 5);
}

/** A sector tagged as the start of a resource fork must hold a resource fork's header. */
export function testResourceHeaders(disk: Disk, tags: Uint8Array, first: number, end: number): Tally {
  const tally = { tested: 0, failed: 0 };
  for (let sector = first; sector < Math.min(end, tags.length / TAG_SIZE); sector++) {
    const { fileNumber, fork, index } = readTag(tags, sector);
    if (fileNumber === 0 || fork !== 'rsrc' || index !== 0) continue;
    const { bytes, unreadable } = disk.read(sector, 1);
    if (unreadable.length > 0) continue;
    tally.tested++;
    if (resourceForkLength(bytes) === undefined) tally.failed++;
  }
  return tally;
}

/** Where a fork was written twice, the newer sector wins. */
export function candidatesFromTags(tagged: readonly TaggedSector[]): Candidate[] {
  return [...groupBy(tagged, ({ fileNumber, fork }) => `${fileNumber} ${fork}`).values()].map((group) => {
    const oldestFirst = group.toSorted((one, other) => one.index - other.index || one.written - other.written);
    const newest = new Map(oldestFirst.map(({ index, sector }) => [index, sector]));
    const pieces: Piece[] = [];
    for (const [index, sector] of newest) {
      const last = pieces.at(-1);
      if (last && last.index + last.count === index && last.first + last.count === sector) last.count++;
      else pieces.push({ index, first: sector, count: 1 });
    }
    const evidence = [`tags on ${numberedRuns('sector', pieces)} (${counted(pieces.length, 'run')})`];
    if (group.length > newest.size) evidence.push(`${counted(group.length - newest.size, 'older sector')} set aside`);
    return { source: 'tags', fileNumber: group[0].fileNumber, fork: group[0].fork, pieces, evidence, doubts: [] };
  });
}
