import type { ForkName } from '../../../mac/mac-file.js';
import type { EntryFields } from '../directory.js';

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
