import { hasSignature } from '../../base/bytes.js';
import { lazy } from '../../base/lazy.js';
import { UnpackBudget } from '../../base/limits.js';
import type { ByteSource } from '../../base/source.js';
import { type Likelihood, possibleIf } from '../../disk/disk-format.js';
import { ownerOfSidecar, SIDECAR_FOLDERS } from '../../mac/wrappers/sidecars.js';
import type { Archive, ArchiveFormat } from '../../volume/volume-format.js';
import { archiveOf } from './archive.js';
import { NO_FORK, pathIn, type StoredFile, type StoredFork, type StoredItem } from './listing.js';
import { END_SIGNATURE, endsInZipDirectory, readZipDirectory, type ZipEntry } from './zip-directory.js';
import { LOCAL_SIGNATURE, zipFork } from './zip-fork.js';
import { detailsFrom, ifDamaged, isSidecar, type Sidecars } from './zip-sidecars.js';

const NAME = 'zip';
const SIGNATURES = [LOCAL_SIGNATURE, END_SIGNATURE, 'PK00', 'PK\x07\x08'];
/** How a program that extracts a zip begins: for Windows, for Unix, as a script, and for a Power Macintosh. */
const PROGRAM_SIGNATURES = ['MZ', '\x7fELF', '#!', 'Joy!'];

/** What a Mac calls a slash, macOS gives to zip as a colon. */
function pathOf({ name }: ZipEntry): string[] {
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

/** Each sidecar is merged into its file. One that is alone stands for a file with no data fork, or for a folder. */
function itemsOf(source: ByteSource, entries: readonly ZipEntry[]): StoredItem[] {
  const sidecars = new Map<string, { path: readonly string[]; parts: Sidecars; modified: number }>();
  const [lookalikes, budget] = [new Map<string, StoredFork>(), new UnpackBudget()];
  const fileAt = (path: readonly string[], data: StoredFork, modified: number): StoredFile => {
    const details = lazy(() => {
      const parts = sidecars.get(keyOf(path))?.parts ?? { all: ifDamaged(lookalikes.get(keyOf(path)), budget) };
      return detailsFrom(parts, modified);
    });
    return { kind: 'file', path, modified, data, details };
  };
  const items: StoredItem[] = [];
  for (const entry of entries) {
    const { modified } = entry;
    const path = pathOf(entry);
    if (entry.name.endsWith('/')) {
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
    items.push(fileAt(path, content, modified));
  }
  if (sidecars.size === 0) return items;
  const taken = new Set([
    '',
    '.',
    ...items.flatMap(({ path }) => path.map((_, depth) => keyOf(path.slice(0, depth + 1)))),
  ]);
  for (const { path } of sidecars.values()) taken.add(keyOf(path.slice(0, -1)));
  const alone = [...sidecars].filter(([key]) => !taken.has(key));
  return items.concat(alone.map(([, { path, modified }]) => fileAt(path, NO_FORK, modified)));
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
    const archive = archiveOf(
      { format: NAME, names: 'text', items: itemsOf(file, entries), findings: [] },
      file,
      context,
    );
    // A zip is often a whole collection, in which one bad disk says nothing of the others.
    return { ...archive, damageSeverity: 'warning' };
  },
};
