// What the host keeps of an image besides its data fork: in a sidecar, or on macOS in the file itself.

import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { ifPossible } from '../../base/errors.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import {
  mayNameSidecar,
  type Neighbour,
  resourceForkBeside as resourceForkInSidecar,
  sidecarsOf,
  ZIP_FOLDER,
} from '../../mac/wrappers/sidecars.js';
import { nativeFiles, readNativeParts } from './native.js';

/** The names of the folders that a file is in, outermost first. */
export function foldersAbove(path: string): string[] {
  return resolve(dirname(path)).split(sep).slice(1).filter(Boolean);
}

/** Whether any file in a folder that holds `names` could have a sidecar. Asking once spares a dozen lookups for each. */
export function mayHaveSidecars(folder: string, names: readonly string[]): boolean {
  if (names.some(mayNameSidecar)) return true;
  for (let inner = resolve(folder); inner !== dirname(inner); inner = dirname(inner)) {
    if (existsSync(join(dirname(inner), ZIP_FOLDER))) return true;
  }
  return false;
}

/** Without `neighbour`, no sidecar is looked for. Throws EIO if the sidecar is broken. */
export function resourceForkBeside(path: string, neighbour?: Neighbour): ByteSource | undefined {
  const own = nativeFiles()?.readFork(path);
  if (own?.length) return bytesSource(own);
  return neighbour && resourceForkInSidecar(basename(path), neighbour, foldersAbove(path));
}

/** It only helps to name a format, so a failure is none. */
export function finderInfoBeside(path: string, neighbour?: Neighbour): Uint8Array | undefined {
  return ifPossible(() => {
    const [sidecar] = neighbour ? sidecarsOf(basename(path), neighbour, { folders: foldersAbove(path) }) : [];
    const native = nativeFiles();
    return (sidecar ?? (native && readNativeParts(native, path)))?.finderInfo;
  });
}
