// A mended sector has a right checksum and may still be wrong. Whatever relies on one is told so.

import { groupBy } from '../base/collections.js';
import { costing, type Finding } from '../base/findings.js';
import { abridged } from '../base/phrases.js';
import type { Doubts } from '../base/verdict.js';
import type { Disk, SectorRun } from '../disk/disk.js';
import { mendedSectors, sectorsThatAre } from '../disk/sector-states.js';
import type { Encoding } from '../mac/encodings.js';
import { forksAt, type Spot, type SpottedFork } from '../volume/sector-owners.js';
import type { FoundDisk } from './finds.js';
import { sight } from './sight.js';

/** The forks in the `mended` sectors, and those of the sectors that are read to find the files and their blocks. */
function usesOf(disk: Disk, mended: number[], encoding: Encoding): { forks: SpottedFork<Spot>[]; directory: number[] } {
  const wasRead = new Set<number>();
  const watched: Disk = {
    sectorCount: disk.sectorCount,
    tags: (): Uint8Array | undefined => disk.tags(),
    read(first, count): SectorRun {
      for (const sector of mended) if (sector >= first && sector < first + count) wasRead.add(sector);
      return disk.read(first, count);
    },
  };
  const sighting = sight(watched);
  const spots = mended.map((sector) => ({ sector }));
  const forks = sighting && !sighting.unlistable ? forksAt(sighting.open(encoding), spots) : [];
  return { forks, directory: mended.filter((sector) => wasRead.has(sector)) };
}

export function mendingDoubts({ disk, sectorStates = [], undecided }: FoundDisk, encoding: Encoding): Doubts {
  const mended = sectorsThatAre('mended', sectorStates);
  const { forks, directory } = undecided ? { forks: [], directory: [] } : usesOf(disk, mended, encoding);
  const byFile = [...groupBy(forks, ({ file }) => file)];
  return ({ kind, files }): Finding[] => {
    if (kind === 'sectors' && !files) {
      const names = abridged(byFile.map(([file]) => `"${file}"`));
      return [mendedSectors(mended, `${names || 'the disk'} may hold wrong bytes`)];
    }
    const inFiles = byFile
      .filter(([file]) => kind === 'check' || files?.has(file))
      .map(([file, own]) => {
        const sectors = own.flatMap(({ spots }) => spots.map(({ sector }) => sector));
        return mendedSectors(sectors, 'the file may hold wrong bytes', file);
      });
    const inDirectory = directory.length > 0 ? [mendedSectors(directory, 'the directory may be wrong')] : [];
    return [...costing('anywhere', inDirectory), ...inFiles];
  };
}
