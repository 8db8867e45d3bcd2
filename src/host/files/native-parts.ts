// A Mac file as one file of macOS. It has what merging our sidecar into it would have given it.

import { isZero, NO_BYTES } from '../../base/bytes.js';
import { bytesSource } from '../../base/source.js';
import { fullFinderInfo } from '../../mac/finder-info.js';
import type { MacFile, WrappedFile } from '../../mac/mac-file.js';
import { splitFinderInfo } from '../../mac/wrappers/applesingle.js';
import { attributesOf, infoFromAttributes, OWN_ATTRIBUTES } from '../../mac/wrappers/attributes.js';
import type { NativeFiles } from './native.js';

const FINDER_INFO = 'com.apple.FinderInfo';

/** All of a file but its data fork. */
export function readNativeParts(native: NativeFiles, path: string): WrappedFile {
  const attributes = native.readAttributes(path, [FINDER_INFO, ...OWN_ATTRIBUTES]);
  return {
    ...splitFinderInfo(attributes.get(FINDER_INFO) ?? NO_BYTES),
    ...infoFromAttributes(attributes),
    data: bytesSource(NO_BYTES),
    rsrc: bytesSource(native.readFork(path)),
  };
}

/** Adds all the rest to a file that holds the data fork. */
export function writeNativeParts(native: NativeFiles, path: string, file: MacFile): void {
  const finderInfo = fullFinderInfo(file);
  const attributes = new Map(attributesOf(file));
  if (!isZero(finderInfo)) attributes.set(FINDER_INFO, finderInfo);
  if (file.rsrc.length > 0) native.writeFork(path, file.rsrc);
  native.writeAttributes(path, attributes);
}
