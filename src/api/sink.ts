// Where `extract`, `export` and `recover` write: a folder on the host, or a zip in the browser.

import { attempt, MfsError } from '../base/errors.js';
import type { Pieces } from '../base/source.js';
import { onceEach, type Verdict } from '../base/verdict.js';

export interface OutputFile {
  /** Host names, from the top of the sink down. */
  path: readonly string[];
  /** Pieces are gone through once. Making one may throw, and then the sink keeps nothing of the file. */
  bytes: Pieces;
  modified?: Date;
  /** On the host: adds what is not bytes, such as a native fork, before the file appears. */
  complete?(temporary: string): void;
}

export interface Sink {
  /** What reports call it. */
  readonly path: string;
  /** Writes all of the files or none. */
  write(files: readonly OutputFile[]): void;
  /** Called after the folder's content is written, since that changes its time. */
  finishFolder(path: readonly string[], modified?: Date): void;
}

export interface WriteReport {
  /** The folder that was written into. */
  output: string;
  /** Each with the files made from it, relative to `output`. */
  files: { name: string; path: string; outputs: string[] }[];
  warnings: string[];
  /** EIO for damage; anything else is a failure to write. */
  errors: MfsError[];
}

/** Work that yields after each file, so that a browser can show progress and cancel it. */
export type Writing<Report> = Generator<void, Report, void>;

export function finished<Report>(writing: Writing<Report>): Report {
  for (let step = writing.next(); ; step = writing.next()) if (step.done) return step.value;
}

/** Writes to a sink, and collects what goes wrong. One file's failure does not stop the others. */
export class Writer {
  readonly sink: Sink;
  readonly warnings: string[] = [];
  readonly errors: MfsError[] = [];
  readonly #untold = onceEach();
  #isFull = false;

  constructor(sink: Sink) {
    this.sink = sink;
  }

  /** Runs one file's work, and keeps its error. Once the host's disk is full, does nothing more. */
  attempt<T>(work: () => T): T | undefined {
    const result = this.#isFull ? undefined : attempt(work);
    if (!(result instanceof MfsError)) return result;
    this.add({ warnings: [], errors: [result] });
    this.#isFull = result.code === 'ENOSPC';
    return undefined;
  }

  /** Keeps each message once. */
  add(verdict: Verdict): void {
    const { warnings, errors } = this.#untold(verdict);
    for (const warning of warnings) this.warnings.push(warning);
    for (const error of errors) this.errors.push(error);
  }

  /** Returns the files' paths in the sink. */
  write(files: readonly OutputFile[]): string[] {
    this.sink.write(files);
    return files.map(({ path }) => path.join('/'));
  }
}
