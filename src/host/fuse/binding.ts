// The optional dependency `fuse-native`, loaded only for a mount.

import { MfsError } from '../../base/errors.js';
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

const BINDING_PACKAGE: string = 'fuse-native';
const MAX_XATTR_SIZE = 64 * 1024;

export const INSTALL_HINT =
  'mounting needs Linux, the fuse3 package, and the optional dependency fuse-native (npm install --include=optional)';

async function loadBinding(): Promise<Binding> {
  try {
    return (await import(BINDING_PACKAGE)).default;
  } catch (error) {
    const cause =
      (error as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND' ? 'is not installed' : 'does not load here';
    throw new MfsError('ENOTSUP', `the FUSE binding ${cause}`, { hint: INSTALL_HINT });
  }
}

/** A session that is not yet mounted. Throws ENOTSUP, saying what to install. */
export async function createSession(
  directory: string,
  operations: Record<string, unknown>,
  mountOptions: readonly string[],
): Promise<FuseSession> {
  class Session extends (await loadBinding()) {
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
