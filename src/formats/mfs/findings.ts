// Every finding about an MFS volume, worded from its facts.

import { errorOf, type Finding, finding, type Severity, warningOf } from '../../base/findings.js';
import { capitalised, counted, numbered } from '../../base/phrases.js';
import { type BadSector, listSectors } from '../../disk/disk.js';
import type { Tag } from '../../disk/tags.js';
import { FORK_LABELS, type ForkName } from '../../mac/mac-file.js';
import type { LiveFork } from './block-usage.js';
import { MAX_VOLUME_NAME_LENGTH, type Mdb } from './mdb.js';
import type { GeometryFault } from './mdb-rules.js';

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
  lost: (cause: string): Finding => errorOf('mdb-signature', `The volume header is lost: ${cause}.`),
  /** A sound backup at the very end shows that the image is whole, so then it is the header that is wrong. */
  geometry({ code, cause, isOverhang }: GeometryFault, isBackupUsed: boolean): Finding {
    if (isBackupUsed) return errorOf(code, `${capitalised(cause)}. The backup header is used instead.`);
    return isOverhang
      ? warningOf(code, `${capitalised(cause)}; it may be truncated.`)
      : errorOf(code, `${capitalised(cause)}.`);
  },
  nextFileNumber: ({ nextFileNumber, fileCount }: Mdb): Finding =>
    warningOf('mdb-next-file-number', `The next file number, ${nextFileNumber}, is too low for ${fileCount} files.`),
  freeBlocks: ({ freeBlocks, blockCount }: Mdb): Finding =>
    warningOf('mdb-free-blocks', `The volume header counts ${freeBlocks} free blocks out of ${blockCount}.`),
  clumpSize: ({ clumpSize, blockSize }: Mdb): Finding =>
    warningOf('mdb-clump-size', `The clump size, ${clumpSize}, is no multiple of the block size, ${blockSize}.`),
  name: ({ nameLength }: Mdb): Finding =>
    warningOf('mdb-name', `The volume name is ${nameLength} bytes long; it must be 1 to ${MAX_VOLUME_NAME_LENGTH}.`),
  backupDiffers: (): Finding =>
    warningOf('mdb-backup', 'The volume header and its backup disagree on where the directory or the blocks are.'),
  backupOverlapped: (sector: number, by: string): Finding =>
    warningOf('mdb-backup', `The backup header, at sector ${sector}, lies in ${by}, so one may overwrite the other.`),
};

export const DIRECTORY_FINDINGS = {
  overlap: ({ code, cause }: GeometryFault): Finding => ({
    ...errorOf(code, `${capitalised(cause)}, so each may have overwritten the other.`),
    cost: 'files',
  }),
  garbage: (sector: number): Finding =>
    errorOf('entry-malformed', `Directory sector ${sector} holds something other than entries.`),
  entryRunsOff: (sector: number, offset: number): Finding =>
    errorOf(
      'entry-malformed',
      `The directory entry at byte ${offset} of sector ${sector} runs off the end of the sector.`,
    ),
  unreadable: (sectors: readonly BadSector[]): Finding =>
    errorOf(
      'sector-unreadable',
      `The directory is unreadable at ${listSectors(sectors)}, which ${sectors[0]?.reason}.`,
    ),
  twin: (sector: number, original: number): Finding =>
    errorOf(
      'directory-twin',
      `Directory sectors ${original} and ${sector} are equal, so whatever one of them held is lost. Their files are listed once.`,
    ),
  nameless: (sector: number): Finding => warningOf('entry-malformed', `An entry in sector ${sector} has no name.`, ''),
  numberNotGiven: (file: string, number: number, next: number): Finding =>
    warningOf('file-number', `Its file number is ${number}, but the volume has given out only 1 to ${next - 1}.`, file),
  numberShared: (file: string, number: number, other: string): Finding =>
    warningOf('file-number', `It shares the file number ${number} with "${other}".`, file),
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
  atRisk: (forks: number): Finding =>
    warningOf(
      'chain-at-risk',
      `A Mac cuts a fork with a broken chain to nothing when it mounts the disk, and this one has ${counted(forks, 'such fork')}. Run "mfsutil recover" first.`,
    ),
  crossLink({ file, fork }: LiveFork, other: LiveFork, blocks: readonly number[], costsBytes: boolean): Finding {
    const sharing = `Its ${FORK_LABELS[fork.name]} shares ${numbered('block', blocks)} with the ${FORK_LABELS[other.fork.name]} of "${other.file.name}"`;
    const [severity, outcome]: [Severity, string] = costsBytes
      ? ['error', 'so one of the two holds wrong bytes']
      : ['warning', 'past the last byte of one of them'];
    return finding(severity, 'cross-link', `${sharing}, ${outcome}.`, file.name);
  },
};

export const SECTOR_FINDINGS = {
  twins(live: LiveFork, sector: number, { sector: twin, owner }: UsedSector): Finding {
    const elsewhere = owner
      ? `in the ${FORK_LABELS[owner.fork.name]} of "${owner.file.name}"`
      : 'in the header or directory';
    const pair =
      owner === live
        ? `Sectors ${sector} and ${twin} of its ${FORK_LABELS[live.fork.name]} are equal, and on one track`
        : `Sector ${sector} of its ${FORK_LABELS[live.fork.name]} equals sector ${twin} of the same track, ${elsewhere}`;
    const message = `${pair}. Old imaging tools fill a sector that they cannot read with another, so one of the two may be wrong.`;
    return warningOf('sector-twins', message, live.file.name);
  },
  foreignTags(file: string, fork: ForkName, sectors: Sectors, tag: Tag): Finding {
    const claim = `sector ${tag.index} of the ${FORK_LABELS[tag.fork]} of file number ${tag.fileNumber}`;
    const message = `The tag at ${sectorsOf(fork, sectors)} belongs elsewhere (${claim}). The space may simply never have been written.`;
    return warningOf('tag-mismatch', message, file);
  },
  blankTags(file: string, fork: ForkName, sectors: Sectors): Finding {
    const message = `At ${sectorsOf(fork, sectors)} both the data and the tag are blank. Imaging tools leave that where they could not read, so these bytes may be lost.`;
    return warningOf('tag-blank', message, file);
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
