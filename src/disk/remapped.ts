// A disk whose sectors lie elsewhere in an image than their numbers say.

import { concat, resized } from '../base/bytes.js';
import { range } from '../base/collections.js';
import { lazy } from '../base/lazy.js';
import { type BadSector, type Disk, MISSING_REASON, SECTOR_SIZE, type SectorRun, TAG_SIZE } from './disk.js';
import type { DiskContent, SectorState } from './disk-format.js';

/** The next `count` sectors: the image's own from `slot` on, or missing for a reason that completes "sector N …". */
export type Stretch = { count: number; slot: number } | { count: number; reason: string };

function diskOf(stored: Disk, stretches: readonly Stretch[]): Disk {
  const tags = lazy(() => {
    const all = stored.tags();
    const partOf = (stretch: Stretch): Uint8Array => {
      const from = 'slot' in stretch ? stretch.slot * TAG_SIZE : Infinity;
      return resized((all as Uint8Array).subarray(from, from + stretch.count * TAG_SIZE), stretch.count * TAG_SIZE);
    };
    return all && concat(stretches.map(partOf));
  });
  const read = (firstSector: number, count: number): SectorRun => {
    const bytes = new Uint8Array(count * SECTOR_SIZE);
    const unreadable: BadSector[] = [];
    let start = 0;
    for (const stretch of [...stretches, { count: Infinity, reason: MISSING_REASON }]) {
      const [from, to] = [Math.max(start, firstSector), Math.min(start + stretch.count, firstSector + count)];
      if (from < to && 'slot' in stretch) {
        const shift = stretch.slot - start;
        const part = stored.read(from + shift, to - from);
        bytes.set(part.bytes, (from - firstSector) * SECTOR_SIZE);
        for (const { sector, reason } of part.unreadable) unreadable.push({ sector: sector - shift, reason });
      } else if (from < to && 'reason' in stretch) {
        for (const sector of range(from, to - from)) unreadable.push({ sector, reason: stretch.reason });
      }
      start += stretch.count;
    }
    return { bytes, unreadable };
  };
  return { sectorCount: stretches.reduce((sum, { count }) => sum + count, 0), tags, read };
}

/** The stretches in turn, as one disk. Where the image is cut short, so is the disk. */
export function remapped({ disk, doubts, sectorStates }: DiskContent, wanted: readonly Stretch[]): DiskContent {
  const stretches = wanted.flatMap((stretch): Stretch[] => {
    const count =
      'slot' in stretch ? Math.max(0, Math.min(stretch.count, disk.sectorCount - stretch.slot)) : stretch.count;
    const cut =
      count < stretch.count && stretch.count < Infinity
        ? [{ count: stretch.count - count, reason: MISSING_REASON }]
        : [];
    return [{ ...stretch, count }, ...cut];
  });
  const isPastEnd = (last?: Stretch): boolean =>
    last !== undefined && (last.count === 0 || ('reason' in last && last.reason === MISSING_REASON));
  while (isPastEnd(stretches.at(-1))) stretches.pop();
  const statesOf = (stretch: Stretch): SectorState[] =>
    range(0, stretch.count).map((index) => ('slot' in stretch && sectorStates?.[stretch.slot + index]) || 'lost');
  return { disk: diskOf(disk, stretches), doubts, sectorStates: sectorStates && stretches.flatMap(statesOf) };
}
