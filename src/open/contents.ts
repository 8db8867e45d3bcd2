// What one file holds, in the order that `--volume` counts it.

import { MfsError } from '../base/errors.js';
import { errorOf, type Finding, type Severity } from '../base/findings.js';
import { lazy } from '../base/lazy.js';
import { UnpackBudget } from '../base/limits.js';
import type { Work } from '../base/verdict.js';
import { FLOPPY_SECTOR_COUNTS } from '../disk/disk.js';
import type { ImageFile } from '../disk/disk-format.js';
import { CAPTURES } from '../disk/flux/captures.js';
import { TRACK_LAYOUTS, type TrackLayout } from '../disk/images/track-layouts.js';
import type { Sighting } from '../volume/volume-format.js';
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

export function brokenMember(broken: DeadEnd): Finding {
  const message = `A file in the archive is damaged: ${inMember(broken.error, broken).message}.`;
  return errorOf('container-member', message);
}

/** What a search that ran to its end saw, apart from the disks themselves. */
class Census {
  readonly volumeCounts = new Map<string, number>();
  /** Verifies the forks of the outermost archive that the search did not open. */
  verifyRest: (() => Finding[]) | undefined;
  /** The files of the outermost archive that are in a wrapper of their own, and are no image. */
  readonly wrappedFiles: string[] = [];
  readonly #files = new Map<string, { member: string; parts: ReadonlySet<string> }>();

  add(find: Find): void {
    const { members } = find;
    const filesystem = isDisk(find) ? find.sighting?.filesystem : undefined;
    if (filesystem) this.volumeCounts.set(filesystem, (this.volumeCounts.get(filesystem) ?? 0) + 1);
    if (members.length > 0 && (filesystem || isArchive(find) || isBroken(find)))
      // The last names may be those of a track and a partition, and not of a file.
      for (const depth of members.keys()) this.#files.delete(members.slice(0, depth + 1).join('/'));
    if (isDeadEnd(find) && find.isWrapped && find.isGuess && members.length === 1) this.wrappedFiles.push(...members);
    if (!isArchive(find)) return;
    this.verifyRest ??= lazy(find.archive.verifyRest);
    for (const member of find.archive.paths())
      this.#files.set([...members, member].join('/'), { member, parts: find.parts });
  }

  /** The paths of the files in archives that are no volume, and no part of one. */
  otherFiles(): string[] {
    return [...this.#files].flatMap(([path, { member, parts }]) =>
      parts.has(member) || /(^|\/)\.DS_Store$/.test(path) ? [] : path,
    );
  }
}

function isBroken(find: Find): boolean {
  return isDeadEnd(find) && find.error.code === 'EIO';
}

export class Contents {
  readonly file: ImageFile;
  /** Archive members that might have been volumes, had they opened. Complete once the search has ended. */
  readonly brokenMembers: DeadEnd[] = [];
  /** Damage to the directories of the archives that the search has met. */
  readonly archiveFindings: Finding[] = [];
  /** That of the outermost archive. */
  damageSeverity: Severity | undefined;
  readonly #layout: TrackLayout | undefined;
  #kept: Find[] | undefined;
  #census: Census | undefined;

  constructor(file: ImageFile, layout?: TrackLayout) {
    if (layout && !TRACK_LAYOUTS.includes(layout))
      throw new MfsError('EUSAGE', 'unknown track layout', { subject: layout });
    this.file = file;
    this.#layout = layout;
  }

  /** Searches as far as it is read. A small file is searched to its end only once; a collection, each time. */
  *finds(): Generator<Find, void> {
    if (this.#kept) return yield* this.#kept;
    const budget = new UnpackBudget(this.file.size);
    if (this.file.isPiped) budget.spend(this.file.size);
    const census = this.#census ? undefined : new Census();
    let brokenCount = 0;
    let findingCount = 0;
    let allowance = Infinity;
    let kept: Find[] | undefined = [];
    for (const find of search(this.file, budget, this.#layout)) {
      if (isDisk(find)) allowance = Math.min(allowance, budget.total + MAX_KEPT_BYTES);
      if (isArchive(find)) {
        this.damageSeverity ??= find.archive.damageSeverity;
        const source = find.members.join('/') || undefined;
        for (const found of find.archive.findings) this.archiveFindings[findingCount++] = { source, ...found };
      }
      if (isBroken(find)) this.brokenMembers[brokenCount++] = find as DeadEnd;
      // An error's stack trace holds closures, and they would keep the whole member in memory.
      if (isDeadEnd(find) && find.members.length > 0) find.error.stack = String(find.error);
      if (budget.total > allowance) kept = undefined;
      kept?.push(find);
      yield find;
      census?.add(find);
    }
    this.#kept = kept;
    this.#census ??= census;
  }

  /** Whether the search has met an archive so far. */
  get hasArchive(): boolean {
    return this.damageSeverity !== undefined;
  }

  /** Ends the search, if that has not happened yet. */
  census(): Census {
    if (!this.#census) for (const _ of this.finds());
    return this.#census as Census;
  }

  /** Every disk with a volume: MFS ones first, so that they have the same numbers whatever else counts. */
  *volumes(choice: FilesystemChoice): Generator<SightedDisk, void> {
    if (!FILESYSTEM_CHOICES.includes(choice)) throw new MfsError('EUSAGE', 'unknown file system', { subject: choice });
    for (const { name } of FILE_SYSTEMS) {
      if (!isAllowed(name, choice) || this.#census?.volumeCounts.has(name) === false) continue;
      for (const find of this.finds()) {
        if (isDisk(find) && find.sighting?.filesystem === name) yield find as SightedDisk;
      }
    }
  }

  /** The outermost archive. No member is unpacked for this. */
  archive(): FoundArchive | undefined {
    const [first] = this.finds();
    return first && isArchive(first) ? first : undefined;
  }

  /** The archive whose own files are the volume, since it has no disk. An archive of one broken file is just refused. */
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

  /** The file in MacBinary, AppleSingle or BinHex as an archive of one, if it is no image or `evenIfImage`. */
  wrappedFile(evenIfImage = false): FoundArchive | undefined {
    const [first] = this.finds();
    if (!first || isArchive(first) || !first.wrapper) return undefined;
    return evenIfImage || this.isNoImage() ? first.wrapper() : undefined;
  }

  /**
   * The damage in the archive around a disk. It is an error only if it may have hidden the disk that was meant, so
   * with a volume's number, `decisive` is how many members were broken before that volume was reached.
   */
  doubts({ withArchive }: Work, decisive = Infinity): Finding[] {
    const rest = withArchive ? (this.census().verifyRest?.() ?? []) : [];
    const directories = this.archiveFindings.filter(({ severity }) => withArchive || severity === 'error');
    return [...this.brokenMembers.map(brokenMember), ...directories, ...rest].map((found, index) => {
      const isError = found.severity === 'error' && index < decisive && this.damageSeverity === 'error';
      return { ...found, cost: 'choice', severity: isError ? 'error' : 'warning' };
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
