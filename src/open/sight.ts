import type { Disk } from '../disk/disk.js';
import type { Sighting } from '../volume/volume-format.js';
import { EVIDENCE } from './finds.js';
import { FILE_SYSTEMS } from './formats.js';

/** Remains that can be listed, through a backup header, say more than remains that cannot. */
function weightOf({ recognition, unlistable }: Sighting): number {
  return EVIDENCE[recognition] - (unlistable ? 0.5 : 0);
}

/** The file system that the disk shows best, if it shows any. */
export function sight(disk: Disk): Sighting | undefined {
  let best: Sighting | undefined;
  for (const format of FILE_SYSTEMS) {
    const seen = format.sight(disk);
    if (seen?.recognition === 'sound') return seen;
    if (seen && (!best || weightOf(seen) > weightOf(best))) best = seen;
  }
  return best;
}
