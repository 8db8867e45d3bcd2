// The package `fuse-native`, which is installed separately and loaded only for a mount.

import * as childProcess from 'node:child_process';
import * as nodeModule from 'node:module';
import * as os from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { utf8 } from '../../../base/bytes.js';
import { MfsError } from '../../../base/errors.js';
import { ifHostAllows } from '../../files/host-errors.js';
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
type ListXattr = (path: string, reply: (status: number, names?: string[]) => void) => void;
type Binding = new (directory: string, operations: Record<string, unknown>, options: object) => FuseSession;

const BINDING_PACKAGE = 'fuse-native';
const RTLD_NODELETE = 0x1000;
const MAX_XATTR_SIZE = 64 * 1024;

export const INSTALL_HINT = `mounting needs the system's fuse3 package and "npm install -g --ignore-scripts ${BINDING_PACKAGE}"; "mfsutil serve" needs neither`;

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

/** Where `npm install -g` puts packages, which any of npm's settings may have moved. */
function globalPackages(): string | undefined {
  const env = { ...process.env, PATH: [process.env.PATH ?? [], dirname(process.execPath)].flat().join(delimiter) };
  const { status, stdout } = childProcess.spawnSync('npm', ['root', '--global'], { encoding: 'utf8', env, cwd: '/' });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Looks from mfsutil itself, from the program that was started, in the home folder, and among the global packages.
 * Never in the working directory as such: that may hold whatever an archive did.
 */
function findBinding(): string | undefined {
  const from = (base: string | undefined): string | undefined =>
    base ? ifHostAllows(() => nodeModule.createRequire(base).resolve(BINDING_PACKAGE)) : undefined;
  const inside = (folder: string | undefined): string | undefined => from(folder && join(folder, '/'));
  return from(import.meta.url) ?? from(process.argv[1]) ?? inside(ifHostAllows(os.homedir)) ?? inside(globalPackages());
}

function loadBinding(): Binding {
  const path = findBinding();
  if (!path) throw new MfsError('ENOTSUP', 'the FUSE binding is not installed', { hint: INSTALL_HINT });
  const require = nodeModule.createRequire(path);
  try {
    return require(path);
  } catch {
    preloadShippedLibfuse(path);
  }
  try {
    return require(path);
  } catch {
    throw new MfsError('ENOTSUP', `the FUSE binding in ${dirname(path)} does not load here`, {
      hint: 'use "mfsutil serve", or install it again without --ignore-scripts, which compiles it',
    });
  }
}

export function escapeOption(option: string): string {
  return option.replace(/[\\,]/g, '\\$&');
}

/** Answers a call that brings a buffer. An empty one asks only for the size. */
function fill(signal: Signal, into: Uint8Array, status: number, value?: Uint8Array): void {
  if (!value) signal(status, into.buffer);
  else if (value.length > MAX_XATTR_SIZE) signal(negativeErrno('E2BIG'), into.buffer);
  else if (into.length > 0 && into.length < value.length) signal(negativeErrno('ERANGE'), into.buffer);
  else {
    if (into.length > 0) into.set(value);
    signal(value.length, into.buffer);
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
      return `-o${mountOptions.map(escapeOption).join(',')}`;
    }

    /** The binding reports a value's whole length even where the caller's buffer is too small for it. */
    _op_getxattr(signal: Signal, path: string, name: string, into: Uint8Array, position: number): void {
      (operations.getxattr as GetXattr)(path, name, position, (status, value) => fill(signal, into, status, value));
    }

    /** The binding throws where the caller's buffer is too small, which would end the server. */
    _op_listxattr(signal: Signal, path: string, into: Uint8Array): void {
      (operations.listxattr as ListXattr)(path, (status, names) =>
        fill(signal, into, status, names && utf8(names.map((name) => `${name}\0`).join(''))),
      );
    }
  }
  return new Session(directory, operations, { timeout: false });
}
