// The one door for writing. It never replaces an input, whatever the flags.
// A file appears whole or not at all: it is written under another name beside its place, then moved there.

import {
  closeSync,
  fsyncSync,
  futimesSync,
  linkSync,
  lstatSync,
  openSync,
  renameSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { OutputFile } from '../../api/sink.js';
import { MfsError } from '../../base/errors.js';
import { piecesOf } from '../../base/source.js';
import type { HostInput } from '../../disk/disk-format.js';
import { errnoOf, ifHostAllows, onHost } from './host-errors.js';
import { streamSetAt } from './host-file.js';
import { writeAll } from './streams.js';

export interface FileToWrite extends Omit<OutputFile, 'path'> {
  path: string;
}

export interface WriteOptions {
  /** The files that the command reads. Asked for only if something is in the way. */
  inputs(): readonly HostInput[];
  /** Replace what is there. A symbolic link is replaced itself, never followed. */
  force?: boolean;
  /** A disk image is flushed to the medium before it appears, and never replaces a stream of a KryoFlux capture. */
  isImage?: boolean;
}

/** For mfsutil's own records and pages, which are made from no file of the user's. */
export const NO_INPUTS = (): HostInput[] => [];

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
function requireWritable(path: string, { force, inputs, isImage }: WriteOptions): void {
  const existing = onHost(path, () => lstatSync(path, { throwIfNoEntry: false }));
  if (!existing) return;
  const { dev, ino } = ifHostAllows(() => statSync(path)) ?? existing;
  const isInput = inputs().some((input) => input.dev === dev && input.ino === ino);
  if (isInput || (isImage && existing.isFile() && streamSetAt(path) !== undefined)) {
    const reason = `is ${isInput ? 'an input of this command' : 'a KryoFlux stream'}, which is never overwritten`;
    throw new MfsError('EEXIST', reason, { subject: path, hint: 'choose another name or folder' });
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
    for (const piece of piecesOf(bytes)) writeAll(fd, piece);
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
    requireWritable(path, { inputs: NO_INPUTS });
    renameSync(temporary, path);
  }
}

/** Writes files that belong together: all of them, or none. */
export function writeFiles(files: readonly FileToWrite[], options: WriteOptions): void {
  for (const { path } of files) requireWritable(path, options);
  const staged = files.map((file) => ({ file, temporary: join(dirname(file.path), `.mfsutil-${uniqueToken()}.tmp`) }));
  const created: string[] = [];
  try {
    for (const { file, temporary } of staged) onHost(file.path, () => stage(temporary, file, options.isImage));
    for (const { file, temporary } of staged) {
      onHost(file.path, () => (options.force ? renameSync : moveWithoutReplacing)(temporary, file.path));
      if (!options.force) created.push(file.path);
      if (options.isImage) flushDirectoryOf(file.path);
    }
  } catch (error) {
    for (const path of created) removeQuietly(path);
    throw error;
  } finally {
    for (const { temporary } of staged) removeQuietly(temporary);
  }
}
