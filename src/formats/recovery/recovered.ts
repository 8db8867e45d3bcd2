// From a candidate to a recovered fork: what its content is, where it ends, and every reason for doubt.

import { isZero } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { attempt, MfsError } from '../../base/errors.js';
import { counted, grouped, numbered } from '../../base/phrases.js';
import { type Disk, partOf, SECTOR_SIZE, scanSectors } from '../../disk/disk.js';
import { type ContentKind, guessContentKind } from '../../mac/content-kind.js';
import type { Encoding } from '../../mac/encodings.js';
import { creatorOf, typeOf } from '../../mac/finder-info.js';
import { FORK_NAMES, type ForkName } from '../../mac/mac-file.js';
import { MACPAINT_HEIGHT, unpackMacPaint } from '../../mac/macpaint.js';
import { fileRecordIn, parseResourceFork, resourceForkLength } from '../../mac/resource-fork.js';
import { type Fork, sourceOf } from '../../volume/fork.js';
import { type Candidate, endOfPieces, type KnownFile, type Piece, partsOf, piecesBefore } from './candidate.js';
import { PiecedFork } from './pieced-fork.js';
import { type Codes, MAX_VERIFIED_SIZE, recognise, TEXT_CODES } from './recognise.js';

export type RecoveredKind = ContentKind | 'application' | 'resources' | 'unknown';

export interface RecoveredFacts {
  /** Null if no tag or entry names it. On HFS it is the file's id. */
  fileNumber: number | null;
  fork: ForkName;
  size: number;
  /** Where in the fork its bytes belong. Set only for a piece that a long gap parts from the fork's start. */
  offset?: number;
  /** No gap was seen and nothing contradicts it. A lost tail cannot always be detected. */
  complete: boolean;
  /** What it was rebuilt from, and every reason for doubt. */
  evidence: string;
  source: Candidate['source'];
  /** A guess from the content. */
  kind: RecoveredKind;
  /** Known only where a directory entry survives. */
  name?: string;
  /** Failing that, the name in the header of its resource fork. The file may have been renamed since. */
  likelyName?: string;
  /** From the entry, that header, or the content. */
  type?: string;
  creator?: string;
  /** True if damage cut it off, and false if it was deleted. */
  lost: boolean;
}

export interface Recovery {
  facts: RecoveredFacts;
  /** Missing sectors are zeros, so that the rest keeps its offsets. */
  content: Fork;
  /** Where it was read from. */
  pieces: readonly Piece[];
  entry?: KnownFile;
  /** What the header of the file's resource fork says, where there is no entry. */
  record?: ReturnType<typeof fileRecordIn>;
  /** The same for both forks of a file. */
  file: unknown;
}

/** A data fork's kind shows within this many bytes. */
const SAMPLE_SIZE = 1024 * 1024;
const APPLICATION_CODES: Codes = { type: 'APPL', creator: '????' };

interface Reading {
  kind: RecoveredKind;
  codes?: Codes;
  doubt?: string;
}

function readAsResources(content: Fork): Reading {
  const parsed = attempt(() => parseResourceFork(content.read(0, MAX_VERIFIED_SIZE)));
  if (parsed instanceof MfsError) return { kind: 'resources', doubt: 'its resource map does not parse' };
  const [doubt] = parsed.faults;
  if (!parsed.resources.some(({ type }) => type === 'CODE')) return { kind: 'resources', doubt };
  return { kind: 'application', codes: APPLICATION_CODES, doubt };
}

function readAsData(content: Fork): Reading {
  const bytes = content.read(0, SAMPLE_SIZE);
  // Past its true end a fork has zeros, or for the rest of that sector whatever the Mac's buffer held.
  const written = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  const wholeSectors = written.subarray(0, written.length - (written.length % SECTOR_SIZE || SECTOR_SIZE));
  const isText = [written, wholeSectors].some((part) => guessContentKind(part) === 'text');
  const kind = guessContentKind(bytes) ?? (isText ? 'text' : 'unknown');
  const rows = kind === 'macpaint' ? unpackMacPaint(bytes).rows : MACPAINT_HEIGHT;
  const codes = kind === 'text' ? TEXT_CODES : recognise(sourceOf(content))?.codes;
  return { kind, codes, doubt: rows < MACPAINT_HEIGHT ? `the picture stops after ${rows} rows` : undefined };
}

/** Where in the fork the candidate ends. Only an entry knows: real resource forks go on after their map. */
function endOf(pieces: readonly Piece[], byEntry?: number, mapEnd?: number): number {
  const found = endOfPieces(pieces) * SECTOR_SIZE;
  if (byEntry !== undefined || mapEnd === undefined) return Math.min(found, byEntry ?? found);
  // What lies beyond a gap after the map is from when the fork was longer.
  let next = Math.ceil(mapEnd / SECTOR_SIZE);
  for (const { index, count } of pieces) if (index <= next) next = Math.max(next, index + count);
  return Math.min(found, next * SECTOR_SIZE);
}

