import { accessSync, constants } from 'node:fs';
import type { OpenVolume } from '../../../api/open-volume.js';
import { utf8Length } from '../../../base/bytes.js';
import { attempt, errno, MfsError } from '../../../base/errors.js';
import { onHost } from '../../files/host-errors.js';
import { requireMountPoint } from '../mount-point.js';
import { createSession, escapeOption, INSTALL_HINT } from './binding.js';
import { detach, FUSE_SUBTYPE, isMounted } from './live-mounts.js';
import { fuseOperations } from './operations.js';

export interface FuseOptions {
  /** Show each file's resource fork and Finder info as an AppleDouble file `._NAME`. */
  sidecars?: boolean;
  /** What the system's list of mounts shows as the source. Default: the volume's name. */
  source?: string;
}

export interface FuseMount {
  /** The absolute path of the mount point. */
  directory: string;
  /** Settles when the mount is gone, whoever ended it. The binding then keeps the process alive until it exits. */
  ended: Promise<void>;
  /** Detaches the mount even if it is in use. */
  unmount(): void;
}

const WATCH_INTERVAL_MS = 100;

/** The binding cuts the mount point, and the options, to fit this many bytes, and says nothing. */
const BINDING_TEXT_SIZE = 1024;

/** Keeps the end of a source that would not fit beside the other options once it is escaped. */
function shortened(source: string): string {
  const fits = (text: string): boolean => utf8Length(escapeOption(text)) <= BINDING_TEXT_SIZE - 128;
  const characters = [...source];
  while (!fits(characters.join(''))) characters.splice(0, 2, '…');
  return characters.join('');
}

function requireFuseDevice(): void {
  const problem =
    process.platform === 'linux'
      ? attempt(() => onHost('/dev/fuse', () => accessSync('/dev/fuse', constants.R_OK | constants.W_OK)))
      : new MfsError('ENOTSUP', `this is ${process.platform}`);
  if (problem) throw new MfsError('ENOTSUP', `FUSE is not available (${problem.message})`, { hint: INSTALL_HINT });
}

/** The binding gives no sign when a mount is ended from outside, so the kernel's list is watched. */
function watch(directory: string): Promise<void> {
  return new Promise((resolve) => {
    const timer = setInterval(() => {
      if (isMounted(directory)) return;
      clearInterval(timer);
      resolve();
    }, WATCH_INTERVAL_MS);
  });
}

/**
 * Mounts a volume read-only, and serves it from this process. That process must not use the mount with synchronous
 * calls, which would wait on themselves. Throws ENOTSUP where FUSE cannot be had.
 */
export async function mountFuse(image: OpenVolume, path: string, options: FuseOptions = {}): Promise<FuseMount> {
  const directory = requireMountPoint(path, isMounted);
  if (utf8Length(directory) >= BINDING_TEXT_SIZE) throw errno('ENAMETOOLONG', { subject: path });
  const flags = ['ro', 'noexec', 'nosuid', 'nodev', 'use_ino', 'default_permissions'];
  const source = options.source ?? (image.name.replaceAll('\0', '') || FUSE_SUBTYPE);
  const names = [`subtype=${FUSE_SUBTYPE}`, `fsname=${shortened(source)}`];
  const session = createSession(directory, fuseOperations(image, options.sidecars ?? false), [...flags, ...names]);
  requireFuseDevice();
  const failure = await new Promise<Error | null | undefined>((resolve) => session.mount(resolve));
  if (failure) throw new MfsError('EHOST', `cannot mount: ${failure.message}`, { subject: path, hint: INSTALL_HINT });
  const unmount = (): void => {
    if (isMounted(directory)) detach(directory, true);
  };
  return { directory, ended: watch(directory), unmount };
}
