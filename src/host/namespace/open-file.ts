// From a host file to the volume in it.

import { type MfsImage, requireMfs } from '../../api/mfs/mfs-image.js';
import {
  anyVolume,
  contentsOf,
  mfsOnly,
  type OpenOptions,
  type Origin,
  openTowards,
  type VolumeOptions,
} from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { about } from '../../base/errors.js';
import type { Contents } from '../../open/contents.js';
import { openHostFile } from '../files/host-file.js';

/** Opens a host file and hands its contents to `open`. The file is closed with the volume, or at once without one. */
export function openInHostFile<Image extends OpenVolume | undefined>(
  path: string,
  label: string,
  options: OpenOptions,
  open: (contents: Contents, origin: Origin) => Image,
): Image {
  const file = openHostFile(path);
  let image: Image | undefined;
  try {
    image = open(contentsOf(file, options), { label, onClose: file.close });
    return image;
  } finally {
    if (!image) file.close();
  }
}

/** Opens the image at a host path, or on standard input for `-`. Close it when done. Throws like `openVolume`. */
export function openVolumeFile(path: string, options: VolumeOptions = {}): OpenVolume {
  const open = (contents: Contents, origin: Origin): OpenVolume => openTowards(contents, anyVolume(options), origin);
  return about(path, () => openInHostFile(path, path, options, open));
}

/** Like `openVolumeFile`, for MFS alone. */
export function openImageFile(path: string, options: OpenOptions = {}): MfsImage {
  const open = (contents: Contents, origin: Origin): MfsImage =>
    requireMfs(openTowards(contents, mfsOnly(options), origin));
  return about(path, () => openInHostFile(path, path, options, open));
}
