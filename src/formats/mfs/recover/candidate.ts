import { groupBy, runsOf } from '../../../base/collections.js';
import { counted, numbered } from '../../../base/phrases.js';
import type { ForkName } from '../../../mac/mac-file.js';
import type { EntryFields } from '../directory.js';
import { readTag } from '../tags.js';

/** A fork as one kind of evidence suggests it, before its content has been looked at. */
export interface Candidate {
  source: 'tags' | 'chain' | 'entry' | 'fragment';
  fileNumber: number | null;
  /** Undefined if only the content can tell. */
  fork?: ForkName;
  /** The disk's sector for each sector of the fork that was found, by index. */
  sectors: Map<number, number>;
  /** Set for a piece of a fork: the index of its first sector. */
  start?: number;
  /** Set for a piece that a long gap parts from a later one. */
  isFollowed?: boolean;
  /** A directory entry that gives the name and exact length. */
  entry?: EntryFields;
  evidence: string[];
  /** Reasons not to call it complete, even if it has no gap. */
  doubts: string[];
}

export function inOrder(sectors: readonly number[]): Map<number, number> {
  return new Map(sectors.entries());
}

/** A gap of up to this many sectors is always filled with zeros. */
const SHORT_GAP = 8;

/** Parts a candidate at each gap whose zeros would outweigh all that was found. */
export function piecesOf(candidate: Candidate): Candidate[] {
  const longestGap = Math.max(SHORT_GAP, candidate.sectors.size);
  const pieces: Candidate[] = [];
  let next = 0;
  for (const [index, sector] of [...candidate.sectors].sort(([one], [other]) => one - other)) {
    const isFar = index - next > longestGap;
    const last = pieces.at(-1);
    if (last && isFar) last.isFollowed = true;
    if (!last || isFar) pieces.push({ ...candidate, start: isFar ? index : 0, sectors: new Map() });
    pieces.at(-1)?.sectors.set(index, sector);
    next = index + 1;
  }
  return pieces.length > 0 ? pieces : [candidate];
}

/**
 * Groups sectors into forks by their tags. Where a fork was written twice, the newer sector wins.
 * A tag is junk if its index is one that no fork of `maxSectors` could have.
 */
export function candidatesFromTags(tags: Uint8Array, sectors: Iterable<number>, maxSectors: number): Candidate[] {
  const tagged = [...sectors]
    .map((sector) => ({ sector, ...readTag(tags, sector) }))
    .filter(({ fileNumber, index }) => fileNumber !== 0 && index < maxSectors);
  return [...groupBy(tagged, ({ fileNumber, fork }) => `${fileNumber} ${fork}`).values()].map((group) => {
    const oldestFirst = group.toSorted((one, other) => one.index - other.index || one.written - other.written);
    const newest = new Map(oldestFirst.map(({ index, sector }) => [index, sector]));
    const used = [...newest.values()];
    const evidence = [`tags on ${numbered('sector', used)} (${counted(runsOf(used).length, 'run')})`];
    if (group.length > used.length) evidence.push(`${counted(group.length - used.length, 'older sector')} set aside`);
    return {
      source: 'tags',
      fileNumber: group[0].fileNumber,
      fork: group[0].fork,
      sectors: newest,
      evidence,
      doubts: [],
    };
  });
}
