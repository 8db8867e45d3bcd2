import { concat, resized } from '../../../base/bytes.js';
import { range, runsOf } from '../../../base/collections.js';
import { about, MfsError } from '../../../base/errors.js';
import { counted } from '../../../base/phrases.js';
import { bytesSource } from '../../../base/source.js';
import { diskOver, SECTOR_SIZE, sectorIn, tagIn } from '../../../disk/disk.js';
import { type Encoding, foldName } from '../../../mac/encodings.js';
import { FINDER_INFO, FINDER_INFO_SIZE } from '../../../mac/finder-info.js';
import { FORK_NAMES, type ForkName, type MacFile } from '../../../mac/mac-file.js';
import { isVolumeLocked } from '../../../volume/header-facts.js';
import { AllocationMap, END_OF_CHAIN, FREE } from '../allocation-map.js';
import type { MfsEntry } from '../core.js';
import {
  type EntryFields,
  encodeEntry,
  entrySize,
  type ForkRecord,
  IN_USE_FLAG,
  MAX_NAME_LENGTH,
  parseDirectorySector,
} from '../directory.js';
import { firstSectorOf, type Geometry, MDB, MDB_SECTOR, MDB_SIZE, sectorsOfBlocks } from '../mdb.js';
import { MfsVolume } from '../mfs-volume.js';
import { writeTag } from '../tags.js';
import { requireValidName, USUAL_NAME_LIMIT } from './names.js';

export interface EditorSettings {
  encoding: Encoding;
  /** The Mac date to put in tags. */
  now: number;
  /** Replace files, and override locks. */
  force?: boolean;
  warn?(message: string): void;
}

const FORCE_HINT = 'use --force to do it anyway';
const LAST_FILE_NUMBER = 0xffff_ffff;

/**
 * Changes a volume in memory. The volume must be free of errors. A method that throws may have done part of its
 * work, so callers edit a copy and keep it only if everything succeeds.
 */
export class VolumeEditor {
  readonly #sectors: Uint8Array;
  readonly #tags: Uint8Array | undefined;
  readonly #settings: EditorSettings;
  readonly #geometry: Geometry;
  readonly #map: AllocationMap;
  /** File numbers added by this editor. Replacing one of those would lose a file that the user just asked for. */
  readonly #added = new Set<number>();

  constructor(sectors: Uint8Array, tags: Uint8Array | undefined, settings: EditorSettings) {
    this.#sectors = sectors;
    this.#tags = tags;
    this.#settings = settings;
    const { mdb, geometry } = this.volume().header;
    if (isVolumeLocked(mdb.attributes) && !settings.force)
      throw new MfsError('EROFS', 'the volume is locked', { hint: FORCE_HINT });
    this.#geometry = geometry;
    this.#map = new AllocationMap(sectors.subarray(MDB_SECTOR * SECTOR_SIZE + MDB_SIZE), geometry.blockCount);
  }

