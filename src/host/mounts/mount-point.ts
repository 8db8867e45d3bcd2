import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errno, ifPossible, MfsError } from '../../base/errors.js';
import { onHost } from '../files/host-errors.js';
import { Namespace } from '../namespace/namespace.js';

/** The real path of an empty directory with no mount of ours on it. Throws otherwise. */
export function requireMountPoint(path: string, isMounted: (directory: string) => boolean): string {
  const directory = new Namespace().realpath(path, { mustExist: true });
  if (!onHost(path, () => statSync(directory)).isDirectory()) throw errno('ENOTDIR', { subject: path });
  if (isMounted(directory)) throw new MfsError('EBUSY', 'a volume is already mounted there', { subject: path });
  if (onHost(path, () => readdirSync(directory)).length > 0) {
    throw new MfsError('EEXIST', 'the directory is not empty', { subject: path });
  }
  return directory;
}

/** A path as the system's list of mounts would have it. */
export function mountPointAt(path: string): string {
  const namespace = new Namespace();
  // A mount whose server has died cannot even be looked at, but its parent can.
  return ifPossible(() => namespace.realpath(path)) ?? join(namespace.realpath(dirname(path)), basename(path));
}

export function notOurMount(path: string): MfsError {
  return new MfsError('EINVAL', 'not an mfsutil mount', { subject: path, hint: '"mfsutil df" lists them' });
}

export function busyMount(directory: string): MfsError {
  return new MfsError('EBUSY', 'busy: a program is using the mount', {
    subject: directory,
    hint: 'close it, or use --force',
  });
}
