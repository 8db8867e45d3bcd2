import type { BlockState } from '../../volume/volume.js';
import { FREE } from './allocation-map.js';
import { traceBlocks } from './block-usage.js';
import { findUnreadableSectors } from './check/sector-checks.js';
import type { MfsCore } from './core.js';
import { firstSectorOf, sectorsOfBlocks, sectorsPerBlock } from './mdb.js';
import { recoverForks } from './recover/recover.js';

/** The state of each allocation block, from block 2 on. */
export function blockStates(volume: MfsCore): BlockState[] {
  if (!volume.store) return [];
  const { map, geometry } = volume.store;
  const { sectorCount } = volume.disk;
  const { owners } = traceBlocks(volume);
  const unreadable = new Set(findUnreadableSectors(volume).map(({ sector }) => sector));
  const recoverable = new Set(recoverForks(volume).flatMap(({ sectors }) => sectors));
  return map.blocks().map((block) => {
    const sectors = sectorsOfBlocks(geometry, [block], sectorCount);
    const isCutOff = firstSectorOf(geometry, block) + sectorsPerBlock(geometry) > sectorCount;
    if (isCutOff || sectors.some((sector) => unreadable.has(sector))) return 'unreadable';
    if (!owners.has(block) && sectors.some((sector) => recoverable.has(sector))) return 'recoverable';
    return map.get(block) === FREE ? 'free' : 'used';
  });
}
