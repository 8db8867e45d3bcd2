import { range } from '../../../base/collections.js';
import { attempt, MfsError } from '../../../base/errors.js';
import { counted, numbered } from '../../../base/phrases.js';
import { type Disk, SECTOR_SIZE } from '../../../disk/disk.js';
import { type ContentKind, guessContentKind } from '../../../mac/content-kind.js';
import { FORK_NAMES, type ForkName } from '../../../mac/mac-file.js';
import { MACPAINT_HEIGHT, unpackMacPaint } from '../../../mac/macpaint.js';
import { parseResourceFork, resourceForkLength } from '../../../mac/resource-fork.js';
import type { MfsCore } from '../core.js';
import type { Candidate } from './candidate.js';
import { Search } from './search.js';

export type RecoveredKind = ContentKind | 'application' | 'resources' | 'unknown';

export interface RecoveredFork {
  /** Null for a chain or a fragment that no tag or entry names. */
  fileNumber: number | null;
  fork: ForkName;
  size: number;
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

/** The fork's first `size` bytes, and which of its sectors could not be had. */
function assemble(disk: Disk, { sectors }: Candidate, size: number): { bytes: Uint8Array; gaps: number[] } {
  const count = Math.ceil(size / SECTOR_SIZE);
  const bytes = new Uint8Array(count * SECTOR_SIZE);
  const gaps = range(0, count).filter((index) => {
    const sector = sectors.get(index);
    const run = sector === undefined ? undefined : disk.read(sector, 1);
    if (run) bytes.set(run.bytes, index * SECTOR_SIZE);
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

function evaluate({ disk, encoding }: MfsCore, candidate: Candidate): RecoveredFork {
  const { source, fileNumber, sectors, entry } = candidate;
  const [evidence, doubts] = [[...candidate.evidence], [...candidate.doubts]];
  const found = ([...sectors.keys()].reduce((last, index) => Math.max(last, index), -1) + 1) * SECTOR_SIZE;
  const byHeader = source === 'fragment' ? undefined : resourceForkLength(assemble(disk, candidate, SECTOR_SIZE).bytes);
  const fork = candidate.fork ?? (byHeader === undefined ? 'data' : 'rsrc');
  const trueSize = entry?.[fork].length ?? (fork === 'rsrc' ? byHeader : undefined);
  const size = Math.min(found, trueSize ?? found);
  if (trueSize !== undefined && trueSize > found) doubts.push(`it lacks its last ${counted(trueSize - found, 'byte')}`);
  else if (trueSize !== undefined && !entry) evidence.push('length from the resource header');

  const { bytes, gaps } = assemble(disk, candidate, size);
  if (gaps.length > 0) doubts.push(`zeros stand for its missing ${numbered('sector', gaps)}`);
  const { kind, doubt } = fork === 'rsrc' ? readAsResources(bytes) : readAsData(bytes);
  if (doubt && doubts.length === 0) doubts.push(doubt);
  if (trueSize === undefined && doubts.length === 0) evidence.push('exact length unknown');
  return {
    fileNumber,
    fork,
    size,
    complete: doubts.length === 0,
    evidence: [...evidence, ...doubts].join('; '),
    source,
    kind,
    name: entry && encoding.decode(entry.nameBytes),
    sectors: [...sectors].filter(([index]) => index * SECTOR_SIZE < size).map(([, sector]) => sector),
    read: (): Uint8Array => assemble(disk, candidate, size).bytes,
  };
}

/** Forks that were deleted, or that damage has cut off, by file number. Only reads. Throws EIO without a geometry. */
export function recoverForks(volume: MfsCore): RecoveredFork[] {
  if (!volume.store) throw new MfsError('EIO', "neither header nor the disk's size says where the blocks are");
  // Those with no number stay in the order found.
  const order = ({ fileNumber, fork }: RecoveredFork): number =>
    fileNumber === null ? 2 ** 33 : 2 * fileNumber + FORK_NAMES.indexOf(fork);
  return new Search(volume, volume.store)
    .run()
    .map((candidate) => evaluate(volume, candidate))
    .sort((one, other) => order(one) - order(other));
}
