import { areEqual } from '../../base/bytes.js';
import type { Run } from '../../base/collections.js';
import type { Finding } from '../../base/findings.js';
import { type Disk, SECTOR_SIZE, sectorIn } from '../../disk/disk.js';
import { type Encoding, MAC_ROMAN } from '../../mac/encodings.js';
import type { ForkName } from '../../mac/mac-file.js';
import { FIRST_SPARE_ID, type FileEntry } from '../../volume/volume.js';
import { AllocationMap } from './allocation-map.js';
import { type BlockStore, ChainFork } from './chain-fork.js';
import { type EntryFields, type ForkRecord, isEntryAt, parseDirectorySector } from './directory.js';
import { DIRECTORY_FINDINGS } from './findings.js';
import { type Header, readHeader } from './header.js';
import { headerSectors, MDB_SECTOR, MDB_SIZE } from './mdb.js';
import { blocksFault, directoryFault, sectorsUnderBlocks, sectorsUnderMap } from './mdb-rules.js';

const FILE_ID_BASE = 15;
/** More than the disks of the time held, and less than all but one in 128 random lengths. */
const MAX_FORK_SIZE = 32 * 1024 * 1024;

export interface MfsEntry extends EntryFields, Omit<FileEntry, ForkName> {
  /** Where the entry is: its sector, and its place among that sector's entries. */
  sector: number;
  position: number;
}

/**
 * The structures of an MFS volume, as reading, checking, recovery and writing share them. It reads the map and
 * the directory at once, and never throws for damage in them.
 */
export class MfsCore {
  readonly disk: Disk;
  readonly encoding: Encoding;
  readonly header: Header;
  readonly name: string;
  /** In directory order. */
  readonly files: MfsEntry[] = [];
  /** What is wrong with the directory's sectors. Whether that cost any file is for the accounts to show. */
  readonly directoryFaults: Finding[] = [];
  /** The sectors that those faults are in. */
  readonly damagedDirectorySectors: Set<number> = new Set();
  /** Undefined if the header does not say where the blocks are. */
  readonly store: BlockStore | undefined;
  /** The directory's sectors, as far as the disk has them. */
  readonly directoryRange: Run;
  /** The first id that no file has taken. */
  nextSpareId: number = FIRST_SPARE_ID;

  /** `store` stands in for the map on the disk. */
  constructor(disk: Disk, encoding: Encoding = MAC_ROMAN, header: Header = readHeader(disk), store?: BlockStore) {
    this.disk = disk;
    this.encoding = encoding;
    this.header = header;
    this.name = encoding.decode(this.header.mdb.nameBytes);
    this.store = store ?? (blocksFault(header.geometry) ? undefined : this.#readMap());
    this.directoryRange = this.#findDirectory();
    this.#readDirectory();
  }

  fork(file: EntryFields | FileEntry, name: ForkName): ChainFork {
    return new ChainFork(name, (file as EntryFields)[name], this.disk, this.store);
  }

  #findDirectory(): Run {
    const { geometry } = this.header;
    const first = geometry.firstDirectorySector;
    if (directoryFault(geometry, this.disk.sectorCount)) return { first, count: 0 };
    // A length that runs on into the blocks would turn file data into entries.
    const startsBefore = this.store && first < geometry.firstBlockSector;
    const end = startsBefore ? (sectorsUnderBlocks(geometry, this.store?.map)[0] ?? Infinity) : Infinity;
    return { first, count: Math.min(geometry.directorySectors, end - first, this.disk.sectorCount - first + 1) };
  }

