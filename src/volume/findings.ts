// The findings that MFS and HFS have alike.

import { errorOf, type Finding, type FindingCode, warningOf } from '../base/findings.js';
import { capitalised, counted, grouped, numbered } from '../base/phrases.js';
import { type BadSector, listSectors } from '../disk/disk.js';
import type { ExtentFork } from './extent-fork.js';
import { describeHoles, type Hole } from './fork.js';

/** A fork of a file, or one of the volume's own. */
export interface Owner {
  /** Unset for the volume's own. */
  file?: string;
  /** Like "data fork" or "catalog". */
  part: string;
}

export function subjectOf({ file, part }: Owner): string {
  return `${file === undefined ? 'The' : 'Its'} ${part}`;
}

/** For a fork whose blocks end wrongly. `cause` is the start of a sentence. */
export function unlocated(code: FindingCode, cause: string, { size, locatedSize }: ExtentFork, file?: string): Finding {
  if (locatedSize === size) return warningOf(code, `${cause}; all its bytes come before that.`, file);
  return errorOf(
    code,
    `${cause}; ${grouped(size - locatedSize)} of its ${counted(size, 'byte')} cannot be found.`,
    file,
  );
}

export function wrongPhysicalLength(owner: Owner, stated: number, allocated: number): Finding {
  const message = `${subjectOf(owner)} is recorded as taking ${counted(stated, 'byte')}, but its blocks hold ${allocated}.`;
  return warningOf('physical-length', message, owner.file);
}

export function unreadableFork(owner: Owner, holes: readonly Hole[]): Finding {
  return errorOf('sector-unreadable', `${subjectOf(owner)} is unreadable at ${describeHoles(holes)}.`, owner.file);
}

/** `sectors` have one reason. */
export function unreadableElsewhere(sectors: readonly BadSector[]): Finding {
  const which = `${sectors.length === 1 ? 'it' : 'each'} ${sectors[0]?.reason}`;
  return warningOf('sector-unreadable', `${capitalised(listSectors(sectors))}, outside every file: ${which}.`);
}

/** `holder` completes "and the … 12". */
export function wrongCount(code: FindingCode, noun: string, stated: number, holder: string, found: number): Finding {
  return warningOf(code, `The volume header counts ${counted(stated, noun)} and the ${holder} ${grouped(found)}.`);
}

export function orphanBlocks(blocks: readonly number[], advice = ''): Finding {
  return warningOf(
    'orphan-blocks',
    `${capitalised(numbered('block', blocks))}: marked in use, but part of no file.${advice}`,
  );
}

export function duplicateName(file: string): Finding {
  return warningOf('duplicate-name', 'An earlier file has the same name, so a Mac may never open this one.', file);
}
