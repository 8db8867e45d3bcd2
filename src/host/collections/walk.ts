import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { isNewIn } from '../../base/collections.js';
import { attempt, MfsError, type PlainError, plainError } from '../../base/errors.js';
import { isSheetName, partsOfCds } from '../../disk/images/cue-sheet.js';
import { ifHostAllows, onHost } from '../files/host-errors.js';
import { readCompanion, STANDARD_INPUT, streamSetAt } from '../files/host-file.js';
import { mayHaveSidecars } from '../files/sidecars.js';

export interface WalkedFile {
  /** For display. A name that is not UTF-8 shows U+FFFD. */
  label: string;
  /** For opening: bytes where the name is not UTF-8. */
  path: string | Uint8Array;
  /** Set if it cannot or must not be opened. */
  error?: PlainError;
  /** How far below the folder that was named. 0 if it was named itself. */
  depth: number;
  /** Set if the listing of its folder shows that. */
  hasNoSidecar?: boolean;
}

const SEPARATORS = sep === '/' ? sep : /[/\\]/;
const NON_ASCII = /[\x80-\xff]/;

/** Paths are walked as Latin-1, a character for each byte: that opens any name, and sorts the same in every locale. */
function fileAt(bytePath: string, depth: number, hasNoSidecar = false): WalkedFile & { path: string | Buffer } {
  const path = NON_ASCII.test(bytePath) ? Buffer.from(bytePath, 'latin1') : bytePath;
  return { label: path.toString(), path, depth, hasNoSidecar };
}

/** A file's names below the folder that was named, or its own if it was named itself. */
export function namesOf({ label, path, depth }: WalkedFile): string[] {
  if (path === STANDARD_INPUT) return ['standard input'];
  return depth === 0 ? [basename(label)] : label.split(SEPARATORS).slice(-depth);
}

/** For an operand, or for an entry of a folder that its listing does not show to be a regular file. */
function* walkEntry(bytePath: string, depth: number, seen: Set<string>, hasNoSidecar?: boolean): Generator<WalkedFile> {
  const file = fileAt(bytePath, depth, hasNoSidecar);
  const stats = attempt(() => onHost(undefined, () => statSync(file.path)));
  if (stats instanceof MfsError) yield { ...file, error: plainError(stats) };
  else if (stats.isDirectory()) yield* walkDirectory(bytePath, depth, seen);
  else if (stats.isFile() && isLaterStream(file.label, seen)) return;
  else if (stats.isFile() || (depth === 0 && isMeantAsImage(bytePath, stats))) yield file;
  else yield { ...file, error: { code: 'EFTYPE', message: 'not a regular file, so it was not opened' } };
}

/** Any one file of a KryoFlux set opens all of it, so only the first that is met is an image. */
function isLaterStream(path: string, seen: Set<string>): boolean {
  const set = streamSetAt(path);
  return set !== undefined && !isNewIn(seen, `streams:${set}`);
}

/** A device or `<(…)` that the user named. A FIFO that a shell pattern swept up would never answer. */
function isMeantAsImage(path: string, stats: Stats): boolean {
  return stats.isBlockDevice() || /^\/(dev|proc)\//.test(path);
}

/** NTFS has ids past 2^53, and some network drives have none. */
function identityOf(path: string | Buffer): string | undefined {
  const stats = ifHostAllows(() => statSync(path, { bigint: true }));
  return stats?.ino ? `${stats.dev}:${stats.ino}` : ifHostAllows(() => realpathSync(path));
}

function partsOfCdsIn(prefix: string, entries: readonly Dirent[]): Set<Dirent | undefined> {
  if (!entries.some(({ name }) => isSheetName(name))) return new Set();
  const files = entries.filter((entry) => !entry.isDirectory());
  const byName = new Map(files.map((entry) => [fileAt(entry.name, 0).label, entry]));
  const parts = partsOfCds(byName, ({ name }) => readCompanion(fileAt(prefix + name, 0).label));
  return new Set(parts.map((name) => byName.get(name)));
}

function* walkDirectory(bytePath: string, depth: number, seen: Set<string>): Generator<WalkedFile> {
  const directory = fileAt(bytePath, depth);
  const identity = identityOf(directory.path) ?? bytePath;
  if (!isNewIn(seen, identity)) return;
  const entries = attempt(() =>
    onHost(undefined, () => readdirSync(directory.path, { withFileTypes: true, encoding: 'latin1' })),
  );
  if (entries instanceof MfsError) {
    yield { ...directory, error: plainError(entries) };
    return;
  }
  const prefix = bytePath.endsWith('/') || bytePath.endsWith(sep) ? bytePath : bytePath + sep;
  const hasNoSidecar = !mayHaveSidecars(
    directory.label,
    entries.map(({ name }) => name),
  );
  const skipped = partsOfCdsIn(prefix, entries);
  for (const entry of entries.sort((one, other) => (one.name < other.name ? -1 : 1))) {
    if (skipped.has(entry)) continue;
    const file = entry.isFile() ? fileAt(prefix + entry.name, depth + 1, hasNoSidecar) : undefined;
    if (!file) yield* walkEntry(prefix + entry.name, depth + 1, seen, hasNoSidecar);
    else if (!isLaterStream(file.label, seen)) yield file;
  }
}

/**
 * The files under each path, in byte order. Symbolic links are followed, and no folder is entered twice.
 * A folder in `except` is not entered at all, unless it is one of `paths`.
 */
export function* walkFiles(paths: readonly string[], except: readonly string[] = []): Generator<WalkedFile> {
  const identitiesOf = (folders: readonly string[]): string[] => folders.flatMap((path) => identityOf(path) ?? []);
  const named = new Set(except.length > 0 ? identitiesOf(paths) : []);
  const seen = new Set(identitiesOf(except).filter((identity) => !named.has(identity)));
  for (const path of paths) {
    if (path === STANDARD_INPUT) yield { label: path, path, depth: 0 };
    else yield* walkEntry(Buffer.from(path).toString('latin1'), 0, seen);
  }
}

export function isHostDirectory(path: string): boolean {
  return ifHostAllows(() => statSync(path))?.isDirectory() ?? false;
}

/** A regular file, which unlike a pipe can be read without harm. */
export function isHostFile(path: string): boolean {
  return ifHostAllows(() => statSync(path))?.isFile() ?? false;
}

export function hostPathExists(path: string): boolean {
  return path === STANDARD_INPUT || ifHostAllows(() => statSync(path)) !== undefined;
}
