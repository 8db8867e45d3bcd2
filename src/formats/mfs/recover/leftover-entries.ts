import { SECTOR_SIZE, sectorIn } from '../../../disk/disk.js';
import { FORK_NAMES } from '../../../mac/mac-file.js';
import type { BlockStore } from '../chain-fork.js';
import type { MfsCore } from '../core.js';
import { type EntryFields, entrySize, type ForkRecord, parseDirectorySector, parseEntry } from '../directory.js';

/** In use, locked, and 0x40, which real disks have. */
const KNOWN_FLAGS = 0xc1;

function isPlausibleFork({ firstBlock, length, physicalLength }: ForkRecord, { map, geometry }: BlockStore): boolean {
  if (physicalLength === 0) return firstBlock === 0 && length === 0;
  const blocks = physicalLength / geometry.blockSize;
  return map.has(firstBlock) && length <= physicalLength && Number.isInteger(blocks) && blocks <= map.blockCount;
}

function isPlausible(entry: EntryFields, store: BlockStore): boolean {
  return (
    (entry.flags & ~KNOWN_FLAGS) === 0 &&
    entry.fileNumber > 0 &&
    entry.nameBytes.length > 0 &&
    entry.data.length + entry.rsrc.length > 0 &&
    FORK_NAMES.every((fork) => isPlausibleFork(entry[fork], store))
  );
}

/** Entries of files that are gone, from the unused ends of the directory's sectors, by file number. */
export function findLeftoverEntries(volume: MfsCore, store: BlockStore): Map<number, EntryFields> {
  const live = new Set(volume.files.map((file) => file.fileNumber));
  const leftovers = new Map<number, EntryFields>();
  const { first, count } = volume.directoryRange;
  const { bytes } = volume.disk.read(first, count);
  for (let index = 0; index < count; index++) {
    const sector = sectorIn(bytes, index);
    for (let offset = parseDirectorySector(sector).end; offset < SECTOR_SIZE; ) {
      const entry = parseEntry(sector, offset);
      const isFound = entry !== undefined && isPlausible(entry, store);
      if (isFound && !live.has(entry.fileNumber) && !leftovers.has(entry.fileNumber))
        leftovers.set(entry.fileNumber, entry);
      offset += isFound ? entrySize(entry.nameBytes.length) : 2;
    }
  }
  return leftovers;
}
