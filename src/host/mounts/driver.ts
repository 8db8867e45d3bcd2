import type { OpenVolume } from '../../api/open-volume.js';
import type { StatFs } from '../../api/volume-stat.js';
import type { MfsError } from '../../base/errors.js';

export interface MountOptions {
  sidecars?: boolean;
  /** What `df` shows as the image. */
  source: string;
  /** Told of damage that the system would not pass on to the reader. Default: the system's log. */
  onError?(error: MfsError): void;
}

export interface ServedMount {
  /** Settles when the mount is gone, whoever ended it. */
  ended: Promise<void>;
  /** Detaches the mount even if it is in use. */
  unmount(): void | Promise<void>;
}

/** All that the commands know of how a system mounts. */
export interface MountDriver {
  /** Mounts on an empty directory, and serves from this process. */
  mount(image: OpenVolume, path: string, options: MountOptions): Promise<ServedMount>;
  /** Ends a mount that any process serves. Throws EINVAL if it is not one of mfsutil's, or EBUSY. */
  unmount(path: string, options: { force?: boolean }): void | Promise<void>;
  /** Every mount of mfsutil's. One whose server does not answer goes to `onError`. */
  statAll(onError: (error: MfsError) => void): StatFs[] | Promise<StatFs[]>;
}
