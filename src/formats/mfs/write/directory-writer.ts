// The directory of a volume in memory. It is read once, and each change rewrites one sector.

import { concat, resized } from '../../../base/bytes.js';
import { cached } from '../../../base/collections.js';
import { MfsError } from '../../../base/errors.js';
import { counted } from '../../../base/phrases.js';
import { SECTOR_SIZE, sectorIn } from '../../../disk/disk.js';
import { type Encoding, foldName } from '../../../mac/encodings.js';
import type { MfsCore, MfsEntry } from '../core.js';
import { type EntryFields, encodeEntry, entrySize } from '../directory.js';
import { MAX_FILE_COUNT } from '../mdb.js';
import type { Medium } from './medium.js';

export interface StoredEntry extends EntryFields {
  name: string;
  sector: number;
}

function bytesTakenBy(entries: readonly EntryFields[]): number {
  return entries.reduce((sum, { nameBytes }) => sum + entrySize(nameBytes.length), 0);
}

export class DirectoryWriter {
  count = 0;
  readonly #medium: Medium;
  readonly #encoding: Encoding;
  readonly #firstSector: number;
  readonly #bySector: StoredEntry[][];
  readonly #byName = new Map<string, StoredEntry[]>();
  /** Writing to one of these would hide the damage in it. */
  readonly #unusable: ReadonlySet<number>;
  /** No sector after this one has entries. */
  #lastUsed = 0;

  constructor(medium: Medium, { directoryRange, damagedDirectorySectors, files, encoding }: MfsCore) {
    this.#unusable = damagedDirectorySectors;
    this.#medium = medium;
    this.#encoding = encoding;
    this.#firstSector = directoryRange.first;
    this.#bySector = Array.from({ length: directoryRange.count }, () => []);
    for (const file of files) this.#record(file, file.sector, file.position);
  }

  all(): StoredEntry[] {
    return this.#bySector.flat();
  }

  /** The entry that a reading of the volume as it now stands has found. */
  at({ sector, position }: MfsEntry): StoredEntry {
    return this.#entriesIn(sector)[position] as StoredEntry;
  }

  /** The first that a Mac would take for this name. */
  named(name: string, except?: StoredEntry): StoredEntry | undefined {
    return this.#byName.get(foldName(name))?.find((entry) => entry !== except);
  }

  hasRoomFor(nameLength: number): boolean {
    return this.#sectorWithRoom(nameLength) !== undefined;
  }

  /** Throws ENOSPC. */
  insert(fields: EntryFields): StoredEntry {
    const sector = this.#sectorWithRoom(fields.nameBytes.length);
    if (sector === undefined) throw this.#full(fields.nameBytes.length);
    return this.#insertAt(fields, sector, this.#entriesIn(sector).length);
  }

  /** For a change that leaves the name alone. */
  update(entry: StoredEntry, changes: Partial<Omit<EntryFields, 'nameBytes'>>): void {
    const entries = this.#entriesIn(entry.sector);
    const offset = bytesTakenBy(entries.slice(0, entries.indexOf(entry)));
    sectorIn(this.#medium.sectors, entry.sector).set(encodeEntry(Object.assign(entry, changes)), offset);
  }

  /** The entry keeps its place if the new one fits there. Throws ENOSPC. */
  replace(entry: StoredEntry, fields: EntryFields): StoredEntry {
    const position = this.#entriesIn(entry.sector).indexOf(entry);
    this.remove(entry);
    const fits = this.#roomIn(entry.sector) >= entrySize(fields.nameBytes.length);
    return fits ? this.#insertAt(fields, entry.sector, position) : this.insert(fields);
  }

  remove(entry: StoredEntry): void {
    for (const list of [this.#entriesIn(entry.sector), this.#byName.get(foldName(entry.name)) ?? []]) {
      list.splice(list.indexOf(entry), 1);
    }
    this.count--;
    while (this.#lastUsed > 0 && this.#bySector[this.#lastUsed]?.length === 0) this.#lastUsed--;
    this.#write(entry.sector);
  }

  #entriesIn(sector: number): StoredEntry[] {
    return this.#bySector[sector - this.#firstSector] ?? [];
  }

  #roomIn(sector: number): number {
    return SECTOR_SIZE - bytesTakenBy(this.#entriesIn(sector));
  }

  /** After the last entry if it can be, so that files list in the order they were added. */
  #sectorWithRoom(nameLength: number): number | undefined {
    const { length } = this.#bySector;
    for (let step = 0; step < length && this.count < MAX_FILE_COUNT; step++) {
      const sector = this.#firstSector + ((this.#lastUsed + step) % length);
      if (this.#roomIn(sector) >= entrySize(nameLength) && !this.#unusable.has(sector)) return sector;
    }
    return undefined;
  }

  #full(nameLength: number): MfsError {
    if (this.count >= MAX_FILE_COUNT)
      return new MfsError('ENOSPC', `a volume holds at most ${counted(MAX_FILE_COUNT, 'file')}`);
    const room = this.#bySector.reduce((most, entries) => Math.max(most, SECTOR_SIZE - bytesTakenBy(entries)), 0);
    const state = `${counted(this.count, 'file')} fill its ${counted(this.#bySector.length, 'sector')}`;
    const reason = `directory full: ${state}; this entry needs ${entrySize(nameLength)} bytes and the largest gap is ${room}`;
    return new MfsError('ENOSPC', reason, { hint: '"mfsutil create --files N" makes a larger one' });
  }

  #record(fields: EntryFields, sector: number, position: number): StoredEntry {
    // Copies, since both may be views of a sector that will be rewritten.
    const nameBytes = resized(fields.nameBytes, fields.nameBytes.length);
    const finderInfo = resized(fields.finderInfo, fields.finderInfo.length);
    const entry = { ...fields, nameBytes, finderInfo, name: this.#encoding.decode(nameBytes), sector };
    this.#entriesIn(sector).splice(position, 0, entry);
    cached(this.#byName, foldName(entry.name), () => []).push(entry);
    this.#lastUsed = Math.max(this.#lastUsed, sector - this.#firstSector);
    this.count++;
    return entry;
  }

  #insertAt(fields: EntryFields, sector: number, position: number): StoredEntry {
    const entry = this.#record(fields, sector, position);
    this.#write(sector);
    return entry;
  }

  #write(sector: number): void {
    sectorIn(this.#medium.sectors, sector)
      .fill(0)
      .set(concat(this.#entriesIn(sector).map(encodeEntry)));
  }
}
