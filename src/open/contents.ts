// What one file holds, in the order that `--volume` counts it.

import { MfsError } from '../base/errors.js';
import { type Finding, finding, type Severity } from '../base/findings.js';
import { lazy } from '../base/lazy.js';
import { UnpackBudget } from '../base/limits.js';
import { FLOPPY_SECTOR_COUNTS } from '../disk/disk.js';
import type { ImageFile } from '../disk/disk-format.js';
import { CAPTURES } from '../disk/flux/captures.js';
import { TRACK_LAYOUTS, type TrackLayout } from '../disk/images/track-layouts.js';
import type { Archive, Sighting } from '../volume/volume-format.js';
import {
  type DeadEnd,
  type Find,
  type FoundArchive,
  type FoundDisk,
  inMember,
  isArchive,
  isDeadEnd,
  isDisk,
} from './finds.js';
import { FILE_SYSTEMS } from './formats.js';
import { search } from './search.js';

export const FILESYSTEM_CHOICES = ['mfs', 'hfs', 'any'] as const;

/** What counts as a volume. Archives do only with `any`. */
export type FilesystemChoice = (typeof FILESYSTEM_CHOICES)[number];

export type SightedDisk = FoundDisk & { sighting: Sighting };

/** Finds are kept for a second look only while that keeps no more than this unpacked, beyond the first disk. */
const MAX_KEPT_BYTES = 32 * 1024 * 1024;

export function isAllowed(filesystem: string, choice: FilesystemChoice): boolean {
  return choice === 'any' || choice === filesystem.toLowerCase();
}

/** It is a disk, though not one that can be read. */
function isForeignCapture({ containers, error }: DeadEnd): boolean {
  return error.code === 'EFTYPE' && CAPTURES.some(({ name }) => name === containers.at(-1));
}

export class Contents {
  /** Archive members that might have been volumes, had they opened. Complete once the search has ended. */
  readonly brokenMembers: DeadEnd[] = [];
  readonly #file: ImageFile;
  readonly #layout: TrackLayout | undefined;
  readonly #filesystemsSeen = new Set<string>();
  #kept: Find[] | undefined;
  #hasEnded = false;
  /** What a broken member counts as for a disk beside it. */
  memberSeverity: Severity = 'warning';
  /** The findings about the rest of the outermost archive, as the search that ended left it. */
  #rest: (() => Finding[]) | undefined;

  constructor(file: ImageFile, layout?: TrackLayout) {
    if (layout && !TRACK_LAYOUTS.includes(layout))
      throw new MfsError('EUSAGE', 'unknown track layout', { subject: layout });
    this.#file = file;
    this.#layout = layout;
  }

  /** Searches as far as it is read. A small file is searched to its end only once; a collection, each time. */
  *finds(): Generator<Find, void> {
    if (this.#kept) return yield* this.#kept;
    const budget = new UnpackBudget(this.#file.size);
    if (this.#file.isPiped) budget.spend(this.#file.size);
    let brokenCount = 0;
    let kept: Find[] | undefined = [];
    let allowance = Infinity;
    let outermost: Archive | undefined;
    for (const find of search(this.#file, budget, this.#layout)) {
      if (isDisk(find)) allowance = Math.min(allowance, budget.total + MAX_KEPT_BYTES);
      if (isDisk(find) && find.sighting) this.#filesystemsSeen.add(find.sighting.filesystem);
      if (isArchive(find) && !outermost) [outermost, this.memberSeverity] = [find.archive, find.archive.damageSeverity];
      if (isDeadEnd(find) && find.error.code === 'EIO') this.brokenMembers[brokenCount++] = find;
      // Its trace holds closures, and through them all the bytes of a member that is done with.
      if (isDeadEnd(find) && find.members.length > 0) find.error.stack = String(find.error);
      if (budget.total > allowance) kept = undefined;
      kept?.push(find);
      yield find;
    }
    this.#rest ??= outermost && lazy(outermost.checkRest);
    [this.#kept, this.#hasEnded] = [kept, true];
  }

  /** Every disk with a volume: MFS ones first, so that they have the same numbers whatever else counts. */
  *volumes(choice: FilesystemChoice): Generator<SightedDisk, void> {
    if (!FILESYSTEM_CHOICES.includes(choice)) throw new MfsError('EUSAGE', 'unknown file system', { subject: choice });
    for (const { name } of FILE_SYSTEMS) {
      if (!isAllowed(name, choice) || (this.#hasEnded && !this.#filesystemsSeen.has(name))) continue;
      for (const find of this.finds()) {
        if (isDisk(find) && find.sighting?.filesystem === name) yield find as SightedDisk;
      }
    }
  }

  /** The outermost archive, if its own files can be read. No member is unpacked for this. */
  archive(): FoundArchive | undefined {
    const [first] = this.finds();
    return first && isArchive(first) && first.archive.volume ? first : undefined;
  }

  /** The archive whose own files are the volume, since it has no disk. A lone member's failure is the whole story. */
  archiveOfPlainFiles(): FoundArchive | undefined {
    const found = this.archive();
    if (!found) return undefined;
    for (const find of this.finds()) {
      const isAlone = found.archive.fileCount === 1;
      if (isDisk(find) && (isAlone || !find.isGuess)) return undefined;
      if (isDeadEnd(find) && (isAlone ? !find.isGuess : isForeignCapture(find))) return undefined;
    }
    return found;
  }

  /** A finding for each broken member. Ends the search, if that has not happened yet. */
  memberFindings(severity: Severity = 'warning'): Finding[] {
    if (!this.#hasEnded) for (const _ of this.finds());
    return this.brokenSoFar(severity);
  }

  /** Like `memberFindings`, for as far as the search has come. */
  brokenSoFar(severity: Severity = 'warning'): Finding[] {
    return this.brokenMembers.map((broken) => {
      const which = severity === 'error' ? 'A file' : 'Another file';
      const message = `${which} in the archive is damaged: ${inMember(broken.error, broken).message}.`;
      return finding(severity, 'container-member', message);
    });
  }

  /** Whether nothing in the file, however it is wrapped, is in a known format or has the size of a floppy. */
  isNoImage(): boolean {
    for (const find of this.finds()) {
      if (isArchive(find)) continue;
      if (!find.isGuess || (isDisk(find) && FLOPPY_SECTOR_COUNTS.includes(find.disk.sectorCount))) return false;
    }
    return true;
  }

  /** For the check of a disk: all that is wrong with the archive around it. Verifies every CRC. */
  archiveFindings(): Finding[] {
    const all = [...this.memberFindings(), ...(this.#rest?.() ?? [])];
    const isDamage = (found: Finding, index: number): boolean =>
      index < this.brokenMembers.length || found.severity === 'error';
    return all.map((found, index) => (isDamage(found, index) ? { ...found, severity: this.memberSeverity } : found));
  }

  /** Whether the file is in no known format at all, like a letter. */
  isOrdinaryFile(): boolean {
    const [first] = this.finds();
    return (
      first !== undefined &&
      !isArchive(first) &&
      first.isGuess === true &&
      first.containers.length === Number(isDisk(first))
    );
  }
}
