// Every finding about an MFS volume, worded from its facts.

import { type Finding, finding, type Severity } from '../../base/findings.js';
import { capitalised, counted, grouped, numbered } from '../../base/phrases.js';
import { type BadSector, listSectors } from '../../disk/disk.js';
import { FORK_LABELS, type ForkName } from '../../mac/mac-file.js';
import { describeHoles, type Hole } from '../../volume/fork.js';
import { describeChainFault } from './allocation-map.js';
import type { LiveFork } from './block-usage.js';
import { MAX_VOLUME_NAME_LENGTH, type Mdb } from './mdb.js';
import type { GeometryFault } from './mdb-rules.js';
import type { Tag } from './tags.js';

type Sectors = readonly { sector: number }[];

/** A sector in use, and whose it is. */
export interface UsedSector {
  sector: number;
  /** Unset for the header, the map and the directory. */
  owner?: LiveFork;
}

function sectorsOf(fork: ForkName, sectors: Sectors): string {
  return `${listSectors(sectors)} of its ${FORK_LABELS[fork]}`;
}

export const HEADER_FINDINGS = {
  lost: (cause: string): Finding => finding('error', 'mdb-signature', `The volume header is lost: ${cause}.`),
  /** A sound backup at the very end shows that the image is whole, so then it is the header that is wrong. */
  geometry({ code, cause, isOverhang }: GeometryFault, isBackupUsed: boolean): Finding {
    if (isBackupUsed) return finding('error', code, `${capitalised(cause)}. The backup header is used instead.`);
    return isOverhang
      ? finding('warning', code, `${capitalised(cause)}; it may be truncated.`)
      : finding('error', code, `${capitalised(cause)}.`);
  },
  nextFileNumber: ({ nextFileNumber, fileCount }: Mdb): Finding =>
    finding(
      'warning',
      'mdb-next-file-number',
      `The next file number, ${nextFileNumber}, is too low for ${fileCount} files.`,
    ),
  freeBlocks: ({ freeBlocks, blockCount }: Mdb): Finding =>
    finding('warning', 'mdb-free-blocks', `The volume header counts ${freeBlocks} free blocks out of ${blockCount}.`),
  clumpSize: ({ clumpSize, blockSize }: Mdb): Finding =>
    finding(
      'warning',
      'mdb-clump-size',
      `The clump size, ${clumpSize}, is no multiple of the block size, ${blockSize}.`,
    ),
  name: ({ nameLength }: Mdb): Finding =>
    finding(
      'warning',
      'mdb-name',
      `The volume name is ${nameLength} bytes long; it must be 1 to ${MAX_VOLUME_NAME_LENGTH}.`,
    ),
  backupDiffers: (): Finding =>
    finding(
      'warning',
      'mdb-backup',
      'The volume header and its backup disagree on where the directory or the blocks are.',
    ),
  backupOverlapped: (sector: number, by: string): Finding =>
    finding(
      'warning',
      'mdb-backup',
      `The backup header, at sector ${sector}, lies in ${by}, so one may overwrite the other.`,
    ),
};

export const DIRECTORY_FINDINGS = {
  overlap: ({ code, cause }: GeometryFault): Finding =>
    finding('error', code, `${capitalised(cause)}, so each may have overwritten the other.`),
  entryRunsOff: (sector: number, offset: number): Finding =>
    finding(
      'error',
      'entry-malformed',
      `The directory entry at byte ${offset} of sector ${sector} runs off the end of the sector.`,
    ),
  unreadable: (sectors: readonly BadSector[]): Finding =>
    finding(
      'error',
      'sector-unreadable',
      `The directory is unreadable at ${listSectors(sectors)}, which ${sectors[0]?.reason}.`,
    ),
  twin: (sector: number, original: number): Finding =>
    finding(
      'error',
      'directory-twin',
      `Directory sectors ${original} and ${sector} are equal, so whatever one of them held is lost. Their files are listed once.`,
    ),
  fileCount: (stated: number, found: number): Finding =>
    finding(
      'warning',
      'file-count',
      `The volume header counts ${counted(stated, 'file')} and the directory holds ${found}.`,
    ),
  nameless: (sector: number): Finding =>
    finding('warning', 'entry-malformed', `An entry in sector ${sector} has no name.`, ''),
  numberNotGiven: (file: string, number: number, next: number): Finding =>
    finding(
      'warning',
      'file-number',
      `Its file number is ${number}, but the volume has given out only 1 to ${next - 1}.`,
      file,
    ),
  numberShared: (file: string, number: number, other: string): Finding =>
    finding('warning', 'file-number', `It shares the file number ${number} with "${other}".`, file),
  duplicateName: (file: string): Finding =>
    finding(
      'warning',
      'duplicate-name',
      'An earlier file has the same name, so a Mac would never open this one.',
      file,
    ),
  longName: (file: string, length: number): Finding =>
    finding(
      'note',
      'name-length',
      `Its name is ${length} bytes long, so Finder 4.1 will crash when the disk goes in.`,
      file,
    ),
  folderMissing: (file: string, folder: number): Finding =>
    finding(
      'note',
      'folder-missing',
      `Its folder, number ${folder}, does not exist, so the Finder will put it in one called "Unnamed".`,
      file,
    ),
};

