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
  /** A directory entry that gives the name and exact length. */
  entry?: EntryFields;
  evidence: string[];
  /** Reasons not to call it complete, even if it has no gap. */
  doubts: string[];
}

export function inOrder(sectors: readonly number[]): Map<number, number> {
  return new Map(sectors.entries());
}
