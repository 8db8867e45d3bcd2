import { range } from '../../../base/collections.js';
import { attempt, MfsError } from '../../../base/errors.js';
import { counted, grouped, numbered } from '../../../base/phrases.js';
import { type Disk, SECTOR_SIZE } from '../../../disk/disk.js';
import { type ContentKind, guessContentKind } from '../../../mac/content-kind.js';
import { FORK_NAMES, type ForkName } from '../../../mac/mac-file.js';
import { MACPAINT_HEIGHT, unpackMacPaint } from '../../../mac/macpaint.js';
import { parseResourceFork, resourceForkLength } from '../../../mac/resource-fork.js';
import { withBelievableMap } from '../believable-map.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import type { EntryFields } from '../directory.js';
import { type Candidate, piecesOf } from './candidate.js';
import { Search } from './search.js';

export type RecoveredKind = ContentKind | 'application' | 'resources' | 'unknown';

export interface RecoveredFork {
  /** Null for a chain or a fragment that no tag or entry names. */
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
  /** The disk's sectors that it was read from. */
  sectors: number[];
  /** Missing sectors are zeros, so that the rest keeps its offsets. */
  read(): Uint8Array;
}

/** The candidate's first `size` bytes, and which of the fork's sectors among them could not be had. */
function assemble(disk: Disk, { sectors, start = 0 }: Candidate, size: number): { bytes: Uint8Array; gaps: number[] } {
  const count = Math.ceil(size / SECTOR_SIZE);
  const bytes = new Uint8Array(count * SECTOR_SIZE);
  const gaps = range(start, count).filter((index) => {
    const sector = sectors.get(index);
    const run = sector === undefined ? undefined : disk.read(sector, 1);
    if (run) bytes.set(run.bytes, (index - start) * SECTOR_SIZE);
    return !run || run.unreadable.length > 0;
  });
  return { bytes: bytes.subarray(0, size), gaps };
}

interface Reading {
  kind: RecoveredKind;
  doubt?: string;
}

function readAsResources(bytes: Uint8Array): Reading {
  const parsed = attempt(() => parseResourceFork(bytes));
  if (parsed instanceof MfsError) return { kind: 'resources', doubt: 'its resource map does not parse' };
  const kind = parsed.resources.some(({ type }) => type === 'CODE') ? 'application' : 'resources';
  return { kind, doubt: parsed.faults[0] };
}

function readAsData(bytes: Uint8Array): Reading {
  // Past its true end a fork has zeros, or for the rest of that sector whatever the Mac's buffer held.
  const written = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  const wholeSectors = written.subarray(0, written.length - (written.length % SECTOR_SIZE || SECTOR_SIZE));
  const isText = [written, wholeSectors].some((part) => guessContentKind(part) === 'text');
  const kind = guessContentKind(bytes) ?? (isText ? 'text' : 'unknown');
  const rows = kind === 'macpaint' ? unpackMacPaint(bytes).rows : MACPAINT_HEIGHT;
  return { kind, doubt: rows < MACPAINT_HEIGHT ? `the picture stops after ${rows} rows` : undefined };
}

/** Where in the fork the candidate ends. Only an entry knows: real resource forks go on after their map. */
function endOf({ sectors }: Candidate, byEntry?: number, mapEnd?: number): number {
  const found = ([...sectors.keys()].reduce((last, index) => Math.max(last, index), -1) + 1) * SECTOR_SIZE;
  if (byEntry !== undefined || mapEnd === undefined) return Math.min(found, byEntry ?? found);
  // What lies beyond a gap after the map is from when the fork was longer.
  let next = Math.ceil(mapEnd / SECTOR_SIZE);
  while (sectors.has(next)) next++;
  return Math.min(found, next * SECTOR_SIZE);
}

function evaluate({ disk, encoding }: MfsCore, candidate: Candidate): RecoveredFork {
  const { source, fileNumber, sectors, entry, start = 0 } = candidate;
  const [evidence, doubts] = [[...candidate.evidence], [...candidate.doubts]];
  const offset = start * SECTOR_SIZE;
  const hasStart = source !== 'fragment' && offset === 0;
  const byHeader = hasStart ? resourceForkLength(assemble(disk, candidate, SECTOR_SIZE).bytes) : undefined;
  const fork = candidate.fork ?? (byHeader === undefined ? 'data' : 'rsrc');
  const [byEntry, mapEnd] = [entry?.[fork].length, fork === 'rsrc' ? byHeader : undefined];
  const end = endOf(candidate, byEntry, mapEnd);
  const size = Math.max(0, end - offset);
  const lacking = (byEntry ?? mapEnd ?? 0) - end;
  if (offset > 0) doubts.push(`it is only the piece from byte ${grouped(offset)} of the fork`);
  if (lacking > 0) doubts.push(`it lacks its last ${counted(lacking, 'byte')}`);
  else if (candidate.isFollowed && (byEntry ?? mapEnd) === undefined) doubts.push('another piece follows a long gap');

  const { bytes, gaps } = assemble(disk, candidate, size);
  if (gaps.length > 0) doubts.push(`zeros stand for its missing ${numbered('sector', gaps)}`);
  const { kind, doubt } = fork === 'rsrc' ? readAsResources(bytes) : readAsData(bytes);
  if (doubt && doubts.length === 0) doubts.push(doubt);
  if (!entry && doubts.length === 0) {
    if (mapEnd !== undefined) evidence.push(`its resource map ends at byte ${grouped(mapEnd)}`);
    evidence.push('exact length unknown');
  }
  return {
    fileNumber,
    fork,
    size,
    ...(offset > 0 && { offset }),
    complete: doubts.length === 0,
    evidence: [...evidence, ...doubts].join('; '),
    source,
    kind,
    name: entry && encoding.decode(entry.nameBytes),
    sectors: [...sectors].filter(([index]) => index * SECTOR_SIZE < end).map(([, sector]) => sector),
    read: (): Uint8Array => assemble(disk, candidate, size).bytes,
  };
}

/** A recovered fork, and the directory entry that survives for it. */
export interface Recovery {
  found: RecoveredFork;
  entry?: EntryFields;
}

/** Like `recoverForks`, with the entries. */
export function searchForForks(asStored: MfsCore): Recovery[] {
  if (!asStored.store) throw new MfsError('EIO', "neither header nor the disk's size says where the blocks are");
  const volume = withBelievableMap(asStored);
  // Those with no number stay in the order found.
  const order = ({ found: { fileNumber, fork } }: Recovery): number =>
    fileNumber === null ? 2 ** 33 : 2 * fileNumber + FORK_NAMES.indexOf(fork);
  return new Search(volume, volume.store as BlockStore)
    .run()
    .flatMap(piecesOf)
    .map((candidate) => ({ found: evaluate(volume, candidate), entry: candidate.entry }))
    .filter(({ found }) => found.offset === undefined || found.size > 0)
    .sort((one, other) => order(one) - order(other));
}

/** Forks that were deleted, or that damage has cut off, by file number. Only reads. Throws EIO without a geometry. */
export function recoverForks(volume: MfsCore): RecoveredFork[] {
  return searchForForks(volume).map(({ found }) => found);
}
