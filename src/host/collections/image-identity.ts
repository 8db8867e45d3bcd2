// How `--each` tells whether an image is the one that a folder was made from.

import { createHash } from 'node:crypto';
import { realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { ifPossible } from '../../base/errors.js';
import type { HostInput } from '../../disk/disk-format.js';
import { ifHostAllows } from '../files/host-errors.js';
import { type HostFile, STANDARD_INPUT, withHostFile } from '../files/host-file.js';
import { uniqueToken } from '../files/safe-write.js';

/** Paths here are Latin-1, a character for each byte, so that any name can be stored. */
export interface ImagePlace {
  /** The real path of the image, which may lead on into a host file. */
  source: string;
  /** The regular file that the image is, or is inside. Unset for a device, a pipe, or a file that is gone. */
  host?: string;
  /** The size and date of `host`. A pipe is never the same twice. */
  stamp: string;
  changedMs?: number;
}

const HASH_STEP = 1024 * 1024;

function bytesOf(path: string): Buffer {
  return Buffer.from(path, 'latin1');
}

export function realPathOf(path: string): string | undefined {
  return ifHostAllows(() => realpathSync.native(bytesOf(path), 'latin1'));
}

export function placeOf(path: string): ImagePlace {
  for (let outer = path; path !== STANDARD_INPUT && outer !== dirname(outer); outer = dirname(outer)) {
    const stats = ifHostAllows(() => statSync(bytesOf(outer)));
    if (!stats) continue;
    const host = realPathOf(outer) ?? outer;
    const source = host + path.slice(outer.length);
    if (!stats.isFile()) return { source, stamp: uniqueToken() };
    return { source, host, stamp: stampOf(stats), changedMs: Math.max(stats.mtimeMs, stats.ctimeMs) };
  }
  return { source: path, stamp: uniqueToken() };
}

export function stampOf({ size, mtimeMs }: HostInput): string {
  return `${size} ${mtimeMs}`;
}

/** What stays the same when an image is moved: its host file's bytes, and the path inside that. */
export function digestOf({ source, host }: ImagePlace): string | undefined {
  const hashOf = (file: HostFile): string => {
    const hash = createHash('sha256');
    for (let at = 0; at < file.size; at += HASH_STEP) hash.update(file.read(at, HASH_STEP));
    return hash.digest('hex') + source.slice(host?.length);
  };
  return host === undefined ? undefined : ifPossible(() => withHostFile(bytesOf(host), hashOf));
}
