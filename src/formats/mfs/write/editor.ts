import { NO_BYTES } from '../../../base/bytes.js';
import { about, attempt, MfsError } from '../../../base/errors.js';
import { commentIdOf, DESKTOP_CODES, DESKTOP_NAME, isDesktopName, isFixedFolder } from '../../../mac/desktop.js';
import { DesktopEditor } from '../../../mac/desktop-editor.js';
import type { Encoding } from '../../../mac/encodings.js';
import { FINDER_INFO, folderOf, INVISIBLE_FLAG, typeOf, withCodes } from '../../../mac/finder-info.js';
import { iconOf, type LabelledIcon, placedIn } from '../../../mac/icon-places.js';
import { FORK_NAMES, type MacFile } from '../../../mac/mac-file.js';
import { type Entry, isVolumeLocked } from '../../../volume/volume.js';
import { IN_USE_FLAG, MAX_NAME_LENGTH } from '../directory.js';
import { MDB, type Mdb, parseMdb } from '../mdb.js';
import type { MfsVolume } from '../mfs-volume.js';
import { BlockSpace } from './block-space.js';
import { DirectoryWriter, type StoredEntry } from './directory-writer.js';
import { lostFoldersWarning, nameWarning, noRoomWarning } from './finder-warnings.js';
import { desktopLoad } from './fit-size.js';
import { type Medium, mdbOn, volumeOn } from './medium.js';
import { requireValidName, UNTITLED } from './new-file.js';

export interface EditorSettings {
  encoding: Encoding;
  /** The Mac date for tags, new folders and the DeskTop. */
  now: number;
  /** Replace files, and override locks. */
  force?: boolean;
  warn?(message: string): void;
}

const FORCE_HINT = 'use --force to do it anyway';
const LAST_FILE_NUMBER = 0xffff_ffff;

function desktopFinderInfo(): Uint8Array {
  const finderInfo = withCodes(NO_BYTES, DESKTOP_CODES);
  FINDER_INFO.write(finderInfo, { flags: INVISIBLE_FLAG });
  return finderInfo;
}

/**
 * Changes the files of a volume in memory, and keeps its DeskTop in step. The volume must be free of errors, and is
 * whole again after `finish`. A method that throws may have done part of its work, so callers edit a copy.
 */
export class VolumeEditor {
  readonly settings: EditorSettings;
  readonly directory: DirectoryWriter;
  /** The header as it was before any change. */
  readonly mdb: Mdb;
  readonly #medium: Medium;
  readonly #blocks: BlockSpace;
  /** File numbers added by this editor. Replacing one of those would lose a file that the user just asked for. */
  readonly #added = new Set<number>();
  #nextFileNumber: number;
  #desktop: DesktopEditor | MfsError | undefined;
  #hasDroppedDesktop = false;
  #formerDiskName: Uint8Array | undefined;