  #readMap(): BlockStore {
    const { geometry, lost } = this.header;
    const { bytes, unreadable } = this.disk.read(MDB_SECTOR, headerSectors(geometry.blockCount));
    const lostSectors: number[] = [];
    for (const { sector } of unreadable) lostSectors.push(sector);
    // The map starts in the MDB's own sector, so whatever overwrote the one has reached the other.
    if (lost) lostSectors.push(MDB_SECTOR);
    // Where the directory has entries on top of the map, the map is gone.
    const hasEntries = (sector: number): boolean => isEntryAt(bytes, (sector - MDB_SECTOR) * SECTOR_SIZE);
    if (!directoryFault(geometry, this.disk.sectorCount))
      for (const sector of sectorsUnderMap(geometry)) if (hasEntries(sector)) lostSectors.push(sector);
    const isKnown = (offset: number): boolean =>
      !lostSectors.includes(MDB_SECTOR + Math.floor((MDB_SIZE + offset) / SECTOR_SIZE));
    const map = new AllocationMap(
      bytes.subarray(MDB_SIZE),
      geometry.blockCount,
      lostSectors.length > 0 ? isKnown : undefined,
    );
    return { geometry, map };
  }

  /** One wrong field is damage to an entry. Where all of these are impossible, the bytes never were one. */
  #isGarbage({ fileNumber, data, rsrc }: EntryFields): boolean {
    const isImpossible = ({ length, physicalLength }: ForkRecord): boolean =>
      Math.max(length, physicalLength) > MAX_FORK_SIZE;
    return fileNumber > this.header.mdb.nextFileNumber && isImpossible(data) && isImpossible(rsrc);
  }

  #readDirectory(): void {
    const { first, count } = this.directoryRange;
    const { bytes, unreadable } = this.disk.read(first, count);
    const taken = new Set<number>();
    const sectorByFirstFile = new Map<number, number>();
    const idFor = (fileNumber: number): number => {
      const id = fileNumber + FILE_ID_BASE;
      const isUsable = fileNumber > 0 && id < FIRST_SPARE_ID && !taken.has(id);
      taken.add(id);
      return isUsable ? id : this.nextSpareId++;
    };
    for (let index = 0; index < count; index++) {
      // Most sectors of most directories are empty.
      if (!isEntryAt(bytes, index * SECTOR_SIZE)) continue;
      const sector = first + index;
      const { entries, end, isMalformed } = parseDirectorySector(sectorIn(bytes, index));
      if (entries.some((entry) => this.#isGarbage(entry))) {
        this.directoryFaults.push(DIRECTORY_FINDINGS.garbage(sector));
        this.damagedDirectorySectors.add(sector);
        entries.length = entries.findIndex((entry) => this.#isGarbage(entry));
      }
      if (entries[0]) {
        const earlier = sectorByFirstFile.get(entries[0].fileNumber);
        if (earlier !== undefined && areEqual(sectorIn(bytes, earlier - first), sectorIn(bytes, index))) {
          this.directoryFaults.push(DIRECTORY_FINDINGS.twin(sector, earlier));
          this.damagedDirectorySectors.add(sector);
          continue;
        }
        sectorByFirstFile.set(entries[0].fileNumber, sector);
      }
      entries.forEach((entry, position) => {
        // Spelt out, since a spread or an assignment here is a twentieth of a catalogue's time.
        const { flags, version, fileNumber, created, modified, locked, nameBytes, finderInfo, data, rsrc } = entry;
        this.files.push({
          kind: 'file',
          id: idFor(fileNumber),
          name: this.encoding.decode(nameBytes),
          sector,
          position,
          flags,
          version,
          fileNumber,
          created,
          modified,
          locked,
          nameBytes,
          finderInfo,
          data,
          rsrc,
        });
      });
      if (!isMalformed || this.damagedDirectorySectors.has(sector)) continue;
      this.directoryFaults.push(DIRECTORY_FINDINGS.entryRunsOff(sector, end));
      this.damagedDirectorySectors.add(sector);
    }
    for (const { sector } of unreadable) this.damagedDirectorySectors.add(sector);
    if (unreadable.length > 0) this.directoryFaults.push(DIRECTORY_FINDINGS.unreadable(unreadable));
  }
}
