import { lstatSync, mkdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import type { OutputFile, Sink } from '../../api/sink.js';
import { attempt, MfsError } from '../../base/errors.js';
import { toHostName } from '../../path/host-names.js';
import { onHost } from '../files/host-errors.js';
import { type WriteOptions, writeFiles } from '../files/safe-write.js';

export interface OutputOptions {
  /** The folder to write into, made if need be. Default: one named after the volume. */
  output?: string;
  /** Overwrite files that exist. */
  force?: boolean;
}

/** A folder that nothing is written outside of, or through a symbolic link in. */
export class OutputFolder implements Sink {
  readonly path: string;
  readonly #options: WriteOptions;

  constructor({ output, force }: OutputOptions, volumeName: string, inputs: WriteOptions['inputs']) {
    this.path = output ?? toHostName(volumeName || 'Untitled');
    this.#options = { force, inputs };
    // The user may name a link. A name that comes from the disk may not lead through one.
    if (output === undefined) requireRealDirectory(this.path);
    else makeParents(output);
  }

  finishFolder(path: readonly string[], modified?: Date): void {
    const directory = this.#makeDirectory(path);
    if (modified) onHost(directory, () => utimesSync(directory, modified, modified));
  }

  write(files: readonly OutputFile[]): void {
    const placed = files.map((file) => ({
      ...file,
      path: join(this.#makeDirectory(file.path.slice(0, -1)), file.path.at(-1) ?? ''),
    }));
    writeFiles(placed, this.#options);
  }

  #makeDirectory(path: readonly string[]): string {
    return path.reduce((parent, name) => requireRealDirectory(join(parent, name)), this.path);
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