  constructor(medium: Medium, settings: EditorSettings) {
    const volume = volumeOn(medium, settings.encoding);
    this.mdb = parseMdb(mdbOn(medium));
    if (isVolumeLocked(this.mdb.attributes) && !settings.force) {
      throw new MfsError('EROFS', 'the volume is locked', { hint: FORCE_HINT });
    }
    this.settings = settings;
    this.directory = new DirectoryWriter(medium, volume);
    this.#medium = medium;
    this.#blocks = new BlockSpace(medium, volume);
    this.#nextFileNumber = volume.files.reduce(
      (next, { fileNumber }) => Math.max(next, fileNumber + 1),
      this.mdb.nextFileNumber || 1,
    );
  }

  /** The volume as it now stands. Its entries are valid until the next change. */
  volume(): MfsVolume {
    this.#save();
    return volumeOn(this.#medium, this.settings.encoding);
  }

  /** The DeskTop, which is blank if there is none. It is written only if it is changed. Throws EIO or EEXIST. */
  desktop(): DesktopEditor {
    const desktop = this.#loadDesktop();
    if (desktop instanceof MfsError) throw desktop;
    return desktop;
  }

  /** For changes that can do without a damaged DeskTop. */
  desktopIfSound(): DesktopEditor | undefined {
    const desktop = this.#loadDesktop();
    return desktop instanceof MfsError ? undefined : desktop;
  }

  /** The DeskTop, with all that the Finder needs in one. Throws like `desktop`. */
  describeDisk(): DesktopEditor {
    const desktop = this.desktop();
    desktop.describeDisk(this.mdb.nameBytes, this.mdb.created);
    return desktop;
  }

  fileIcons(): LabelledIcon[] {
    return this.directory.all().flatMap(({ finderInfo, nameBytes }) => {
      const icon = iconOf(finderInfo);
      return icon ? { nameLength: nameBytes.length, ...icon } : [];
    });
  }

  /** Throws ENOSPC with the totals, which the first file that did not fit could not give. */
  requireRoomFor(files: readonly MacFile[]): void {
    if (files.length < 2) return;
    const replaced = files.flatMap(
      ({ nameBytes }) => this.directory.named(this.settings.encoding.decode(nameBytes)) ?? [],
    );
    this.#blocks.requireRoomFor(files, replaced);
  }

  /** Stores the file with its Finder info as given. If it replaces a file, it takes over that file's comment. */
  add(file: MacFile): void {
    const name = this.settings.encoding.decode(file.nameBytes);
    about(name, () => {
      const replaced = this.#makeWayFor(file.nameBytes);
      this.#added.add(this.#store(file).fileNumber);
      if (isDesktopName(name)) this.#adoptDesktop();
      else if (replaced) this.moveComment(replaced.nameBytes, file.nameBytes);
    });
  }

  remove(file: StoredEntry): void {
    this.#discard(file);
    this.moveComment(file.nameBytes);
  }

  /** Gives the file a new name and, if `folder` is given, a new Finder folder with no place in it yet. */
  rename(file: StoredEntry, nameBytes: Uint8Array, folder?: number): void {
    this.#requireUnlocked(file);
    const name = this.settings.encoding.decode(nameBytes);
    const replaced = about(name, () => this.#makeWayFor(nameBytes, file));
    if (replaced) this.moveComment(replaced.nameBytes);
    const finderInfo = folder === undefined ? file.finderInfo : placedIn(file.finderInfo, folder);
    const renamed = this.directory.replace(file, { ...file, nameBytes, finderInfo });
    if (isDesktopName(file.name) || isDesktopName(name)) this.#dropDesktop();
    this.moveComment(file.nameBytes, renamed.nameBytes);
  }

  /** Moves the comment of a file or folder that was renamed. Without `to`, it was removed, and so is its comment. */
  moveComment(from: Uint8Array, to?: Uint8Array): void {
    const desktop = this.desktopIfSound();
    if (!desktop || (to && commentIdOf(from) === commentIdOf(to))) return;
    const comment = desktop.comment(from);
    if (comment && this.#countNamesLike(from, desktop) === 0) desktop.setComment(from, undefined);
    if (!to || !(comment || desktop.comment(to))) return;
    if (!desktop.comment(to) || this.#countNamesLike(to, desktop) === 1) desktop.setComment(to, comment);
    else if (comment) {
      const name = this.settings.encoding.decode(to);
      this.settings.warn?.(`${name}: its Get Info comment is lost, since the Finder gives this name another's`);
    }
  }

  /** Throws unless a Mac could use the name, and warns if some could not. */
  vetName(nameBytes: Uint8Array, kind: Entry['kind']): void {
    requireValidName(nameBytes, MAX_NAME_LENGTH);
    const warning = nameWarning(this.settings.encoding.decode(nameBytes), nameBytes.length, kind);
    if (warning) this.settings.warn?.(warning);
  }

  /** Writes what is pending, and warns of what will trip the Finder. */
  finish(): void {
    // Only now is it known whether a file shares the old name's comment.
    if (this.#formerDiskName) this.moveComment(this.#formerDiskName, this.mdb.nameBytes);
    this.#save();
    const { warn } = this.settings;
    if (this.#added.size > 0 && !this.directory.named(DESKTOP_NAME)) {
      if (this.#blocks.usable.length === 0) warn?.(noRoomWarning('block'));
      else if (!this.directory.hasRoomFor(DESKTOP_NAME.length)) warn?.(noRoomWarning('directory entry'));
    }
    if (!this.#hasDroppedDesktop) return;
    const desktop = this.desktopIfSound();
    const folders = this.directory.all().map(({ finderInfo }) => folderOf(finderInfo));
    const lost = folders.filter((folder) => !isFixedFolder(folder) && !desktop?.hasFolder(folder));
    if (lost.length > 0) warn?.(lostFoldersWarning(lost.length));
  }

  /** How many names on the disk lead to the same comment as this one. */
  #countNamesLike(nameBytes: Uint8Array, desktop: DesktopEditor): number {
    const names = [this.mdb.nameBytes, ...desktop.folderNames(), ...this.directory.all().map((file) => file.nameBytes)];
    const id = commentIdOf(nameBytes);
    return names.filter((name) => commentIdOf(name) === id).length;
  }

  #requireUnlocked({ locked, name }: StoredEntry): void {
    if (locked && !this.settings.force) {
      throw new MfsError('EPERM', 'the file is locked', { subject: name, hint: FORCE_HINT });
    }
  }

  /** Checks a new name, and with `force` discards the file that has it, which it returns. */
  #makeWayFor(nameBytes: Uint8Array, self?: StoredEntry): StoredEntry | undefined {
    this.vetName(nameBytes, 'file');
    const holder = this.directory.named(this.settings.encoding.decode(nameBytes), self);
    if (!holder) return undefined;
    if (this.#added.has(holder.fileNumber)) {
      throw new MfsError('EEXIST', `"${holder.name}" is being added too, and a Mac takes the two names for one`);
    }
    if (!this.settings.force) {
      throw new MfsError('EEXIST', `"${holder.name}" already exists on the volume`, {
        hint: 'use --force to replace it',
      });
    }
    this.#discard(holder);
    return holder;
  }

  #store(file: MacFile): StoredEntry {
    const fileNumber = this.#nextFileNumber++;
    if (fileNumber >= LAST_FILE_NUMBER) throw new MfsError('ENOSPC', 'the volume has run out of file numbers');
    this.#blocks.requireRoomFor([file]);
    const owner = { fileNumber, written: this.settings.now };
    const data = this.#blocks.write({ ...owner, fork: 'data' }, file.data);
    const rsrc = this.#blocks.write({ ...owner, fork: 'rsrc' }, file.rsrc);
    MDB.write(mdbOn(this.#medium), { nextFileNumber: this.#nextFileNumber });
    return this.directory.insert({ ...file, flags: IN_USE_FLAG, version: 0, fileNumber, data, rsrc });
  }

  #discard(file: StoredEntry): void {
    this.#requireUnlocked(file);
    for (const fork of FORK_NAMES) this.#blocks.release(file[fork]);
    this.directory.remove(file);
    if (isDesktopName(file.name)) this.#dropDesktop();
  }

  /** Finder 1.0 shows the disk's name that is in the DeskTop. That is better than none, so an untitled disk keeps it. */
  #adoptDesktop(): void {
    this.#desktop = undefined;
    const { nameBytes } = this.mdb;
    if (this.settings.encoding.decode(nameBytes) === UNTITLED) return;
    this.#formerDiskName = this.desktopIfSound()?.renameDisk(nameBytes);
  }

  #dropDesktop(): void {
    this.#desktop = undefined;
    this.#hasDroppedDesktop = true;
  }

  #loadDesktop(): DesktopEditor | MfsError {
    this.#desktop ??= this.#readDesktop(this.directory.named(DESKTOP_NAME));
    return this.#desktop;
  }

  #readDesktop(file: StoredEntry | undefined): DesktopEditor | MfsError {
    if (!file) return new DesktopEditor(NO_BYTES);
    if (file.data.length > 0 && typeOf(file.finderInfo) !== DESKTOP_CODES.type) {
      const reason = "this is not the Finder's file, and folders need its name";
      return new MfsError('EEXIST', reason, { subject: file.name, hint: 'rename it' });
    }
    const desktop = attempt(
      () => new DesktopEditor(volumeOn(this.#medium, this.settings.encoding).fork(file, 'rsrc').read()),
    );
    if (!(desktop instanceof MfsError)) return desktop;
    return new MfsError('EIO', desktop.reason, { subject: file.name, hint: 'remove it to start the folders afresh' });
  }

  /** An old DeskTop is rewritten in its own blocks, so that it spoils no deleted file. */
  #writeDesktop(rsrc: Uint8Array): void {
    const { now, encoding } = this.settings;
    const file = this.directory.named(DESKTOP_NAME);
    if (!file) {
      const [nameBytes, finderInfo] = [encoding.encode(DESKTOP_NAME), desktopFinderInfo()];
      this.#store({ nameBytes, finderInfo, locked: false, created: now, modified: now, data: NO_BYTES, rsrc });
      return;
    }
    const freed = this.#blocks.release(file.rsrc);
    this.#blocks.requireRoomFor([desktopLoad(rsrc.length)]);
    this.directory.update(file, {
      rsrc: this.#blocks.write({ fileNumber: file.fileNumber, fork: 'rsrc', written: now }, rsrc, freed),
      finderInfo: typeOf(file.finderInfo) === DESKTOP_CODES.type ? file.finderInfo : desktopFinderInfo(),
      modified: now,
    });
  }

  #save(): void {
    const desktop = this.#desktop;
    if (desktop instanceof DesktopEditor && desktop.isChanged) {
      about(DESKTOP_NAME, () => this.#writeDesktop(desktop.toFork(this.fileIcons())));
    }
    MDB.write(mdbOn(this.#medium), {
      fileCount: this.directory.count,
      freeBlocks: this.#blocks.map.freeBlocks().length,
    });
  }
}
