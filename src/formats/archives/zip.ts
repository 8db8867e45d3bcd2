import { hasSignature, isZero } from '../../base/bytes.js';
import { lazy } from '../../base/lazy.js';
import { UnpackBudget } from '../../base/limits.js';
import type { ByteSource } from '../../base/source.js';
import { type Likelihood, possibleIf } from '../../disk/disk-format.js';
import { withCodes } from '../../mac/finder-info.js';
import { mayBeFolderInfo, ownerOfSidecar, SIDECAR_FOLDERS } from '../../mac/wrappers/sidecars.js';
import type { Archive, ArchiveFormat } from '../../volume/volume-format.js';
import { archiveOf } from './archive.js';
import { sidecarInDoubt, symbolicLink } from './findings.js';
import {
  type Caveat,
  type Listing,
  NO_FORK,
  pathIn,
  type StoredFile,
  type StoredFork,
  type StoredItem,
} from './listing.js';
import { END_SIGNATURE, endsInZipDirectory, readZipDirectory, type ZipEntry } from './zip-directory.js';
import { LOCAL_SIGNATURE, zipFork } from './zip-fork.js';
import { type CheckedEntry, checkLocalHeaders } from './zip-local.js';
import { detailsFrom, ifDamaged, isSidecar, type Sidecars } from './zip-sidecars.js';
import { unwrapZipIt, zipItFinderInfo } from './zip-zipit.js';

const NAME = 'zip';
const SIGNATURES = [LOCAL_SIGNATURE, END_SIGNATURE, 'PK00', 'PK\x07\x08'];
/** How a program that extracts a zip begins: for Windows, for Unix, as a script, and for a Power Macintosh. */
const PROGRAM_SIGNATURES = ['MZ', '\x7fELF', '#!', 'Joy!'];

/** What a Mac calls a slash, macOS gives to zip as a colon. */
function pathOf(name: string): string[] {
  const names = name
    .normalize('NFC')
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .map((part) => part.replaceAll(':', '/'));
  return pathIn(names.slice(0, -1), names.at(-1) ?? '');
}

function keyOf(path: readonly string[]): string {
  return path.join(':');
}

/** Mac OS X gives a symbolic link these codes, with its target as the data fork. */
const LINK_CODES = { type: 'slnk', creator: 'rhap' };

/** A wrong name parts a file from its sidecar, so the files that either name could be part of are in doubt. */
function caveatsFor({ name, otherName, kind }: CheckedEntry, hasSidecar: (path: string[]) => boolean): Caveat[] {
  if (kind === 'link') return [{ path: pathOf(name), finding: symbolicLink() }];
  if (otherName === undefined) return [];
  const paths = [name, otherName].map(pathOf);
  const owners = paths.flatMap((path) => {
    const role = ownerOfSidecar(path);
    return role ? [path, role.owner] : [path];
  });
  const isConcerned = owners.length > paths.length || paths.some(hasSidecar);
  return isConcerned ? owners.map((path) => ({ path, finding: sidecarInDoubt() })) : [];
}

/** Each sidecar is merged into its file. One that is alone stands for a file with no data fork, or for a folder. */
function itemsOf(source: ByteSource, entries: readonly CheckedEntry[]): Pick<Listing, 'items' | 'caveats'> {
  const sidecars = new Map<string, { path: readonly string[]; parts: Sidecars; modified: number }>();
  const [lookalikes, budget] = [new Map<string, StoredFork>(), new UnpackBudget()];
  const fileAt = (path: readonly string[], data: StoredFork, modified: number, entry?: ZipEntry): StoredFile => {
    const details = lazy(() => {
      const parts = sidecars.get(keyOf(path))?.parts ?? { all: ifDamaged(lookalikes.get(keyOf(path)), budget) };
      const found = detailsFrom(parts, modified);
      if (entry?.kind === 'link') return { ...found, finderInfo: withCodes(found.finderInfo, LINK_CODES) };
      const finderInfo = entry && isZero(found.finderInfo) && zipItFinderInfo(entry);
      return finderInfo ? { ...found, finderInfo } : found;
    });
    return { kind: 'file', path, modified, data, details };
  };
  const items: StoredItem[] = [];
  for (const entry of entries) {
    const { modified } = entry;
    const path = pathOf(entry.name);
    if (entry.kind === 'directory') {
      const isForSidecars = path.some((name) => SIDECAR_FOLDERS.includes(name));
      if (!isForSidecars && path[0] !== '') items.push({ kind: 'directory', path, created: modified, modified });
      continue;
    }
    const content = zipFork(source, entry);
    const role = ownerOfSidecar(path);
    const key = keyOf(role?.owner ?? []);
    if (role && isSidecar(role, content)) {
      sidecars.set(key, { path: role.owner, parts: { ...sidecars.get(key)?.parts, [role.holds]: content }, modified });
      continue;
    }
    if (role) lookalikes.set(key, content);
    items.push(unwrapZipIt(entry, path, content) ?? fileAt(path, content, modified, entry));
  }
  const caveats = entries.flatMap((entry) => caveatsFor(entry, (path) => sidecars.has(keyOf(path))));
  if (sidecars.size === 0) return { items, caveats };
  const taken = new Set([
    '',
    '.',
    ...items.flatMap(({ path }) => path.map((_, depth) => keyOf(path.slice(0, depth + 1)))),
  ]);
  for (const { path } of sidecars.values()) taken.add(keyOf(path.slice(0, -1)));
  const alone = [...sidecars].filter(([key]) => !taken.has(key));
  const withBareInfo = new Set(
    [...sidecars.values()].flatMap(({ path, parts }) => (parts.finderInfo ? keyOf(path.slice(0, -1)) : [])),
  );
  const isFolderInfo = (item: StoredItem): boolean =>
    item.kind === 'file' &&
    mayBeFolderInfo(item.path.at(-1), () => item.data.size) &&
    withBareInfo.has(keyOf(item.path.slice(0, -1))) &&
    !sidecars.has(keyOf(item.path));
  const files = alone.map(([, { path, modified }]) => fileAt(path, NO_FORK, modified));
  return { items: items.filter((item) => !isFolderInfo(item)).concat(files), caveats };
}

export const ZIP: ArchiveFormat = {
  name: NAME,
  probe(file): Likelihood | undefined {
    const head = file.read(0, 4);
    const starts = (signature: string): boolean => hasSignature(head, 0, signature);
    const mayEndAsZip = PROGRAM_SIGNATURES.some(starts) || /\.(zip|exe)$/i.test(file.name ?? '');
    return possibleIf(SIGNATURES.some(starts) || (mayEndAsZip && endsInZipDirectory(file)));
  },
  open(file, context): Archive {
    const entries = readZipDirectory(file, context.budget);
    // Only a bomb has entries that share their bytes.
    const overlaps = entries.reduce((sum, { packedSize }) => sum + packedSize, 0) > file.size;
    if (overlaps) context.budget.require(entries.reduce((sum, { size }) => sum + size, 0));
    const { entries: checked, findings } = checkLocalHeaders(file, entries);
    const archive = archiveOf({ format: NAME, names: 'text', ...itemsOf(file, checked), findings }, file, context);
    // A zip is often a whole collection, in which one bad disk says nothing of the others.
    return { ...archive, damageSeverity: 'warning' };
  },
};
