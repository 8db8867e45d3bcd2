import { type ErrorCode, ifPossible, MfsError } from '../../base/errors.js';

const KNOWN: Record<string, readonly [ErrorCode, string]> = {
  EACCES: ['EACCES', 'permission denied'],
  EBUSY: ['EBUSY', 'busy'],
  EDQUOT: ['ENOSPC', 'disk quota exceeded'],
  EEXIST: ['EEXIST', 'already exists'],
  EFBIG: ['ENOSPC', 'file too large for the host'],
  EISDIR: ['EISDIR', 'is a directory'],
  ELOOP: ['ELOOP', 'too many levels of symbolic links'],
  ENAMETOOLONG: ['ENAMETOOLONG', 'name too long'],
  ENOENT: ['ENOENT', 'no such file or directory'],
  ENOSPC: ['ENOSPC', 'no space left on device'],
  ENOTDIR: ['ENOTDIR', 'not a directory'],
  EPERM: ['EPERM', 'operation not permitted'],
  EROFS: ['EROFS', 'read-only file system'],
};

export function errnoOf(error: unknown): string | undefined {
  return error instanceof Error && !(error instanceof MfsError) ? (error as NodeJS.ErrnoException).code : undefined;
}

/** Runs `work`, and turns a failure of the host into an MfsError about `subject`. */
export function onHost<T>(subject: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const errno = errnoOf(error);
    if (errno === undefined) throw error;
    // Node words it "ECODE: cause, call 'path'".
    const cause = /^\w+: ([^,]+)/.exec((error as Error).message)?.[1] ?? (error as Error).message;
    const [code, reason] = KNOWN[errno] ?? ['EHOST', cause];
    throw new MfsError(code, reason, { subject });
  }
}

/** The result of `work`, or undefined if the host refuses it. */
export function ifHostAllows<T>(work: () => T): T | undefined {
  return ifPossible(() => onHost(undefined, work));
}