/** The fork's sectors from `start` up to `end` that were not found, or cannot be read. */
function gapsIn(disk: Disk, pieces: readonly Piece[], start: number, end: number): number[] {
  let next = start;
  const gaps = pieces.flatMap(({ index, first, count }) => {
    const skipped = range(next, index - next);
    next = index + count;
    return [...skipped, ...scanSectors(partOf(disk, first, count), count).map(({ sector }) => index + sector)];
  });
  return [...gaps, ...range(next, Math.max(0, end - next))];
}

function evaluate(disk: Disk, encoding: Encoding, candidate: Candidate): Recovery {
  const { source, fileNumber, entry, start = 0 } = candidate;
  const [evidence, doubts] = [[...candidate.evidence], [...candidate.doubts]];
  const offset = start * SECTOR_SIZE;
  const head = new PiecedFork(
    'data',
    source !== 'fragment' && offset === 0 ? SECTOR_SIZE : 0,
    disk,
    candidate.pieces,
  ).read();
  const byHeader = resourceForkLength(head);
  const fork = candidate.fork ?? (byHeader === undefined ? 'data' : 'rsrc');
  const [byEntry, mapEnd] = [entry?.[fork].length, fork === 'rsrc' ? byHeader : undefined];
  const end = endOf(candidate.pieces, byEntry, mapEnd);
  const size = Math.max(0, end - offset);
  const lacking = (byEntry ?? mapEnd ?? 0) - end;
  if (offset > 0) doubts.push(`it is only the piece from byte ${grouped(offset)} of the fork`);
  if (lacking > 0) doubts.push(`it lacks its last ${counted(lacking, 'byte')}`);
  else if (candidate.isFollowed && (byEntry ?? mapEnd) === undefined) doubts.push('another piece follows a long gap');

  const pieces = piecesBefore(candidate.pieces, Math.ceil(end / SECTOR_SIZE));
  const gaps = gapsIn(disk, pieces, start, Math.ceil(end / SECTOR_SIZE));
  if (gaps.length > 0) doubts.push(`zeros stand for its missing ${numbered('sector', gaps)}`);
  const content = new PiecedFork(fork, size, disk, pieces, start);
  const { kind, codes, doubt } = fork === 'rsrc' ? readAsResources(content) : readAsData(content);
  if (doubt && doubts.length === 0) doubts.push(doubt);
  if (!entry && doubts.length === 0) {
    if (mapEnd !== undefined) evidence.push(`its resource map ends at byte ${grouped(mapEnd)}`);
    evidence.push('exact length unknown');
  }
  const facts: RecoveredFacts = {
    fileNumber,
    fork,
    size,
    ...(offset > 0 && { offset }),
    complete: doubts.length === 0,
    evidence: [...evidence, ...doubts].join('; '),
    source,
    kind,
    name: entry && encoding.decode(entry.nameBytes),
    ...(candidate.codes ?? codes),
    lost: candidate.isLost === true,
  };
  const record = entry || mapEnd === undefined ? undefined : fileRecordIn(head);
  return { facts, content, pieces, entry, record, file: entry ?? fileNumber ?? candidate.mate ?? candidate };
}

/** By file number, with what one fork of a file tells of the other. Those with no number stay in the order given. */
export function recoveriesOf(disk: Disk, encoding: Encoding, candidates: readonly Candidate[]): Recovery[] {
  const order = ({ facts: { fileNumber, fork } }: Recovery): number =>
    fileNumber === null ? 2 ** 33 : 2 * fileNumber + FORK_NAMES.indexOf(fork);
  const recoveries = candidates
    .flatMap(partsOf)
    .map((candidate) => evaluate(disk, encoding, candidate))
    .filter(({ facts }) => facts.offset === undefined || facts.size > 0)
    .sort((one, other) => order(one) - order(other));
  const records = new Map(recoveries.flatMap(({ file, record }) => (record ? [[file, record]] : [])));
  for (const recovery of recoveries) {
    const record = records.get(recovery.file);
    const finderInfo = (recovery.entry ?? record)?.finderInfo;
    if (record) Object.assign(recovery, { record }).facts.likelyName = encoding.decode(record.nameBytes);
    if (finderInfo && (recovery.entry || !isZero(finderInfo)))
      Object.assign(recovery.facts, { type: typeOf(finderInfo), creator: creatorOf(finderInfo) });
  }
  return recoveries;
}

export function sectorsOf({ pieces }: Recovery): number[] {
  return pieces.flatMap(({ first, count }) => range(first, count));
}