  /** The volume as it now stands. Its entries are valid until the next change. */
  volume(): MfsVolume {
    return new MfsVolume(diskOver(bytesSource(this.#sectors)), this.#settings.encoding);
  }

  add(file: MacFile): void {
    about(this.#settings.encoding.decode(file.nameBytes), () => {
      this.#makeWayFor(file.nameBytes);
      const { header, files } = this.volume();
      const fileNumber = files.reduce(
        (next, other) => Math.max(next, other.fileNumber + 1),
        header.mdb.nextFileNumber || 1,
      );
      if (fileNumber >= LAST_FILE_NUMBER) throw new MfsError('ENOSPC', 'the volume has run out of file numbers');
      this.#requireBlocks(file);
      const [data, rsrc] = [
        this.#writeFork(fileNumber, 'data', file.data),
        this.#writeFork(fileNumber, 'rsrc', file.rsrc),
      ];
      this.#insert({ ...file, flags: IN_USE_FLAG, version: 0, fileNumber, data, rsrc });
      this.#added.add(fileNumber);
      this.#updateMdb(fileNumber + 1);
    });
  }

  /** Frees the file's blocks and leaves their content and tags, as a Mac does. */
  remove(file: MfsEntry): void {
    this.#requireUnlocked(file);
    const volume = this.volume();
    const others = volume.files.filter((other) => other.sector !== file.sector || other.position !== file.position);
    const blocksOf = (entry: MfsEntry): number[] => FORK_NAMES.flatMap((fork) => volume.fork(entry, fork).chain.blocks);
    const stillUsed = new Set(others.flatMap(blocksOf));
    for (const block of blocksOf(file)) if (!stillUsed.has(block)) this.#map.set(block, FREE);
    this.#rewriteSector(file.sector, (entries) => entries.toSpliced(file.position, 1));
    this.#updateMdb();
  }

  /** Gives the file a new name and, if `folder` is given, a new Finder folder. */
  rename(file: MfsEntry, newName: Uint8Array, folder?: number): void {
    this.#requireUnlocked(file);
    // Copies, since both may be views of a sector that is about to be rewritten.
    const nameBytes = resized(newName, newName.length);
    const renamed = { ...file, nameBytes, finderInfo: resized(file.finderInfo, FINDER_INFO_SIZE) };
    FINDER_INFO.write(renamed.finderInfo, { folder });
    const replaced = about(this.#settings.encoding.decode(nameBytes), () => this.#makeWayFor(nameBytes, file));
    const hasMovedUp = replaced?.sector === file.sector && replaced.position < file.position;
    const position = file.position - Number(hasMovedUp);
    this.#rewriteSector(file.sector, (entries) => entries.toSpliced(position, 1));
    if (this.#roomIn(file.sector) < entrySize(nameBytes.length)) this.#insert(renamed);
    else this.#rewriteSector(file.sector, (entries) => entries.toSpliced(position, 0, renamed));
  }

  #requireUnlocked({ locked, name }: MfsEntry): void {
    if (locked && !this.#settings.force)
      throw new MfsError('EPERM', 'the file is locked', { subject: name, hint: FORCE_HINT });
  }

  /** Checks a new name, and with `force` removes the file that has it, which it returns. */
  #makeWayFor(nameBytes: Uint8Array, self?: MfsEntry): MfsEntry | undefined {
    requireValidName(nameBytes, MAX_NAME_LENGTH);
    const name = this.#settings.encoding.decode(nameBytes);
    const folded = foldName(name);
    const holder = this.volume().files.find(
      (file) => foldName(file.name) === folded && (file.sector !== self?.sector || file.position !== self.position),
    );
    if (holder && this.#added.has(holder.fileNumber)) {
      throw new MfsError('EEXIST', `"${holder.name}" is being added too, and a Mac takes the two names for one`);
    }
    if (holder && !this.#settings.force) {
      throw new MfsError('EEXIST', `"${holder.name}" already exists on the volume`, {
        hint: 'use --force to replace it',
      });
    }
    if (holder) this.remove(holder);
    if (nameBytes.length > USUAL_NAME_LIMIT) {
      this.#settings.warn?.(
        `${name}: the name is ${nameBytes.length} characters long, and most Macs show or open only ${USUAL_NAME_LIMIT}`,
      );
    }
    return holder;
  }

  #blocksFor(bytes: Uint8Array): number {
    return Math.ceil(bytes.length / this.#geometry.blockSize);
  }

  #requireBlocks({ data, rsrc }: MacFile): void {
    const [needed, free] = [this.#blocksFor(data) + this.#blocksFor(rsrc), this.#usableBlocks().length];
    if (needed <= free) return;
    const sized = (blocks: number): string =>
      `${counted(blocks, 'block')} (${counted(blocks * this.#geometry.blockSize, 'byte')})`;
    throw new MfsError('ENOSPC', `disk full: the file needs ${sized(needed)}, and there is room for ${sized(free)}`);
  }

  /** Free blocks, less any that a truncated image lacks or that the loose end of a chain points to. */
  #usableBlocks(): number[] {
    const sectorCount = Math.floor(this.#sectors.length / SECTOR_SIZE);
    const pointedTo = new Set(this.#map.blocks().map((block) => this.#map.get(block)));
    return this.#map
      .freeBlocks()
      .filter((block) => !pointedTo.has(block) && firstSectorOf(this.#geometry, block + 1) <= sectorCount);
  }

  #writeFork(fileNumber: number, fork: ForkName, bytes: Uint8Array): ForkRecord {
    const count = this.#blocksFor(bytes);
    const free = this.#usableBlocks();
    const run = runsOf(free).find((candidate) => candidate.count >= count);
    const blocks = run ? range(run.first, count) : free.slice(0, count);
    for (const [index, block] of blocks.entries()) this.#map.set(block, blocks[index + 1] ?? END_OF_CHAIN);
    for (const [index, sector] of sectorsOfBlocks(this.#geometry, blocks).entries()) {
      const content = sectorIn(bytes, index);
      sectorIn(this.#sectors, sector).fill(0).set(content);
      if (!this.#tags) continue;
      if (content.length > 0) writeTag(this.#tags, sector, { fileNumber, fork, index, written: this.#settings.now });
      else tagIn(this.#tags, sector).fill(0);
    }
    return { firstBlock: blocks[0] ?? FREE, length: bytes.length, physicalLength: count * this.#geometry.blockSize };
  }

  #roomIn(sector: number): number {
    return SECTOR_SIZE - parseDirectorySector(sectorIn(this.#sectors, sector)).end;
  }

  /** Goes after the last entry if it can, so that files list in the order they were added. */
  #insert(entry: EntryFields): void {
    const { files, directoryRange } = this.volume();
    const sectors = range(directoryRange.first, directoryRange.count);
    const size = entrySize(entry.nameBytes.length);
    const withRoom = sectors.filter((sector) => this.#roomIn(sector) >= size);
    const target = withRoom.find((sector) => sector >= (files.at(-1)?.sector ?? 0)) ?? withRoom[0];
    if (target === undefined) {
      const room = Math.max(0, ...sectors.map((sector) => this.#roomIn(sector)));
      const state = `${counted(files.length, 'file')} fill its ${counted(sectors.length, 'sector')}`;
      throw new MfsError(
        'ENOSPC',
        `directory full: ${state}; this entry needs ${size} bytes and the largest gap is ${room}`,
      );
    }
    this.#rewriteSector(target, (entries) => [...entries, entry]);
  }

  #rewriteSector(number: number, change: (entries: EntryFields[]) => EntryFields[]): void {
    const sector = sectorIn(this.#sectors, number);
    const packed = concat(change(parseDirectorySector(sector).entries).map(encodeEntry));
    sector.fill(0).set(packed);
  }

  #updateMdb(nextFileNumber?: number): void {
    const counts = { fileCount: this.volume().files.length, freeBlocks: this.#map.freeBlocks().length, nextFileNumber };
    MDB.write(sectorIn(this.#sectors, MDB_SECTOR), counts);
  }
}
