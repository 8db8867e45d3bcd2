/** Errno names keep their usual meaning. The notes cover the ones that mean more here. */
export type ErrorCode =
  | 'EACCES'
  | 'EBADF'
  | 'EBUSY'
  | 'EEXIST'
  | 'EFBIG' // over a documented limit
  | 'EFTYPE' // not an MFS volume
  | 'EHOST' // any other failure of the host
  | 'EILSEQ' // text that an encoding cannot hold
  | 'EINVAL'
  | 'EIO' // damage: the bytes asked for cannot be read
  | 'EISDIR'
  | 'ELOOP'
  | 'ENAMETOOLONG'
  | 'ENOATTR'
  | 'ENOENT'
  | 'ENOSPC'
  | 'ENOTDIR'
  | 'ENOTSUP'
  | 'EPERM'
  | 'EROFS'
  | 'EUSAGE'; // the request is malformed or ambiguous

export interface ErrorContext {
  /** What the error is about: a path, a file name or a container. */
  subject?: string;
  /** A next step for the user. */
  hint?: string;
}

/** The only error that the library throws on purpose. */
export class MfsError extends Error {
  override readonly name = 'MfsError';
  readonly code: ErrorCode;
  readonly reason: string;
  readonly subject: string | undefined;
  readonly hint: string | undefined;

  constructor(code: ErrorCode, reason: string, { subject, hint }: ErrorContext = {}) {
    super(`${subject === undefined ? '' : `${subject}: `}${reason}${hint ? `; ${hint}` : ''}`);
    this.code = code;
    this.reason = reason;
    this.subject = subject;
    this.hint = hint;
  }

  /** The same error, with this next step. @internal */
  withHint(hint: string | undefined): MfsError {
    return new MfsError(this.code, this.reason, { subject: this.subject, hint });
  }

  /** The same error, placed inside `outer`: "outer: inner: reason". */
  within(outer: string): MfsError {
    const subject = this.subject === undefined || this.subject === outer ? outer : `${outer}: ${this.subject}`;
    return new MfsError(this.code, this.reason, { subject, hint: this.hint });
  }
}

const STANDARD_REASONS = {
  EISDIR: 'is a directory',
  ELOOP: 'too many levels of symbolic links',
  ENAMETOOLONG: 'name too long',
  ENOENT: 'no such file or directory',
  ENOTDIR: 'not a directory',
} as const;

/** An error whose code says it all. */
export function errno(code: keyof typeof STANDARD_REASONS, context?: ErrorContext): MfsError {
  return new MfsError(code, STANDARD_REASONS[code], context);
}

/** Runs `work`, and names `subject` in any MfsError that it throws. */
export function about<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof MfsError ? error.within(subject) : error;
  }
}

/** Runs `work`, and returns its MfsError instead of throwing it. Any other exception is a bug, and passes. */
export function attempt<T>(work: () => T): T | MfsError {
  try {
    return work();
  } catch (error) {
    if (error instanceof MfsError) return error;
    throw error;
  }
}

/** The result of `work`, or undefined if it throws an MfsError. */
export function ifPossible<T>(work: () => T): T | undefined {
  const result = attempt(work);
  return result instanceof MfsError ? undefined : result;
}

/** An error as data, which can cross to another thread or into JSON. */
export interface PlainError {
  code: ErrorCode;
  message: string;
}

export function plainError({ code, message }: MfsError): PlainError {
  return { code, message };
}

export function revivedError({ code, message }: PlainError): MfsError {
  return new MfsError(code, message);
}

/** Something that mfsutil names but does not read. */
export interface ForeignFormat {
  /** Completes "this is …". */
  what: string;
  hint?: string;
}

export function refusalOf({ what, hint }: ForeignFormat): MfsError {
  return new MfsError('EFTYPE', `not an MFS volume: this is ${what}`, { hint });
}
