// From a partition map to the disks that it lists, with what is wrong with the map and what lies outside it.

import { errorOf, type Finding, warningOf } from '../base/findings.js';
import { capitalised, counted, numbered } from '../base/phrases.js';
import { type Disk, partOf, SECTOR_SIZE } from '../disk/disk.js';
import { hasIso9660, identifyForeignDisk } from '../disk/foreign-disks.js';
import { type Partition, type PartitionMap, readPartitionMap } from '../disk/images/partition-map.js';
import { BACKUP_SECTORS, HEADER_SECTOR } from '../volume/volume.js';
import { sight } from './sight.js';

export interface PartitionDisk {
  name: string;
  disk: Disk;
  findings: Finding[];
}

/** A lost entry is looked for this far into each stretch that no other covers. */
const SECTORS_SEARCHED = 128;

function nextStart({ partitions }: PartitionMap, disk: Disk, after: number): number {
  const later = partitions.filter(({ start, isForFiles }) => isForFiles && start > after);
  return Math.min(disk.sectorCount, ...later.map(({ start }) => start));
}

/** A volume that is longer than its partition is read to its end, if no other partition has those sectors. */
function diskOf({ name, start, count }: Partition, map: PartitionMap, whole: Disk): PartitionDisk {
  const stated = partOf(whole, start, Math.max(0, Math.min(count, whole.sectorCount - start)));
  const needed = sight(stated)?.blocksEnd ?? 0;
  const length = Math.min(needed + BACKUP_SECTORS, nextStart(map, whole, start) - start);
  if (needed <= count || length <= count) return { name, disk: stated, findings: [] };
  const message = `The map gives ${name} only ${counted(count, 'sector')}, and its volume needs ${needed}. It is read on past that end.`;
  return { name, disk: partOf(whole, start, length), findings: [warningOf('partition-length', message)] };
}

/** The volumes that start in the stretches that no entry covers. */
function unlistedPartitions(map: PartitionMap, disk: Disk): Partition[] {
  const isCovered = (sector: number): boolean =>
    map.partitions.some(({ start, count }) => sector >= start && sector < start + count);
  return [0, ...map.partitions.map(({ start, count }) => start + count)].flatMap((gap) => {
    for (let start = gap; start < gap + SECTORS_SEARCHED && !isCovered(start); start++) {
      const count = nextStart(map, disk, start) - start;
      if (count > 0 && sight(partOf(disk, start, count))?.recognition === 'sound')
        return { name: `partition at sector ${start}`, start, count, isForFiles: true };
    }
    return [];
  });
}

export function partitionsOf(map: PartitionMap, disk: Disk): PartitionDisk[] {
  const unlisted = map.lostEntries.length > 0 ? unlistedPartitions(map, disk) : [];
  return [...map.partitions, ...unlisted].map((partition) => diskOf(partition, map, disk));
}

/** What the map lists and the image lacks may have held a volume. */
export function checkPartitionMap({ partitions, lostEntries }: PartitionMap, disk: Disk): Finding[] {
  const missing = partitions.filter(
    ({ start, count, isForFiles }) => isForFiles && count > 0 && start + HEADER_SECTOR >= disk.sectorCount,
  );
  const lost = `${capitalised(numbered('entry', lostEntries)).replace('Entrys', 'Entries')} of the partition map cannot be read. Volumes were looked for in the space that the others leave.`;
  return [
    ...missing.map(({ name, start }) =>
      errorOf(
        'partition-missing',
        `The map lists ${name} at sector ${start}, and the image ends at ${disk.sectorCount}.`,
      ),
    ),
    ...(lostEntries.length > 0 ? [warningOf('partition-missing', lost)] : []),
  ];
}

/** What else an image holds, beside a drive or a volume that ends at sector `end`. Each completes "passed over …". */
export function neighboursOf(disk: Disk, end: number): string[] {
  const rest = partOf(disk, end, Math.max(0, disk.sectorCount - end));
  const isDrive =
    rest.sectorCount > HEADER_SECTOR &&
    (readPartitionMap(rest) || sight(rest)?.recognition === 'sound' || identifyForeignDisk(rest));
  const offset = end * SECTOR_SIZE;
  return [
    ...(hasIso9660(disk) ? ['the ISO 9660 half of this CD, which may hold other files; 7-Zip and bsdtar read it'] : []),
    ...(isDrive
      ? [`a second disk from sector ${end} on; "mfsutil convert IMAGE - --to raw | tail -c +${offset + 1}" gives it`]
      : []),
  ];
}
