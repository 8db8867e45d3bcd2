// From a host file to the volume in it.

import { type MfsImage, requireMfs } from '../../api/mfs/mfs-image.js';
import { anyVolume, contentsOf, mfsOnly, type OpenOptions, openTowards, type VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { about } from '../../base/errors.js';
import { openHostFile } from '../files/host-file.js';

/** Opens the volume in a host file, which is closed with it. `next` is as for `openTowards`. */
export function openInHostFile(path: string, label: string, options: VolumeOptions, next?: string): OpenVolume {
  const file = openHostFile(path);
  try {
    return openTowards(contentsOf(file, options), options, { label, onClose: file.close }, next);
  } catch (error) {
    file.close();
    throw error;
  }
}

/** Opens the image at a host path, or on standard input for `-`. Close it when done. Throws like `openVolume`. */
export function openVolumeFile(path: string, options: VolumeOptions = {}): OpenVolume {
  return about(path, () => openInHostFile(path, path, anyVolume(options)));
}

/** Like `openVolumeFile`, for MFS alone. */
export function openImageFile(path: string, options: OpenOptions = {}): MfsImage {
  return about(path, () => requireMfs(openInHostFile(path, path, mfsOnly(options))));
}
