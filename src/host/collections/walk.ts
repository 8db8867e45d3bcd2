import { type Dirent, readdirSync, type Stats, statSync } from 'node:fs';
import { attempt, MfsError } from '../../base/errors.js';
import { ifHostAllows, onHost } from '../files/host-errors.js';
import { STANDARD_INPUT } from '../files/host-file.js';

export interface WalkedFile {
  /** For display. A name that is not UTF-8 shows U+FFFD. */
  label: string;
  /** For opening: bytes where the name is not UTF-8. */
  path: string | Uint8Array;
  /** Set if it cannot or must not be opened. */
  error?: MfsError;
}

const NON_ASCII = /[\x80-\xff]/;

/** Paths are walked as Latin-1, a character for each byte: that opens any name, and sorts the same in every locale. */
function fileAt(bytePath: string): { label: string; path: string | Buffer } {
  if (!NON_ASCII.test(bytePath)) return { label: bytePath, path: bytePath };
  const path = Buffer.from(bytePath, 'latin1');
  return { label: path.toString(), path };
}

function* walkEntry(bytePath: string, known: Dirent | undefined, seen: Set<string>): Generator<WalkedFile> {
  const file = fileAt(bytePath);
  const stats = known?.isFile() ? known : attempt(() => onHost(undefined, () => statSync(file.path)));
  if (stats instanceof MfsError) yield { ...file, error: stats };
  else if (stats.isDirectory()) yield* walkDirectory(bytePath, stats as Stats, seen);
  else if (stats.isFile() || (!known && isMeantAsImage(bytePath, stats as Stats))) yield file;
  else yield { ...file, error: new MfsError('EFTYPE', 'not a regular file, so it was not opened') };
}

/** A device or `<(…)` that the user named. A FIFO that a shell pattern swept up would never answer. */
function isMeantAsImage(path: string, stats: Stats): boolean {
  return stats.isBlockDevice() || /^\/(dev|proc)\//.test(path);
}

function* walkDirectory(bytePath: string, stats: Stats, seen: Set<string>): Generator<WalkedFile> {
  const identity = `${stats.dev}:${stats.ino}`;
  if (seen.has(identity)) return;
  seen.add(identity);
  const directory = fileAt(bytePath);
  const entries = attempt(() =>
    onHost(undefined, () => readdirSync(directory.path, { withFileTypes: true, encoding: 'latin1' })),
  );
  if (entries instanceof MfsError) {
    yield { ...directory, error: entries };
    return;
  }
  const prefix = bytePath.endsWith('/') ? bytePath : `${bytePath}/`;
  for (const entry of entries.sort((one, other) => (one.name < other.name ? -1 : 1))) {
    yield* walkEntry(prefix + entry.name, entry, seen);
  }
}

/** The files under each path, in byte order. Symbolic links are followed, and no folder is entered twice. */
export function* walkFiles(paths: readonly string[]): Generator<WalkedFile> {
  const seen = new Set<string>();
  for (const path of paths) {
    if (path === STANDARD_INPUT) yield { label: path, path };
    else yield* walkEntry(Buffer.from(path).toString('latin1'), undefined, seen);
  }
}

export function isHostDirectory(path: string): boolean {
  return ifHostAllows(() => statSync(path))?.isDirectory() ?? false;
}

export function hostPathExists(path: string): boolean {
  return path === STANDARD_INPUT || ifHostAllows(() => statSync(path)) !== undefined;
}
