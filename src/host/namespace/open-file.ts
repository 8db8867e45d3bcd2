// From a host file to the volume in it.

import { type MfsImage, requireMfs } from '../../api/mfs/mfs-image.js';
import { contentsOf, mfsOnly, type OpenOptions, type Origin, openChosen, type VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { about } from '../../base/errors.js';
import type { Contents } from '../../open/contents.js';
import { type HostFile, openHostFile } from '../files/host-file.js';

const SOURCES = new WeakMap<OpenVolume, HostFile>();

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
    if (image) SOURCES.set(image, file);
    return image;
  } finally {
    if (!image) file.close();
  }
}

/** Opens the image at a host path, or on standard input for `-`. Close it when done. Throws like `openVolume`. */
export function openVolumeFile(path: string, options: VolumeOptions = {}): OpenVolume {
  const settings = { ...options, filesystem: options.filesystem ?? 'any' };
  return about(path, () =>
    openInHostFile(path, path, options, (contents, origin) => openChosen(contents, settings, origin)),
  );
}

/** Like `openVolumeFile`, for MFS alone. */
export function openImageFile(path: string, options: OpenOptions = {}): MfsImage {
  return about(path, () =>
    openInHostFile(path, path, options, (contents, origin) =>
      requireMfs(openChosen(contents, mfsOnly(options), origin)),
    ),
  );
}

/** The host file under an image, however deep that is nested, so that nothing is ever written over it. */
export function sourceOf(image: OpenVolume): HostFile | undefined {
  return image.holder ? sourceOf(image.holder.image) : SOURCES.get(image);
}
