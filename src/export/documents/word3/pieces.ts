// A fast save appends what was typed and leaves what was deleted. A table then lists the pieces that are the text.

import { NO_BYTES, u8, u16, u32 } from '../../../base/bytes.js';
import { MfsError } from '../../../base/errors.js';
import { grouped } from '../../../base/phrases.js';
import { type Span, spansIn, type WordFile } from './file.js';

export interface Piece extends Span {
  /** Where its first character is in the file. */
  offset: number;
  /** The changes to its format since it was written. */
  changes: Uint8Array;
}

export interface WordText extends Pick<WordFile, 'lengths'> {
  /** Zeros stand for what the file lacks. */
  bytes: Uint8Array;
  pieces: Piece[];
}

export const TEXT_MISSING = 'some of its text is missing';

const [CHANGES, PIECES] = [1, 2];
const PIECE_SIZE = 8;
const IS_INDEX = 0x8000;
const MAX_CHARACTERS = 8_000_000;
/** A paragraph mark that belongs to no part can follow the last. */
const MAX_SPARE = 4;

/** Lists of changes, then the pieces. Each has a change of its own or a list's index. Undefined if it is broken. */
function readPieceTable(table: Uint8Array): Piece[] | undefined {
  const lists: Uint8Array[] = [];
  const contentAt = (at: number): Uint8Array => table.subarray(at + 3, at + 3 + u16(table, at + 1));
  let at = 0;
  for (; u8(table, at) === CHANGES; at += 3 + u16(table, at + 1)) lists.push(contentAt(at));
  if (u8(table, at) !== PIECES || contentAt(at).length % (4 + PIECE_SIZE) !== 4) return undefined;
  const pieces = spansIn(contentAt(at), PIECE_SIZE).map(({ start, end, record }) => {
    const index = u16(record, 6) - IS_INDEX;
    return { start, end, offset: u32(record, 2), changes: index < 0 ? record.subarray(6) : (lists[index] ?? NO_BYTES) };
  });
  return pieces[0]?.start === 0 && pieces.every(({ start, end }) => start <= end) ? pieces : undefined;
}

/** Puts the text in order. Without a sound account of it, all that may be text is the body. Throws EFBIG. */
export function readText(file: WordFile): WordText {
  const { data, textStart, textEnd, problems } = file;
  const stated = file.lengths.body + file.lengths.notes + file.lengths.runningHeads;
  const listed = readPieceTable(file.tables.pieces);
  const stored = Math.max(0, textEnd - textStart);
  // Word 3's end of text may be rounded up, for all that is known.
  const spare = file.version === 3 ? Infinity : MAX_SPARE;
  const isAccounted = listed
    ? stated <= (listed.at(-1)?.end ?? 0)
    : !file.isFastSaved && stated <= stored && stored - stated <= spare;
  if (!isAccounted) {
    const isStale = file.isFastSaved && !listed;
    problems.add(
      isStale
        ? 'its list of pieces is lost, so the text may be out of order and hold deleted parts'
        : 'its header is wrong about the length of its text',
    );
  }
  const unlisted = isAccounted ? stated : Math.max(0, Math.min(stored, data.length - textStart));
  const pieces = listed ?? [{ start: 0, end: unlisted, offset: textStart, changes: NO_BYTES }];
  const length = isAccounted ? stated : (pieces.at(-1)?.end ?? 0);
  if (length > MAX_CHARACTERS) {
    throw new MfsError('EFBIG', `it is over the limit of ${grouped(MAX_CHARACTERS)} characters`);
  }
  const bytes = new Uint8Array(length);
  for (const { start, end, offset } of pieces.filter(({ start }) => start < length)) {
    const size = Math.min(end, length) - start;
    bytes.set(data.subarray(offset, offset + size), start);
    if (size > 0 && offset + size > data.length) problems.add(TEXT_MISSING);
  }
  return { bytes, pieces, lengths: isAccounted ? file.lengths : { body: length, notes: 0, runningHeads: 0 } };
}
