// A file appears whole or not at all: it is written under another name beside its place, then moved there.

import { closeSync, fsyncSync, futimesSync, linkSync, lstatSync, openSync, renameSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MfsError } from '../../base/errors.js';
import { errnoOf, ifHostAllows, onHost } from './host-errors.js';
import type { FileFacts } from './host-file.js';
import { writeAll } from './streams.js';

export interface FileToWrite {
  path: string;
  bytes: Uint8Array;
  modified?: Date;
  /** Adds what is not bytes, such as a native fork, before the file appears. */
  complete?(temporary: string): void;
}

export interface WriteOptions {
  /** Replace what is there. A symbolic link is replaced itself, never followed. */
  force?: boolean;
  /** Flush to the medium before the file appears. */
  flush?: boolean;
  /** The image being read, which not even `force` may replace. */
  source?: FileFacts;
}

export function uniqueToken(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
}

export function removeQuietly(path: string): void {
  ifHostAllows(() => unlinkSync(path));
}

/** Makes a rename durable. Not every system can, and the rename has happened either way. */
export function flushDirectoryOf(path: string): void {
  ifHostAllows(() => {
    const fd = openSync(dirname(path), 'r');
    try {
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
  });
}

function alreadyExists(path: string): MfsError {
  return new MfsError('EEXIST', 'already exists', { subject: path, hint: 'use --force to overwrite it' });
}

/** Throws unless a file may be written at `path`. */
function requireWritable(path: string, { force, source }: WriteOptions): void {
  const existing = onHost(path, () => lstatSync(path, { throwIfNoEntry: false }));
  if (!existing) return;
  if (existing.dev === source?.dev && existing.ino === source.ino) {
    throw new MfsError('EEXIST', 'is the image being read, which is never overwritten', { subject: path });
  }
  if (!existing.isFile() && !existing.isSymbolicLink()) {
    const what = existing.isDirectory() ? 'a directory' : 'a device or other special file';
    throw new MfsError('EEXIST', `is ${what}, which is never overwritten`, { subject: path });
  }
  if (!force) throw alreadyExists(path);
}

function stage(temporary: string, { bytes, modified, complete }: FileToWrite, flush?: boolean): void {
  const fd = openSync(temporary, 'wx');
  try {
    writeAll(fd, bytes);
    complete?.(temporary);
    if (modified) futimesSync(fd, modified, modified);
    if (flush) fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
}

/** Unlike a rename, a hard link fails if the name has been taken meanwhile. Not every file system has them. */
function moveWithoutReplacing(temporary: string, path: string): void {
  try {
    linkSync(temporary, path);
  } catch (error) {
    if (errnoOf(error) === 'EEXIST') throw alreadyExists(path);
    requireWritable(path, {});
    renameSync(temporary, path);
  }
}

/** Writes files that belong together: all of them, or none. */
export function writeFiles(files: readonly FileToWrite[], options: WriteOptions = {}): void {
  for (const { path } of files) requireWritable(path, options);
  const staged = files.map((file) => ({ file, temporary: join(dirname(file.path), `.mfsutil-${uniqueToken()}.tmp`) }));
  const created: string[] = [];
  try {
    for (const { file, temporary } of staged) onHost(file.path, () => stage(temporary, file, options.flush));
    for (const { file, temporary } of staged) {
      onHost(file.path, () => (options.force ? renameSync : moveWithoutReplacing)(temporary, file.path));
      if (!options.force) created.push(file.path);
      if (options.flush) flushDirectoryOf(file.path);
    }
  } catch (error) {
    for (const path of created) removeQuietly(path);
    throw error;
  } finally {
    for (const { temporary } of staged) removeQuietly(temporary);
  }
}
