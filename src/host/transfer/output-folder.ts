import { lstatSync, mkdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, MfsError } from '../../base/errors.js';
import { toHostName } from '../../path/host-names.js';
import { onHost } from '../files/host-errors.js';
import { type FileToWrite, type WriteOptions, writeFiles } from '../files/safe-write.js';

export interface OutputOptions {
  /** The folder to write into, made if need be. Default: one named after the volume. */
  output?: string;
  /** Overwrite files that exist. */
  force?: boolean;
}

export interface OutputFile extends Omit<FileToWrite, 'path'> {
  /** Host names, from the folder down. */
  path: readonly string[];
}

/** A folder that nothing is written outside of, or through a symbolic link in. */
export class OutputFolder {
  readonly path: string;
  /** What has gone wrong so far. One file's failure does not stop the others. */
  readonly errors: MfsError[] = [];
  readonly #options: WriteOptions;
  #isFull = false;

  constructor({ output, force }: OutputOptions, volumeName: string, source?: WriteOptions['source']) {
    this.path = output ?? toHostName(volumeName || 'Untitled');
    this.#options = { force, source };
    // The user may name a link. A name that comes from the disk may not lead through one.
    if (output === undefined) requireRealDirectory(this.path);
    else makeParents(output);
  }

  /** Runs one file's work, and keeps its error. Once the host's disk is full, does nothing more. */
  attempt(work: () => void): void {
    const failure = this.#isFull ? undefined : attempt(work);
    if (!(failure instanceof MfsError)) return;
    if (!this.errors.some(({ message }) => message === failure.message)) this.errors.push(failure);
    this.#isFull = failure.code === 'ENOSPC';
  }

  makeDirectory(path: readonly string[]): string {
    return path.reduce((parent, name) => requireRealDirectory(join(parent, name)), this.path);
  }

  /** Call after the directory's content is written, since that changes its time. */
  setDirectoryTime(path: readonly string[], modified: Date): void {
    const directory = this.makeDirectory(path);
    onHost(directory, () => utimesSync(directory, modified, modified));
  }

  /** Writes all of the files or none. Returns their paths from the folder. */
  write(files: readonly OutputFile[]): string[] {
    const placed = files.map((file) => ({
      ...file,
      path: join(this.makeDirectory(file.path.slice(0, -1)), file.path.at(-1) ?? ''),
    }));
    writeFiles(placed, this.#options);
    return files.map(({ path }) => path.join('/'));
  }
}

function makeParents(path: string): void {
  const failure = attempt(() => onHost(path, () => mkdirSync(path, { recursive: true })));
  if (!(failure instanceof MfsError)) return;
  throw failure.code === 'EEXIST' ? new MfsError('ENOTDIR', 'exists and is not a folder', { subject: path }) : failure;
}

function requireRealDirectory(path: string): string {
  const existing = onHost(path, () => lstatSync(path, { throwIfNoEntry: false }));
  if (!existing) onHost(path, () => mkdirSync(path));
  else if (!existing.isDirectory()) {
    const reason = existing.isSymbolicLink()
      ? 'is a symbolic link, and nothing is written through one'
      : 'exists and is not a folder';
    throw new MfsError('ENOTDIR', reason, { subject: path, hint: 'choose another folder with -o' });
  }
  return path;
}
