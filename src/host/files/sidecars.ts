// What the host keeps of an image besides its data fork: in a sidecar, or on macOS in the file itself.

import { basename, dirname, resolve, sep } from 'node:path';
import { type Neighbour, resourceForkBeside as resourceForkInSidecar, sidecarsOf } from '../../api/sidecars.js';
import { ifPossible } from '../../base/errors.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import { nativeFiles } from './native.js';
import { readNativeParts } from './native-parts.js';

/** The names of the folders that a file is in, outermost first. */
export function foldersAbove(path: string): string[] {
  return resolve(dirname(path)).split(sep).slice(1).filter(Boolean);
}

/** Throws EIO if the sidecar is broken. */
export function resourceForkBeside(path: string, neighbour: Neighbour): ByteSource | undefined {
  const own = nativeFiles()?.readFork(path);
  return own?.length ? bytesSource(own) : resourceForkInSidecar(basename(path), neighbour, foldersAbove(path));
}

/** It only helps to name a format, so a failure is none. On macOS this runs a program: ask only when it matters. */
export function finderInfoBeside(path: string, neighbour: Neighbour): Uint8Array | undefined {
  return ifPossible(() => {
    const [sidecar] = sidecarsOf(basename(path), neighbour, { folders: foldersAbove(path) });
    const native = nativeFiles();
    return (sidecar ?? (native && readNativeParts(native, path)))?.finderInfo;
  });
}
