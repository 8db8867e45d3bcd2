// A volume or disk that was chosen, with all that the way to it has shown.

import { costing, type Finding } from '../base/findings.js';
import { abridged } from '../base/phrases.js';
import type { Doubts, Work } from '../base/verdict.js';
import type { HostInput } from '../disk/disk-format.js';
import { HFS_NAME } from '../formats/hfs/header.js';
import { MFS_NAME } from '../formats/mfs/mfs-volume.js';
import { encodingNamed } from '../mac/encodings.js';
import type { Volume } from '../volume/volume.js';
import { brokenMember, type Contents, type FilesystemChoice, type SightedDisk } from './contents.js';
import { type FoundArchive, type FoundDisk, isArchive, isDisk, isMfs } from './finds.js';
import { mendingDoubts } from './mended-sectors.js';

/** What a command wants of a file. */
export interface Choice {
  /** A volume, a disk's sectors whatever is on them, or a disk to recover from. Default: a volume. */
  want?: 'volume' | 'sectors' | 'remains';
  /** Default: MFS, though `sectors` then takes any disk that is picked by number. */
  filesystem?: FilesystemChoice;
  /** From 1: MFS volumes, then HFS ones, then disks with neither. Only `filesystem: 'hfs'` counts otherwise. */
  volume?: number;
  /** An archive's own files, even if it holds disks. */
  archive?: boolean;
  /** One file in MacBinary, AppleSingle or BinHex does not count as a volume. */
  skipsWrappedFile?: boolean;
  /** For `chooseEach`: where there are MFS volumes, leave out the others. */
  prefersMfs?: boolean;
  /** For work that only MFS can have: completes "only MFS volumes can be …". */
  mfsOnly?: string;
  encoding?: string;
}

export type FoundVolume = SightedDisk | FoundArchive;

export class Opened<Found extends FoundDisk | FoundArchive = FoundVolume> {
  readonly contents: Contents;
  readonly found: Found;
  /** What `--volume` takes to open it. */
  readonly number: number;
  /** True if all the file's volumes are being opened. The archive around them is then reported once, by the caller. */
  readonly isOneOfAll: boolean;
  readonly #choice: Choice;
  /** How many of the archive's broken members could have been the disk that was meant. */
  readonly #decisive: number;
  #volume: Volume | undefined;
  #mending: Doubts | undefined;

  constructor(contents: Contents, found: Found, choice: Choice, numberAmongAll?: number) {
    this.contents = contents;
    this.found = found;
    this.number = numberAmongAll ?? choice.volume ?? 1;
    this.isOneOfAll = numberAmongAll !== undefined;
    this.#choice = choice;
    this.#decisive = choice.volume === undefined ? Infinity : contents.brokenMembers.length;
  }

  /** The host files that it was read from. */
  readonly inputs = (): readonly HostInput[] => this.contents.file.inputs?.() ?? [];

  /** Opens the volume even if it cannot be listed. Throws EUSAGE if its track layout is undecided. */
  volume(): Volume {
    const found: FoundDisk | FoundArchive = this.found;
    const encoding = encodingNamed(this.#choice.encoding);
    if (isDisk(found) && found.undecided) throw found.undecided;
    this.#volume ??= isArchive(found) ? found.archive.volume(encoding) : (found as SightedDisk).sighting.open(encoding);
    return this.#volume;
  }

  /** The findings of every layer, outermost first: the volume that holds the file, its archive, its image and the volume. */
  doubts(work: Work): Finding[] {
    const found: FoundDisk | FoundArchive = this.found;
    const findings = [...(this.contents.file.doubts?.(work) ?? [])];
    const add = (more: readonly Finding[]): void => {
      for (const one of more) findings.push(one);
    };
    if (isArchive(found)) add(this.#brokenImagesIn(found, work));
    else {
      if (!this.isOneOfAll) add(this.contents.doubts(work, this.#decisive));
      for (const one of found.doubts?.(work) ?? []) findings.push(this.#asOneOfAll(one));
      add(this.#mendedIn(found, work));
    }
    if (work.kind !== 'sectors' || work.files) add(this.volume().doubts(work));
    return findings;
  }

  /** What else the file holds, and how to reach it. Nothing if the caller narrowed the choice itself. */
  passedOver(path?: string): string[] {
    const { volume, filesystem = 'any' } = this.#choice;
    if (isArchive(this.found)) return this.#choice.archive ? [] : this.#wayIntoWrappedFiles(path);
    if (volume !== undefined || filesystem !== 'any') return [];
    const beside = this.found.neighbours?.().map((text) => `passed over ${text}`) ?? [];
    if (this.found.members.length === 0) return beside;
    const census = this.contents.census();
    const [files, hfsCount] = [census.otherFiles().map((path) => `"${path}"`), census.volumeCounts.get(HFS_NAME) ?? 0];
    const tookAll = this.isOneOfAll && this.#choice.filesystem === 'any' && !this.#choice.prefersMfs;
    const [hfs] = isMfs(this.found) && !tookAll ? this.contents.volumes('hfs') : [];
    const name = hfs && encodingNamed(this.#choice.encoding).decode(hfs.sighting.nameBytes);
    const which = `the HFS volume "${name}"${hfsCount > 1 ? ` and ${hfsCount - 1} more` : ''}`;
    const number = (census.volumeCounts.get(MFS_NAME) ?? 0) + 1;
    return [
      ...beside,
      ...(hfs ? [`passed over ${which}; use --volume ${number}, or --filesystem hfs`] : []),
      ...(files.length > 0
        ? [`passed over ${abridged(files, 3)} in the archive; "mfsutil extract --archive" gives its files`]
        : []),
    ];
  }

  /** A partition that is missing costs nothing to work on another, but it is lost to work on all of them. */
  #asOneOfAll(found: Finding): Finding {
    return this.isOneOfAll && found.code === 'partition-missing' ? { ...found, cost: 'choice' } : found;
  }

  #mendedIn(found: FoundDisk, work: Work): Finding[] {
    if (!found.sectorStates?.includes('mended')) return [];
    this.#mending ??= mendingDoubts(found, encodingNamed(this.#choice.encoding));
    return this.#mending(work);
  }

  #wayIntoWrappedFiles(path = 'ARCHIVE'): string[] {
    const { wrappedFiles } = this.contents.census();
    if (wrappedFiles.length === 0) return [];
    const names = abridged(wrappedFiles.map((name) => `"${name}"`));
    const inside = `${path === '-' ? 'ARCHIVE' : path}/${wrappedFiles[0]}/`.replaceAll("'", "'\\''");
    return [`left ${names} wrapped; a slash leads to the Mac file inside, as in: mfsutil extract '${inside}'`];
  }

  /** Unless the archive's own files were asked for, a member that would not open may be the disk that was hoped for. */
  #brokenImagesIn({ containers }: FoundArchive, { kind }: Work): Finding[] {
    const broken = this.#choice.archive ? [] : this.contents.brokenMembers;
    // The check of an archive finds the members that fail its own CRCs.
    const unseen = broken.filter((member) => kind !== 'check' || member.containers.length > containers.length);
    return costing('files', unseen.map(brokenMember));
  }
}