export const BLOCK_FINDINGS = {
  brokenChain({ file, fork }: LiveFork): Finding {
    const { fault } = fork.chain;
    const missing = fork.size - fork.locatedSize;
    const loss =
      missing > 0
        ? `${grouped(missing)} of its ${counted(fork.size, 'byte')} cannot be found`
        : 'all its bytes come before that';
    const message = `The chain of blocks of its ${FORK_LABELS[fork.name]} ${describeChainFault(fault)}; ${loss}.`;
    return finding(missing > 0 ? 'error' : 'warning', `chain-${fault?.kind ?? 'short'}`, message, file.name);
  },
  physicalLength({ file, fork }: LiveFork, allocated: number): Finding {
    const message = `Its ${FORK_LABELS[fork.name]} is recorded as taking ${counted(fork.physicalSize, 'byte')}, but its blocks hold ${allocated}.`;
    return finding('warning', 'physical-length', message, file.name);
  },
  crossLink({ file, fork }: LiveFork, other: LiveFork, blocks: readonly number[], costsBytes: boolean): Finding {
    const sharing = `Its ${FORK_LABELS[fork.name]} shares ${numbered('block', blocks)} with the ${FORK_LABELS[other.fork.name]} of "${other.file.name}"`;
    const [severity, outcome]: [Severity, string] = costsBytes
      ? ['error', 'so one of the two holds wrong bytes']
      : ['warning', 'past the last byte of one of them'];
    return finding(severity, 'cross-link', `${sharing}, ${outcome}.`, file.name);
  },
  freeCount: (stated: number, found: number): Finding =>
    finding(
      'warning',
      'free-count',
      `The volume header counts ${counted(stated, 'free block')} and the map has ${found}.`,
    ),
  orphans: (blocks: readonly number[]): Finding =>
    finding(
      'warning',
      'orphan-blocks',
      `${capitalised(numbered('block', blocks))}: marked in use, but part of no file. "mfsutil recover" can save the content.`,
    ),
};

export const SECTOR_FINDINGS = {
  unreadableIn: ({ file, fork }: LiveFork, holes: readonly Hole[]): Finding =>
    finding(
      'error',
      'sector-unreadable',
      `Its ${FORK_LABELS[fork.name]} is unreadable at ${describeHoles(holes)}.`,
      file.name,
    ),
  unreadableElsewhere: (sectors: Sectors, reason: string): Finding =>
    finding(
      'warning',
      'sector-unreadable',
      `${capitalised(listSectors(sectors))}, outside every file: ${sectors.length === 1 ? 'it' : 'each'} ${reason}.`,
    ),
  twins(live: LiveFork, sector: number, { sector: twin, owner }: UsedSector): Finding {
    const elsewhere = owner
      ? `in the ${FORK_LABELS[owner.fork.name]} of "${owner.file.name}"`
      : 'in the header or directory';
    const pair =
      owner === live
        ? `Sectors ${sector} and ${twin} of its ${FORK_LABELS[live.fork.name]} are equal, and on one track`
        : `Sector ${sector} of its ${FORK_LABELS[live.fork.name]} equals sector ${twin} of the same track, ${elsewhere}`;
    const message = `${pair}. Old imaging tools fill a sector that they cannot read with another, so one of the two may be wrong.`;
    return finding('warning', 'sector-twins', message, live.file.name);
  },
  foreignTags(file: string, fork: ForkName, sectors: Sectors, tag: Tag): Finding {
    const claim = `sector ${tag.index} of the ${FORK_LABELS[tag.fork]} of file number ${tag.fileNumber}`;
    const message = `The tag at ${sectorsOf(fork, sectors)} belongs elsewhere (${claim}). The space may simply never have been written.`;
    return finding('warning', 'tag-mismatch', message, file);
  },
  blankTags(file: string, fork: ForkName, sectors: Sectors): Finding {
    const message = `At ${sectorsOf(fork, sectors)} both the data and the tag are blank. Imaging tools leave that where they could not read, so these bytes may be lost.`;
    return finding('warning', 'tag-blank', message, file);
  },
  staleTags: (failed: number, tested: number): Finding =>
    finding(
      'note',
      'tags-stale',
      `The sector tags are out of date (${failed} of ${tested} file sectors disagree), so they are not used.`,
    ),
  noTags: (): Finding =>
    finding('note', 'tags-absent', 'The image has no sector tags, so deleted files can be found only as fragments.'),
};
