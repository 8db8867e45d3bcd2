import { type Run, runsOf } from '../../base/collections.js';
import type { ForkName, MacFileInfo } from '../../mac/mac-file.js';
import type { Fork } from '../../volume/fork.js';
import type { Codes } from './recognise.js';

/** Consecutive sectors of the disk. `index` is the place of the first in its fork. */
export interface Piece extends Run {
  index: number;
}

/** What a directory entry or a catalog record says of a file. */
export interface KnownFile extends MacFileInfo, Record<ForkName, { length: number }> {
  /** The folders that it was in, outermost first. */
  folders?: readonly string[];
  /** Opens a fork of a damaged file that is still listed. */
  open?(fork: ForkName): Fork;
}

/** A fork as one kind of evidence suggests it. */
export interface Candidate {
  source: 'tags' | 'chain' | 'entry' | 'content' | 'fragment';
  fileNumber: number | null;
  /** Undefined if only the content can tell. */
  fork?: ForkName;
  /** What was found of it, by rising index. */
  pieces: Piece[];
  /** Set for a part of a fork: the index of its first sector. */
  start?: number;
  /** Set for a part that a long gap parts from a later one. */
  isFollowed?: boolean;
  /** Gives the name and exact length. */
  entry?: KnownFile;
  codes?: Codes;
  /** The resource fork that it seems to belong with, where no file number says. */
  mate?: Candidate;
  /** True if damage cut it off. Otherwise it was deleted. */
  isLost?: boolean;
  evidence: string[];
  /** Reasons not to call it complete, even if it has no gap. */
  doubts: string[];
}

/** The runs as a fork's sectors in turn, from `index` on. */
export function inTurn(runs: readonly Run[], index = 0): Piece[] {
  let next = index;
  return runs.map(({ first, count }) => {
    next += count;
    return { index: next - count, first, count };
  });
}

export function inOrder(sectors: Iterable<number>): Piece[] {
  return inTurn(runsOf(sectors));
}

export function countSectors(runs: readonly Run[]): number {
  return runs.reduce((sum, { count }) => sum + count, 0);
}

/** The index after the last sector that was found. */
export function endOfPieces(pieces: readonly Piece[]): number {
  const { index = 0, count = 0 } = pieces.at(-1) ?? {};
  return index + count;
}

/** Leaves out the sectors from index `end` on. */
export function piecesBefore(pieces: readonly Piece[], end: number): Piece[] {
  return pieces
    .filter(({ index }) => index < end)
    .map((piece) => ({ ...piece, count: Math.min(piece.count, end - piece.index) }));
}

/** A gap of up to this many sectors is always filled with zeros. */
const SHORT_GAP = 8;

/** Parts a candidate at each gap whose zeros would outweigh all that was found. */
export function partsOf(candidate: Candidate): Candidate[] {
  const longestGap = Math.max(SHORT_GAP, countSectors(candidate.pieces));
  const parts: Candidate[] = [];
  for (const piece of candidate.pieces) {
    const last = parts.at(-1);
    const isFar = piece.index - endOfPieces(last?.pieces ?? []) > longestGap;
    if (last && isFar) last.isFollowed = true;
    if (last && !isFar) last.pieces.push(piece);
    else parts.push({ ...candidate, start: isFar ? piece.index : 0, pieces: [piece] });
  }
  return parts.length > 1 || parts[0]?.start ? parts : [candidate];
}
