// The optional dependency `fuse-native`, loaded only for a mount.

import * as nodeModule from 'node:module';
import * as os from 'node:os';
import { dirname, join } from 'node:path';
import { MfsError } from '../../../base/errors.js';
import { errnoOf } from '../../files/host-errors.js';
import { negativeErrno } from './operations.js';

export interface FuseSession {
  mount(done: (error?: Error | null) => void): void;
}

type Signal = (status: number, buffer: ArrayBufferLike) => void;
type GetXattr = (
  path: string,
  name: string,
  position: number,
  reply: (status: number, value?: Uint8Array) => void,
) => void;
type Binding = new (directory: string, operations: Record<string, unknown>, options: object) => FuseSession;

const BINDING_PACKAGE = 'fuse-native';
const RTLD_NODELETE = 0x1000;
const MAX_XATTR_SIZE = 64 * 1024;

export const INSTALL_HINT =
  'mounting needs Linux, the packages fuse3 and libfuse2, and then the optional dependency fuse-native (reinstall mfsutil with --include=optional)';

/**
 * The binding links to libfuse.so.2, which a system with only fuse3 lacks, and ships it under a name that the loader
 * does not look for. Once that copy is in the process, the loader finds it by the name inside it.
 */
function preloadShippedLibfuse(bindingPath: string): void {
  const library = join(dirname(bindingPath), 'prebuilds', `${process.platform}-${process.arch}`, 'libfuse.so');
  try {
    process.dlopen({ exports: {} }, library, os.constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
  } catch {
    // Node always objects that it is no addon, but the library stays loaded.
  }
}

function loadBinding(): Binding {
  const require = nodeModule.createRequire(import.meta.url);
  try {
    try {
      return require(BINDING_PACKAGE);
    } catch {
      preloadShippedLibfuse(require.resolve(BINDING_PACKAGE));
      return require(BINDING_PACKAGE);
    }
  } catch (error) {
    const cause = errnoOf(error) === 'MODULE_NOT_FOUND' ? 'is not installed' : 'does not load here';
    throw new MfsError('ENOTSUP', `the FUSE binding ${cause}`, { hint: INSTALL_HINT });
  }
}

/** A session that is not yet mounted. Throws ENOTSUP, saying what to install. */
export function createSession(
  directory: string,
  operations: Record<string, unknown>,
  mountOptions: readonly string[],
): FuseSession {
  class Session extends loadBinding() {
    /** The binding has no setting for `ro` or `use_ino`. */
    _fuseOptions(): string {
      return `-o${mountOptions.map((option) => option.replace(/[\\,]/g, '\\$&')).join(',')}`;
    }

    /** The binding reports a value's whole length even where the caller's buffer is too small for it. */
    _op_getxattr(signal: Signal, path: string, name: string, into: Uint8Array, position: number): void {
      (operations.getxattr as GetXattr)(path, name, position, (status, value) => {
        if (!value) return signal(status, into.buffer);
        if (value.length > MAX_XATTR_SIZE) return signal(negativeErrno('E2BIG'), into.buffer);
        if (into.length > 0 && into.length < value.length) return signal(negativeErrno('ERANGE'), into.buffer);
        if (into.length > 0) into.set(value);
        signal(value.length, into.buffer);
      });
    }
  }
  return new Session(directory, operations, { timeout: false });
}
