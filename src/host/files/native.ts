// Everything that is asked of macOS, whose own file systems hold resource forks and Finder info.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fromHex, isZero, NO_BYTES, toHex } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { bytesSource, joined } from '../../base/source.js';
import { fullFinderInfo } from '../../mac/finder-info.js';
import type { StreamedFile, WrappedFile } from '../../mac/mac-file.js';
import { splitFinderInfo } from '../../mac/wrappers/applesingle.js';
import { type Attributes, attributesOf, infoFromAttributes, OWN_ATTRIBUTES } from '../../mac/wrappers/attributes.js';
import { errnoOf, onHost } from './host-errors.js';

export interface NativeFiles {
  /** Empty if the file has none. */
  readFork(path: string): Uint8Array;
  writeFork(path: string, bytes: Uint8Array): void;
  /** Those of `names` that the file has. */
  readAttributes(path: string, names: readonly string[]): Attributes;
  writeAttributes(path: string, attributes: Attributes): void;
}

const XATTR = '/usr/bin/xattr';
/** How a file without a fork, or a file system without any, answers. */
const NO_FORK_ERRORS = ['ENOENT', 'ENOTDIR', 'ENOATTR', 'ENOTSUP', 'EINVAL'];

function forkPathOf(path: string): string {
  return `${path}/..namedfork/rsrc`;
}

/** Node has no calls for extended attributes. The path is made absolute so that it cannot pass for an option. */
function xattr(program: string, options: readonly string[], path: string): string {
  const { status, stdout, stderr, error } = spawnSync(program, [...options, resolve(path)], { encoding: 'utf8' });
  if (status === 0) return stdout;
  const cause = error?.message ?? stderr.trim().split('\n').at(-1);
  throw new MfsError('EHOST', `${program} failed: ${cause}`);
}

export function macosFiles(program: string = XATTR): NativeFiles {
  return {
    readFork: (path): Uint8Array =>
      onHost('resource fork', () => {
        try {
          return readFileSync(forkPathOf(path));
        } catch (error) {
          if (NO_FORK_ERRORS.includes(errnoOf(error) ?? '')) return NO_BYTES;
          throw error;
        }
      }),
    writeFork: (path, bytes): void => onHost('resource fork', () => writeFileSync(forkPathOf(path), bytes)),
    readAttributes(path, names): Attributes {
      const present = xattr(program, [], path)
        .split('\n')
        .filter((name) => names.includes(name));
      return new Map(present.map((name) => [name, fromHex(xattr(program, ['-px', name], path).replace(/\s/g, ''))]));
    },
    writeAttributes(path, attributes): void {
      for (const [name, value] of attributes) xattr(program, ['-wx', name, toHex(value)], path);
    },
  };
}

/** Undefined on a host that has no forks. */
export function nativeFiles(): NativeFiles | undefined {
  return process.platform === 'darwin' ? macosFiles() : undefined;
}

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
export function writeNativeParts(native: NativeFiles, path: string, file: StreamedFile): void {
  const finderInfo = fullFinderInfo(file);
  const attributes = new Map(attributesOf(file));
  if (!isZero(finderInfo)) attributes.set(FINDER_INFO, finderInfo);
  if (file.rsrc.length > 0) native.writeFork(path, joined(file.rsrc));
  native.writeAttributes(path, attributes);
}
