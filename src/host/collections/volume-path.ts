import { isDisk } from '../../open/finds.js';
import type { Opened } from '../../open/opened.js';

/** How a command line reaches one of the volumes in an image. */
export interface VolumePath {
  path: string;
  /** What `--volume` must be. No path leads into a partition. */
  pick?: number;
}

export function volumePathOf(image: string, { found, number }: Opened): VolumePath {
  if (isDisk(found) && found.isPartition) return { path: image, pick: number };
  return { path: [image.replace(/(?<=.)\/+$/, ''), ...found.members].join('/') };
}

export function describeVolumePath({ path, pick }: VolumePath): string {
  return pick === undefined ? path : `${path} (--volume ${pick})`;
}
